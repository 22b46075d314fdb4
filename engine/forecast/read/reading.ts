import type { ArrowType } from "../../schema/arrow-type";
import type { SparkField } from "../../schema/spark-type";
import { integerBounds } from "../../values/numbers";
import type { ConversionInput } from "../conversion";
import type { Facts } from "../facts/facts";
import type { Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import type { ResolvedProfile } from "../profile";
import type { FindingDraft } from "../rule";
import { valueReplaced } from "../rules/value-replaced";

/** Arguments of a read that differ from the calls that the forecast assumes. */
export interface ReadOptions {
  /** Whether the call has this keyword argument or option, with any value. */
  has?: (keyword: string) => boolean;
  /** Spark's CSV reader; true unless given. */
  inferSchema?: boolean;
  /** The schema of Spark's CSV reader, which is matched by position. */
  schema?: readonly SparkField[];
  multiLine?: boolean;
  escape?: string;
  nullValue?: string;
  /** Whether a malformed row raises an error instead of being silently changed. */
  failFast?: boolean;
  dateFormat?: string;
  timestampFormat?: string;
  mergeSchema?: boolean;
  /** A Spark setting, where the program has set it. */
  conf?: (key: string) => string | undefined;
  /** `pd.read_csv`'s labels for the columns. */
  names?: readonly string[];
  /** True unless given. */
  keepDefaultNa?: boolean;
  /** The markers of a missing value that are listed for a column. */
  naValues?: (name: string, place: number) => readonly string[];
  /** Columns that are asked for as text, or as nullable integers, by their position in the file. */
  textColumns?: number[];
  integerColumns?: number[];
  dtypeBackend?: "numpy_nullable" | "pyarrow";
  /** `float_precision="round_trip"` or `precise_float=True`. */
  exactFloats?: boolean;
  /** `pd.read_json`'s `dtype` and `convert_dates`; true unless given. */
  inferDtypes?: boolean;
  convertDates?: boolean;
  /** `pd.read_json`'s `engine="pyarrow"`. */
  arrowEngine?: boolean;
}

export interface ReadContext {
  facts: Facts;
  profile: ResolvedProfile;
  options: ReadOptions;
}

/** Whether all values seen so far match the pattern. Undefined if none has been seen. */
export function seemsAll(values: Values, pattern: string): Truth {
  const other = values.notMatching(pattern).exist();
  if (other !== undefined) return !other;
  return values.present().exist() ? true : undefined;
}

/** The least and greatest integer, where they are known. */
export function integerExtent(values: Values): [bigint, bigint] | undefined {
  const extent = values.extent();
  return extent ? [BigInt(extent.min), BigInt(extent.max)] : undefined;
}

export function fitsBits([min, max]: [bigint, bigint], bits: number, signed = true): boolean {
  const [low, high] = integerBounds(bits, signed);
  return min >= low && max <= high;
}

/** The different types found in one JSON field, or undefined if there is only one. */
export function mixedKinds(type: ArrowType): string[] | undefined {
  return type.kind === "extension" ? type.metadata.split(",") : undefined;
}

/** A column with the findings from reading it. */
export type Read<Each> = Each & { drafts: FindingDraft[] };

export function gathered<Each>(columns: Read<Each>[], ...frameDrafts: FindingDraft[][]): ConversionInput<Each> {
  return { columns, drafts: [...frameDrafts.flat(), ...columns.flatMap((column) => column.drafts)] };
}

/** Both libraries read `""` as missing. That loses something only if the column also has fields with nothing in them. */
export function emptyTextLost(raw: Values, reader: string): FindingDraft[] {
  if (raw.missing().any() === false) return [];
  const change = {
    what: `has both empty strings ("") and nulls, and ${reader} reads both as missing`,
    after: () => "null",
    unsure: raw.missing().any() === undefined,
  };
  return valueReplaced(raw, raw.matching(""), change, null);
}
