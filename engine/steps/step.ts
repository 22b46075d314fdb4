import type { RowStep } from "../forecast/code/recipe";
import type { Direction } from "../forecast/report";

export type Step =
  | RowStep
  /** Shows the cells as they will be after the conversion. It changes no row, and can only come last. */
  | { kind: "convert"; to: Direction };

/** A recipe as the user sees it. */
export interface RecipeText {
  /** A few words for each step. */
  labels: string[];
  /** Python, from the read to the last step. */
  code: string | null;
  /** Where there is no code, the reason. */
  noCode: string | null;
}

/** A cell after a conversion. */
export interface PreviewCell {
  /** As the grid would show the new value. A missing one is null in Spark, and `NaN`, `NaT`, `None` or `<NA>` in pandas. */
  text: string | null;
  /** Whether `text` stands for a missing value. */
  missing: boolean;
  /** The finding by which the value itself differs, or null where only its text or nothing does. */
  changedBy: string | null;
}
