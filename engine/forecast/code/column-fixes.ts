import type { SparkType } from "../../schema/spark-type";
import type { Values } from "../facts/values";
import { editing, type Fix, READ_DIRECTLY } from "./fix";

export const NANOS_AS_LONG = "spark.sql.legacy.parquet.nanosAsLong";
const WIDER_DECIMAL = "decimal(20,0)";

/** Converts an integer column to pandas without losing nulls or digits. */
export function keepIntegers(at: Values, bits: number, rounded: boolean): Fix {
  if (at.nested) return editing({ at, before: (column) => `${column}.cast("${WIDER_DECIMAL}")` });
  if (!rounded) return editing({ at, after: (series) => `${series}.astype("Int${bits}")` });
  return editing({
    at,
    before: (column) => `${column}.cast("string")`,
    after: (series) => `${series}.astype("string").astype("Int64")`,
  });
}

/** Converts a column or field to pandas as text, which is unchanged with or without Arrow. */
export function carryAsText(at: Values): Fix {
  return editing({ at, before: (column) => `${column}.cast("string")` });
}

/** Replaces null with the smallest 64-bit integer, which pandas reads as NaT. Without nulls, the column stays int64. */
function nullAsNaT(at: Values, integers: string): string {
  return at.missing().any() === false ? integers : `F.coalesce(${integers}, F.lit(-2**63))`;
}

/** Converts timestamps to pandas as UTC, for any time zone and year. */
export function keepInstants(at: Values): Fix {
  if (at.nested)
    return editing({ at, before: (column) => `F.date_format(${column}, "yyyy-MM-dd'T'HH:mm:ss.SSSSSSXXXXX")` });
  return editing({
    at,
    before: (column) => nullAsNaT(at, `F.unix_micros(${column})`),
    after: (series) => `${series}.astype("datetime64[us, UTC]")`,
  });
}

/** Lets Spark read a Parquet column of nanoseconds as integers, and makes timestamps of them again in pandas. */
export function keepParquetNanoseconds(at: Values, aware: boolean): Fix {
  const dtype = `datetime64[ns${aware ? ", UTC" : ""}]`;
  return {
    conf: { [NANOS_AS_LONG]: "true" },
    edits: [{ at, before: (column) => nullAsNaT(at, column), after: (series) => `${series}.astype("${dtype}")` }],
  };
}

/**
 * Sends a pandas column to Spark as another type. `astype` cannot change a nested field, so then Spark must read the
 * file.
 */
export function sendAs(at: Values, type: SparkType, before: (series: string) => string): Fix {
  return at.nested ? READ_DIRECTLY : { needsArrow: true, edits: [{ at, type, before }] };
}

export function sendAsText(at: Values): Fix {
  return sendAs(at, { kind: "string" }, (series) => `${series}.astype(object).map(str, na_action="ignore")`);
}

/** Gives a column a type in the schema of `createDataFrame()`. */
export function declareAs(at: Values, type: SparkType): Fix {
  return at.nested ? READ_DIRECTLY : { needsArrow: true, edits: [{ at, type, needsSchema: true }] };
}

/** Passes the frame's own schema explicitly, with nested numbers widened to types that Spark supports. */
export function declareOwnSchema(at: Values): Fix {
  return { needsArrow: true, edits: [{ at, needsSchema: true }] };
}

export function keepNaiveTimes(at: Values): Fix {
  return declareAs(at, { kind: "timestamp_ntz" });
}

export function readAsText(at: Values): Fix {
  return { readAsText: [at.source] };
}
