import { closeSync, openSync, rmSync, writeFileSync } from "node:fs";
import { Block } from "apache-arrow/fb/block";
import { Buffer as BufferPlace } from "apache-arrow/fb/buffer";
import { DictionaryBatch } from "apache-arrow/fb/dictionary-batch";
import { FieldNode } from "apache-arrow/fb/field-node";
import { Footer } from "apache-arrow/fb/footer";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { MetadataVersion } from "apache-arrow/fb/metadata-version";
import { RecordBatch } from "apache-arrow/fb/record-batch";
import { Builder, type Offset } from "flatbuffers";
import type { Callbacks } from "../../query/callbacks";
import { groupRows } from "../../query/copy";
import type { Database } from "../../query/database";
import { columnName, readParquet } from "../../query/sql";
import type { ArrowType } from "../../schema/arrow-type";
import type { TaskContext } from "../../task-context";
import { phase, yieldToEventLoop } from "../../tasks";
import { castTo } from "../cast";
import { categoriesType } from "../categories";
import type { ExportPlan } from "../plan";
import { ArrayBuilder, type ArrayNode } from "./arrow-arrays";
import { encodeSchema, frameMessage, padding, schemaMessage, type WrittenSchema } from "./arrow-schema";
import { copyTo, type FileWriter, plannedValue } from "./writer";

const MAGIC = Buffer.from("ARROW1");
const END_OF_STREAM = Buffer.from([0xff, 0xff, 0xff, 0xff, 0, 0, 0, 0]);
const MOST_BATCH_ROWS = 65_536;
/** The fraction of the total time that DuckDB's part takes. */
const CASTING = 0.3;

type Placed = [position: bigint, headerBytes: number, bodyBytes: bigint];

function encodeBatch(builder: Builder, rows: number, nodes: readonly ArrayNode[]): Offset {
  // A FlatBuffer is built from its end.
  RecordBatch.startNodesVector(builder, nodes.length);
  for (const { length, nulls } of nodes.toReversed()) FieldNode.createFieldNode(builder, BigInt(length), BigInt(nulls));
  const nodeList = builder.endVector();
  let position = 0;
  const places = nodes.flatMap(({ buffers }) =>
    buffers.map(({ length }) => {
      const start = position;
      position += length + padding(length).length;
      return [BigInt(start), BigInt(length)] as const;
    }),
  );
  RecordBatch.startBuffersVector(builder, places.length);
  for (const place of places.toReversed()) BufferPlace.createBuffer(builder, ...place);
  const bufferList = builder.endVector();
  RecordBatch.startRecordBatch(builder);
  RecordBatch.addLength(builder, BigInt(rows));
  RecordBatch.addNodes(builder, nodeList);
  RecordBatch.addBuffers(builder, bufferList);
  return RecordBatch.endRecordBatch(builder);
}

/**
 * Writes the Arrow IPC stream format, or the file format, which adds magic bytes and a footer around the stream.
 * `apache-arrow`'s writer (21.2) is not usable: pyarrow rejects its output with duplicate names, and its files lack
 * the schema at their start that the format requires.
 */
class ArrowFile {
  private readonly dictionaries: Placed[] = [];
  private readonly batches: Placed[] = [];
  private position = 0;

  constructor(
    private readonly descriptor: number,
    private readonly schema: WrittenSchema,
    private readonly stream: boolean,
  ) {
    if (!stream) this.write(MAGIC, padding(MAGIC.length));
    this.write(schemaMessage(schema));
  }

  /** A batch of rows, or the entries of the dictionary with this id. */
  add(nodes: readonly ArrayNode[], id?: number): void {
    const body = nodes.flatMap(({ buffers }) => buffers.flatMap((buffer) => [buffer, padding(buffer.length)]));
    const bodyBytes = body.reduce((sum, piece) => sum + piece.length, 0);
    const kind = id === undefined ? MessageHeader.RecordBatch : MessageHeader.DictionaryBatch;
    const header = frameMessage(kind, bodyBytes, (builder) => {
      const batch = encodeBatch(builder, nodes[0]?.length ?? 0, nodes);
      if (id === undefined) return batch;
      DictionaryBatch.startDictionaryBatch(builder);
      DictionaryBatch.addId(builder, BigInt(id));
      DictionaryBatch.addData(builder, batch);
      return DictionaryBatch.endDictionaryBatch(builder);
    });
    (id === undefined ? this.batches : this.dictionaries).push([
      BigInt(this.position),
      header.length,
      BigInt(bodyBytes),
    ]);
    this.write(header);
    for (const piece of body) this.write(piece);
  }

  end(): void {
    this.write(END_OF_STREAM);
    if (this.stream) return;
    const builder = new Builder();
    const schema = encodeSchema(builder, this.schema);
    const [dictionaries = 0, batches = 0] = [this.dictionaries, this.batches].map((blocks) => {
      Footer.startRecordBatchesVector(builder, blocks.length);
      for (const block of blocks.toReversed()) Block.createBlock(builder, ...block);
      return builder.endVector();
    });
    Footer.startFooter(builder);
    Footer.addVersion(builder, MetadataVersion.V5);
    Footer.addSchema(builder, schema);
    Footer.addDictionaries(builder, dictionaries);
    Footer.addRecordBatches(builder, batches);
    builder.finish(Footer.endFooter(builder));
    const footer = builder.asUint8Array();
    const length = Buffer.alloc(4);
    length.writeInt32LE(footer.length);
    this.write(footer, length, MAGIC);
  }

  private write(...pieces: Uint8Array[]): void {
    for (const piece of pieces) {
      writeFileSync(this.descriptor, piece);
      this.position += piece.length;
    }
  }
}

async function nodesOf(
  database: Database,
  sql: string,
  types: readonly ArrowType[],
  work: TaskContext,
): Promise<ArrayNode[]> {
  const builders = types.map((type) => new ArrayBuilder(type));
  const result = await database.result(sql, "view", { signal: work.signal });
  for (let index = 0; index < result.chunkCount; index++) {
    const chunk = result.getChunk(index);
    const { rowCount } = chunk;
    for (const [column, builder] of builders.entries()) {
      const vector = chunk.getColumnVector(column);
      for (let row = 0; row < rowCount; row++) builder.append(vector.getItem(row));
    }
    await yieldToEventLoop(work);
  }
  return builders.flatMap((builder) => builder.nodes());
}

/** DuckDB's client has no Arrow output, so DuckDB casts the rows into a temporary file, which we read in batches. */
export function arrowWriter(
  plan: ExportPlan,
  schema: WrittenSchema,
  stream: boolean,
  callbacks: Callbacks,
): FileWriter {
  const options = { callbacks, textAsBytes: true, distinctKeys: plan.target === "spark" };
  const selected = plan.columns.map((planned) => {
    const { column, type } = planned;
    const value = plannedValue(planned);
    const code = `enum_code(${value.sql}::${categoriesType(column)})`;
    const sql = type.kind === "dictionary" ? `${code}::BIGINT` : castTo(value, type, options).sql;
    return `${sql} AS ${columnName(column)}`;
  });
  const types = plan.columns.map(({ type }) => type);
  return async (table, range, path, work) => {
    const { database, source } = table;
    const cast = `${path}.cast`;
    const batchRows = groupRows(source, MOST_BATCH_ROWS);
    const query = (relation: string): string => `SELECT ${selected.join(", ")} FROM ${relation}`;
    const format = `FORMAT parquet, ROW_GROUP_SIZE ${batchRows}, DICTIONARY_SIZE_LIMIT 0`;
    await copyTo({ table, range, path: cast, plan }, query, format, phase(work, 0, CASTING));
    const descriptor = openSync(path, "wx");
    try {
      const file = new ArrowFile(descriptor, schema, stream);
      for (const [id, { column, type }] of plan.columns.entries()) {
        const entries = `SELECT encode(unnest(enum_range(NULL::${categoriesType(column)})))`;
        if (type.kind === "dictionary") file.add(await nodesOf(database, entries, [type.values], work), id);
      }
      const rows = range[1] - range[0];
      for (let first = 0; first < rows; first += batchRows) {
        const batch = `FROM ${readParquet([cast])} WHERE file_row_number BETWEEN ${first} AND ${first + batchRows - 1}`;
        file.add(await nodesOf(database, batch, types, work));
        phase(work, CASTING, 1).onProgress?.(Math.min(1, (first + batchRows) / rows));
      }
      file.end();
    } finally {
      closeSync(descriptor);
      rmSync(cast, { force: true });
    }
  };
}
