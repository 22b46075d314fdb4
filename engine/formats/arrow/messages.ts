import { DictionaryBatch } from "apache-arrow/fb/dictionary-batch";
import { Footer } from "apache-arrow/fb/footer";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { MetadataVersion } from "apache-arrow/fb/metadata-version";
import { RecordBatch } from "apache-arrow/fb/record-batch";
import { Schema } from "apache-arrow/fb/schema";
import { ByteBuffer } from "flatbuffers";
import { Unreadable } from "../../storage/read-errors";
import type { ReadBytes } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { yieldToEventLoop } from "../../tasks";
import { LIMITS } from "../limits";
import { type DecodedSchema, decodeMessage, decodeSchema, prefixBytes } from "./schema";

/** Where a batch's buffers lie. None has been read. */
export interface Batch {
  header: RecordBatch;
  rows: number;
  bodyStart: number;
  bodyBytes: number;
  /** Before version 5 of the format, a union had a validity buffer. */
  oldUnions: boolean;
  /** The dictionaries in force, each as its first batch and the deltas after it. */
  dictionaries: ReadonlyMap<bigint, readonly Batch[]>;
}

export interface ArrowIndex {
  schema: DecodedSchema;
  batches: Batch[];
  stream: boolean;
  /** The bytes after a stream's end. */
  leftOver: number;
}

const MAGIC = "ARROW1";
const TRAILER_BYTES = 4 + MAGIC.length;
const NOT_ARROW = "it is not an Arrow or Feather file";
const TRUNCATED = "it is truncated or still being written";

class Indexer {
  schema: DecodedSchema | undefined;
  readonly batches: Batch[] = [];
  leftOver = 0;
  private dictionaries = new Map<bigint, readonly Batch[]>();

  constructor(
    private readonly read: ReadBytes,
    private readonly size: number,
  ) {}

  /** Takes in the message at a position. It gives the position of the next, or undefined at the end of a stream. */
  async take(position: number): Promise<number | undefined> {
    if (position + 4 > this.size) throw new Unreadable(TRUNCATED);
    const prefix = prefixBytes(await this.read(position, 4));
    if (position + prefix > this.size) throw new Unreadable(TRUNCATED);
    const length = (await this.read(position + prefix - 4, 4)).readInt32LE(0);
    if (length === 0) {
      this.leftOver = this.size - position - prefix;
      return undefined;
    }
    const bodyStart = position + prefix + length;
    if (length < 0 || length > LIMITS.footerBytes || bodyStart > this.size) {
      throw new Unreadable(position === 0 && prefix === 4 ? NOT_ARROW : TRUNCATED);
    }
    const message = decodeMessage(await this.read(position + prefix, length));
    const bodyBytes = Number(message.bodyLength());
    const kind = message.headerType();
    if (this.schema === undefined && kind !== MessageHeader.Schema) throw new Unreadable(NOT_ARROW);
    if (bodyBytes < 0 || bodyStart + bodyBytes > this.size) throw new Unreadable(TRUNCATED);
    const batch = (header: RecordBatch): Batch => {
      const rows = Number(header.length());
      if (!Number.isSafeInteger(rows) || rows < 0)
        throw new Unreadable("it is damaged: a batch has an impossible length");
      return {
        header,
        rows,
        bodyStart,
        bodyBytes,
        oldUnions: message.version() < MetadataVersion.V5,
        dictionaries: this.dictionaries,
      };
    };
    if (kind === MessageHeader.Schema && this.schema === undefined)
      this.schema = decodeSchema(message.header(new Schema()));
    else if (kind === MessageHeader.RecordBatch) this.batches.push(batch(message.header(new RecordBatch())));
    else if (kind === MessageHeader.DictionaryBatch) {
      const dictionary: DictionaryBatch = message.header(new DictionaryBatch());
      const earlier = dictionary.isDelta() ? (this.dictionaries.get(dictionary.id()) ?? []) : [];
      this.dictionaries = new Map(this.dictionaries).set(dictionary.id(), [
        ...earlier,
        batch(dictionary.data() as RecordBatch),
      ]);
    } else throw new Unreadable("it is damaged: it holds a message that is no part of a table");
    return bodyStart + bodyBytes;
  }
}

async function readFooter(read: ReadBytes, size: number): Promise<Footer> {
  const trailer = size < 2 * TRAILER_BYTES ? undefined : await read(size - TRAILER_BYTES, TRAILER_BYTES);
  if (trailer?.toString("latin1", 4) !== MAGIC) throw new Unreadable(`${TRUNCATED}, since the Arrow footer is missing`);
  const length = trailer.readInt32LE(0);
  return Footer.getRootAsFooter(new ByteBuffer(await read(size - TRAILER_BYTES - length, length)));
}

/** Reads the schema and every batch's header, and none of the data. */
export async function indexArrow(read: ReadBytes, size: number, work: TaskContext): Promise<ArrowIndex> {
  if (size < 8) throw new Unreadable(NOT_ARROW);
  const indexer = new Indexer(read, size);
  const stream = (await read(0, MAGIC.length)).toString("latin1") !== MAGIC;
  if (stream) {
    for (
      let position: number | undefined = 0;
      position !== undefined && position < size;
      await yieldToEventLoop(work)
    ) {
      position = await indexer.take(position);
      if (position === undefined && indexer.schema === undefined) throw new Unreadable(NOT_ARROW);
    }
  } else {
    const footer = await readFooter(read, size);
    indexer.schema = decodeSchema(footer.schema() as Schema);
    const dictionaries = footer.dictionariesLength();
    for (let index = 0; index < dictionaries + footer.recordBatchesLength(); index++) {
      const block = index < dictionaries ? footer.dictionaries(index) : footer.recordBatches(index - dictionaries);
      if ((await indexer.take(Number(block?.offset()))) === undefined)
        throw new Unreadable("it is damaged: a batch is missing");
      await yieldToEventLoop(work);
    }
  }
  return { schema: indexer.schema as DecodedSchema, batches: indexer.batches, stream, leftOver: indexer.leftOver };
}
