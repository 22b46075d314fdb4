import {
  containsType,
  formatSparkType,
  isSparkInteger,
  SPARK_INTEGER_BITS,
  type SparkType,
  UNKNOWN,
} from "../../schema/spark-type";
import { type Fix, THROUGH_ARROW } from "../code/fix";
import { integersAsFloats } from "../conversion";
import type { Truth } from "../facts/truth";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { sparkAtLeast } from "../profile";
import { type FindingDraft, hitsAt } from "../rule";
import { columnLeftOut } from "../rules/column-left-out";
import { floatPrecisionLost } from "../rules/float-precision-lost";
import { fractionCut } from "../rules/fraction-cut";
import { integerOverflow } from "../rules/integer-overflow";
import { missingBecomesNan } from "../rules/missing-becomes-nan";
import { missingBecomesText } from "../rules/missing-becomes-text";
import { mixedObjects } from "../rules/mixed-objects";
import { schemaMismatch } from "../rules/schema-mismatch";
import { valueReplaced } from "../rules/value-replaced";
import { alwaysFits, type CastContext, tooLargeFor } from "./field-conversion";
import { type Content, type ContentOf, describeContent, type PandasValues, staysPandasObject } from "./pandas-values";
import { becomesFloats, type Marked, markedIn, textOfMarker } from "./row-inference";
import { cutToMicroseconds, instantsViaRows, withoutZone } from "./times";

/** The Python classes that a declared type accepts; text accepts any. */
const ACCEPTED: Partial<Record<SparkType["kind"], Content["kind"][]>> = {
  boolean: ["bool"],
  tinyint: ["int"],
  smallint: ["int"],
  int: ["int"],
  bigint: ["int"],
  float: ["float"],
  double: ["float"],
  decimal: ["decimal"],
  binary: ["bytes"],
  date: ["date", "datetime"],
  time: ["time"],
  timestamp: ["datetime"],
  timestamp_ntz: ["datetime"],
  daytime: ["timedelta"],
  array: ["list", "tuple", "pairs"],
  map: ["dict"],
  struct: ["dict", "list", "tuple"],
};

function refusedBySchema(
  values: Values,
  hits: Hits,
  what: string,
  to: SparkType,
  fix: Fix | null,
  ...given: Truth[]
): FindingDraft[] {
  const message = `Without Arrow, ${formatSparkType(to)} does not accept the ${what} values in ${named(values)}.`;
  return schemaMismatch(values, { ...hitsAt(values, hits, ...given), message }, fix);
}

function asText(content: Content, { declared, fix }: CastContext): FindingDraft[] {
  const { values, kind } = content;
  // Text that the reader parsed in only some rows is converted back unchanged.
  if (kind === "str" || values.stored === "text") return [];
  if (!declared) return mixedObjects(values, values.present(), describeContent(content));
  if (["bool", "int", "float", "decimal"].includes(kind)) return [];
  const change = {
    what: "becomes whatever text Python or Java prints for it",
    after: () => "other text",
    unsure: true,
  };
  return valueReplaced(values, values.present(), change, fix);
}

function castNumber(content: Content, to: SparkType, { declared, fix }: CastContext): FindingDraft[] {
  const { values } = content;
  if (content.kind === "int" && isSparkInteger(to)) {
    const fits = alwaysFits(content, SPARK_INTEGER_BITS[to.kind]);
    return fits ? [] : integerOverflow(values, to.kind, declared ? "raises" : "becomes null", fix);
  }
  if (content.kind === "float")
    return to.kind === "float" && content.bits === 64 ? floatPrecisionLost(values, fix) : [];
  if (content.kind !== "decimal" || to.kind !== "decimal") return [];
  return [
    ...(content.scale > to.scale ? fractionCut(values, to, fix) : []),
    ...refusedBySchema(values, values.where(tooLargeFor(to)), "larger Decimal", to, fix),
  ];
}

function castContainer(content: Content, to: SparkType, context: CastContext): FindingDraft[] {
  if (content.kind === "list" || content.kind === "tuple")
    return to.kind === "array" ? castViaRows(content.element, to.element, context) : [];
  if (content.kind === "pairs") {
    const [key, value] = to.kind === "array" && to.element.kind === "struct" ? to.element.fields : [];
    return key && value
      ? [...castViaRows(content.key, key.type, context), ...castViaRows(content.value, value.type, context)]
      : [];
  }
  if (content.kind !== "dict") return [];
  return content.fields.flatMap(({ name, slot }) => {
    const type =
      to.kind === "map"
        ? to.value
        : to.kind === "struct"
          ? to.fields.find((field) => field.name === name)?.type
          : UNKNOWN;
    return type
      ? castViaRows(slot, type, context)
      : columnLeftOut(slot.values, "the schema has no such field", context.fix);
  });
}

function castContent(content: Content, to: SparkType, context: CastContext): FindingDraft[] {
  const { values, kind } = content;
  const { declared, fix, profile } = context;
  // The JVM cannot unpickle a NumPy array. From 4.1, PySpark first converts it if the target type is string.
  if ((kind === "ndarray" || content.library === "numpy") && !(to.kind === "string" && sparkAtLeast(profile, "4.1"))) {
    return refusedBySchema(values, values.present(), kind, to, fix);
  }
  if (content.subclass && declared) {
    const isEnum = content.subclass === "enum";
    const instead = kind === "other" ? fix : THROUGH_ARROW;
    if (to.kind !== "string" || !sparkAtLeast(profile, "4.1"))
      return refusedBySchema(
        values,
        values.present(),
        isEnum ? "enum" : `${kind} subclass`,
        to,
        instead,
        isEnum || undefined,
      );
    const change = { what: "becomes whatever text Python prints for it", after: () => "other text", unsure: true };
    return valueReplaced(values, values.present(), change, instead);
  }
  if (to.kind === "string") return asText(content, context);
  if (content.kind === "timedelta" && content.storage === "arrow" && content.unit === "ns") {
    if (to.kind !== "bigint") return refusedBySchema(values, values.present(), "int", to, THROUGH_ARROW);
    return valueReplaced(
      values,
      values.present(),
      { what: "becomes plain integers (ns)", after: () => "a number" },
      fix,
    );
  }
  if (content.kind === "other" && content.entries && to.kind === "map") return [];
  // Under any other type than `timestamp`, an aware column is left as pandas' own Timestamp objects.
  if (content.kind === "datetime" && content.storage === "numpy" && content.zone !== null && to.kind !== "timestamp") {
    return refusedBySchema(values, values.all(), "Timestamp", to, fix);
  }
  const accepted = ACCEPTED[to.kind]?.includes(kind) && !staysPandasObject(content);
  if (!accepted) {
    // Python converts these before it pickles them, and raises where the JVM would give null.
    const converted = containsType(
      to,
      (part) => ["date", "timestamp", "daytime", "time"].includes(part.kind) || (part.kind === "struct" && part !== to),
    );
    // The JVM unpickles pytz's zones, and not those of `zoneinfo`, which pandas 3 uses.
    const zoned = content.kind === "datetime" && content.zone !== null && !staysPandasObject(content);
    if (declared || converted || (zoned && profile.pandas === 3))
      return refusedBySchema(values, values.present(), describeContent(content), to, fix);
    const empty = to.kind === "struct";
    const change = {
      what: empty ? "becomes an empty struct" : `does not fit the ${to.kind} inferred for it, and becomes null`,
      after: () => (empty ? "{}" : "null"),
    };
    return valueReplaced(values, values.present(), change, fix);
  }
  if (content.kind === "timedelta") return cutToMicroseconds(content, to, false).drafts;
  if (content.kind !== "datetime") return [...castNumber(content, to, context), ...castContainer(content, to, context)];
  if (to.kind === "timestamp") return instantsViaRows(content, declared, profile);
  return [
    ...(to.kind === "date" ? [] : cutToMicroseconds(content, to, false).drafts),
    ...withoutZone(content, to, fix),
  ];
}

function castMissing(
  { marker, hits, given }: Marked,
  values: Values,
  to: SparkType,
  { declared, fix, profile }: CastContext,
): FindingDraft[] {
  if (to.kind === "string") return missingBecomesText(values, hits, textOfMarker(marker, profile), given);
  if (marker === "NaN" && (to.kind === "double" || to.kind === "float"))
    return missingBecomesNan(values, hits, given, "Without Arrow", THROUGH_ARROW);
  if (declared) return refusedBySchema(values, hits, marker, to, fix, given);
  if (to.kind !== "struct" || marker === "NaN") return [];
  return valueReplaced(values, hits, { what: "has missing values that become structs", after: () => "a struct" }, fix);
}

/** Nullable integers that `to_records` makes floats of. */
function castAsFloats(content: ContentOf<"int">, given: Truth, to: SparkType, context: CastContext): FindingDraft[] {
  const { values, bits } = content;
  if (context.declared && isSparkInteger(to)) {
    return given ? refusedBySchema(values, values.present(), "float", to, THROUGH_ARROW) : [];
  }
  const cause = `Without Arrow, a missing value turns ${named(values)} into doubles`;
  const floats = integersAsFloats(values, given, cause, bits === 64, () => THROUGH_ARROW);
  return given && to.kind !== "double"
    ? [...floats, ...castContent({ ...content, kind: "float", bits: 64 }, to, context)]
    : floats;
}

/** Up to 4.0, PySpark loops over each list or dict of structs without looking whether it is None. */
function noneAmongStructs(values: Values, to: SparkType, { profile }: CastContext): FindingDraft[] {
  const loops = (to.kind === "array" || to.kind === "map") && containsType(to, (part) => part.kind === "struct");
  if (!loops || sparkAtLeast(profile, "4.1")) return [];
  return refusedBySchema(values, values.missing(), "None", to, THROUGH_ARROW);
}

/** What happens to a column or field without Arrow, when its values are pickled and sent to the JVM. */
export function castViaRows(slot: PandasValues, to: SparkType, context: CastContext): FindingDraft[] {
  if (to.kind === "unknown" || to.kind === "void") return [];
  const floats = becomesFloats(slot);
  const present = (slot.contents ?? []).flatMap((content) => [
    ...(content.kind === "int" && floats !== false ? castAsFloats(content, floats, to, context) : []),
    ...(floats ? [] : castContent(content, to, context)),
  ]);
  const markedAs: SparkType = floats === undefined && !context.declared ? { kind: "double" } : to;
  return [
    ...present,
    ...noneAmongStructs(slot.values, to, context),
    ...markedIn(slot).flatMap((marked) => castMissing(marked, slot.values, markedAs, context)),
  ];
}
