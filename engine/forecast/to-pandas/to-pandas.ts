import { once } from "../../once";
import { typeToDdl } from "../../schema/ddl";
import { pythonList, pythonString } from "../../schema/quoting";
import { containsType, isSparkInteger, SPARK_INTEGER_BITS, sparkField, UNKNOWN } from "../../schema/spark-type";
import { carryAsText, keepIntegers } from "../code/column-fixes";
import { calling, editing, type Fix } from "../code/fix";
import {
  type Conversion,
  choosePath,
  fixesForArrow,
  integersAsFloats,
  newIn,
  partsOf,
  type Refusal,
  type SparkColumn,
} from "../conversion";
import { anyOf, perhaps, type Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { distinctNames, repeatsIn } from "../names";
import type { ResolvedProfile } from "../profile";
import type { FindingDraft } from "../rule";
import { ambiguousName } from "../rules/ambiguous-name";
import { booleanBecomesObject } from "../rules/boolean-becomes-object";
import { packageRefusals } from "../rules/incompatible-packages";
import { nanNullMerged } from "../rules/nan-null-merged";
import { raggedArrays } from "../rules/ragged-arrays";
import { timeOutOfRange } from "../rules/time-out-of-range";
import { typeChanged } from "../rules/type-changed";
import { unsupportedType } from "../rules/unsupported-type";
import { PYTHON_YEARS } from "../time/moves";
import { dtypeAfter, needsConverter } from "./dtypes";
import { timeFindings } from "./times";

interface Setting {
  path: Conversion["path"];
  profile: ResolvedProfile;
  /** Whether the whole frame arrives as one Arrow batch. */
  oneBatch: boolean;
}

/** A nested value's position, which decides which nulls are in the same array. */
interface Nesting {
  /** Whether an enclosing struct is null somewhere, which makes its fields null there. */
  parentNulls: Truth;
  /** pyarrow converts a struct's fields a batch at a time, and the items of lists and maps all at once. */
  byBatch: boolean;
  /** Items of an array stay in a NumPy array; the others become Python objects, with None for null. */
  inArray: boolean;
}

const TOP: Nesting = { parentNulls: false, byBatch: false, inArray: true };

function keepNanAndNull(values: Values): Fix {
  if (values.nested) return carryAsText(values);
  return editing({
    at: values,
    before: (column) => `${column}.cast("double").cast("string")`,
    after: (series) => `np.where(${series}.isna(), None, ${series}.astype(float))`,
  });
}

function numberFindings({ type, values }: SparkColumn, nesting: Nesting, { path, oneBatch }: Setting): FindingDraft[] {
  if (values.nested && path === "rows") return [];
  if (!isSparkInteger(type)) return nesting.inArray ? nanNullMerged(values, "NaN", keepNanAndNull(values)) : [];
  const nulls = values.path.at(-1)?.to === "key" ? false : anyOf(values.missing().any(), nesting.parentNulls);
  const given = nesting.byBatch && !oneBatch ? perhaps(nulls) : nulls;
  const cause = `A null${nesting.byBatch ? " in the same batch" : ""} turns ${named(values)} into float64`;
  const bits = SPARK_INTEGER_BITS[type.kind];
  return integersAsFloats(values, given, cause, bits === 64, (rounded) => keepIntegers(values, bits, rounded));
}

function structFindings({ type, values }: SparkColumn, { path }: Setting): FindingDraft[] {
  if (type.kind !== "struct" || path !== "arrow") return [];
  const names = type.fields.map((field) => field.name);
  if (repeatsIn(names, false).length === 0) return [];
  const fields = distinctNames(names).map((name, at) => sparkField(name, type.fields[at]?.type ?? UNKNOWN));
  const ddl = pythonString(typeToDdl({ kind: "struct", fields }));
  const fix = editing({ at: values, before: (column) => `${column}.cast(${ddl})` });
  return ambiguousName(values, "has two fields with the same name, so it cannot become a dict", "fails", fix);
}

/** PySpark 4.3 raises MALFORMED_GEOMETRY on every value without Arrow, and on a null with it. */
function geospatialFindings({ values }: SparkColumn, { path, profile }: Setting): FindingDraft[] {
  const fix = editing({ at: values, before: (column) => `F.st_asbinary(${column})` });
  const raises = (path === "rows" ? values.present() : values.missing()).any();
  const why =
    path === "rows"
      ? "has geospatial values, which toPandas() converts only with Arrow"
      : "has a null among geospatial values, on which toPandas() raises an error";
  const isChecked = profile.spark === "4.3" && !profile.connect && !values.nested;
  return unsupportedType(values, why, fix, isChecked ? raises : perhaps(raises));
}

function ownFindings(column: SparkColumn, nesting: Nesting, setting: Setting): FindingDraft[] {
  const { type, values } = column;
  const { path, profile } = setting;
  if (isSparkInteger(type) || type.kind === "float" || type.kind === "double")
    return numberFindings(column, nesting, setting);
  switch (type.kind) {
    case "boolean":
      return values.nested ? [] : booleanBecomesObject(values);
    case "date":
      return timeOutOfRange(values, PYTHON_YEARS, carryAsText(values));
    case "timestamp":
    case "timestamp_ntz":
    case "daytime":
      return timeFindings(column, path, profile);
    case "struct":
      return structFindings(column, setting);
    case "array":
      return path === "arrow" && type.element.kind === "array" && needsConverter(type.element)
        ? raggedArrays(values)
        : [];
    case "map": {
      const unhashable =
        type.key.kind === "array" || type.key.kind === "map" || (type.key.kind === "struct" && path === "arrow");
      const fix = editing({ at: values, before: (map) => `F.map_entries(${map})` });
      return unsupportedType(
        values,
        "has map keys that Python cannot hash",
        fix,
        unhashable && values.key().all().any(),
      );
    }
    case "yearmonth":
      if (profile.spark === "3.5" && !profile.connect) {
        return typeChanged(values, `${named(values)} becomes a plain number of months.`, carryAsText(values), true);
      }
      return unsupportedType(
        values,
        "is a year-month interval, which Python has no type for",
        carryAsText(values),
        values.all().any(),
      );
    case "interval":
      return unsupportedType(
        values,
        "is a calendar interval, which Python has no type for",
        carryAsText(values),
        values.all().any(),
      );
    case "time": {
      const why = "is a time of day, which Connect does not send unless spark.sql.timeType.enabled is set";
      return unsupportedType(values, why, carryAsText(values), profile.connect);
    }
    case "opaque":
      return /^geo(metry|graphy)\(/.test(type.name) ? geospatialFindings(column, setting) : [];
    case "variant": {
      const fix = editing({ at: values, before: (variant) => `F.to_json(${variant})` });
      const raises = path === "rows" && profile.spark === "4.0" && values.present().any();
      return unsupportedType(values, "is a variant, which Spark 4.0 cannot collect without Arrow", fix, raises);
    }
    default:
      return [];
  }
}

function findingsIn(column: SparkColumn, nesting: Nesting, setting: Setting): FindingDraft[] {
  const { type, values } = column;
  const inner: Nesting =
    type.kind === "struct"
      ? {
          parentNulls: setting.path === "arrow" && anyOf(nesting.parentNulls, values.missing().any()),
          byBatch: true,
          inArray: false,
        }
      : { parentNulls: false, byBatch: nesting.byBatch, inArray: type.kind === "array" };
  return [
    ...ownFindings(column, nesting, setting),
    ...partsOf(column).flatMap((part) => findingsIn({ ...part, naiveTimes: column.naiveTimes }, inner, setting)),
  ];
}

function refusalsOf(columns: SparkColumn[], profile: ResolvedProfile): Refusal[] {
  const lacking = profile.connect
    ? []
    : columns.filter(({ type }) => containsType(type, (part) => part.kind === "yearmonth" || part.kind === "interval"));
  return [
    ...packageRefusals(profile),
    ...lacking.map(({ values }) => ({
      at: values,
      holds: true,
      reason: "because it is an interval with months",
      fix: carryAsText(values),
    })),
  ];
}

function nameFindings(columns: SparkColumn[]): FindingDraft[] {
  const names = columns.map(({ values }) => values.column);
  const repeats = new Set(repeatsIn(names, false));
  const fix = repeats.size > 0 ? calling(`.toDF(*${pythonList(distinctNames(names))})`) : null;
  return columns
    .filter((_, index) => repeats.has(index))
    .flatMap(({ values }) =>
      ambiguousName(values, "is the name of two columns, so selecting it gives a DataFrame, not a Series", "type", fix),
    );
}

/** What `toPandas()` does to a Spark frame. */
export function toPandas(columns: SparkColumn[], profile: ResolvedProfile, oneBatch: boolean): Conversion {
  const refusals = once(() => refusalsOf(columns, profile));
  const { path, fellBack, drafts } = choosePath(profile, refusals);
  const converted = columns.map((column) => ({
    name: column.values.column,
    values: column.values,
    spark: column.type,
    ...dtypeAfter(column, path, profile),
  }));
  const findingsOn = (route: Conversion["path"]): FindingDraft[] =>
    columns.flatMap((column) => findingsIn(column, TOP, { path: route, profile, oneBatch }));
  const found = findingsOn(path);
  return {
    path,
    fellBack,
    refusals,
    arrowFixes: once(() => fixesForArrow(refusals(), path === "arrow" ? [] : newIn(findingsOn("arrow"), found))),
    columns: converted,
    pandasColumns: converted,
    drafts: [...drafts, ...nameFindings(columns), ...found],
  };
}
