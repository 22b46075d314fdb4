import {
  formatSparkType,
  isSparkInteger,
  SPARK_INTEGER_BITS,
  type SparkIntegerKind,
  type SparkType,
} from "../../schema/spark-type";
import { integerBounds } from "../../values/numbers";
import { BOOLEAN, DECIMAL, ISO_DATE, ISO_INSTANT, ISO_WALL_TIME } from "../../values/text-patterns";
import { type Fix, READ_DIRECTLY } from "../code/fix";
import type { Test } from "../facts/question";
import type { Hits } from "../facts/values";
import { named } from "../facts/values";
import { type ResolvedProfile, sparkAtLeast } from "../profile";
import type { FindingDraft } from "../rule";
import { columnLeftOut } from "../rules/column-left-out";
import { floatPrecisionLost } from "../rules/float-precision-lost";
import { fractionCut } from "../rules/fraction-cut";
import { integerOverflow } from "../rules/integer-overflow";
import { integerPrecisionLost } from "../rules/integer-precision-lost";
import { leadingZerosLost } from "../rules/leading-zeros-lost";
import { missingBecomesNan } from "../rules/missing-becomes-nan";
import { nanNullMerged } from "../rules/nan-null-merged";
import { type Replacement, valueReplaced } from "../rules/value-replaced";
import { pyarrowBefore } from "../versions";
import { arrowTypeOf } from "./arrow-inference";
import {
  alwaysFits,
  type CastContext,
  conversion,
  type FieldConversion,
  joined,
  refusing,
  tooLargeFor,
} from "./field-conversion";
import { type Content, type ContentOf, describeContent, type PandasValues } from "./pandas-values";
import { cutToMicroseconds, instantsViaArrow, withoutZone } from "./times";

/** An Arrow cast of one kind of value to one Spark type. */
interface Cast<Kind extends Content["kind"] = Content["kind"]> extends CastContext {
  content: ContentOf<Kind>;
  to: SparkType;
  /** Whether a cast that loses something raises. Only NumPy arrays can be cast unsafely. */
  safe: boolean;
}

function mismatch({ content, to, fix }: Cast, hits?: Hits): FieldConversion {
  const reason = `because its ${describeContent(content)} values do not fit ${formatSparkType(to)}`;
  // Arrow rejects objects and strings value by value, and an array by its dtype.
  const values =
    hits ?? (content.storage === "object" || content.kind === "str" ? content.values.present() : undefined);
  return conversion(to, [], refusing(content.values, reason, fix, values));
}

function replaced(
  { content, to, fix }: Cast,
  what: string,
  after: Replacement["after"],
  hits = content.values.present(),
): FieldConversion {
  return conversion(to, valueReplaced(content.values, hits, { what, after }, fix));
}

function isClock(type: SparkType): boolean {
  return ["date", "timestamp", "timestamp_ntz", "daytime"].includes(type.kind);
}

function numberAsClock(cast: Cast<"int" | "float" | "decimal">): FieldConversion {
  const unit = cast.to.kind === "date" ? "days" : "microseconds";
  return replaced(
    cast,
    `is read as a number of ${unit}`,
    (value) => `${value} ${unit}${cast.to.kind === "daytime" ? "" : " after 1970"}`,
  );
}

function numberAsBoolean(cast: Cast<"int" | "float">): FieldConversion {
  const others = cast.content.values.where({
    is: "not",
    test: {
      is: "within",
      ranges: [
        ["0", "0"],
        ["1", "1"],
      ],
    },
  });
  return replaced(cast, "becomes true wherever it is not 0", () => "true", others);
}

function castInteger(cast: Cast<"int">): FieldConversion {
  const { content, to, safe, fix } = cast;
  const { values, bits, signed, storage } = content;
  if (isSparkInteger(to)) {
    const room = SPARK_INTEGER_BITS[to.kind];
    if (alwaysFits(content, room)) return conversion(to);
    return safe
      ? mismatch(cast, values.outside(integerBounds(room)))
      : conversion(to, integerOverflow(values, to.kind, "wraps", fix));
  }
  if (to.kind === "float" || to.kind === "double") {
    const limit = 2n ** (to.kind === "float" ? 24n : 53n);
    if (safe) return mismatch(cast, values.outside([-limit, limit]));
    const cause = `The schema makes ${named(values)} a ${to.kind}`;
    return conversion(
      to,
      integerPrecisionLost(values, { cause, given: true, bits: to.kind === "float" ? 32 : 64, fix }),
    );
  }
  if (storage === "object") {
    if (to.kind === "decimal") return mismatch(cast, values.where(tooLargeFor(to)));
    return isClock(to) ? numberAsClock(cast) : mismatch(cast);
  }
  if (to.kind === "boolean") return numberAsBoolean(cast);
  return isClock(to) && signed && bits === (to.kind === "date" ? 32 : 64) ? numberAsClock(cast) : mismatch(cast);
}

function floatAsInteger(cast: Cast<"float" | "decimal">, kind: SparkIntegerKind): FieldConversion {
  const { content, to, safe, fix } = cast;
  const { values, storage } = content;
  const tooLarge = mismatch(cast, values.outside(integerBounds(SPARK_INTEGER_BITS[kind])));
  // pyarrow truncates Python's floats and decimals whatever the setting.
  if (storage === "object") return joined(to, [tooLarge, conversion(to, fractionCut(values, to, fix))]);
  if (safe) return joined(to, [tooLarge, mismatch(cast, values.where({ is: "finerThan", places: 0 }))]);
  return conversion(to, [...fractionCut(values, to, fix), ...integerOverflow(values, kind, "is garbled", fix)]);
}

/** pyarrow casts all-NaN floats to null strings. From version 21 the result is chunked, which needs PySpark 4.3. */
function takesNanAsText(profile: ResolvedProfile): boolean {
  return sparkAtLeast(profile, "4.3") || pyarrowBefore(profile, "21");
}

function castFloat(cast: Cast<"float">): FieldConversion {
  const { content, to, fix } = cast;
  if (isSparkInteger(to)) return floatAsInteger(cast, to.kind);
  if (to.kind === "double") return conversion(to);
  if (to.kind === "float") return conversion(to, content.bits === 64 ? floatPrecisionLost(content.values, fix) : []);
  if (content.storage === "object") return isClock(to) ? numberAsClock(cast) : mismatch(cast);
  if (to.kind === "boolean" && content.bits > 16) return numberAsBoolean(cast);
  const byValue = to.kind === "string" && content.storage === "numpy" && takesNanAsText(cast.profile);
  return mismatch(cast, byValue ? content.values.present() : undefined);
}

function castDecimal(cast: Cast<"decimal">): FieldConversion {
  const { content, to } = cast;
  if (isSparkInteger(to)) return floatAsInteger(cast, to.kind);
  if (to.kind !== "decimal") return isClock(to) ? numberAsClock(cast) : mismatch(cast);
  const finer: Test[] = content.scale > to.scale ? [{ is: "finerThan", places: to.scale }] : [];
  return mismatch(cast, content.values.where({ is: "some", tests: [tooLargeFor(to), ...finer] }));
}

/** Text that Arrow holds is parsed by its cast; text in Python objects is not. */
function castText(cast: Cast<"str">): FieldConversion {
  const { content, to, fix } = cast;
  const { values } = content;
  if (to.kind === "string" || to.kind === "binary") return conversion(to);
  if (to.kind === "array" && to.element.kind === "string") {
    return replaced(cast, "is split into its characters", (value) => JSON.stringify([...(value ?? "")]));
  }
  if (content.storage !== "arrow") return mismatch(cast);
  if (to.kind === "date") return mismatch(cast, values.notMatching(ISO_DATE));
  if (to.kind === "timestamp_ntz") return mismatch(cast, values.notMatching(ISO_WALL_TIME));
  if (to.kind === "timestamp") return mismatch(cast, values.notMatching(ISO_INSTANT));
  if (to.kind === "boolean") return mismatch(cast, values.notMatching(`[01]|${BOOLEAN}`));
  const zeros = conversion(to, leadingZerosLost(values, "The schema", fix));
  if (isSparkInteger(to)) {
    const tooLarge = values.parsedAs("integer").outside(integerBounds(SPARK_INTEGER_BITS[to.kind]));
    return joined(to, [zeros, mismatch(cast, values.notMatching(String.raw`-?\d+`)), mismatch(cast, tooLarge)]);
  }
  const numeric = to.kind === "float" || to.kind === "double" || to.kind === "decimal";
  return numeric ? joined(to, [zeros, mismatch(cast, values.notMatching(DECIMAL))]) : mismatch(cast);
}

function castClock(cast: Cast<"datetime" | "timedelta">): FieldConversion {
  const { content, to, safe, fix, profile } = cast;
  if (to.kind === "bigint" && content.storage !== "object")
    return replaced(cast, `becomes plain integers (${content.unit})`, () => "a number");
  if (content.kind === "timedelta")
    return to.kind === "daytime" ? cutToMicroseconds(content, to, safe) : mismatch(cast);
  if (to.kind === "timestamp") return instantsViaArrow(content, profile);
  if (to.kind === "date") return conversion(to, withoutZone(content, to, fix));
  if (to.kind !== "timestamp_ntz") return mismatch(cast);
  return joined(to, [cutToMicroseconds(content, to, safe), conversion(to, withoutZone(content, to, fix))]);
}

function castContainer(cast: Cast<"list" | "tuple" | "ndarray" | "dict" | "pairs">): FieldConversion {
  const { content, to, fix } = cast;
  const inside = (slot: PandasValues, type: SparkType): FieldConversion => castViaArrow(slot, type, cast);
  if (content.kind === "pairs") {
    if (to.kind === "map" && content.storage === "arrow")
      return joined(to, [inside(content.key, to.key), inside(content.value, to.value)]);
    if (to.kind !== "array") return mismatch(cast);
    if (to.element.kind !== "array") return mismatch(cast, content.key.values.all());
    return joined(to, [inside(content.key, to.element.element), inside(content.value, to.element.element)]);
  }
  if (content.kind !== "dict")
    return to.kind === "array" ? joined(to, [inside(content.element, to.element)]) : mismatch(cast);
  if (to.kind === "map") {
    return to.key.kind === "string"
      ? joined(
          to,
          content.fields.map(({ slot }) => inside(slot, to.value)),
        )
      : mismatch(cast);
  }
  if (to.kind !== "struct") return mismatch(cast);
  return joined(
    to,
    content.fields.map(({ name, slot }) => {
      const field = to.fields.find((each) => each.name === name);
      return field
        ? inside(slot, field.type)
        : conversion(to, columnLeftOut(slot.values, "the schema has no such field", fix));
    }),
  );
}

/** The types that Arrow can cast to string. That cast applies only to Arrow-backed values. */
const CAST_TO_TEXT_BY_ARROW: Content["kind"][] = ["bool", "int", "float", "decimal", "date", "time", "datetime"];

const SAME_KIND: Partial<Record<Content["kind"], string[]>> = { bytes: ["binary"], date: ["date"], time: ["time"] };

function castContent(cast: Cast): FieldConversion {
  const { content, to } = cast;
  const ofNumpy = content.storage === "numpy" || (content.storage === "masked" && content.kind !== "str");
  if (to.kind === "binary" && ofNumpy) return replaced(cast, "becomes its raw bytes in memory", () => "raw bytes");
  if (content.storage === "arrow" && to.kind === "string" && CAST_TO_TEXT_BY_ARROW.includes(content.kind))
    return conversion(to);
  if (content.kind === "bytes" && to.kind === "string") {
    const { values } = content;
    const refusals = refusing(
      values,
      "because of bytes that are not valid UTF-8",
      cast.fix,
      values.present(),
      undefined,
    );
    return conversion(to, [], refusals);
  }
  switch (content.kind) {
    case "bool": {
      const numeric =
        to.kind === "float" || to.kind === "double" || (isSparkInteger(to) && content.storage !== "object");
      return to.kind === "boolean" || numeric ? conversion(to) : mismatch(cast);
    }
    case "int":
      return castInteger({ ...cast, content });
    case "float":
      return castFloat({ ...cast, content });
    case "decimal":
      return castDecimal({ ...cast, content });
    case "str":
      return castText({ ...cast, content });
    case "datetime":
    case "timedelta":
      return castClock({ ...cast, content });
    case "list":
    case "tuple":
    case "ndarray":
    case "dict":
    case "pairs":
      return castContainer({ ...cast, content });
    default:
      if (content.kind === "other" && (to.kind === "array" ? content.element : to.kind === "map" && content.entries))
        return conversion(to);
      return SAME_KIND[content.kind]?.includes(to.kind) ? conversion(to) : mismatch(cast);
  }
}

/**
 * Before version 18, pyarrow does not cast an Arrow-backed column, so the JVM gets a different type from the declared
 * one.
 */
function sentUncast(slot: PandasValues, { content, to, profile }: Cast): boolean {
  if (content.storage !== "arrow" || slot.values.nested || !pyarrowBefore(profile, "18")) return false;
  if (content.kind === "datetime" || content.kind === "timedelta") return content.unit !== "us" || !isClock(to);
  return arrowTypeOf(slot, profile).type.kind !== to.kind;
}

function sendUncast(cast: Cast): FieldConversion {
  const { content, to } = cast;
  const { values } = content;
  // The JVM reads the buffer as the declared numbers, and raises only where it runs past its end.
  if (["int", "float"].includes(content.kind) && (isSparkInteger(to) || ["float", "double"].includes(to.kind))) {
    const change = {
      what: `is sent without a cast, and its bytes are read as ${to.kind}`,
      after: () => "another number",
      unsure: true,
    };
    const refusals = refusing(values, `because it is not stored as ${to.kind}`, cast.fix, values.all(), undefined);
    return conversion(to, valueReplaced(values, values.present(), change, cast.fix), refusals);
  }
  const counted = content.kind === "datetime" || content.kind === "timedelta";
  if (!counted || !isClock(to) || to.kind === "date") return mismatch(cast, values.all());
  const naive = content.kind === "datetime" && content.zone === null;
  const type: SparkType = naive ? { kind: "timestamp_ntz" } : to;
  const before = (series: string): string =>
    `${series}${content.kind === "datetime" ? '.dt.floor("us")' : ""}.dt.as_unit("us")`;
  const fix: Fix = { needsArrow: true, edits: [{ at: values, type, before, needsSchema: true }] };
  return replaced(
    { ...cast, fix },
    `is stored in ${content.unit}, but Spark reads it as microseconds`,
    () => "another time",
  );
}

/** pyarrow treats NaN as missing. Inside a container it does so only for Python floats, so not for float32. */
function nanFindings({ contents, values, marker }: PandasValues, { declared, profile }: CastContext): FindingDraft[] {
  const floats = contents?.find((content) => content.kind === "float" && content.storage !== "arrow");
  if (floats?.kind !== "float") return [];
  // With no schema, Connect hands a NumPy array over whole.
  const whole = floats.storage === "numpy" && profile.connect && !declared;
  if (!values.nested || floats.bits === 64 || whole) return nanNullMerged(values, "null", READ_DIRECTLY);
  const before = (series: string): string => `${series}.map(lambda items: items.tolist(), na_action="ignore")`;
  const fixable = floats.storage === "numpy" && values.path.length === 1 && values.where({ is: "nan" }).any() === false;
  const fix: Fix = fixable ? { needsArrow: true, edits: [{ at: values, before }] } : READ_DIRECTLY;
  const missing = marker === "NaN" ? values.missing() : values.missingAs("NaN");
  return missingBecomesNan(values, missing, true, "In a float32 array", fix);
}

/** What happens when Arrow casts a column or field to an inferred or declared type. */
export function castViaArrow(slot: PandasValues, to: SparkType, context: CastContext): FieldConversion {
  if (to.kind === "unknown") return conversion(to);
  const { values } = slot;
  // A place is void only where it holds nothing but NaN, which needs no cast.
  const parts = (to.kind === "void" ? [] : (slot.contents ?? [])).map((each) => {
    // PySpark unpacks a nested array into Python objects before Arrow sees it.
    const content = values.nested && each.storage === "numpy" ? { ...each, storage: "object" as const } : each;
    const cast = { ...context, content, to, safe: context.profile.safeCasts || content.storage !== "numpy" };
    return sentUncast(slot, cast) ? sendUncast(cast) : castContent(cast);
  });
  return joined(to, [...parts, conversion(to, nanFindings(slot, context))]);
}
