import { type ArrowField, type ArrowType, formatArrowType } from "../../schema/arrow-type";
import type { ArrowSchema } from "../../schema/frame-schema";
import {
  DAY_TO_SECOND,
  type SparkType,
  sparkArray,
  sparkField,
  sparkInteger,
  sparkMap,
  UNKNOWN,
} from "../../schema/spark-type";
import { instantsOf, zoneNamed } from "../../values/zone";
import { READ_DIRECTLY } from "../code/fix";
import type { ConversionInput, SparkColumn } from "../conversion";
import { named, Values } from "../facts/values";
import { repeatsIn } from "../names";
import { type Profile, sparkAtLeast } from "../profile";
import type { FindingDraft } from "../rule";
import { ambiguousName } from "../rules/ambiguous-name";
import { nanosecondsLost } from "../rules/nanoseconds-lost";
import { readFails } from "../rules/read-fails";
import { unsupportedType } from "../rules/unsupported-type";
import { timesWhere } from "../time/periods";
import { type FieldConversion, joined } from "../to-spark/field-conversion";
import { gathered, type Read, type ReadContext } from "./reading";

type Mapped = Pick<FieldConversion, "type" | "drafts">;

/** Decides the Spark type of a scalar Arrow type, or gives undefined for the usual one. */
export type LeafRule = (type: ArrowType, values: Values) => Mapped | undefined;

export function usualType(type: ArrowType): SparkType {
  switch (type.kind) {
    case "null":
      return { kind: "void" };
    case "bool":
      return { kind: "boolean" };
    case "int":
      if (type.signed) return sparkInteger(type.bits);
      return type.bits === 64
        ? { kind: "decimal", precision: 20, scale: 0 }
        : sparkInteger((type.bits * 2) as 16 | 32 | 64);
    case "float":
      return { kind: type.bits === 64 ? "double" : "float" };
    case "decimal":
      return { kind: "decimal", precision: type.precision, scale: type.scale };
    case "string":
    case "binary":
    case "date":
      return { kind: type.kind };
    case "fixedBinary":
      return { kind: "binary" };
    case "time":
      return { kind: "time", precision: 6 };
    case "timestamp":
      return { kind: type.zone === null && !type.int96 ? "timestamp_ntz" : "timestamp" };
    case "duration":
      return DAY_TO_SECOND;
    default:
      return UNKNOWN;
  }
}

/** Maps an Arrow type to Spark's, letting a rule decide each leaf. */
export function sparkTypeOfArrow(type: ArrowType, values: Values, rule: LeafRule): Mapped {
  const ruled = rule(type, values);
  if (ruled) return ruled;
  const inside = (field: ArrowField, at: Values): FieldConversion => ({
    ...sparkTypeOfArrow(field.type, at, rule),
    refusals: [],
  });
  switch (type.kind) {
    case "dictionary":
      return sparkTypeOfArrow(type.values, values, rule);
    case "extension":
      return sparkTypeOfArrow(type.storage, values, rule);
    case "list":
    case "fixedList": {
      const element = inside(type.element, values.element());
      return joined(sparkArray(element.type), [element]);
    }
    case "map": {
      const [key, value] = [inside(type.key, values.key()), inside(type.value, values.value())];
      return joined(sparkMap(key.type, value.type), [key, value]);
    }
    case "struct": {
      const fields = type.fields.map((field, at) => ({
        name: field.name,
        ...inside(field, values.field(field.name, at)),
      }));
      return joined({ kind: "struct", fields: fields.map(({ name, type }) => sparkField(name, type)) }, fields);
    }
    default:
      return { type: usualType(type), drafts: [] };
  }
}

/** Spark refuses a file with two columns whose names differ only in case. */
export function caseCollisions(columns: readonly SparkColumn[]): FindingDraft[] {
  const names = columns.map(({ values }) => values.column);
  const repeats = new Set(repeatsIn(names, true));
  const exactRepeats = repeatsIn(names, false).length > 0;
  const fix = exactRepeats ? null : { conf: { "spark.sql.caseSensitive": "true" } };
  return columns
    .filter((_, index) => repeats.has(index))
    .flatMap(({ values }) =>
      ambiguousName(
        values,
        "has the same name as another column (ignoring case), so Spark cannot read the file",
        "fails",
        fix,
      ),
    );
}

function lacksInSpark(type: ArrowType, profile: Profile): boolean {
  if (type.kind === "int") return !type.signed;
  if (type.kind === "string" || type.kind === "binary" || type.kind === "list") return type.layout === "view";
  if (type.kind === "time")
    return !sparkAtLeast(profile, "4.1") || profile.connect || type.unit === "s" || type.unit === "ms";
  if (type.kind === "float") return type.bits === 16;
  if (type.kind === "date") return type.bits === 64;
  return type.kind === "decimal" ? type.precision > 38 : ["union", "interval", "extension"].includes(type.kind);
}

/** Spark has no reader for Arrow files, so the table is read by pyarrow and given to `createDataFrame()`. */
export function readArrowInSpark(schema: ArrowSchema, { facts, profile }: ReadContext): ConversionInput<SparkColumn> {
  const columns = schema.columns.map(({ type }, index): Read<SparkColumn> => {
    const values = Values.ofColumn(facts, schema, index);
    let naiveTimes = false;
    const mapped = sparkTypeOfArrow(type, values, (leaf, at) => {
      if (lacksInSpark(leaf, profile)) {
        return {
          type: UNKNOWN,
          drafts: unsupportedType(
            at,
            `is ${formatArrowType(leaf)}, which Spark does not accept from Arrow`,
            leaf.kind === "union" ? null : READ_DIRECTLY,
            true,
          ),
        };
      }
      if (leaf.kind === "null" && at.path.some((part) => part.to !== "field")) {
        const why = "has only nulls inside a list or map, which can make pyarrow's cast fail";
        return { type: { kind: "void" }, drafts: unsupportedType(at, why, READ_DIRECTLY, undefined) };
      }
      if (leaf.kind === "duration" && leaf.unit === "ns") {
        const message = `Spark raises an error on a duration in ${named(at)} that has nanoseconds.`;
        return {
          type: DAY_TO_SECOND,
          drafts: readFails(at, message, READ_DIRECTLY, at.where({ is: "subMicrosecond" })),
        };
      }
      if (leaf.kind !== "timestamp") return undefined;
      const cut = leaf.unit === "ns" ? nanosecondsLost(at, READ_DIRECTLY) : [];
      if (leaf.zone !== null) return { type: { kind: "timestamp" }, drafts: cut };
      naiveTimes = true;
      const zone = zoneNamed(profile.sessionZone);
      const unplaced = timesWhere(at, "not one instant", [zone], (local) => instantsOf(zone, local).length !== 1);
      const message = `Spark raises an error on a time in ${named(at)} that is skipped or repeated in ${profile.sessionZone} (daylight saving time).`;
      return { type: { kind: "timestamp" }, drafts: [...cut, ...readFails(at, message, READ_DIRECTLY, unplaced)] };
    });
    return { ...mapped, values, ...(naiveTimes ? { naiveTimes } : {}) };
  });
  return gathered(columns);
}
