import type { SparkType } from "../../schema/spark-type";
import type { Argument } from "./context";
import type { Site } from "./site";
import type { Value } from "./value";

/** How Spark calls a UDF: with values, with batches of them, or with a group. */
export type UdfCallStyle = "row" | "series" | "iterator" | "aggregate" | "groupedMap" | "arrow" | "unknown";

export interface UdfDefinition {
  function: Value;
  name: string | undefined;
  type: SparkType;
  kind: UdfCallStyle;
  /** Its `useArrow`. */
  arrow: boolean | undefined;
  /** The call of `udf` or `pandas_udf`, and the type that it was given. */
  site: Site;
  typeArgument: Argument | undefined;
}
