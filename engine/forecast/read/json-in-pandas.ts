import type { ArrowType } from "../../schema/arrow-type";
import type { JsonSchema } from "../../schema/frame-schema";
import {
  defaultTextType,
  formatPandasType,
  objectOf,
  PANDAS_BOOL,
  PANDAS_FLOAT64,
  PANDAS_INT64,
  type PandasType,
  type PythonType,
} from "../../schema/pandas-type";
import { sparkInteger, UNKNOWN } from "../../schema/spark-type";
import { integerBounds } from "../../values/numbers";
import { ISO_INSTANT, ISO_WALL_TIME } from "../../values/text-patterns";
import { type Fix, READ_DIRECTLY } from "../code/fix";
import { integersAsFloats, type PandasColumn, type PandasInput } from "../conversion";
import { named, Values } from "../facts/values";
import type { FindingDraft } from "../rule";
import { floatPrecisionLost } from "../rules/float-precision-lost";
import { integerPrecisionLost } from "../rules/integer-precision-lost";
import { leadingZerosLost } from "../rules/leading-zeros-lost";
import { readFails } from "../rules/read-fails";
import { typeChanged } from "../rules/type-changed";
import { valueReplaced } from "../rules/value-replaced";
import { PANDAS_DOUBLE, PANDAS_INTEGER } from "./patterns";
import { gathered, mixedKinds, type Read, type ReadContext, type ReadOptions, seemsAll } from "./reading";

/** The names whose columns `pd.read_json` tries to make dates of. */
const DATE_NAME = /^(.*_at|.*_time|timestamp.*|modified|date|datetime)$/i;
/** Smaller numbers are left alone, even under such a name. */
const FIRST_EPOCH_NUMBER = 31_536_001n;

const PYTHON_CLASSES: Record<string, PythonType> = {
  bool: { kind: "bool" },
  int: { kind: "int" },
  decimal: { kind: "int" },
  float: { kind: "float" },
  double: { kind: "float" },
  string: { kind: "str" },
};

function classesOfJson(type: ArrowType): PythonType[] {
  if (type.kind === "list") return [{ kind: "list", items: classesOfJson(type.element.type) }];
  if (type.kind === "struct")
    return [{ kind: "dict", fields: type.fields.map(({ name, type }) => ({ name, holds: classesOfJson(type) })) }];
  if (type.kind === "null") return [];
  return (mixedKinds(type) ?? [type.kind]).map((kind) => PYTHON_CLASSES[kind] ?? { kind: "other", name: kind });
}

const AS_WRITTEN: Fix = { readOptions: { dtype: "False", convert_dates: "False" } };

/** Columns with the name of a date become timestamps where every value can be read as one. */
function asDates(type: ArrowType, values: Values, pandas: 2 | 3): Read<PandasColumn> | undefined {
  if (!DATE_NAME.test(values.column)) return undefined;
  const unit = pandas === 3 ? "us" : "ns";
  if (type.kind === "string") {
    const aware = seemsAll(values, ISO_INSTANT);
    if (!aware && !seemsAll(values, ISO_WALL_TIME)) return undefined;
    const offset = aware ? /[+-]\d\d:\d\d$/.exec(values.present().first() ?? "")?.[0] : undefined;
    const zone = aware ? `UTC${offset && offset !== "+00:00" ? offset : ""}` : null;
    return {
      type: { kind: "datetime", unit, zone },
      values: values.parsedAs(aware ? "instant" : "wallTime"),
      drafts: [],
    };
  }
  if (type.kind !== "int" || values.within([[null, String(FIRST_EPOCH_NUMBER - 1n)]]).exist() !== false)
    return undefined;
  const change = {
    what: "has a date-like name, so pd.read_json converts its numbers to timestamps",
    after: () => "a timestamp",
  };
  return {
    type: { kind: "datetime", unit, zone: null },
    values: values.unreadable(),
    drafts: valueReplaced(values, values.present(), change, {
      ...AS_WRITTEN,
      edits: [{ at: values, type: sparkInteger(64) }],
    }),
  };
}

function floatsByNull(integers: Values): FindingDraft[] {
  const cause = `A null makes pd.read_json read ${named(integers)} as float64`;
  return integersAsFloats(integers, integers.missing().any(), cause, true, () => ({
    ...READ_DIRECTLY,
    readAgain: [integers.source],
  }));
}

function allFitInt64(numbers: Values): boolean {
  return numbers.where({ is: "finerThan", places: 0 }).exist() === false && !numbers.outside(integerBounds(64)).exist();
}

/** pandas 3 takes integers from the text itself, with all their digits. Earlier ones take them from its floats. */
function isInt64Text(text: Values): boolean {
  return (
    seemsAll(text, PANDAS_INTEGER) === true &&
    !text.matching(String.raw`\D*0*[1-9]\d{19}.*`).exist() &&
    !text.parsedAs("integer").outside(integerBounds(64)).exist()
  );
}

/** `pd.read_json` converts whatever it can to floats, and then to integers if all are whole. */
function asNumbers(type: ArrowType, stored: Values, pandas: 2 | 3, options: ReadOptions): Read<PandasColumn> {
  const text = stored.stored === "text";
  const nulls = stored.missing().any();
  const reparsed = text && pandas === 3;
  const keepsDigits = reparsed && !nulls && isInt64Text(stored);
  const values = text ? stored.parsedAs(keepsDigits ? "integer" : "double") : stored;
  const infers = options.inferDtypes !== false;
  const whole = reparsed ? keepsDigits : type.kind === "int" || type.kind === "bool" || (infers && allFitInt64(values));
  const drafts: FindingDraft[] = [];
  if (type.kind === "int") {
    drafts.push(...floatsByNull(values));
  } else if (text) {
    drafts.push(...leadingZerosLost(stored, "pd.read_json", AS_WRITTEN));
    drafts.push(
      ...integerPrecisionLost(stored.parsedAs("integer"), {
        cause: `pd.read_json reads ${named(stored)} through float64`,
        given: !keepsDigits,
        fix: AS_WRITTEN,
      }),
    );
  } else if (type.kind === "float" && !options.exactFloats) {
    const parser = { call: "pd.read_json", suspects: values.where({ is: "finerThan", places: 0 }) };
    drafts.push(...floatPrecisionLost(values, { readOptions: { precise_float: "True" } }, parser));
  }
  const dtype = whole && !nulls ? PANDAS_INT64 : PANDAS_FLOAT64;
  const retyped = drafts.length === 0 && type.kind !== "int" && (type.kind !== "float" || dtype === PANDAS_INT64);
  const message = `pd.read_json converts ${named(stored)} to ${formatPandasType(dtype)}.`;
  return { type: dtype, values, drafts: [...drafts, ...typeChanged(stored, message, AS_WRITTEN, retyped)] };
}

function jsonColumnInPandas(type: ArrowType, values: Values, pandas: 2 | 3, options: ReadOptions): Read<PandasColumn> {
  const plain = (dtype: PandasType, drafts: FindingDraft[] = []): Read<PandasColumn> => ({
    type: dtype,
    values,
    // With `dtype=False` pandas fills every gap with NaN.
    marker: options.inferDtypes === false ? "NaN" : "None or NaN",
    drafts,
  });
  if (options.textColumns?.includes(values.source)) return { ...plain(UNKNOWN), unknownValues: true };
  // pyarrow keeps every digit, and infers the other types in its own way.
  if (options.arrowEngine)
    return type.kind === "int" && options.dtypeBackend === "numpy_nullable"
      ? plain({ kind: "int", bits: 64, signed: true, masked: true })
      : { ...plain(UNKNOWN), unknownValues: true };
  const dates = options.convertDates === false ? undefined : asDates(type, values, pandas);
  if (dates) return dates;
  const infers = options.inferDtypes !== false;
  if (type.kind === "null") return plain(infers ? PANDAS_FLOAT64 : UNKNOWN);
  if (type.kind === "bool" && !values.missing().any()) return plain(PANDAS_BOOL);
  if (type.kind === "decimal") {
    const tooBig = values.outside([integerBounds(64)[0], integerBounds(64, false)[1]]);
    const nulls = values.missing().any();
    return plain(nulls ? PANDAS_FLOAT64 : { kind: "int", bits: 64, signed: false, masked: false }, [
      ...readFails(
        values,
        `pd.read_json raises an error on an integer in ${named(values)} that is larger than 64 bits.`,
        READ_DIRECTLY,
        tooBig,
      ),
      ...floatsByNull(values),
    ]);
  }
  const numeric =
    ["int", "float"].includes(type.kind) ||
    (infers && (type.kind === "bool" || (values.stored === "text" && seemsAll(values, PANDAS_DOUBLE))));
  if (numeric) return asNumbers(type, values, pandas, options);
  return plain(type.kind === "string" ? defaultTextType(pandas) : objectOf(...classesOfJson(type)));
}

export function readJsonInPandas(schema: JsonSchema, { facts, profile, options }: ReadContext): PandasInput {
  const columns = schema.columns.map(({ type }, index) =>
    jsonColumnInPandas(type, Values.ofColumn(facts, schema, index), profile.pandas, options),
  );
  const holdsNone = columns.some(({ marker, values }) => marker === "None or NaN" && values.missing().any() !== false);
  // `dtype=False` also turns None into NaN, which createDataFrame() rejects or converts to the text "NaN".
  for (const draft of holdsNone ? columns.flatMap(({ drafts }) => drafts) : [])
    if (draft.fix?.readOptions === AS_WRITTEN.readOptions) draft.fix = READ_DIRECTLY;
  return { ...gathered(columns), index: [] };
}
