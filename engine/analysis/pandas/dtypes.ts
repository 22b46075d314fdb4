import type { TimeUnit } from "../../schema/arrow-type";
import {
  defaultTextType,
  formatPandasType,
  isText,
  objectOf,
  PANDAS_BOOL,
  PANDAS_FLOAT64,
  PANDAS_INT64,
  type PandasType,
  parsePandasType,
} from "../../schema/pandas-type";
import type { Context } from "../core/context";
import { lookUp, Native } from "../core/library";
import { type BinaryOperator, Model, type Value } from "../core/value";
import { textOf } from "../core/values";

/** The rules by which pandas and NumPy choose a dtype. */

export const UNKNOWN_TYPE: PandasType = { kind: "unknown" };
export const ANY_OBJECT: PandasType = { kind: "object", holds: null };
export const INT32: PandasType = { kind: "int", bits: 32, signed: true, masked: false };

const UNITS: TimeUnit[] = ["s", "ms", "us", "ns"];
const ALIASES: Record<string, string> = {
  double: "float64",
  O: "object",
  i8: "int64",
  i4: "int32",
  f8: "float64",
  f4: "float32",
};
const PERIODS: Record<string, string> = { D: "D", M: "M", Q: "Q-DEC", Y: "Y-DEC", W: "W-SUN", h: "h" };
const COMPARISONS = new Set(["==", "!=", "<", "<=", ">", ">="]);

type Numeric = Extract<PandasType, { kind: "bool" | "int" | "float" }>;

/** A dtype as a value, such as `np.int32` or `pd.Int64Dtype()`. */
export class Dtype extends Model {
  constructor(readonly type: PandasType) {
    super();
  }

  override text(): string | undefined {
    return formatPandasType(this.type) ?? undefined;
  }
}

export function dtypeOf(value: Value | undefined, context: Context): PandasType {
  if (value instanceof Dtype) return value.type;
  const name = value instanceof Native ? value.name : value?.kind === "str" ? value.value : undefined;
  return name === undefined ? UNKNOWN_TYPE : parsePandasType(lookUp(ALIASES, name) ?? name, context.profile.pandas);
}

export function periodType(given: Value | undefined): PandasType {
  const frequency = lookUp(PERIODS, textOf(given) ?? "");
  return frequency === undefined ? UNKNOWN_TYPE : { kind: "period", frequency };
}

export function textType(context: Context): PandasType {
  return defaultTextType(context.profile.pandas);
}

/** The unit that pandas gives to times when nobody asks for one. */
export function defaultUnit(context: Context): TimeUnit {
  return context.profile.pandas === 3 ? "us" : "ns";
}

export function isNumeric(type: PandasType): type is Numeric {
  return type.kind === "bool" || type.kind === "int" || type.kind === "float";
}

export function sameType(a: PandasType, b: PandasType): boolean {
  return a === b || JSON.stringify(a) === JSON.stringify(b);
}

export function isMasked(type: PandasType): boolean {
  return isNumeric(type) ? type.masked : type.kind === "string";
}

/** The dtype once a value is missing. `certain` is undefined where one may be. */
export function withMissing(type: PandasType, certain: boolean | undefined): PandasType {
  if (certain === false || (type.kind !== "int" && type.kind !== "bool") || type.masked) return type;
  if (certain === undefined) return UNKNOWN_TYPE;
  return type.kind === "int" ? PANDAS_FLOAT64 : objectOf({ kind: "bool" });
}

function widerNumber(a: Numeric, b: Numeric): PandasType {
  const masked = a.masked || b.masked;
  if (a.kind === "bool" || b.kind === "bool") return { ...(a.kind === "bool" ? b : a), masked };
  if (a.kind === "int" && b.kind === "int") {
    const needed = ({ bits, signed }: typeof a): number => (a.signed === b.signed || signed ? bits : bits * 2);
    const bits = Math.max(needed(a), needed(b));
    return bits > 64
      ? { kind: "float", bits: 64, masked }
      : { kind: "int", bits: bits as 64, signed: a.signed || b.signed, masked };
  }
  const needed = ({ kind, bits }: typeof a): number => (kind === "int" ? Math.min(64, bits * 2) : bits);
  return { kind: "float", bits: Math.max(needed(a), needed(b)) as 64, masked };
}

function finerUnit(a: TimeUnit, b: TimeUnit): TimeUnit {
  return UNITS.indexOf(a) > UNITS.indexOf(b) ? a : b;
}

/** The dtype of two columns one after the other. */
export function commonType(a: PandasType, b: PandasType): PandasType {
  // Categories stay so only where they are the very same.
  if (a.kind === "category" || b.kind === "category") return a === b ? a : UNKNOWN_TYPE;
  if (sameType(a, b)) return a;
  if (isNumeric(a) && isNumeric(b))
    return (a.kind === "bool") === (b.kind === "bool") ? widerNumber(a, b) : UNKNOWN_TYPE;
  if (a.kind === "datetime" && b.kind === "datetime" && a.zone === b.zone)
    return { ...a, unit: finerUnit(a.unit, b.unit) };
  if (a.kind === "object" && b.kind === "object") return ANY_OBJECT;
  return (isText(a) && isNumeric(b)) || (isNumeric(a) && isText(b)) ? ANY_OBJECT : UNKNOWN_TYPE;
}

export interface Operand {
  type: PandasType;
  /** A Python number, which takes the width of the other operand's dtype. */
  weak?: boolean;
}

function numericResult(operator: BinaryOperator, left: Operand, right: Operand): PandasType {
  const [a, b] = [left.type, right.type] as [Numeric, Numeric];
  const [weak, strong] = left.weak ? [a, b] : [b, a];
  const absorbed =
    left.weak !== right.weak && (strong.kind === "float" || (strong.kind === "int" && weak.kind !== "float"));
  const wider = absorbed ? strong : (widerNumber(a, b) as Numeric);
  if (operator === "/") return wider.kind === "float" ? wider : { kind: "float", bits: 64, masked: wider.masked };
  if (wider.kind === "bool") return "&|^+*".includes(operator) ? wider : UNKNOWN_TYPE;
  // Division of integers by a column that holds a zero gives floats.
  return wider.kind === "int" && (operator === "//" || operator === "%") && !right.weak ? UNKNOWN_TYPE : wider;
}

function timeResult(operator: BinaryOperator, a: PandasType, b: PandasType): PandasType {
  if (a.kind === "timedelta" && isNumeric(b) && (operator === "*" || operator === "/")) return a;
  if (!("unit" in a && "unit" in b)) return UNKNOWN_TYPE;
  const unit = finerUnit(a.unit, b.unit);
  if (operator === "/") return PANDAS_FLOAT64;
  if (operator !== "+" && operator !== "-") return UNKNOWN_TYPE;
  if (a.kind === b.kind) return { kind: "timedelta", unit };
  return { ...(a.kind === "datetime" ? a : b), unit };
}

export function resultType(operator: BinaryOperator, left: Operand, right: Operand): PandasType {
  const [a, b] = [left.type, right.type];
  if (COMPARISONS.has(operator)) {
    const own = [left, right].filter(({ weak }) => !weak).map(({ type }) => type);
    if (own.some((type) => type.kind === "unknown" || type.kind === "arrow" || type.kind === "string"))
      return UNKNOWN_TYPE;
    return own.some(isMasked) ? { kind: "bool", masked: true } : PANDAS_BOOL;
  }
  if (isNumeric(a) && isNumeric(b)) return numericResult(operator, left, right);
  if (isText(a) && isText(b) && operator === "+")
    return left.weak ? b : right.weak || sameType(a, b) ? a : UNKNOWN_TYPE;
  return timeResult(operator, a, b);
}

/** What sums, means and their like give for a group, by the name of the method. */
export function aggregateType(name: string, type: PandasType, context: Context): PandasType | undefined {
  const numeric = isNumeric(type) ? type : undefined;
  switch (name) {
    case "size":
    case "nunique":
    case "cumcount":
    case "ngroup":
      return name === "size" && isMasked(type) ? UNKNOWN_TYPE : PANDAS_INT64;
    case "count":
      return type.kind === "arrow" || isMasked(type) ? UNKNOWN_TYPE : PANDAS_INT64;
    case "min":
    case "max":
    case "first":
    case "last":
    case "cummin":
    case "cummax":
    case "ffill":
    case "bfill":
      return type;
    case "sum":
    case "prod":
    case "cumsum":
      if (numeric?.kind === "bool") return { ...PANDAS_INT64, masked: numeric.masked } as PandasType;
      // Narrow integers stay narrow only where every sum fits.
      return numeric?.kind === "int" && numeric.bits < 64
        ? UNKNOWN_TYPE
        : (numeric ?? (type.kind === "timedelta" ? type : UNKNOWN_TYPE));
    case "mean":
    case "median":
    case "std":
    case "var":
    case "sem":
    case "quantile":
      if (numeric?.kind === "float" && numeric.bits < 64)
        return context.profile.pandas === 2 && name === "mean" ? type : UNKNOWN_TYPE;
      return numeric ? { kind: "float", bits: 64, masked: numeric.masked } : UNKNOWN_TYPE;
    case "any":
    case "all":
      return isMasked(type) ? UNKNOWN_TYPE : PANDAS_BOOL;
    default:
      return undefined;
  }
}
