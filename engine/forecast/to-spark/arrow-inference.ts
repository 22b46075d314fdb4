import {
  DAY_TO_SECOND,
  type SparkType,
  sparkArray,
  sparkField,
  sparkInteger,
  sparkMap,
  UNKNOWN,
} from "../../schema/spark-type";
import { digitsOf, integerBounds } from "../../values/numbers";
import { listed } from "../../values/words";
import { declareAs, declareOwnSchema, sendAs, sendAsText } from "../code/column-fixes";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { type ResolvedProfile, sparkAtLeast } from "../profile";
import { typeChanged } from "../rules/type-changed";
import { valueReplaced } from "../rules/value-replaced";
import { pyarrowBefore } from "../versions";
import { conversion, type FieldConversion, joined, refusing, widenIntegers } from "./field-conversion";
import { type Content, type ContentOf, describeContent, type PandasValues } from "./pandas-values";

/** pyarrow sorted the keys of dicts before version 24. */
function sortsDictKeys(profile: ResolvedProfile): boolean {
  return pyarrowBefore(profile, "24");
}

function refused(values: Values, reason: string): FieldConversion {
  return conversion({ kind: "string" }, [], refusing(values, reason, sendAsText(values)));
}

/** pyarrow takes a decimal's precision from the digits that occur. */
function decimalType({ values, precision, scale }: ContentOf<"decimal">): FieldConversion {
  const extent = precision === null ? values.extent() : null;
  if (precision === null && !extent) return conversion(UNKNOWN);
  const whole = extent ? Math.max(...[extent.min, extent.max].map((text) => digitsOf(text).whole.length)) : 0;
  const digits = precision ?? Math.max(whole + scale, 1);
  if (digits > 38) return refused(values, "because it has decimals of more than 38 digits");
  if (scale < 0 || scale > digits)
    return refused(values, `because its type is decimal(${digits}, ${scale}), which Spark does not support`);
  return conversion({ kind: "decimal", precision: digits, scale });
}

function integerType(content: ContentOf<"int">): FieldConversion {
  const { values, bits, signed } = content;
  if (bits === null) {
    const huge = values.outside(integerBounds(64));
    return conversion(
      sparkInteger(64),
      [],
      huge.any() === false
        ? []
        : refusing(values, "because it has integers larger than 64 bits", widenIntegers(content), huge),
    );
  }
  if (signed) return conversion(sparkInteger(bits));
  if (values.nested && bits < 64) {
    const wider = sparkInteger((bits * 2) as 16 | 32 | 64);
    return conversion(wider, [], refusing(values, `because its type is uint${bits}`, declareOwnSchema(values)));
  }
  const fix = widenIntegers(content);
  return conversion(
    fix.edits?.[0]?.type ?? sparkInteger(64),
    [],
    refusing(values, `because its type is uint${bits}`, fix),
  );
}

function pairsType(content: ContentOf<"pairs">, profile: ResolvedProfile): FieldConversion {
  const { key, value, values, storage } = content;
  const parts = [arrowTypeOf(key, profile), arrowTypeOf(value, profile)] as const;
  const map = sparkMap(parts[0].type, parts[1].type);
  if (storage === "arrow") return joined(map, parts);
  // To pyarrow a tuple is one more list, so key and value must be of one type.
  const item = arrowTypeOf({ ...value, contents: [...(key.contents ?? []), ...(value.contents ?? [])] }, profile);
  const fix = values.nested
    ? null
    : {
        needsArrow: true as const,
        edits: [
          {
            at: values,
            type: map,
            needsSchema: true as const,
            before: (series: string) => `${series}.map(dict, na_action="ignore")`,
          },
        ],
      };
  if (item.refusals.some((refusal) => refusal.holds))
    return conversion(map, [], refusing(values, "because it contains (key, value) tuples", fix));
  if (key.contents?.length === 0) return conversion(sparkArray({ kind: "void" }));
  // Inside a list the first value decides, so bytes after a key that is text pass only where they are UTF-8.
  if (item.type.kind === "binary" && key.contents?.[0]?.kind === "str") {
    item.type = { kind: "string" };
    item.refusals = refusing(
      values,
      "because of bytes that are not valid UTF-8",
      fix,
      value.values.present(),
      undefined,
    );
  }
  const message = `pandas stores the maps in ${named(values)} as lists of tuples, which become arrays of arrays.`;
  return conversion(sparkArray(sparkArray(item.type)), typeChanged(values, message, fix, true), item.refusals);
}

/** Connect casts only `datetime64` and `timedelta64` columns, and sends the rest as pyarrow makes them. */
function leftToServer({ storage, values }: Content, profile: ResolvedProfile): boolean {
  return profile.connect && (storage !== "numpy" || values.nested);
}

function clockType(
  content: ContentOf<"datetime" | "timedelta">,
  type: SparkType,
  profile: ResolvedProfile,
): FieldConversion {
  const { values, unit } = content;
  if (content.library === "numpy")
    return conversion(
      type,
      [],
      refusing(values, "because of the unit of its NumPy scalars", sendAsText(values), undefined, undefined),
    );
  if (unit === "us" || !leftToServer(content, profile)) return conversion(type);
  return conversion(type, [], refusing(values, `because its unit is ${unit}`, declareOwnSchema(values)));
}

function contentType(content: Content, profile: ResolvedProfile): FieldConversion {
  const { values } = content;
  switch (content.kind) {
    case "bool":
      return conversion({ kind: "boolean" });
    case "int":
      return integerType(content);
    case "float": {
      if (content.bits > 16) return conversion({ kind: content.bits === 32 ? "float" : "double" });
      const fix = sendAs(values, { kind: "float" }, (series) => `${series}.astype("float32")`);
      return conversion({ kind: "float" }, [], refusing(values, "because its type is float16", fix));
    }
    case "str":
      return conversion({ kind: "string" });
    case "bytes":
      return conversion({ kind: "binary" });
    case "decimal":
      return decimalType(content);
    case "date":
      return conversion({ kind: "date" });
    case "time":
      return sparkAtLeast(profile, "4.1") && !profile.connect
        ? conversion({ kind: "time", precision: 6 })
        : refused(values, "because it contains times of day");
    case "datetime": {
      // The server reads a naive Arrow timestamp as `timestamp_ntz`.
      const naive = leftToServer(content, profile) && content.zone === null;
      return clockType(content, { kind: naive ? "timestamp_ntz" : "timestamp" }, profile);
    }
    case "timedelta":
      return clockType(content, DAY_TO_SECOND, profile);
    case "period": {
      if (!profile.connect) return refused(values, "because it contains periods");
      const change = { what: "becomes a count of periods since 1970", after: () => "a number" };
      return conversion(sparkInteger(64), valueReplaced(values, values.present(), change, sendAsText(values)));
    }
    case "interval": {
      if (!profile.connect) return refused(values, "because it contains intervals");
      const bound = arrowTypeOf(content.bounds, profile).type;
      const type: SparkType = { kind: "struct", fields: [sparkField("left", bound), sparkField("right", bound)] };
      return conversion(
        type,
        typeChanged(values, `${named(values)} becomes a struct of its bounds.`, sendAsText(values), true),
      );
    }
    case "list":
    case "tuple":
    case "ndarray": {
      const element = arrowTypeOf(content.element, profile);
      return joined(sparkArray(element.type), [element]);
    }
    case "dict": {
      const fields = content.fields.map(({ name, slot }) => ({ name, ...arrowTypeOf(slot, profile) }));
      if (content.storage === "object" && sortsDictKeys(profile)) fields.sort((a, b) => (a.name < b.name ? -1 : 1));
      return joined({ kind: "struct", fields: fields.map(({ name, type }) => sparkField(name, type)) }, fields);
    }
    case "pairs":
      return pairsType(content, profile);
    default:
      if (content.kind === "other" && content.entries) {
        const map = sparkMap(
          arrowTypeOf(content.entries.key, profile).type,
          arrowTypeOf(content.entries.value, profile).type,
        );
        return conversion(map, [], refusing(values, "because its dict keys are not strings", declareAs(values, map)));
      }
      // To pyarrow a set is a list.
      if (content.kind === "other" && content.element)
        return contentType({ kind: "list", storage: "object", values, element: content.element }, profile);
      return refused(values, `because it contains ${describeContent(content)} values`);
  }
}

/** The mixtures for which pyarrow finds one type. */
const MIXTURES = new Map<string, Content["kind"]>([
  ["float int", "float"],
  ["decimal int", "decimal"],
  ["bytes str", "bytes"],
  ["list tuple", "list"],
]);

const CLOCK_KINDS: Content["kind"][] = ["date", "datetime", "time", "timedelta"];

/** After a first value that is a date or a time, pyarrow takes every number for a count of days or microseconds. */
function numbersAsClock(first: Content, numbers: Content[], values: Values, profile: ResolvedProfile): FieldConversion {
  const clock = contentType(first, profile);
  if (clock.refusals.some(({ holds }) => holds)) return clock;
  const unit = first.kind === "date" ? "days" : "microseconds";
  const isDay = first.kind === "date" || first.kind === "datetime";
  const change = {
    what: `mixes ${first.kind} values with numbers, which Arrow reads as ${unit}${isDay ? " since 1970" : ""}`,
    after: (value: string | null) => `${value} ${unit}${isDay ? " after 1970-01-01" : ""}`,
  };
  const fix = sendAsText(values);
  const drafts = numbers.flatMap((each) => valueReplaced(values, each.values.present(), change, fix));
  return conversion(clock.type, drafts, clock.refusals);
}

/** To pyarrow a NaN among Python objects is a missing value, so it does not affect the inferred type. */
function showsType({ kind, storage, values }: Content): boolean {
  if (kind !== "float" || storage !== "object" || !values.nested) return true;
  return !values.where({ is: "nan" }).any() || values.where({ is: "not", test: { is: "nan" } }).exist() !== false;
}

/**
 * The Spark type that Arrow infers for a column or field when there is no schema. Where Arrow refuses, it is the type
 * after the fix.
 */
export function arrowTypeOf({ contents: all, values }: PandasValues, profile: ResolvedProfile): FieldConversion {
  if (all === null) return conversion(UNKNOWN);
  const contents = all.filter(showsType);
  if (contents.length === 0) return conversion({ kind: "void" });
  const kinds = [...new Set(contents.map((content) => content.kind))].sort();
  // A datetime is a date too, so where a date comes first pyarrow treats them all as dates.
  const allDates = kinds.join(" ") === "date datetime" && contents[0]?.kind === "date";
  const kind = kinds.length === 1 || allDates ? contents[0]?.kind : MIXTURES.get(kinds.join(" "));
  const leader = contents.find((content) => content.kind === kind);
  if (leader) return contentType(leader, profile);
  const [first, ...later] = contents;
  if (first && CLOCK_KINDS.includes(first.kind) && later.every(({ kind }) => kind === "int" || kind === "float"))
    return numbersAsClock(first, later, values, profile);
  const reason = `because it mixes ${listed(contents.map(describeContent))} values`;
  return refused(values, reason);
}
