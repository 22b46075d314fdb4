import type { FilterExpression } from "../forecast/code/condition/expression";
import type { Recipe } from "../forecast/code/recipe";
import type { Answer, MissingMarker, Question, Selection } from "../forecast/facts/question";
import type { DialectChoices, FrameSchema } from "../schema/frame-schema";
import type { TaskContext } from "../task-context";
import type { Cell } from "../values/cell";
import type { ColumnKind } from "../values/shape";

/** A table that can be paged through and asked for facts. Columns are named by their place in `schema.columns`. */
export interface Frame {
  readonly schema: FrameSchema;
  readonly columns: readonly GridColumn[];
  /** How steps made it from its source; undefined for the source itself. */
  readonly recipe?: Recipe;
  /** What the user should know of how the source was read. It can grow once the whole source has been read. */
  notices(): Notice[];
  /** Rows in view order. It goes ahead of any statistics that are being computed. */
  window(request: WindowRequest, work?: TaskContext): Promise<Window>;
  rowCount(filters: readonly Filter[], work?: TaskContext): Promise<number>;
  /** The answer where metadata already holds it or allows an estimate. It reads nothing. */
  known(question: Question): Answer | undefined;
  /** Answers every question, in order, about the rows that pass the filters, in as few passes as it can. */
  answer(questions: readonly Question[], filters: readonly Filter[], work?: TaskContext): Promise<Answer[]>;
  /** What a valid SQL filter means here. A frame in Spark has none, since its filters are Spark SQL already. */
  parseCondition?(condition: string, work?: TaskContext): Promise<FilterExpression>;
  /** Small histograms for column headers, from a bounded sample. */
  sketches(columns: readonly number[], work?: TaskContext): Promise<Sketch[]>;
  /** With `exact`, no figure is estimated, however long that takes. */
  summary(column: number, filters: readonly Filter[], work?: TaskContext, exact?: boolean): Promise<ColumnSummary>;
  /** One for each file; a text file is one. */
  partitions(work?: TaskContext): Promise<Partition[]>;
  /** For a frame that is no file: writes every row, as Arrow or Parquet, into an empty folder, and gives the path to open. */
  toFile?(folder: string, work?: TaskContext): Promise<string>;
  /** For a frame that can take steps where it lives, as one in Spark can. The new frame is closed on its own. */
  withSteps?(recipe: Recipe, work?: TaskContext): Promise<Frame>;
  /** Stops its work and removes what it put on disk. */
  close(): Promise<void>;
}

export interface OpenOptions {
  dialect?: DialectChoices;
  /** What becomes of a CSV file's rows of delimiters alone. By default only a run of them at its end is left out. */
  emptyRows?: "keep" | "skip";
}

export type FileSource = { kind: "file"; path: string; options: OpenOptions };

export interface GridColumn {
  name: string;
  /** In a text file this is inferred, and the cells stay as stored. */
  kind: ColumnKind;
  /** A level of a pandas index. These come after the schema's columns, and no forecast knows them. */
  index?: true;
  /** Its cells are not in the form that the schema describes, as with a period that is stored as an integer. */
  decoded?: true;
}

export interface Notice {
  code: string;
  severity: "info" | "warning";
  message: string;
  /** Selects the rows that it is about. */
  filter?: Filter;
  /** Other ways to read the source, each for a button that opens it again. */
  alternatives?: { label: string; options: OpenOptions }[];
  /** Whether the cells may differ from what the file means, so that an export must ask first. */
  unsettled?: true;
}

export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=" | "contains" | "startsWith";

export type Filter =
  /** One SQL condition on the frame's own columns. */
  | { kind: "sql"; condition: string }
  /** `value` is written as the grid shows it. */
  | { kind: "compare"; column: number; comparison: Comparison; value: string }
  | { kind: "selection"; selection: Selection }
  /** The rows that have more or fewer cells than the header. */
  | { kind: "ragged" };

export interface SortKey {
  column: number;
  descending: boolean;
}

/** Filters all apply. A sort is stable, with nulls last in both directions. */
export interface View {
  filters: Filter[];
  sort: SortKey[];
}

export interface WindowRequest {
  view: View;
  offset: number;
  limit: number;
  columns: readonly number[];
  /** Longer cells come back cut. Without it, every cell is whole. */
  maxCellLength?: number;
  /** Gives variants, intervals and periods as they are stored, which is how the schema describes them. */
  asStored?: boolean;
}

export interface Window {
  /** Each row's place in the source, from 0. In Spark, where rows have none, its place in the view. */
  rowNumbers: number[];
  /** Fewer than `limit` only at the end. */
  rows: Cell[][];
  /** Where a CSV file has rows with more cells than columns: each row's surplus as a JSON list, or null. */
  extraCells?: Cell[];
  /** In pandas: which marker each missing value has. Its cell is null, or `NaN` where that is a float. */
  missing?: (MissingMarker | null)[][];
}

/** A range of values from `label` to `to`, or one frequent value. */
export interface Bin {
  label: string;
  to?: string;
  count: number;
}

export interface Sketch {
  bins: Bin[];
  /** From 0 to 1, or null for no rows. */
  nullShare: number | null;
  /** Whether every row was read. */
  exact: boolean;
}

export interface ColumnSummary {
  rows: number;
  nulls: number;
  /** In order of interest, such as the minimum, the mean and the number of different values. */
  figures: { label: string; value: string; exact: boolean }[];
  bins: Bin[];
}

export interface Partition {
  /** The file's path within the source. */
  name: string;
  rows: number;
  /** On disk. */
  bytes: number;
  /** Whether `bytes` is only its rows' share of the source's size. */
  estimated?: boolean;
  /** Its row groups or record batches. */
  groups: { rows: number; bytes: number }[];
}
