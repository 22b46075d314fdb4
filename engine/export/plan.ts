import { isDeepStrictEqual } from "node:util";
import { counted } from "../forecast/words";
import type { Work } from "../frames/frame";
import { Evidence } from "../frames/query/evidence";
import type { Value } from "../frames/query/shape-sql";
import { columnName } from "../frames/query/sql";
import type { Table } from "../frames/query/table";
import { raggedColumn } from "../frames/source";
import type { ArrowField, ArrowType } from "../schema/arrow-type";
import { adaptNames, adaptType, isText, type Purpose } from "./adapt";
import { declareCategories, keptDictionary } from "./categories";
import { intactDtype, type PandasColumn } from "./pandas-metadata";
import { Ledger, Site } from "./site";
import { declaredFields, typeOfShape } from "./source-types";
import { isDayTimeInterval, sparkOnlyTypes } from "./spark-metadata";
import { isFormula } from "./spreadsheet";
import { isMissingWord, typedText } from "./text-types";

/** A column of the output. */
export interface PlannedColumn extends ArrowField, PandasColumn {
  /** Its place in the source. */
  column: number;
  /** Its values, before they are cast to `type`. */
  value: Value;
  site: Site;
}

export interface Plan extends Purpose {
  /** Those that the files hold. */
  columns: PlannedColumn[];
  /** Those that name the folders. */
  keys: PlannedColumn[];
  ledger: Ledger;
}

export interface Outline extends Purpose {
  keys: readonly number[];
  /** Whether text that nobody has typed stays text. */
  asStored?: boolean;
}

/** What a CSV file cannot say, or says dangerously. */
function checkCsv({ site, value }: PlannedColumn, alone: boolean, target: Purpose["target"]): void {
  const isString = value.shape.kind === "text";
  const hasEmpty = (): boolean => isString && site.has({ is: "matching", pattern: "" });
  if (alone && site.hasNulls()) {
    if (hasEmpty()) site.lose("has both nulls and empty text, which a CSV file of one column cannot tell apart");
    else site.note('has its nulls written as "", since a blank line is no row');
  } else if (target === "pandas" && hasEmpty())
    site.lose("has empty text, which pd.read_csv cannot tell from a missing value");
  if (!isString || (target !== undefined && target !== "spreadsheet") || !site.has(({ sql }) => isFormula(sql))) return;
  if (target) site.note("has an apostrophe before text that a spreadsheet would run as a formula");
  else site.note("has text that a spreadsheet would run as a formula, unless it is exported for one");
}

function draft(table: Table, outline: Outline, evidence: Evidence): Plan {
  const { format, target, keys, asStored } = outline;
  const { schema, columns: shown } = table.source;
  const ledger = new Ledger();
  const declared = declaredFields(schema);
  const special = sparkOnlyTypes(schema);
  const wantsTypes = !asStored && (format !== "csv" || target === "spark" || target === "pandas");
  const sources = shown.map(({ name, shape }, column) => {
    const stored = table.value(column);
    const field = declared[column];
    const mixed = field?.type.kind === "extension" && !/^(int|double|int,double)$/.test(field.type.metadata);
    const untyped = shape.kind === "text" && shape.untyped;
    const value = untyped && wantsTypes && !mixed ? typedText(column, stored, evidence) : stored;
    const site = new Site({ index: column, name, value, evidence, ledger });
    let type: ArrowType = field && value === stored ? field.type : typeOfShape(value.shape);
    if (value !== stored && evidence.count(column, `${stored.sql} != '' AND ${isMissingWord(stored.sql)}`))
      site.note("has words such as NA among its values, which are written as null");
    if (mixed && untyped) site.note("holds several kinds of value, and is written as text");
    if (isDayTimeInterval(special.get(name)) && shape.kind === "int") type = { kind: "duration", unit: "us" };
    return { column, value, site, type, nullable: field?.nullable ?? true };
  });
  const names = adaptNames(
    shown.map(({ name }) => name),
    sources.map(({ site }) => site),
    outline,
  );
  const planned = sources.map((source): PlannedColumn => {
    const { column, site } = source;
    const isKey = keys.includes(column);
    const categorical = !isText(outline) && target !== "spark" && !isKey && !asStored;
    const type = (categorical && keptDictionary(source.type, site)) || adaptType(source.type, site, outline);
    const dtype = target === "pandas" && !isText(outline) && !isKey ? intactDtype(type, site) : undefined;
    const unchanged = isDeepStrictEqual(type, source.type) && declared[column] !== undefined;
    return { ...source, name: names[column] ?? "", type, dtype, unchanged };
  });
  const columns = planned.filter(({ column }) => !keys.includes(column));
  if (format === "csv") for (const column of columns) checkCsv(column, columns.length === 1, target);
  const ragged = raggedColumn(table.source);
  const longRows = ragged === undefined ? 0 : evidence.count(ragged, `${columnName(ragged)}`);
  if (longRows) {
    const message = `${counted(longRows, "row")} of the source ${longRows === 1 ? "has" : "have"} more cells than there are columns, and those cells would be dropped.`;
    ledger.losses.push({ column: null, message });
  }
  return { format, target, columns, keys: keys.flatMap((key) => planned[key] ?? []), ledger };
}

/** Decides each column's type in the output, reading the rows wherever that depends on them. */
export async function planExport(table: Table, outline: Outline, work: Work): Promise<Plan> {
  const evidence = new Evidence(table);
  const plan = await evidence.settle(() => draft(table, outline, evidence), work);
  for (const column of plan.columns) {
    if (column.type.kind === "dictionary")
      column.type = await declareCategories(table, column.column, column.type, { signal: work.signal });
  }
  return plan;
}
