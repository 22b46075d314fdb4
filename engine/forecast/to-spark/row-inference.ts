import {
  DAY_TO_SECOND,
  formatSparkType,
  type SparkType,
  sparkArray,
  sparkField,
  sparkMap,
  UNKNOWN,
} from "../../schema/spark-type";
import { sendAsText } from "../code/column-fixes";
import { type Fix, THROUGH_ARROW } from "../code/fix";
import type { MissingMarker } from "../facts/question";
import type { Truth } from "../facts/truth";
import type { Hits } from "../facts/values";
import { type Profile, type ResolvedProfile, sparkAtLeast } from "../profile";
import type { FindingDraft } from "../rule";
import { typesCannotMerge } from "../rules/types-cannot-merge";
import { unsupportedType } from "../rules/unsupported-type";
import { valueReplaced } from "../rules/value-replaced";
import { arrowTypeOf } from "./arrow-inference";
import { mergeTypes } from "./merge-types";
import { type Content, type ContentOf, describeContent, type PandasValues, staysPandasObject } from "./pandas-values";

/** The missing values of a slot that Spark sees as objects, and not as None. */
export interface Marked {
  marker: Exclude<MissingMarker, "None">;
  hits: Hits;
  given: Truth;
}

const WITHOUT_ATTRIBUTES = ["set", "frozenset", "UUID", "ndarray"];
const STRUCT: SparkType = { kind: "struct", fields: [] };
const STRING: SparkType = { kind: "string" };
const VOID: SparkType = { kind: "void" };

/** Spark makes a struct of the attributes of an object that it does not know, and pandas 3 gives NA and NaT one. */
function typeOfMarker(marker: Marked["marker"], { pandas }: Profile): SparkType {
  if (marker === "NaN") return { kind: "double" };
  return pandas === 2 ? STRUCT : { kind: "struct", fields: [sparkField("__module__", STRING)] };
}

/** Whether `to_records` makes floats of a column of integers, to have NaN for its missing values. */
export function becomesFloats(slot: PandasValues): Truth {
  const [content] = slot.contents ?? [];
  const eligible =
    content?.kind === "int" && (slot.category || content.storage === "masked" || content.storage === "arrow");
  return eligible && !slot.values.nested ? slot.values.missing().any() : false;
}

export function markedIn(slot: PandasValues): Marked[] {
  const { values, marker } = slot;
  const [content] = slot.contents ?? [];
  const all = (as: Marked["marker"]): Marked[] => [{ marker: as, hits: values.missing(), given: true }];
  if (marker === undefined) {
    return (["NaN", "NA", "NaT"] as const).map((each) => ({ marker: each, hits: values.missingAs(each), given: true }));
  }
  if (marker === "None or NaN") return [{ marker: "NaN", hits: values.missing(), given: undefined }];
  const plain = content?.storage === "numpy" && !slot.category;
  if (
    marker === "None" ||
    (content?.kind === "datetime" && !staysPandasObject(content) && content.storage !== "object")
  )
    return [];
  if (content?.kind === "timedelta" && content.storage === "arrow") return [];
  if (plain && (content.kind === "int" || content.kind === "bool")) return [];
  return all(content?.kind === "int" || content?.kind === "float" ? "NaN" : marker);
}

export function textOfMarker(marker: Marked["marker"], profile: Profile): string {
  return marker === "NaN" ? (sparkAtLeast(profile, "4.1") ? "nan" : "NaN") : marker === "NA" ? "<NA>" : marker;
}

interface Inferred {
  type: SparkType;
  drafts: FindingDraft[];
}

function inferred(type: SparkType, ...parts: Inferred[]): Inferred {
  return { type, drafts: parts.flatMap((part) => part.drafts) };
}

/** 3.5 takes each dict's type from its first value that is not None. Gives the fields that can be first, and whether each surely is somewhere. */
function leadingFields({ fields }: ContentOf<"dict">): { leading: PandasValues[]; sure: boolean } {
  const filled = fields.map(({ slot }) => slot).filter((slot) => slot.values.present().any() !== false);
  const complete = filled.findIndex((slot) => slot.values.missing().any() === false);
  return { leading: complete < 0 ? filled : filled.slice(0, complete + 1), sure: complete === 0 || complete === 1 };
}

/** A dict becomes a map, so all its values must be of one type. */
function dictType(content: ContentOf<"dict">, profile: ResolvedProfile): Inferred {
  const { fields, values } = content;
  const { leading, sure } =
    profile.spark === "3.5" ? leadingFields(content) : { leading: fields.map(({ slot }) => slot), sure: true };
  const parts = leading.map((slot) => inferRows(slot, profile));
  const types = parts.map((part) => part.type).filter((type) => type.kind !== "void");
  const [first = "", second] = new Set(types.map(formatSparkType));
  const value = types.reduce<SparkType | undefined>((a, b) => a && mergeTypes(a, b), VOID);
  if (value && (sure || second === undefined))
    return inferred(sparkMap(leading.length > 0 ? STRING : VOID, value), ...parts);
  const conflict = typesCannotMerge(
    values,
    [first, second ?? first],
    values.present(),
    sure || undefined,
    THROUGH_ARROW,
  );
  const change = {
    what: "becomes a map of one type, and the values of any other are lost",
    after: () => "null",
    unsure: true,
  };
  return {
    type: UNKNOWN,
    drafts: [...conflict, ...(sure ? [] : valueReplaced(values, values.present(), change, THROUGH_ARROW))],
  };
}

/** A tuple becomes a struct by position. */
function tupleType(positions: { name: string; slot: PandasValues }[] | undefined, profile: ResolvedProfile): Inferred {
  if (!positions) return inferred(UNKNOWN);
  const parts = positions.map(({ name, slot }) => ({ name, ...inferRows(slot, profile) }));
  return inferred({ kind: "struct", fields: parts.map(({ name, type }) => sparkField(name, type)) }, ...parts);
}

/** Any other object becomes a struct of its attributes, if it has some and Spark has types for them. */
function otherType({ name, element, entries, values, slots }: ContentOf<"other">, profile: ResolvedProfile): Inferred {
  if (entries) {
    const [key, value] = [inferRows(entries.key, profile), inferRows(entries.value, profile)];
    return inferred(sparkMap(key.type, value.type), key, value);
  }
  const holds = slots || WITHOUT_ATTRIBUTES.includes(name) ? values.present().any() : undefined;
  const why = `holds ${name} values, for which Spark has no type`;
  return { type: UNKNOWN, drafts: unsupportedType(values, why, element ? THROUGH_ARROW : sendAsText(values), holds) };
}

function inferContent(content: Content, floats: boolean, profile: ResolvedProfile): Inferred {
  const { values } = content;
  const fails = (why: string, fix: Fix | null): Inferred => ({
    type: UNKNOWN,
    drafts: unsupportedType(values, why, fix, values.present().any()),
  });
  if (content.library === "numpy")
    return fails("holds NumPy scalars, which Spark takes only through Arrow", THROUGH_ARROW);
  if (staysPandasObject(content)) return inferred(STRUCT);
  if (content.subclass === "enum") {
    const fix = content.kind === "other" ? sendAsText(values) : THROUGH_ARROW;
    return fails("holds enum members, on which Spark's type inference raises RecursionError", fix);
  }
  if (content.subclass) {
    const what = `holds a subclass of ${describeContent(content)}, which without Arrow becomes a struct of its attributes or raises an error`;
    const change = { what, after: () => "a struct" };
    return { type: UNKNOWN, drafts: valueReplaced(values, values.present(), change, THROUGH_ARROW) };
  }
  switch (content.kind) {
    case "bool":
      return inferred({ kind: "boolean" });
    case "int":
      return inferred({ kind: floats ? "double" : "bigint" });
    case "float":
      return inferred({ kind: "double" });
    case "str":
      return inferred(STRING);
    case "bytes":
      return inferred({ kind: "binary" });
    case "decimal":
      return inferred({ kind: "decimal", precision: 38, scale: 18 });
    case "date":
      return inferred({ kind: "date" });
    case "time":
      return sparkAtLeast(profile, "4.1")
        ? inferred({ kind: "time", precision: 6 })
        : fails("holds times of day, which Spark has only from 4.1", sendAsText(values));
    case "datetime":
      return inferred({ kind: "timestamp" });
    case "timedelta":
      return inferred(content.storage === "arrow" && content.unit === "ns" ? { kind: "bigint" } : DAY_TO_SECOND);
    case "period":
      return inferred(STRUCT);
    case "list": {
      if (content.storage === "arrow")
        return fails("holds NumPy arrays, which Spark takes only through Arrow", THROUGH_ARROW);
      const element = inferRows(content.element, profile);
      return inferred(sparkArray(element.type), element);
    }
    case "pairs": {
      if (content.key.contents?.length === 0) return inferred(sparkArray(VOID));
      const [key, value] = [inferRows(content.key, profile), inferRows(content.value, profile)];
      return inferred(
        sparkArray({ kind: "struct", fields: [sparkField("_1", key.type), sparkField("_2", value.type)] }),
        key,
        value,
      );
    }
    case "dict":
      return dictType(content, profile);
    case "ndarray":
      return fails("holds NumPy arrays, which Spark takes only through Arrow", THROUGH_ARROW);
    case "complex":
    case "interval":
      return fails(`holds ${content.kind} values, for which Spark has no type`, sendAsText(values));
    case "tuple":
      return tupleType(content.positions, profile);
    case "other":
      return otherType(content, profile);
  }
}

/** The type that Spark infers from a slot's Python objects, and the findings where it cannot. */
export function inferRows(slot: PandasValues, profile: ResolvedProfile): Inferred {
  const { values, contents } = slot;
  if (contents === null) return inferred(UNKNOWN);
  const present = values.present().any() === false ? [] : contents;
  const parts = present.map((content) => inferContent(content, becomesFloats(slot) === true, profile));
  const drafts = parts.flatMap((part) => part.drafts);
  let type = VOID;
  for (const [index, part] of parts.entries()) {
    const merged = mergeTypes(type, part.type);
    if (!merged) {
      const kinds = [present[0], present[index]].map((content) => (content ? describeContent(content) : "")) as [
        string,
        string,
      ];
      const fix = arrowTypeOf(slot, profile).refusals.length > 0 ? sendAsText(values) : THROUGH_ARROW;
      return {
        type: UNKNOWN,
        drafts: typesCannotMerge(values, kinds, (present[index] ?? slot).values.present(), true, fix),
      };
    }
    type = merged;
  }
  for (const { marker, hits, given } of markedIn(slot)) {
    if (hits.any() === false || (becomesFloats(slot) !== false && type.kind === "bigint")) continue;
    const merged = mergeTypes(type, typeOfMarker(marker, profile));
    if (merged && hits.any()) type = merged;
    if (!merged)
      drafts.push(
        ...typesCannotMerge(
          values,
          [present[0] ? describeContent(present[0]) : "missing", marker],
          hits,
          given,
          THROUGH_ARROW,
        ),
      );
  }
  return { type, drafts };
}
