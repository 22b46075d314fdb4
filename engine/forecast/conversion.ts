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

/** An input column of a conversion. */
export interface InputColumnOf<Type> {
  type: Type;
  values: Values;
  /** Set if a read option changes the values, so that `values` no longer describes them. */
  unknownValues?: true;
}

export interface SparkColumn extends InputColumnOf<SparkType> {
  /** The source stores naive timestamps, which the reader interpreted in the session time zone. */
  naiveTimes?: true;
}

export interface PandasColumn extends InputColumnOf<PandasType> {
  /** How an object column marks a missing value; undefined if the source must be asked. */
  marker?: MissingMarker | "None or NaN";
  /** The source stores UTC instants, which pandas reads as naive timestamps. */
  instants?: true;
  /** Whether its categories are likely to be in order. */
  sortedCategories?: boolean;
  /** Its measured size, if any. It is valid only for this dtype. */
  measured?: { type: PandasType; bytes: number };
}

/** The frame to convert: the result of reading a file, or a frame already in memory. */
export interface ConversionInput<Each> {
  columns: Each[];
  /** Findings about the read. */
  drafts: FindingDraft[];
}

export interface PandasInput extends ConversionInput<PandasColumn> {
  index: (string | null)[];
  /** Set if the read gives each column the next one's values, which `index_col=False` prevents. */
  shifted?: true;
}

/** Why Arrow cannot convert a column or the frame. */
export interface Refusal extends Pick<Case, "at" | "hits" | "holds" | "fix"> {
  /** Completes the sentence "Arrow cannot convert the column …". */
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
  shifted?: true;
  /** The positions in the source of the columns whose values the read changes in a way that is not modelled. */
  unknownValues?: number[];
  path: "arrow" | "rows";
  fellBack: boolean;
  columns: ConvertedColumn[];
  /** The pandas frame's columns, some of which a schema may leave out of the result. */
  pandasColumns: ConvertedColumn[];
  drafts: FindingDraft[];
  /** Why Arrow cannot convert the frame, whether or not Arrow is on. */
  refusals: () => Refusal[];
  /** The fixes needed to convert the frame with Arrow, without any new loss. */
  arrowFixes: () => Fix[];
  /** The Spark type that keeps each column unchanged, for fixes that need a schema. */
  naturalTypes?: () => SparkType[];
}

/** Decides whether the conversion uses Arrow. Only a certain refusal causes a fallback. */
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

/** If no fix lets Arrow convert a column, the only option is to read the file directly. */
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

/** Findings for integers that become floats because of nulls: a loss if digits are rounded, otherwise a type change. */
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
