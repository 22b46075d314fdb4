import { isDeepStrictEqual } from "node:util";
import { AggregateCache } from "../query/aggregate-cache";
import type { SqlValue } from "../query/shape-sql";
import { columnName } from "../query/sql";
import type { Table } from "../query/table";
import type { ArrowField, ArrowType } from "../schema/arrow-type";
import type { FileSchema, FrameSchema } from "../schema/frame-schema";
import type { TaskContext } from "../task-context";
import { typeOfShape } from "../values/arrow-type";
import { counted } from "../values/words";
import { adaptNames, adaptType, isText, type Purpose } from "./adapt";
import { declareCategories, keptDictionary } from "./categories";
import { ChangeLog, ColumnPath } from "./column-path";
import { intactDtype, type PandasMetadataColumn } from "./pandas-metadata";
import { isDayTimeInterval, sparkOnlyTypes } from "./spark-metadata";
import { isFormula } from "./spreadsheet";
import { isMissingWord, typedText } from "./text-types";

/** A column of the output. */
export interface PlannedColumn extends ArrowField, PandasMetadataColumn {
  /** The table's column that its values come from. */
  column: number;
  /** Its values, before they are cast to `type`. */
  value: SqlValue;
  site: ColumnPath;
}

export interface ExportPlan extends Purpose {
  /** The columns that are stored in the files. */
  columns: PlannedColumn[];
  /** The partition columns. */
  keys: PlannedColumn[];
  changeLog: ChangeLog;
}

export interface Outline extends Purpose {
  keys: readonly number[];
  /** Whether untyped text is written as strings, with no type inference. */
  asStored?: boolean;
}

/** Records what CSV cannot represent, and text that a spreadsheet would run. */
function checkCsv({ site, value }: PlannedColumn, alone: boolean, target: Purpose["target"]): void {
  const isString = value.shape.kind === "text";
  const hasEmpty = (): boolean => isString && site.has({ is: "matching", pattern: "" });
  if (alone && site.hasNulls()) {
    if (hasEmpty()) site.lose("has both nulls and empty text, which a CSV file of one column cannot tell apart");
    else site.note('has its nulls written as "", since readers skip blank lines');
  } else if (target === "pandas" && hasEmpty())
    site.lose("has empty text, which pd.read_csv cannot tell from a missing value");
  if (isString && (target === "spark" || target === "pandas"))
    site.loseWhere(
      ({ sql }) => `contains(${sql}, chr(0))`,
      "has NUL characters, which are lost when the CSV file is read",
    );
  if (!isString || (target !== undefined && target !== "spreadsheet") || !site.has(({ sql }) => isFormula(sql))) return;
  if (target) site.note("has an apostrophe before text that a spreadsheet would run as a formula");
  else site.note("has text that a spreadsheet would run as a formula. Export for a spreadsheet to prevent that");
}

/** Each column's declared field, or undefined if the files declare none or disagree. */
function declaredFields(schema: FileSchema): (ArrowField | undefined)[] {
  if (schema.origin === "csv") return schema.columns.map(() => undefined);
  const groups = (schema.origin === "parquet" && schema.groups) || [];
  if (groups.length < 2) return schema.columns;
  const byName = groups.map((group) => new Map(group.columns.map((column) => [column.name, column.type])));
  return schema.columns.map((column) =>
    byName.every((types) => isDeepStrictEqual(types.get(column.name) ?? column.type, column.type))
      ? { ...column, nullable: true }
      : undefined,
  );
}

/** The source's columns. Untyped text gets an inferred type if the output format has types. */
function sourceColumns(
  table: Table,
  outline: Outline,
  aggregates: AggregateCache,
  changeLog: ChangeLog,
): PlannedColumn[] {
  const { format, target, keys, asStored } = outline;
  const { source } = table;
  const declared = declaredFields(source.schema);
  const special = sparkOnlyTypes(source.schema);
  const wantsTypes = !asStored && (format !== "csv" || target === "spark" || target === "pandas");
  return source.columns.map(({ name }, place) => {
    const field = declared[place];
    const column = (format === "json" && !keys.includes(place) ? source.asJson?.(place) : undefined) ?? place;
    const decoded = isText(outline) ? table.decoded(column) : undefined;
    const stored = decoded ?? table.value(column);
    const untyped = stored.shape.kind === "text" && stored.shape.untyped;
    const mixed = untyped && field?.type.kind === "extension" && !/^(int|double|int,double)$/.test(field.type.metadata);
    const value = untyped && wantsTypes && !mixed ? typedText(column, stored, aggregates) : stored;
    const site = new ColumnPath({ index: column, name, value, aggregates, changeLog });
    if (value !== stored && aggregates.count(column, `${stored.sql} != '' AND ${isMissingWord(stored.sql)}`))
      site.note("has words such as NA among its values, which are written as null");
    if (mixed) site.note("has values of mixed types, and is written as text");
    if (isGeospatial(source.schema, place))
      site.note("is written as plain binary (WKB), without its geometry type and its coordinate system");
    const isInterval = isDayTimeInterval(special.get(name)) && value.shape.kind === "int";
    const unchanged = field !== undefined && value === stored && !isInterval && !decoded;
    const type: ArrowType = isInterval
      ? { kind: "duration", unit: "us" }
      : unchanged
        ? field.type
        : typeOfShape(value.shape);
    return { name, column, value, site, type, nullable: field?.nullable ?? true, unchanged };
  });
}

function checkExtraCells({ source }: Table, aggregates: AggregateCache, changeLog: ChangeLog): void {
  const column = source.extraCells?.();
  const rows = column === undefined ? 0 : aggregates.count(column, `${columnName(column)} IS NOT NULL`);
  const message = `The source has ${counted(rows ?? 0, "row")} with more values than columns. The extra values would be dropped.`;
  if (rows) changeLog.losses.push({ column: null, message });
}

function draft(table: Table, outline: Outline, aggregates: AggregateCache): ExportPlan {
  const { format, target, keys, asStored } = outline;
  const changeLog = new ChangeLog();
  const sources = sourceColumns(table, outline, aggregates, changeLog);
  const names = adaptNames(
    sources.map(({ name }) => name),
    sources.map(({ site }) => site),
    outline,
  );
  const planned = sources.map((source, place): PlannedColumn => {
    const { site } = source;
    const typed = !isText(outline) && !keys.includes(place);
    const categorical = typed && target !== "spark" && !asStored;
    const type = (categorical && keptDictionary(source.type, site)) || adaptType(source.type, site, outline);
    const dtype = typed && target === "pandas" ? intactDtype(type, site) : undefined;
    const unchanged = source.unchanged && isDeepStrictEqual(type, source.type);
    return { ...source, name: names[place] ?? "", type, dtype, unchanged };
  });
  const columns = planned.filter((_, place) => !keys.includes(place));
  if (format === "csv") for (const column of columns) checkCsv(column, columns.length === 1, target);
  checkExtraCells(table, aggregates, changeLog);
  for (const { unsettled, message } of table.source.notices())
    if (unsettled) changeLog.losses.push({ column: null, message });
  return { format, target, columns, keys: keys.flatMap((key) => planned[key] ?? []), changeLog };
}

/** Chooses each column's output type, and scans the rows if the choice depends on them. */
export async function planExport(table: Table, outline: Outline, work: TaskContext): Promise<ExportPlan> {
  // A text file has all its notices only once it has been read to its end.
  await table.rows({ signal: work.signal });
  const aggregates = new AggregateCache(table);
  const plan = await aggregates.settle(() => draft(table, outline, aggregates), work);
  for (const column of plan.columns) {
    if (column.type.kind === "dictionary")
      column.type = await declareCategories(table, column.column, column.type, { signal: work.signal });
  }
  return plan;
}

function isGeospatial(schema: FrameSchema, place: number): boolean {
  const type = schema.origin === "parquet" ? schema.columns[place]?.parquetType : undefined;
  return type?.kind === "extension" && type.name === "geoarrow.wkb";
}
