import type { Partition } from "../../frames/frame";
import type { ArrowField } from "../../schema/arrow-type";
import type { Scratch } from "../../storage/scratch";
import type { SourceFile } from "../../storage/source-file";
import { SharedTask } from "../../tasks";
import { decodeSchemaMessage } from "../arrow/schema";
import type { Part, PartLayout } from "../source";
import { excerptsOf } from "./excerpt";
import { type Footer, readFooter } from "./footer";
import { needsNewPages, rewriteGroups } from "./rewrite";
import { type ParquetReading, readSchema } from "./schema";
import type { RowGroup } from "./spec";
import { readThrift } from "./thrift";
import { plainByteArrays } from "./writer";

const ARROW_SCHEMA = "ARROW:schema";
/** Small row groups are rewritten together, up to about this size. */
const PIECE_BYTES = 16 * 2 ** 20;
/** DuckDB's time for a file grows with the square of its row groups, so a file of more tiny ones is read in pieces. */
const PIECE_GROUPS = 1000;
const TINY_GROUP_BYTES = 16 * 2 ** 10;

export interface ParquetFile {
  file: SourceFile;
  /** Files with the same schema share this object. */
  reading: ParquetReading;
  groups: RowGroup[];
  rows: number;
  metadata: Map<string, string>;
  writer: string;
}

function hintsOf({ metadata }: Footer): ArrowField[] | undefined {
  const encoded = metadata.get(ARROW_SCHEMA);
  try {
    return encoded === undefined ? undefined : decodeSchemaMessage(Buffer.from(encoded, "base64")).fields;
  } catch {
    // It only refines Parquet's own schema, which is enough to read every value.
    return undefined;
  }
}

/** DuckDB reads only this machine's files, and cannot be given a name in which a backslash meets a wildcard. */
function canReadInPlace({ localPath }: SourceFile): boolean {
  return localPath !== undefined && (process.platform === "win32" || !/\\.*[*?[]|[*?[].*\\/s.test(localPath));
}

/** `readings` remembers the schemas that other files of the folder had. */
export function openParquetFile(file: SourceFile, readings: Map<string, ParquetReading>): Promise<ParquetFile> {
  return file.reading(async (read) => {
    const footer = await readFooter(read, file.size);
    const { elements, groups, metadata } = footer;
    const options = {
      bySpark: [...metadata.keys()].some((key) => key.startsWith("org.apache.spark.")) && !metadata.has(ARROW_SCHEMA),
      rewrite: !canReadInPlace(file) || needsNewPages(elements, groups),
    };
    const hints = hintsOf(footer);
    const signature = JSON.stringify([elements.slice(1), hints, options], (_, value) =>
      typeof value === "bigint" ? String(value) : value,
    );
    const reading = readings.get(signature) ?? readSchema(elements, hints, options);
    readings.set(signature, reading);
    metadata.delete(ARROW_SCHEMA);
    return { file, reading, groups, metadata, writer: footer.writer, rows: rowsOf(groups) };
  });
}

function rowsOf(groups: readonly RowGroup[]): number {
  return groups.reduce((rows, group) => rows + group.rows, 0);
}

function bytesOf(group: RowGroup): number {
  return group.chunks.reduce((bytes, chunk) => bytes + chunk.bytes, 0);
}

export function partsOf(
  { file, reading, groups, rows }: ParquetFile,
  start: Pick<Part, "first" | "keys"> & { layout: PartLayout },
  scratch: Scratch,
): Part[] {
  const { elements } = reading;
  const { localPath } = file;
  const fragmented = groups.length > 2 * PIECE_GROUPS && file.size / groups.length < TINY_GROUP_BYTES;
  if (reading.inPlace && localPath !== undefined && !fragmented)
    return [
      {
        ...start,
        rows,
        groups: groups.length,
        file,
        path: async () => localPath,
        excerpt: excerptsOf(async () => file, { elements, groups }, start, scratch),
      },
    ];
  const pieces: RowGroup[][] = [];
  let bytes = PIECE_BYTES;
  for (const group of groups.filter((candidate) => candidate.rows > 0)) {
    if (bytes >= PIECE_BYTES || pieces.at(-1)?.length === PIECE_GROUPS) {
      pieces.push([]);
      bytes = 0;
    }
    pieces.at(-1)?.push(group);
    bytes += bytesOf(group);
  }
  let next = start.first;
  return pieces.map((piece) => {
    const copy = new SharedTask((work) => rewriteGroups(file, elements, piece, scratch, work));
    const first = next;
    next += rowsOf(piece);
    return { ...start, first, rows: next - first, groups: piece.length, file, path: (work) => copy.get(work) };
  });
}

/** The entries of a text column's first dictionary page. pyarrow writes a categorical's there, all and in order. */
export async function dictionaryOf({ file, groups }: ParquetFile, leaf: number): Promise<string[]> {
  const chunk = groups.map((group) => group.chunks[leaf]).find((each) => each?.dictionaryBytes);
  if (chunk === undefined) return [];
  const { plainPages } = await import("./pages");
  return file.reading(async (read) => {
    const { pages } = plainPages(await read(chunk.start, chunk.dictionaryBytes), chunk, { width: 0, levels: 0 });
    return plainByteArrays(pages.subarray(readThrift(pages)[1])).map(String);
  });
}

export function partitionOf({ file, groups, rows }: ParquetFile, name: string): Partition {
  return { name, rows, bytes: file.size, groups: groups.map((group) => ({ rows: group.rows, bytes: bytesOf(group) })) };
}
