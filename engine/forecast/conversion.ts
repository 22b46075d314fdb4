import type { PandasType } from "../schema/pandas-type";
import type { SparkType } from "../schema/spark-type";
import { type Fix, READ_DIRECTLY } from "./code/fix";
import type { MissingMarker } from "./facts/question";
import type { Truth } from "./facts/truth";
import type { Values } from "./facts/values";
import type { ObjectLayout } from "./memory/object-sizes";
import type { Profile } from "./profile";
import { type Case, effectOf, type FindingDraft } from "./rule";
import { arrowFallback } from "./rules/arrow-fallback";
import { arrowRefused } from "./rules/arrow-refused";
import { integerBecomesFloat } from "./rules/integer-becomes-float";
import { integerPrecisionLost } from "./rules/integer-precision-lost";

/** A column on its way into a conversion. */
export interface InputColumnOf<Type> {
  type: Type;
  values: Values;
  /** Set where an option of the read makes other values than `values` tells of. */
  unknownValues?: true;
}

export interface SparkColumn extends InputColumnOf<SparkType> {
  /** Timestamps that the source holds as wall times, and that the read took in the session's zone. */
  naiveTimes?: true;
}

export interface PandasColumn extends InputColumnOf<PandasType> {
  /** How an object column marks a missing value; undefined where the source must be asked. */
  marker?: MissingMarker | "None or NaN";
  /** Naive timestamps that the source holds as instants. */
  instants?: true;
  /** Whether its categories are likely to be in order. */
  sortedCategories?: boolean;
  /** Its size where that was measured, which holds for this very dtype. */
  measured?: { type: PandasType; bytes: number };
}

/** The frame that a read gives, or that was there to begin with. */
export interface ConversionInput<Each> {
  columns: Each[];
  /** What the read does. */
  drafts: FindingDraft[];
}

export interface PandasInput extends ConversionInput<PandasColumn> {
  index: (string | null)[];
}

/** Why Arrow cannot carry a column, or the frame. */
export interface Refusal extends Pick<Case, "at" | "hits" | "holds" | "fix"> {
  /** Follows "Arrow refuses the column". */
  reason: string;
}

export interface ConvertedColumn extends Pick<PandasColumn, "marker" | "sortedCategories" | "measured"> {
  name: string;
  values: Values;
  spark: SparkType;
  pandas: PandasType;
  /** What the pandas side is made of, where it is Python objects. */
  objects?: ObjectLayout[];
}

export interface Conversion {
  /** Whether Spark needs to be told how a CSV file quotes its cells. */
  garblesQuotes?: boolean;
  path: "arrow" | "rows";
  fellBack: boolean;
  columns: ConvertedColumn[];
  /** The pandas frame's columns, some of which a schema may leave out of the result. */
  pandasColumns: ConvertedColumn[];
  drafts: FindingDraft[];
  /** What stands in Arrow's way, whether or not Arrow is on. */
  refusals: () => Refusal[];
  /** What it takes for the frame to cross through Arrow, with no loss that only Arrow would bring. */
  arrowFixes: () => Fix[];
  /** The schema under which each column would cross as it is, for fixes that need one. */
  naturalTypes?: () => SparkType[];
}

/** Which way the frame goes, given what Arrow refuses. A refusal that is only possible leaves it on Arrow. */
export function choosePath(
  profile: Profile,
  refusals: () => Refusal[],
): Pick<Conversion, "path" | "fellBack" | "drafts"> {
  if (!profile.arrow) return { path: "rows", fellBack: false, drafts: [] };
  const found = refusals();
  const fellBack = profile.fallback && found.some((refusal) => refusal.holds === true);
  return {
    path: fellBack ? "rows" : "arrow",
    fellBack,
    drafts: found.flatMap((refusal) => (profile.fallback ? arrowFallback(refusal) : arrowRefused(refusal))),
  };
}

/** Where nothing can get a column through Arrow, all that is left is to skip the conversion. */
export function fixesForArrow(refusals: Refusal[], newDrafts: FindingDraft[]): Fix[] {
  const harmful = newDrafts.filter((draft) => effectOf(draft) !== "type");
  return [
    ...harmful.flatMap(({ holds, fix }) => (holds && fix) || []),
    ...refusals.flatMap(({ holds, hits, fix }) => (holds || hits?.any() ? (fix ?? READ_DIRECTLY) : [])),
  ];
}

/** The findings of one path that the other does not have. */
export function newIn(drafts: FindingDraft[], others: FindingDraft[]): FindingDraft[] {
  const key = ({ rule, at }: FindingDraft): string => `${rule.code} ${at?.source} ${at?.label}`;
  const known = new Set(others.map(key));
  return drafts.filter((draft) => !known.has(key(draft)));
}

/** Integers that nulls turn into floats: a loss where digits are rounded, and a change of type where none is. */
export function integersAsFloats(
  values: Values,
  given: Truth,
  cause: string,
  wide: boolean,
  fix: (rounded: boolean) => Fix | null,
): FindingDraft[] {
  if (given === false) return [];
  const lost = wide ? integerPrecisionLost(values, { cause, given, fix: fix(true) }) : [];
  if (values.nested && values.present().any() === false) return [];
  const saysEnough = lost.some((draft) => draft.holds === true || given === undefined);
  return saysEnough ? lost : [...lost, ...integerBecomesFloat(values, cause, given, fix(lost.length > 0))];
}

/** Each column or field inside a Spark type, with its values. */
export function partsOf({ type, values }: InputColumnOf<SparkType>): InputColumnOf<SparkType>[] {
  if (type.kind === "array") return [{ type: type.element, values: values.element() }];
  if (type.kind === "struct")
    return type.fields.map((field, at) => ({ type: field.type, values: values.field(field.name, at) }));
  if (type.kind !== "map") return [];
  return [
    { type: type.key, values: values.key() },
    { type: type.value, values: values.value() },
  ];
}
