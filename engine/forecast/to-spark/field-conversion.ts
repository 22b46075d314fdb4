import type { SparkType } from "../../schema/spark-type";
import { sparkInteger } from "../../schema/spark-type";
import { integerBounds } from "../../values/numbers";
import { sendAs, sendAsText } from "../code/column-fixes";
import { type Fix, READ_DIRECTLY } from "../code/fix";
import type { Refusal } from "../conversion";
import type { Test } from "../facts/question";
import { allOf, type Truth } from "../facts/truth";
import type { Hits, Values } from "../facts/values";
import type { ResolvedProfile } from "../profile";
import type { FindingDraft } from "../rule";
import type { ContentOf } from "./pandas-values";

/** The context of a cast to a Spark type. */
export interface CastContext {
  /** Whether the type comes from a schema. Without Arrow, each value is then checked first. */
  declared: boolean;
  /** The fix for a loss that the cast causes. With a schema, it declares the values' own type instead. */
  fix: Fix | null;
  profile: ResolvedProfile;
}

/** The result of converting a column or field, with or without Arrow. */
export interface FieldConversion {
  type: SparkType;
  drafts: FindingDraft[];
  refusals: Refusal[];
}

export function conversion(type: SparkType, drafts: FindingDraft[] = [], refusals: Refusal[] = []): FieldConversion {
  return { type, drafts, refusals };
}

export function joined(type: SparkType, parts: readonly FieldConversion[]): FieldConversion {
  return conversion(
    type,
    parts.flatMap((part) => part.drafts),
    parts.flatMap((part) => part.refusals),
  );
}

/** Arrow rejects the column or field: because of `hits` if they are given, otherwise because of its type. */
export function refusing(at: Values, reason: string, fix: Fix | null, hits?: Hits, ...given: Truth[]): Refusal[] {
  const holds = allOf(hits ? hits.any() : true, ...given);
  return holds === false ? [] : [{ at, reason, fix: fix ?? READ_DIRECTLY, hits, holds }];
}

/** Sends integers as a signed type that holds them all. */
export function widenIntegers({ values, bits, storage }: ContentOf<"int">): Fix {
  if (bits !== null && bits < 64) {
    const wider = (bits * 2) as 16 | 32 | 64;
    return sendAs(
      values,
      sparkInteger(wider),
      (series) => `${series}.astype("${storage === "numpy" ? "int" : "Int"}${wider}")`,
    );
  }
  if (values.outside(integerBounds(64)).any() === false) {
    return sendAs(values, sparkInteger(64), (series) => `${series}.astype("${storage === "numpy" ? "int" : "Int"}64")`);
  }
  if (bits === null && values.outside([1n - 10n ** 38n, 10n ** 38n - 1n]).any() !== false) return sendAsText(values);
  const type: SparkType = { kind: "decimal", precision: bits === null ? 38 : 20, scale: 0 };
  return sendAs(values, type, (series) => `${series}.astype(object).map(Decimal, na_action="ignore")`);
}

/** The values that have too many digits before the point. */
export function tooLargeFor({ precision, scale }: { precision: number; scale: number }): Test {
  const limit = 10n ** BigInt(precision - scale);
  return {
    is: "within",
    ranges: [
      [null, String(-limit)],
      [String(limit), null],
    ],
  };
}

/** Whether a signed integer of this many bits holds every value that the content's own type can. */
export function alwaysFits({ bits, signed }: ContentOf<"int">, room: number): boolean {
  return bits !== null && bits + (signed ? 0 : 1) <= room;
}
