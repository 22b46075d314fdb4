import type { SparkType } from "../../../schema/spark-type";

/** A filter's condition as a tree, with the meaning that DuckDB gives it. Operators are calls too. */
export type FilterExpression =
  | ColumnUse
  /** `text` is a string's own text, a number's digits, or `true` or `false`. A null is of the type `void`. */
  | { kind: "literal"; type: SparkType; text: string }
  | { kind: "cast"; type: SparkType; value: FilterExpression }
  | { kind: "call"; name: string; args: FilterExpression[] };

export interface ColumnUse {
  kind: "column";
  /** The column's position in the source. */
  column: number;
  /** The type that the filter gives it. In a text file that is the type that all its cells fit. */
  type: SparkType;
  /** For the cells of a text file: how they are written, where a cast alone would not read them. */
  written?: "with leading zeros" | "with thousands commas" | "as local dates";
}
