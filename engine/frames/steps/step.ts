import type { Direction } from "../../forecast/report";

/** One line of a frame's recipe. Columns are places in the source, which no step reorders. */
export type Step =
  /** Without keys, even runs of rows in their order. With keys, each row goes where Spark's hash sends it. */
  | { kind: "repartition"; count: number; keys: number[] }
  /** Keeps each row with this chance, from 0 to 1. One seed always draws the same rows. */
  | { kind: "sample"; fraction: number; seed: number }
  /** Deals the rows out by weight, and keeps one share, counted from 0. The shares of one seed hold every row once. */
  | { kind: "split"; weights: number[]; seed: number; keep: number }
  /** Keeps one of `Frame.partitions()`, counted from 0. */
  | { kind: "partition"; index: number }
  /** Shows the cells as they will be after the conversion. It changes no row, and can only come last. */
  | { kind: "convert"; to: Direction };

/** A recipe as the user sees it. */
export interface RecipeText {
  /** A few words for each step. */
  labels: string[];
  /** PySpark, from the read to the last step. */
  code: string;
}

/** A cell after a conversion. */
export interface PreviewCell {
  /** As the grid would spell the new value. A missing one is null in Spark, and `NaN`, `NaT`, `None` or `<NA>` in pandas. */
  text: string | null;
  /** Whether `text` stands for a missing value. */
  missing: boolean;
  /** The finding by which the value itself differs, or null where only its spelling or nothing does. */
  changedBy: string | null;
}
