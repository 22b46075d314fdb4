import type { Place } from "../forecast/facts/question";
import type { GridColumn, Notice, Partition } from "../frames/frame";
import type { FileSchema } from "../schema/frame-schema";
import type { SourceFile } from "../storage/source-file";
import type { TaskContext } from "../task-context";
import type { Shape } from "../values/shape";

/**
 * A file format's side of a frame. Every source is a run of Parquet files that DuckDB reads exactly: the user's own
 * where it can, and otherwise temporary ones, made when their rows are first needed.
 */
export interface Source {
  readonly schema: FileSchema;
  readonly columns: readonly SourceColumn[];
  /** What its parts hold after the columns, numbered on from them. */
  readonly hidden?: readonly Shape[];
  /** Whether its first hidden column marks ragged rows: true for more cells than the header, false for fewer. */
  readonly marksRaggedRows?: boolean;
  /** The hidden column with the cells that a CSV file has no column for, once one has been met. */
  extraCells?(): number | undefined;
  /** For a column of mixed JSON values, the hidden one in which text keeps its quotes. */
  asJson?(column: number): number | undefined;
  /** The user's files that DuckDB reads in place. */
  readonly readsInPlace: readonly string[];
  /** Undefined until a text file has been read to its end. */
  rows(): number | undefined;
  /** Meanwhile, a figure from the share of the file that has been read. */
  estimatedRows?(): number | undefined;
  /** In row order, as far as the row before `end` at least. */
  parts(end: number, work: TaskContext): Promise<readonly Part[]>;
  /** What metadata says of the values at a place. */
  statistics?(place: Place): Statistics | undefined;
  /** The entries of a text or integer column's dictionary, in their stored order, as far as its first batches give them. */
  categories?(column: number): Promise<string[]>;
  notices(): Notice[];
  /** Reads every byte that has a checksum, after which `notices` has any that does not match. */
  verify?(work: TaskContext): Promise<unknown>;
  partitions(work: TaskContext): Promise<Partition[]>;
  close?(): void;
}

export interface SourceColumn extends GridColumn {
  shape: Shape;
}

export interface Part {
  /** The frame's row at which it starts. */
  first: number;
  rows: number;
  /** How many row groups its file has, where that may be more than a few. */
  groups?: number;
  /** Parts that share this object are scanned together. */
  layout: PartLayout;
  /** The values of the folder keys. */
  keys?: readonly (string | null)[];
  /** The user's file, which must not change while these rows are read. A finished copy has none. */
  file?: SourceFile;
  /** The Parquet file that holds its rows. */
  path(work: TaskContext): Promise<string>;
  /** A temporary file with just these columns and about these rows, where that is the quicker way to read them. */
  excerpt?(
    columns: readonly number[],
    range: readonly [number, number],
    work: TaskContext,
  ): Promise<{ located: string; first: number; rows: number } | undefined>;
}

/** Where each of the frame's columns is found in a part. A column that is not listed is null there. */
export type PartLayout = readonly ({ stored: string; shape: Shape } | { key: number } | undefined)[];

/** The same source, with these notices ahead of its own. */
export function withNotices(source: Source, notices: readonly Notice[]): Source {
  return notices.length === 0 ? source : { ...source, notices: () => [...notices, ...source.notices()] };
}

export function raggedColumn(source: Source): number | undefined {
  return source.marksRaggedRows ? source.columns.length : undefined;
}

export interface Statistics {
  /** Known only outside lists and maps. */
  nulls?: number;
  /** No value but NaN lies outside these: unscaled decimals, or a clock's units. Both occur, except among floats. */
  bounds?: [low: bigint | number, high: bigint | number];
  /** The size of all text or binary values. */
  bytes?: { value: number; exact: boolean };
}
