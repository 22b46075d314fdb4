import type { Datum } from "../../forecast/facts/datum";
import { answersFromRows } from "../../forecast/facts/evaluate";
import type { SelectionStep, Test } from "../../forecast/facts/question";
import type { PandasType } from "../../schema/pandas-type";
import type { SparkType } from "../../schema/spark-type";
import {
  type DataSource,
  fewer,
  joinShapes,
  type Lineage,
  newColumnId,
  type PandasShape,
  type RowCount,
  type TracedPandasColumn,
  UNKNOWN_ROWS,
  withRowsChanged,
} from "../core/shape";
import type { Site } from "../core/site";
import { isNumeric, sameType, UNKNOWN_TYPE } from "./dtypes";

/** The values of a column, whatever it is called. */
export interface Vector {
  type: PandasType;
  lineage?: Lineage;
  /** Set where no value is missing though the dtype would allow it. */
  full?: boolean;
  /** In pandas-on-Spark, the type underneath, where the dtype does not tell it. */
  spark?: SparkType;
}

export interface FrameColumn extends TracedPandasColumn, Vector {}

/** Stands for the labels of some rows. pandas aligns on labels, and fills the gaps with missing values. */
export interface Labels {
  /** The labels of which these are a part. */
  within?: Labels;
  /** Whether they are 0, 1, 2 and so on. */
  counting?: boolean;
}

export interface PandasTable extends PandasShape {
  columns: readonly FrameColumn[];
  index: readonly FrameColumn[] | undefined;
  labels: Labels;
}

/** One column whose cells are written in the program. */
interface LiteralSource extends DataSource {
  cells: readonly Datum[];
}

export function unknownTable(): PandasTable {
  return { columns: [], complete: false, rows: UNKNOWN_ROWS, index: undefined, labels: {} };
}

export function newTable(columns: readonly FrameColumn[], rows: RowCount, complete = true): PandasTable {
  return { columns, complete, rows, index: [], labels: { counting: true } };
}

export function field(
  name: string,
  { type, lineage, full, spark }: Vector,
  madeAt: Site,
  id = newColumnId(),
): FrameColumn {
  return { name, type, lineage, full, spark, madeAt, id };
}

export function literalVector(type: PandasType, cells: readonly Datum[]): Vector {
  const facts = answersFromRows(
    { origin: "pandas", columns: [{ name: "", type }], index: [] },
    cells.map((cell) => [cell]),
  );
  const source: LiteralSource = { facts, cells };
  return { type, lineage: { source, column: 0, holds: "all" } };
}

export function cellsOf({ lineage }: Vector): readonly Datum[] | undefined {
  return (lineage?.source as Partial<LiteralSource> | undefined)?.cells;
}

/** Changes each literal cell. One that gives undefined, or a column that is not literal, leaves only the dtype. */
export function mapCells(vector: Vector, type: PandasType, change: (cell: Datum) => Datum | undefined): Vector {
  const cells = cellsOf(vector)?.map(change);
  const lineage = cells?.every((cell) => cell !== undefined) ? literalVector(type, cells).lineage : undefined;
  return {
    type,
    lineage: lineage && vector.lineage && { ...lineage, holds: vector.lineage.holds },
    full: hasMissing(vector) === false,
  };
}

/** How many of the source's values pass a test. A file that has not been read yet is asked. */
export function countIn({ lineage }: Vector, where: Test, steps: SelectionStep[] = []): number | undefined {
  const answer = lineage?.source.facts({ ask: "count", of: { column: lineage.column, steps, where } });
  return answer?.exact ? (answer.value as { rows: number }).rows : undefined;
}

export function hasMissing(vector: Vector): boolean | undefined {
  const { type, lineage } = vector;
  if (vector.full || (isNumeric(type) && type.kind !== "float" && !type.masked)) return false;
  const count = lineage?.holds === "someOrNull" ? undefined : countIn(vector, { is: "null" });
  return count === 0 ? false : count !== undefined && lineage?.holds === "all" ? true : undefined;
}

/** Some of the rows, in any order. */
export function someRows(table: PandasTable, rows = fewer(table.rows)): PandasTable {
  const same = rows.kind === "exact" && table.rows.kind === "exact" && rows.count === table.rows.count;
  if (same) return table;
  const loosen = (fields: readonly FrameColumn[]): FrameColumn[] => fields.map((column) => withRowsChanged(column));
  return {
    ...table,
    rows,
    columns: loosen(table.columns),
    index: table.index && loosen(table.index),
    labels: { within: table.labels },
  };
}

export function renumbered(table: PandasTable): PandasTable {
  return { ...table, index: [], labels: { counting: true } };
}

/** Whether every label of `table` is certainly one of `other`'s, so that aligning leaves no gap. */
export function coveredBy(table: PandasTable, other: PandasTable): boolean {
  for (let labels: Labels | undefined = table.labels; labels; labels = labels.within) {
    if (labels === other.labels) return true;
  }
  const counted = table.labels.counting && other.labels.counting && other.rows.kind === "exact";
  return Boolean(
    counted && table.rows.kind !== "unknown" && table.rows.count <= (other.rows as { count: number }).count,
  );
}

export function withField(table: PandasTable, added: FrameColumn): PandasTable {
  const at = table.columns.findIndex(({ name }) => name === added.name);
  return { ...table, columns: at < 0 ? [...table.columns, added] : table.columns.with(at, added) };
}

/** The same names, with nothing known of the values. */
export function untyped<Of extends FrameColumn>(column: Of): Of {
  return { ...column, type: UNKNOWN_TYPE, lineage: undefined, full: undefined, spark: undefined };
}

export function joinTables(a: PandasTable, b: PandasTable): PandasTable {
  const merge = (mine: FrameColumn, theirs: FrameColumn): FrameColumn =>
    sameType(mine.type, theirs.type) ? { ...mine, full: mine.full && theirs.full } : untyped(mine);
  const names = ({ index }: PandasTable): string | undefined => index?.map(({ name }) => name).join("\n");
  const index = a.index && b.index && a.index.length === b.index.length && names(a) === names(b) ? a.index : undefined;
  return { ...joinShapes(a, b, merge), index, labels: a.labels === b.labels ? a.labels : {} };
}

export function countOf({ rows }: PandasTable): number | undefined {
  return rows.kind === "exact" ? rows.count : undefined;
}
