import { appendFileSync, truncateSync } from "node:fs";
import { version } from "../../../package.json";
import { encodeFooter, readFooter } from "../../formats/parquet/footer";
import { MAGIC } from "../../formats/parquet/spec";
import type { Callbacks } from "../../query/callbacks";
import { groupRows } from "../../query/copy";
import { columnName } from "../../query/sql";
import { LOCAL_DISK } from "../../storage/local-disk";
import { SourceFile } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { castTo } from "../cast";
import { categoriesType } from "../categories";
import type { ExportPlan } from "../plan";
import { schemaMessage, type WrittenSchema } from "./arrow-schema";
import { repairPages } from "./parquet-pages";
import { declare } from "./parquet-schema";
import { copyTo, type FileWriter, plannedValue } from "./writer";

const MOST_GROUP_ROWS = 122_880;
/** DuckDB reserves half a megabyte for each column's dictionary, used or not. */
const MOST_DICTIONARIES = 1000;
/** parquet-mr ignores string statistics unless `created_by` has this form. */
const WRITER = `framelens version ${version}`;

async function replaceFooter(
  path: string,
  schema: WrittenSchema,
  metadata: ReadonlyMap<string, string>,
  work: TaskContext,
): Promise<void> {
  const file = await SourceFile.open(LOCAL_DISK, path);
  const footer = await file.reading((read) => readFooter(read, file.size));
  const { elements, leaves } = declare(footer.elements, schema.fields);
  const groups = await repairPages(file, footer.groups, leaves, work);
  let end = MAGIC.length;
  for (const { chunks } of groups) {
    for (const [index, chunk] of chunks.entries()) {
      end = Math.max(end, chunk.start + chunk.bytes);
      if (!leaves[index]?.sameOrder) chunk.statistics = { field_3: chunk.statistics?.field_3 };
    }
  }
  truncateSync(path, end);
  appendFileSync(path, encodeFooter(elements, groups, { metadata, writer: WRITER }));
}

/**
 * DuckDB encodes and compresses the values, but would round some types and rename some columns. So we give it plain
 * numbers and bytes under generated names, and then rewrite the footer with the real names and types.
 */
export function parquetWriter(plan: ExportPlan, schema: WrittenSchema, callbacks: Callbacks): FileWriter {
  const options = { callbacks, nativeMaps: true, distinctKeys: true };
  const selected = plan.columns.map((planned) => {
    const { column, type } = planned;
    const value = plannedValue(planned);
    const sql =
      type.kind === "dictionary" ? `${value.sql}::${categoriesType(column)}` : castTo(value, type, options).sql;
    return `${sql} AS ${columnName(column)}`;
  });
  const query = (relation: string): string => `SELECT ${selected.join(", ")} FROM ${relation}`;
  const metadata = new Map(schema.metadata).set("ARROW:schema", schemaMessage(schema).toString("base64"));
  const plain = plan.columns.length > MOST_DICTIONARIES ? ", DICTIONARY_SIZE_LIMIT 0" : "";
  return async (table, range, path, work) => {
    const rows = groupRows(table.source, MOST_GROUP_ROWS);
    const format = `FORMAT parquet, COMPRESSION snappy, PARQUET_VERSION V1, WRITE_BLOOM_FILTER false, ROW_GROUP_SIZE ${rows}${plain}`;
    await copyTo({ table, range, path, plan }, query, format, work);
    await replaceFooter(path, schema, metadata, work);
  };
}
