import { type ArrowField, type ArrowType, formatArrowType, valueType } from "../../schema/arrow-type";
import type { ArrowSchema } from "../../schema/frame-schema";
import {
  defaultTextType,
  objectOf,
  PANDAS_BOOL,
  PANDAS_FLOAT64,
  type PandasType,
  type PythonType,
  parsePandasType,
} from "../../schema/pandas-type";
import { UNKNOWN } from "../../schema/spark-type";
import { parseClock } from "../../values/clock";
import { type Fix, READ_DIRECTLY } from "../code/fix";
import { integersAsFloats } from "../conversion";
import { anyOf, perhaps, type Truth } from "../facts/truth";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import type { FindingDraft } from "../rule";
import { readFails } from "../rules/read-fails";
import { timeOutOfRange } from "../rules/time-out-of-range";
import { valueReplaced } from "../rules/value-replaced";
import { NANOSECOND_YEARS, PYTHON_YEARS } from "../time/moves";
import { jsonOrEmpty } from "./pandas-metadata";

export interface DtypeContext {
  pandas: 2 | 3;
  /** Whether the file is read as one batch; a struct's fields are converted a batch at a time. */
  oneBatch: boolean;
  nullableDtypes: Fix;
  origin: "parquet" | "arrow";
  fieldsWithNulls: ArrowSchema["fieldsWithNulls"];
}

interface Converted {
  type: PandasType;
  drafts: FindingDraft[];
}

/** The classes of a dtype's values once each is a Python object in a dict or tuple. */
function asObjects(type: PandasType): PythonType[] {
  switch (type.kind) {
    case "object":
      return type.holds ?? [];
    case "category":
      return asObjects(type.categories);
    case "datetime":
      return [type.unit === "ns" ? { kind: "int" } : { kind: "datetime", zone: type.zone }];
    case "timedelta":
      return [{ kind: type.unit === "ns" ? "int" : "timedelta" }];
    case "bool":
    case "int":
    case "float":
      return [{ kind: type.kind }];
    default:
      return [{ kind: "other", name: type.kind }];
  }
}

function integerDtype(type: ArrowType & { kind: "int" }, values: Values, nulls: Truth, fix: Fix): Converted {
  const cause = `A null makes pandas read ${named(values)} as float64`;
  return {
    type: nulls ? PANDAS_FLOAT64 : { ...type, masked: false },
    drafts: integersAsFloats(values, nulls, cause, type.bits === 64, () => fix),
  };
}

function inDictOrTuple({ path }: Values): boolean {
  return path.some((part) => part.to !== "element");
}

/** INT96 is read as nanoseconds, and a timestamp in a dict or tuple becomes a Python datetime or integer. */
function timestampFindings({ int96, unit }: ArrowType & { kind: "timestamp" }, values: Values): FindingDraft[] {
  if (int96) return timeOutOfRange(values, NANOSECOND_YEARS, READ_DIRECTLY, true);
  if (!inDictOrTuple(values)) return [];
  if (unit !== "ns") return timeOutOfRange(values, PYTHON_YEARS, READ_DIRECTLY);
  return bareNanoseconds(values, (value) => String(parseClock(value ?? "")));
}

/** Python's own times have no nanoseconds, so in a dict or tuple NumPy gives integers in their place. */
function bareNanoseconds(values: Values, after: (value: string | null) => string): FindingDraft[] {
  if (!values.nested || values.path.at(-1)?.to === "element") return [];
  return valueReplaced(values, values.present(), { what: "is read as integer nanoseconds", after }, null);
}

function extensionDtype(type: ArrowType & { kind: "extension" }, values: Values, setting: DtypeContext): Converted {
  const metadata = jsonOrEmpty<{ freq: string; subtype: string; closed: string }>(type.metadata);
  if (type.name === "pandas.period") return { type: { kind: "period", frequency: metadata.freq ?? "" }, drafts: [] };
  if (type.name === "pandas.interval") {
    const bounds = parsePandasType(
      metadata.subtype === "double" ? "float64" : (metadata.subtype ?? ""),
      setting.pandas,
    );
    return { type: { kind: "interval", bounds, closed: metadata.closed ?? "right" }, drafts: [] };
  }
  if (type.name === "arrow.uuid") return { type: objectOf({ kind: "other", name: "UUID" }), drafts: [] };
  return dtypeOf(type.storage, values, false, setting);
}

function cannotHold(type: ArrowType, values: Values): FindingDraft[] {
  return readFails(values, `pandas cannot read ${named(values)}, whose type is ${formatArrowType(type)}.`, null);
}

/** Whether pyarrow can make NumPy arrays of a list of these. */
function fitsInArrays(type: ArrowType): boolean {
  return type.kind !== "fixedBinary" && !((type.kind === "string" || type.kind === "binary") && type.layout === "view");
}

function containerDtype(
  type: ArrowType,
  values: Values,
  parentNulls: Truth,
  setting: DtypeContext,
): Converted | undefined {
  const inside = (field: ArrowField, at: Values, nulls: Truth = false): Converted =>
    dtypeOf(field.type, at, nulls, setting);
  const holding = (pythonType: PythonType, parts: Converted[]): Converted => ({
    type: objectOf(pythonType),
    drafts: parts.flatMap((part) => part.drafts),
  });
  if (type.kind === "list" || type.kind === "fixedList") {
    const items = inside(type.element, values.element());
    if (!fitsInArrays(type.element.type)) items.drafts.push(...cannotHold(type, values));
    // Anywhere below a dict or tuple, pyarrow makes Python objects of the timestamps that they can hold.
    const boxed = items.type.kind === "datetime" && items.type.unit !== "ns" && inDictOrTuple(values);
    return holding({ kind: "ndarray", items: boxed ? objectOf(...asObjects(items.type)) : items.type }, [items]);
  }
  if (type.kind === "map") {
    const [key, value] = [inside(type.key, values.key()), inside(type.value, values.value())];
    return holding({ kind: "pairs", keys: asObjects(key.type), values: asObjects(value.type) }, [key, value]);
  }
  if (type.kind !== "struct") return undefined;
  const own = values.missing().any();
  // In Parquet a null struct has null fields. In an Arrow file they hold whatever the writer put there.
  const nulls = anyOf(parentNulls, setting.origin === "parquet" ? own : perhaps(own));
  const fields = type.fields.map((field, at) => ({
    name: field.name,
    ...inside(field, values.field(field.name, at), setting.fieldsWithNulls?.includes(field) ?? nulls),
  }));
  return holding({ kind: "dict", fields: fields.map(({ name, type }) => ({ name, holds: asObjects(type) })) }, fields);
}

/** What pyarrow's `to_pandas` makes of a type. `parentNulls` is whether an enclosing struct is ever null. */
export function dtypeOf(type: ArrowType, values: Values, parentNulls: Truth, setting: DtypeContext): Converted {
  const plain = (dtype: PandasType, drafts: FindingDraft[] = []): Converted => ({ type: dtype, drafts });
  const nulls = (): Truth => anyOf(values.missing().any(), parentNulls);
  switch (type.kind) {
    case "null":
      return plain(objectOf());
    case "bool":
      return plain(nulls() ? objectOf({ kind: "bool" }) : PANDAS_BOOL);
    case "int": {
      const byBatch = values.path.some((part) => part.to === "field") && !setting.oneBatch;
      const read = integerDtype(type, values, nulls(), values.nested ? READ_DIRECTLY : setting.nullableDtypes);
      return byBatch ? { ...read, drafts: read.drafts.map((draft) => ({ ...draft, holds: undefined })) } : read;
    }
    case "float":
      return plain({ ...type, masked: false });
    case "string":
      return plain(values.nested ? objectOf({ kind: "str" }) : defaultTextType(setting.pandas));
    case "binary":
    case "fixedBinary":
      return plain(objectOf({ kind: "bytes" }));
    case "decimal":
      return plain(objectOf({ kind: "decimal", scale: type.scale }));
    case "date":
      return plain(objectOf({ kind: "date" }), timeOutOfRange(values, PYTHON_YEARS, READ_DIRECTLY));
    case "time": {
      const message = `pandas raises an error on a time in ${named(values)} that has nanoseconds.`;
      return plain(
        objectOf({ kind: "time" }),
        type.unit === "ns" ? readFails(values, message, null, values.where({ is: "subMicrosecond" })) : [],
      );
    }
    case "timestamp":
      return plain({ kind: "datetime", unit: type.unit, zone: type.zone }, timestampFindings(type, values));
    case "duration":
      return plain(
        { kind: "timedelta", unit: type.unit },
        type.unit === "ns" ? bareNanoseconds(values, () => "a number") : [],
      );
    case "dictionary": {
      if (values.nested) return dtypeOf(type.values, values, parentNulls, setting);
      // Parquet stores no dictionary for an all-null column, and pandas 3 does not infer `str` from empty categories.
      const untyped = setting.origin === "parquet" && values.present().any() === false;
      const categories =
        valueType(type).kind === "string"
          ? defaultTextType(untyped ? 2 : setting.pandas)
          : dtypeOf(type.values, values.withoutMissing(), false, setting).type;
      return plain({ kind: "category", categories, ordered: type.ordered });
    }
    case "extension":
      return extensionDtype(type, values, setting);
    default:
      return containerDtype(type, values, parentNulls, setting) ?? plain(UNKNOWN, cannotHold(type, values));
  }
}
