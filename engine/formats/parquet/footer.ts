import { Unreadable } from "../../storage/read-errors";
import type { ReadBytes } from "../../storage/source-file";
import { LIMITS, TOO_MANY_COLUMNS } from "../limits";
import { type Chunk, Codec, type Element, MAGIC, type RowGroup, type ThriftStruct } from "./spec";
import { readThrift, writeThrift } from "./thrift";

export interface Footer {
  elements: Element[];
  groups: RowGroup[];
  metadata: Map<string, string>;
  writer: string;
}

const ENCRYPTED = "it is encrypted, and Framelens holds no keys";
const TRAILER_BYTES = 8;

function text(value: unknown): string {
  return value instanceof Uint8Array ? Buffer.from(value.buffer, value.byteOffset, value.length).toString() : "";
}

function structs(value: unknown): ThriftStruct[] {
  return (value ?? []) as ThriftStruct[];
}

function decodeElement(raw: ThriftStruct): Element {
  return {
    physical: raw.field_1 as number | undefined,
    width: raw.field_2 as number | undefined,
    repetition: raw.field_3 as number | undefined,
    name: text(raw.field_4),
    children: raw.field_5 as number | undefined,
    converted: raw.field_6 as number | undefined,
    scale: raw.field_7 as number | undefined,
    precision: raw.field_8 as number | undefined,
    logical: raw.field_10 as ThriftStruct | undefined,
  };
}

function decodeChunk(raw: ThriftStruct, fileSize: number): Chunk {
  if (raw.field_8 !== undefined) throw new Unreadable(ENCRYPTED);
  if (text(raw.field_1) !== "")
    throw new Unreadable("it is only a summary of other Parquet files, so open their folder");
  const meta = raw.field_3 as ThriftStruct;
  if (meta.field_4 === Codec.LZO) throw new Unreadable("it is compressed with LZO, which Framelens does not read");
  const data = Number(meta.field_9);
  const dictionary = Number(meta.field_11 ?? 0);
  // Some writers put 0 for a dictionary that is not there.
  const start = dictionary >= MAGIC.length && dictionary < data ? dictionary : data;
  const bytes = Number(meta.field_7);
  if (start + bytes > fileSize) throw new Unreadable("it is damaged: its footer points to data past its end");
  const valueBytes = (meta.field_16 as ThriftStruct | undefined)?.field_1;
  return {
    codec: meta.field_4 as number,
    encodings: meta.field_2 as number[],
    values: Number(meta.field_5),
    start,
    bytes,
    plainBytes: Number(meta.field_6),
    dictionaryBytes: data - start,
    statistics: meta.field_12 as ThriftStruct | undefined,
    valueBytes: valueBytes === undefined ? undefined : Number(valueBytes),
  };
}

export async function readFooter(read: ReadBytes, size: number): Promise<Footer> {
  const start = (await read(0, Math.min(size, MAGIC.length))).toString("latin1");
  if (start === "PARE") throw new Unreadable(ENCRYPTED);
  if (start !== MAGIC) throw new Unreadable("it is not a Parquet file");
  const trailer = size < MAGIC.length + TRAILER_BYTES ? undefined : await read(size - TRAILER_BYTES, TRAILER_BYTES);
  if (trailer?.toString("latin1", 4) !== MAGIC) {
    throw new Unreadable("it is truncated or still being written, since the Parquet footer is missing");
  }
  const length = trailer.readUInt32LE(0);
  if (length > size - TRAILER_BYTES)
    throw new Unreadable("it is damaged: its footer claims to be longer than the file");
  if (length > LIMITS.footerBytes) throw new Unreadable(`its footer is larger than ${LIMITS.footerBytes / 2 ** 20} MB`);
  const [raw] = readThrift(await read(size - TRAILER_BYTES - length, length));
  const elements = structs(raw.field_2).map(decodeElement);
  if (elements.length === 0) throw new Unreadable("it is damaged: its footer has no schema");
  const leaves = elements.filter((element, index) => index > 0 && !element.children).length;
  if (leaves > LIMITS.columns) throw new Unreadable(TOO_MANY_COLUMNS);
  // The count of rows in the footer itself is wrong in some files; those of the groups are what readers go by.
  const groups = structs(raw.field_4).map((group) => ({
    rows: Number(group.field_3),
    chunks: structs(group.field_1).map((chunk) => decodeChunk(chunk, size)),
  }));
  if (groups.some(({ rows, chunks }) => !(rows >= 0) || chunks.length !== leaves)) {
    throw new Unreadable("it is damaged: its row groups do not fit its schema");
  }
  return {
    elements,
    groups,
    writer: text(raw.field_6),
    metadata: new Map(structs(raw.field_5).map((pair) => [text(pair.field_1), text(pair.field_2)])),
  };
}

function leafPaths(elements: readonly Element[]): string[][] {
  const paths: string[][] = [];
  let position = 1;
  const visit = (above: readonly string[]): void => {
    const { name, children = 0 } = elements[position++] as Element;
    if (children === 0) paths.push([...above, name]);
    for (let child = 0; child < children; child++) visit([...above, name]);
  };
  while (position < elements.length) visit([]);
  return paths;
}

/** What a file for other programs has in its footer, beside its statistics. A temporary file has none of it. */
export interface FooterDetails {
  metadata: ReadonlyMap<string, string>;
  writer: string;
}

/** All that follows the last page of a file. */
export function encodeFooter(
  elements: readonly Element[],
  groups: readonly RowGroup[],
  details?: FooterDetails,
): Buffer {
  const leaves = elements.filter((element) => element.physical !== undefined);
  const paths = leafPaths(elements);
  const encodeChunk = (chunk: Chunk, leaf: number): ThriftStruct => ({
    field_2: BigInt(chunk.start),
    field_3: {
      field_1: leaves[leaf]?.physical,
      field_2: chunk.encodings,
      field_3: paths[leaf],
      field_4: chunk.codec,
      field_5: BigInt(chunk.values),
      field_6: BigInt(chunk.plainBytes),
      field_7: BigInt(chunk.bytes),
      field_9: BigInt(chunk.start + chunk.dictionaryBytes),
      field_11: chunk.dictionaryBytes > 0 ? BigInt(chunk.start) : undefined,
      field_12: details && chunk.statistics,
    },
  });
  const footer = writeThrift({
    field_1: 1,
    field_2: elements.map((element) => ({
      field_1: element.physical,
      field_2: element.width,
      field_3: element.repetition,
      field_4: element.name,
      field_5: element.children,
      field_6: element.converted,
      field_7: element.scale,
      field_8: element.precision,
      field_10: element.logical,
    })),
    field_3: BigInt(groups.reduce((rows, group) => rows + group.rows, 0)),
    field_4: groups.map(({ rows, chunks }) => ({
      field_1: chunks.map(encodeChunk),
      field_2: BigInt(chunks.reduce((bytes, chunk) => bytes + chunk.plainBytes, 0)),
      field_3: BigInt(rows),
    })),
    field_5: details && [...details.metadata].map(([key, value]) => ({ field_1: key, field_2: value })),
    field_6: details?.writer,
    // Readers trust the least and greatest value only where each column is said to have its type's own order.
    field_7: details && leaves.map(() => ({ field_1: {} })),
  });
  const trailer = Buffer.from(`0000${MAGIC}`);
  trailer.writeUInt32LE(footer.length);
  return Buffer.concat([footer, trailer]);
}
