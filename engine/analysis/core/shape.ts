import type { FactSource } from "../../forecast/facts/facts";
import type { PandasField } from "../../schema/pandas-type";
import type { SparkField } from "../../schema/spark-type";
import type { Site } from "./site";
import { Model } from "./value";

/** Data that can be asked for facts: a real file as it was read, or literal rows. */
export interface DataSource {
  facts: FactSource;
  /** The file or folder, where it is one. */
  path?: string;
  /** For a column that an option of the read may change in ways that are not modelled: what it is without that option. */
  presumed?: { type: SparkField["type"] | PandasField["type"]; source: DataSource };
}

/** Ties a column to a column of real data whose values it carries unchanged, in the same type. */
export interface Lineage {
  source: DataSource;
  column: number;
  /**
   * - all: every value, once each, in any order, so every fact holds
   * - some: values may be left out or repeated, so only what the source lacks is known
   * - someOrNull: the same, and nulls may have been added, as by an outer join
   */
  holds: "all" | "some" | "someOrNull";
  /** Where it does not hold all: columns whose every value is among its own, as one side of a union is. */
  includes?: readonly Lineage[];
}

interface Traced {
  /** Kept while the column is passed on or renamed; this is how a diff tells a rename. */
  id: number;
  /** The code that gave it its values or its name. */
  madeAt: Site;
  /** Left out for a computed column. */
  lineage?: Lineage;
}

/** `nullable` is false only where no value can be null; the forecast then rules nulls out. */
export interface TracedSparkColumn extends SparkField, Traced {}
export interface TracedPandasColumn extends PandasField, Traced {}
export type TracedColumn = TracedSparkColumn | TracedPandasColumn;

export type RowCount = { kind: "exact" | "atMost"; count: number } | { kind: "unknown" };

export interface FrameShape<Of extends TracedColumn> {
  /** Each is certainly there. */
  columns: readonly Of[];
  /** False where there may be more columns, anywhere among these. */
  complete: boolean;
  rows: RowCount;
}

export type SparkShape = FrameShape<TracedSparkColumn>;

export interface PandasShape extends FrameShape<TracedPandasColumn> {
  /** The levels of an index that holds information; empty for one that only counts rows, undefined where unknown. */
  index: readonly TracedPandasColumn[] | undefined;
}

export type FrameView =
  { kind: "spark"; shape: SparkShape } | { kind: "pandas" | "pandas-on-spark"; shape: PandasShape };

/**
 * Any frame. The interpreter records each one that an expression gives, with the frame that it was made from, and
 * that is all that hover, completion and the `schema` command need.
 */
export abstract class FrameModel extends Model {
  abstract view(): FrameView;
}

export const UNKNOWN_ROWS: RowCount = { kind: "unknown" };
export const UNKNOWN_SHAPE: FrameShape<never> = { columns: [], complete: false, rows: UNKNOWN_ROWS };

let lastColumnId = 0;

export function newColumnId(): number {
  return ++lastColumnId;
}

export function exactly(count: number): RowCount {
  return { kind: "exact", count };
}

/** The rows after some may have been dropped. */
export function fewer(rows: RowCount): RowCount {
  return rows.kind === "exact" && rows.count > 0 ? { kind: "atMost", count: rows.count } : rows;
}

/** The rows after `limit`. */
export function limited(rows: RowCount, limit: number): RowCount {
  if (rows.kind === "unknown") return { kind: "atMost", count: limit };
  return { kind: rows.kind, count: Math.min(rows.count, limit) };
}

/** The rows of two frames one after the other. */
export function addRows(a: RowCount, b: RowCount): RowCount {
  if (a.kind === "unknown" || b.kind === "unknown") return UNKNOWN_ROWS;
  return { kind: a.kind === b.kind ? a.kind : "atMost", count: a.count + b.count };
}

/** The rows of a frame that may be either. A loop joins earlier with later, so a count that grew has no bound. */
function joinRows(a: RowCount, b: RowCount): RowCount {
  if (a.kind === "unknown" || b.kind === "unknown" || b.count > a.count) return UNKNOWN_ROWS;
  return a.kind === b.kind && a.count === b.count ? a : { kind: "atMost", count: a.count };
}

/** The column after rows were dropped or repeated, or, with `someOrNull`, filled with nulls. */
export function withRowsChanged<Of extends { lineage?: Lineage }>(
  column: Of,
  holds: "some" | "someOrNull" = "some",
): Of {
  const { lineage } = column;
  if (lineage === undefined) return column;
  const enough = lineage.holds === holds || lineage.holds === "someOrNull";
  if (enough && !lineage.includes) return column;
  return { ...column, lineage: { ...lineage, holds: enough ? lineage.holds : holds, includes: undefined } };
}

/** The shape of a frame that may be either. `merge` is given two columns of one name that are not the same object. */
export function joinShapes<Of extends TracedColumn>(
  a: FrameShape<Of>,
  b: FrameShape<Of>,
  merge: (a: Of, b: Of) => Of,
): FrameShape<Of> {
  const aligned =
    a.columns.length === b.columns.length && a.columns.every(({ name }, index) => b.columns[index]?.name === name);
  const others = aligned ? undefined : new Map(b.columns.map((column) => [column.name, column]));
  const columns = a.columns.flatMap((column, index) => {
    const other = others ? others.get(column.name) : b.columns[index];
    if (other === undefined || other === column) return other ?? [];
    const [mine, theirs] = [column.lineage, other.lineage];
    const merged = merge(column, other);
    if (!mine || mine.source !== theirs?.source || mine.column !== theirs.column) {
      return { ...merged, lineage: undefined };
    }
    return { ...merged, lineage: mine.holds === "all" || theirs.holds === "someOrNull" ? theirs : mine };
  });
  return { columns, complete: aligned && a.complete && b.complete, rows: joinRows(a.rows, b.rows) };
}
