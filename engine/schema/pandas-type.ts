import { type ArrowType, formatArrowType, type TimeUnit } from "./arrow-type";

type Bits = 8 | 16 | 32 | 64;

/** A pandas dtype. `masked` marks the nullable dtypes (`Int64`, `Float64`, `boolean`), whose missing value is `NA`. */
export type PandasType = DenseType & {
  /** For a sparse column, the name of its dtype. The rest then describes its values. */
  sparse?: string;
};

type DenseType =
  | { kind: "bool"; masked: boolean }
  | { kind: "int"; bits: Bits; signed: boolean; masked: boolean }
  | { kind: "float"; bits: 16 | 32 | 64; masked: boolean }
  | { kind: "complex"; bits: 64 | 128 }
  /** `str`, the default in pandas 3, marks a missing value with NaN; `string` with `NA`. `chunks` are in rows. */
  | { kind: "str" | "string"; storage: "python" | "pyarrow"; chunks?: number[] }
  | { kind: "datetime"; unit: TimeUnit; zone: string | null }
  | { kind: "timedelta"; unit: TimeUnit }
  | { kind: "period"; frequency: string }
  | { kind: "interval"; bounds: PandasType; closed: string }
  | { kind: "category"; categories: PandasType; ordered: boolean }
  /** `bitmap` marks an array that has bits for its nulls even where it has none. */
  | { kind: "arrow"; type: ArrowType; bitmap?: boolean }
  /** `holds` is null if the values have not been inspected. */
  | { kind: "object"; holds: PythonType[] | null }
  | { kind: "unknown" };

/**
 * One class of value in an object column. A column or field lists each class once, in order of first appearance.
 * None and the other missing values are not listed.
 */
export type PythonType = PythonClass & {
  /** Set if the class is not Python's own, as for `np.int64` and `pd.Timestamp`. */
  library?: "numpy" | "pandas";
  /** Set if some values are enum members, or of another subclass that Spark's own type inference does not know. */
  subclass?: "enum" | "other";
  /** Set if the objects have no `__dict__`, from which Spark could make a struct. */
  slots?: true;
};

type PythonClass =
  | { kind: "bool" | "str" | "bytes" | "date" | "time" | "timedelta" }
  /** NumPy's numbers have a width. */
  | { kind: "int" | "float"; bits?: Bits }
  /** `scale` is the most digits that any value has after its point. */
  | { kind: "decimal"; scale: number }
  | { kind: "datetime"; zone: string | null }
  /** Short tuples of one length also have the classes at each position, and named tuples their names. */
  | { kind: "list" | "tuple"; items: PythonType[]; positions?: PythonType[][]; names?: string[] }
  | { kind: "ndarray"; items: PandasType }
  /** A dict with text keys: every key that any of the dicts has, in order of first appearance. */
  | { kind: "dict"; fields: { name: string; holds: PythonType[] }[] }
  /** A list of (key, value) tuples, which is how pyarrow hands over a map. */
  | { kind: "pairs"; keys: PythonType[]; values: PythonType[] }
  /** A set has `items`, and a dict whose keys are not text `entries`. Their contents cannot be queried. */
  | { kind: "other"; name: string; items?: PythonType[]; entries?: { keys: PythonType[]; values: PythonType[] } };

export interface PandasField {
  name: string;
  type: PandasType;
  /** Its `memory_usage(deep=True, index=False)`, where that was measured. */
  bytes?: number;
}

export const PANDAS_BOOL: PandasType = { kind: "bool", masked: false };
export const PANDAS_INT64: PandasType = { kind: "int", bits: 64, signed: true, masked: false };
export const PANDAS_FLOAT64: PandasType = { kind: "float", bits: 64, masked: false };

export function objectOf(...holds: PythonType[]): PandasType {
  return { kind: "object", holds };
}

/** The dtype that pandas gives to text when nobody asks for one. */
export function defaultTextType(pandas: 2 | 3): PandasType {
  return pandas === 3 ? { kind: "str", storage: "pyarrow" } : objectOf({ kind: "str" });
}

/** Formats a dtype as `str(dtype)` does, or gives null if it is unknown. */
export function formatPandasType(type: PandasType): string | null {
  if (type.sparse !== undefined) return type.sparse;
  switch (type.kind) {
    case "bool":
      return type.masked ? "boolean" : "bool";
    case "int":
      if (type.masked) return `${type.signed ? "" : "U"}Int${type.bits}`;
      return `${type.signed ? "" : "u"}int${type.bits}`;
    case "float":
      return `${type.masked ? "Float" : "float"}${type.bits}`;
    case "complex":
      return `complex${type.bits}`;
    case "datetime":
      return `datetime64[${type.unit}${type.zone === null ? "" : `, ${type.zone}`}]`;
    case "timedelta":
      return `timedelta64[${type.unit}]`;
    case "period":
      return `period[${type.frequency}]`;
    case "interval":
      return `interval[${formatPandasType(type.bounds)}, ${type.closed}]`;
    case "arrow":
      return `${formatArrowType(type.type)}[pyarrow]`;
    case "unknown":
      return null;
    default:
      return type.kind;
  }
}

/** Reads the name of a dtype, as `astype` and the `pandas` key of a footer write it. */
export function parsePandasType(name: string, pandas: 2 | 3): PandasType {
  const [, prefix, digits] = /^(u?int|U?Int|[fF]loat)(8|16|32|64)?$/.exec(name) ?? [];
  if (prefix !== undefined) {
    const bits = Number(digits ?? 64) as Bits;
    const masked = prefix !== prefix.toLowerCase();
    if (!/^f/i.test(prefix)) return { kind: "int", bits, signed: !/^u/i.test(prefix), masked };
    return bits === 8 ? { kind: "unknown" } : { kind: "float", bits, masked };
  }
  const [, clock, unit, zone] = /^(datetime|timedelta)64\[(s|ms|us|ns)(?:, *(.+))?\]$/.exec(name) ?? [];
  if (clock === "datetime") return { kind: "datetime", unit: unit as TimeUnit, zone: zone ?? null };
  if (clock === "timedelta") return { kind: "timedelta", unit: unit as TimeUnit };
  const frequency = /^period\[(.+)\]$/.exec(name)?.[1];
  if (frequency !== undefined) return { kind: "period", frequency };
  switch (name) {
    case "bool":
    case "boolean":
      return { kind: "bool", masked: name === "boolean" };
    case "str":
      return defaultTextType(pandas);
    case "string":
      return { kind: "string", storage: pandas === 3 ? "pyarrow" : "python" };
    case "string[python]":
      return { kind: "string", storage: "python" };
    case "string[pyarrow]":
      return { kind: "string", storage: "pyarrow" };
    case "object":
      return { kind: "object", holds: null };
    case "category":
      return { kind: "category", categories: { kind: "unknown" }, ordered: false };
    default:
      return { kind: "unknown" };
  }
}

export function isText(type: PandasType): boolean {
  if (type.kind === "object") return type.holds?.length === 1 && type.holds[0]?.kind === "str";
  return type.kind === "str" || type.kind === "string";
}
