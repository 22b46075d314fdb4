import type { MissingMarker } from "./question";

/**
 * A value in memory. A scalar is the text that the grid would show for it. A list, or a struct by position, is an
 * array; a map is an array of [key, value] arrays.
 */
export type Datum = string | null | Datum[] | PythonObject | Missing;

/** A value in an object column, with the `kind` of its `PythonType`. Needed only where classes are mixed. */
export interface PythonObject {
  python: string;
  value: Datum;
}

/** A missing value of a pandas frame. A bare null stands for the marker that the column's dtype uses, or None. */
export interface Missing {
  missing: MissingMarker;
}
