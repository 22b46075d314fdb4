import {
  isText,
  PANDAS_BOOL,
  PANDAS_FLOAT64,
  PANDAS_INT64,
  type PandasType,
  parsePandasType,
} from "../../schema/pandas-type";
import type { Call } from "../core/context";
import { type Library, lookUp, moduleOf, Native } from "../core/library";
import { exactly, type RowCount, UNKNOWN_ROWS, withRowsChanged } from "../core/shape";
import { Model, type Value } from "../core/value";
import { float, int, isAbsent, isSequence, itemsOf, list, numberOf, str, UNKNOWN } from "../core/values";
import { HARMLESS } from "../python/access";
import { typedVector } from "./constructors";
import { commonType, Dtype, dtypeOf, isNumeric, textType, UNKNOWN_TYPE } from "./dtypes";
import { vectorOf } from "./literals";
import { Matrix } from "./matrix";
import { isScalar, operandOf, rowsOf } from "./operands";
import { Series } from "./series";
import { field, newTable, type Vector } from "./table";

type Maker = (call: Call) => Value | undefined;

function counted(count: number | undefined): RowCount {
  return count === undefined || !Number.isFinite(count) ? UNKNOWN_ROWS : exactly(Math.max(0, Math.ceil(count)));
}

function array(vector: Vector, rows: RowCount, call: Call): Series {
  return new Series(newTable([field("", vector, call.nameSite)], rows), "array", false);
}

/** An array of the given size, or one value where there is no size. */
function sized(type: PandasType, size: Value | undefined, call: Call): Value {
  if (size === undefined || isAbsent(size))
    return type.kind === "float" ? float() : type.kind === "int" ? int() : isText(type) ? str() : UNKNOWN;
  const [rows, width, more] = itemsOf(size) ?? [size];
  if (more || (isSequence(size) && !itemsOf(size))) return UNKNOWN;
  return width
    ? new Matrix(type, counted(numberOf(rows)), numberOf(width))
    : array({ type, full: true }, counted(numberOf(rows)), call);
}

function asked(call: Call, position: number, otherwise: PandasType): PandasType {
  const dtype = call.get(position, "dtype");
  return isAbsent(dtype) ? otherwise : dtypeOf(dtype, call.context);
}

/** NumPy has no missing text or integer, and turns a mix of numbers and text into text. */
function arrayType(items: readonly Value[], call: Call): Vector {
  const vector = vectorOf({ items, complete: true }, call.context);
  const plain =
    !items.some(({ kind }) => kind === "none") &&
    (isNumeric(vector.type) || (isText(vector.type) && items.every(({ kind }) => kind === "str")));
  return plain ? vector : { type: UNKNOWN_TYPE };
}

function makeArray(call: Call): Value {
  const data = call.get(0, "object", "a") ?? UNKNOWN;
  const { items } = call.context.iterate(data);
  const rows = rowsOf(data, call.context);
  if (isSequence(data) && items.some(isSequence)) {
    const cells = items.flatMap((item) => itemsOf(item) ?? [UNKNOWN]);
    // A dtype that cannot be read may have fields, which become the columns.
    return cells.some(isSequence) || asked(call, 1, PANDAS_FLOAT64).kind === "unknown"
      ? UNKNOWN
      : new Matrix(asked(call, 1, arrayType(cells, call).type), rows, itemsOf(items[0])?.length);
  }
  if (!(data instanceof Series) && !(isSequence(data) && items.every(isScalar))) return UNKNOWN;
  const dtype = call.get(1, "dtype");
  if (!isAbsent(dtype)) return array(typedVector(data, dtype, call.context), rows, call);
  const vector = data instanceof Series ? data.vector : arrayType(items, call);
  return array(
    itemsOf(data) ? vector : { type: isNumeric(vector.type) && vector.type.masked ? UNKNOWN_TYPE : vector.type },
    rows,
    call,
  );
}

function arange(call: Call): Value {
  const given = call.positional.map(({ value }) => value);
  const [start = 0, stop, step = 1] = (given.length === 1 ? [int(0), ...given] : given).map(
    (each) => numberOf(each) ?? Number.NaN,
  );
  const type = given.every(({ kind }) => kind === "int")
    ? PANDAS_INT64
    : given.some(({ kind }) => kind === "float")
      ? PANDAS_FLOAT64
      : UNKNOWN_TYPE;
  const count =
    call.keywords.has("step") || call.keywords.has("stop") ? undefined : ((stop ?? Number.NaN) - start) / step;
  return array({ type: asked(call, 3, type), full: true }, counted(count), call);
}

function choose(options: readonly Value[], call: Call): PandasType {
  const types = options.map((option) => operandOf(option, call.context).type);
  if (types.every(isText)) return textType(call.context);
  const wide = types.every((type) => isNumeric(type) && !type.masked && (type.kind === "bool" || type.bits === 64));
  return wide ? types.reduce(commonType) : UNKNOWN_TYPE;
}

/** A function of each value, which keeps a series a series. */
function elementWise(result: (type: PandasType) => PandasType): Maker {
  return (call) => {
    const given = call.get(0) ?? UNKNOWN;
    return given instanceof Series ? given.holding({ type: result(given.vector.type) }, call.nameSite) : UNKNOWN;
  };
}

const toFloat = elementWise((type) =>
  type.kind === "float"
    ? type
    : type.kind === "int" && type.bits >= 32
      ? { kind: "float", bits: 64, masked: type.masked }
      : UNKNOWN_TYPE,
);
const sameNumber = elementWise((type) => (isNumeric(type) ? type : UNKNOWN_TYPE));
const draws =
  (type: PandasType, position: number): Maker =>
  (call) =>
    sized(asked(call, -1, type), call.get(position, "size"), call);
const filledWith = (call: Call): Value => sized(asked(call, 1, PANDAS_FLOAT64), call.get(0, "shape") ?? UNKNOWN, call);
const byDimensions: Maker = (call) =>
  sized(
    PANDAS_FLOAT64,
    call.positional.length === 0 ? undefined : list(call.positional.map(({ value }) => value)),
    call,
  );

const RANDOM: Record<string, Maker> = {
  rand: byDimensions,
  randn: byDimensions,
  random: draws(PANDAS_FLOAT64, 0),
  random_sample: draws(PANDAS_FLOAT64, 0),
  standard_normal: draws(PANDAS_FLOAT64, 0),
  exponential: draws(PANDAS_FLOAT64, 1),
  normal: draws(PANDAS_FLOAT64, 2),
  uniform: draws(PANDAS_FLOAT64, 2),
  lognormal: draws(PANDAS_FLOAT64, 2),
  gamma: draws(PANDAS_FLOAT64, 2),
  beta: draws(PANDAS_FLOAT64, 2),
  randint: draws(PANDAS_INT64, 2),
  integers: draws(PANDAS_INT64, 2),
  binomial: draws(PANDAS_INT64, 2),
  poisson: draws(PANDAS_INT64, 1),
  choice: (call) => {
    const from = call.get(0, "a") ?? UNKNOWN;
    const type =
      from.kind === "int"
        ? PANDAS_INT64
        : from instanceof Series
          ? from.vector.type
          : arrayType(call.context.iterate(from).items, call).type;
    return sized(type, call.get(1, "size"), call);
  },
};

class Generator extends Model {
  override attribute(name: string): Value | undefined {
    const draw = lookUp(RANDOM, name);
    return draw && new Native(name, draw);
  }
}

/** `np.int32`, which is a dtype, and makes a number when it is called. */
class ScalarType extends Dtype {
  override call(call: Call): Value | undefined {
    const { type } = this;
    if (type.kind === "float" && type.bits === 64) return float(numberOf(call.get(0)));
    // Spark types a Python integer by its size and NumPy's by its class, so the value is left out.
    return type.kind === "int" && type.bits === 64 && type.signed ? int() : undefined;
  }
}

const SCALAR_TYPES = "int8 int16 int32 int64 uint8 uint16 uint32 uint64 float16 float32 float64".split(" ");

const NUMPY = moduleOf({
  ...Object.fromEntries(SCALAR_TYPES.map((name) => [name, new ScalarType(parsePandasType(name, 2))])),
  ...Object.fromEntries("sqrt log log1p log2 log10 exp sin cos tan".split(" ").map((name) => [name, toFloat])),
  ...Object.fromEntries("abs absolute round".split(" ").map((name) => [name, sameNumber])),
  ...Object.fromEntries(
    "floor ceil".split(" ").map((name) => [name, elementWise((type) => (type.kind === "float" ? type : UNKNOWN_TYPE))]),
  ),
  ...Object.fromEntries("mean sum min max median std".split(" ").map((name) => [name, () => UNKNOWN])),
  number: () => UNKNOWN,
  bool_: new ScalarType(PANDAS_BOOL),
  nan: float(Number.NaN),
  NaN: float(Number.NaN),
  inf: float(Infinity),
  pi: float(Math.PI),
  dtype: (call) => new Dtype(dtypeOf(call.get(0), call.context)),
  array: makeArray,
  asarray: makeArray,
  arange,
  zeros: filledWith,
  ones: filledWith,
  empty: filledWith,
  full: (call) =>
    sized(
      asked(call, 2, arrayType([call.get(1, "fill_value") ?? UNKNOWN], call).type),
      call.get(0, "shape") ?? UNKNOWN,
      call,
    ),
  linspace: (call) => sized(asked(call, 5, PANDAS_FLOAT64), call.get(2, "num") ?? int(50), call),
  isnan: elementWise(() => PANDAS_BOOL),
  repeat: repeated,
  tile: repeated,
  where: (call) => {
    const options = call.positional.slice(1).map(({ value }) => value);
    return options.length === 2
      ? array({ type: choose(options, call) }, rowsOf(call.get(0) ?? UNKNOWN, call.context), call)
      : UNKNOWN;
  },
  select: (call) => {
    const options = [...(itemsOf(call.get(1, "choicelist")) ?? [UNKNOWN]), call.get(2, "default") ?? int(0)];
    return array({ type: choose(options, call) }, UNKNOWN_ROWS, call);
  },
});

function repeated(call: Call): Value {
  const given = call.get(0) ?? UNKNOWN;
  const source = makeArray(call.withPositional([{ value: isScalar(given) ? list([given]) : given, site: call.site }]));
  if (!(source instanceof Series) || isSequence(call.get(1))) return UNKNOWN;
  return array(
    withRowsChanged(source.vector),
    counted((source.len() ?? Number.NaN) * (numberOf(call.get(1, "repeats", "reps")) ?? Number.NaN)),
    call,
  );
}

export const NUMPY_LIBRARY: Library = {
  // The rest of NumPy leaves frames as they are.
  numpy: {
    names: NUMPY.names,
    member: (name, context) => NUMPY.member(name, context) ?? (name === "random" ? undefined : HARMLESS),
  },
  "numpy.random": moduleOf({ ...RANDOM, default_rng: () => new Generator(), RandomState: () => new Generator() }),
};
