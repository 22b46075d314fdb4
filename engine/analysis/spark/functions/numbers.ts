import { type SparkType, sparkArray } from "../../../schema/spark-type";
import { sqlText } from "../expressions/expression";
import { roundedDecimal } from "../types/arithmetic";
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DOUBLE,
  decimal,
  FLOAT,
  INT,
  isUnknownOrOpaque,
  STRING,
  TINYINT,
  UNTYPED,
} from "../types/basic";
import { asDecimal } from "../types/coercion";
import { applied, arithmetic, common, first, firstAsNumber, shifted, unnamed, upperCase } from "./rules";
import type { FunctionTable, Invocation } from "./signature";

function rounded(call: Invocation): SparkType {
  const type = firstAsNumber(call);
  if (type.kind !== "decimal") return type;
  const places = call.args.length > 1 ? call.number(1) : 0;
  return places === undefined ? UNTYPED : roundedDecimal(type, places);
}

function floorOrCeiling(call: Invocation): SparkType {
  const type = firstAsNumber(call);
  if (isUnknownOrOpaque(type)) return UNTYPED;
  if (call.args.length === 1) {
    if (type.kind !== "decimal") return BIGINT;
    return type.scale === 0 ? type : roundedDecimal(type, 0);
  }
  const places = call.number(1);
  if (places === undefined || call.type().kind === "string" || call.type().kind === "void") return UNTYPED;
  return roundedDecimal(asDecimal(type) ?? (type.kind === "float" ? decimal(14, 7) : decimal(30, 15)), places);
}

export const NUMBER_FUNCTIONS: FunctionTable = {
  "acos acosh asin asinh atan atanh cbrt cos cosh cot csc sec sin sinh tan tanh(col)": {
    type: DOUBLE,
    shown: upperCase,
  },
  "degrees radians exp expm1 log10 log1p log2 signum sqrt(col)": { type: DOUBLE, shown: upperCase },
  "atan2 hypot power(col1, col2)": { type: DOUBLE, shown: upperCase },
  "pow(col1, col2)": DOUBLE,
  "e pi()": { type: DOUBLE, shown: upperCase, nulls: "never" },
  "ln rint sign(col)": DOUBLE,
  "log($arg1, arg2?)": {
    type: DOUBLE,
    shown: (call) => (call.args.length > 1 ? upperCase(call) : sqlText`LOG(E(), ${call.text()})`),
  },
  "abs(col)": { type: firstAsNumber, nulls: "any" },
  "negative(col)": { type: firstAsNumber, nulls: "any" },
  "positive(col)": { type: firstAsNumber, shown: (call) => sqlText`(+ ${call.text()})` },
  "round bround(col, scale=0)": { type: rounded, nulls: "any" },
  "ceil floor(col, scale?)": {
    type: floorOrCeiling,
    shown: (call) => (call.args.length > 1 ? applied(call.name, call.args) : upperCase(call)),
  },
  "ceiling(col, scale?)": floorOrCeiling,
  "factorial(col)": BIGINT,
  "pmod mod(dividend, divisor)": arithmetic("%"),
  "try_add(left, right)": arithmetic("+"),
  "try_subtract(left, right)": arithmetic("-"),
  "try_multiply(left, right)": arithmetic("*"),
  "try_divide(left, right)": arithmetic("/"),
  "try_mod(left, right)": arithmetic("%"),
  "greatest least(*cols)": { type: common, nulls: "all" },
  "nanvl(col1, col2)": (call) => {
    if (call.types().some(isUnknownOrOpaque)) return UNTYPED;
    return call.type().kind === "float" && ["float", "void"].includes(call.type(1).kind) ? FLOAT : DOUBLE;
  },
  "isnan(col)": { type: BOOLEAN, nulls: "never" },
  "rand randn random(seed?)": {
    type: DOUBLE,
    nulls: "never",
    shown: (call) =>
      call.args.length === 0 && call.python
        ? undefined
        : applied(call.name === "random" ? "rand" : call.name, call.args),
  },
  "uniform(min, max, seed?)": {
    type: (call) => (call.type(0).kind === "int" && call.type(1).kind === "int" ? INT : UNTYPED),
    shown: (call) => (call.args.length > 2 ? applied(call.name, call.args) : unnamed(call)),
  },
  "width_bucket(v, min, max, numBucket)": BIGINT,
  "bin hex(col)": STRING,
  "unhex(col)": BINARY,
  "conv(col, fromBase, toBase)": STRING,
  "shiftleft shiftright shiftrightunsigned(col, numBits)": shifted,
  "bit_count(col)": INT,
  "bit_get getbit(col, pos)": TINYINT,
  "bitmap_bit_position bitmap_bucket_number bitmap_count(col)": BIGINT,
  "vector_cosine_similarity vector_inner_product vector_l2_distance(left, right)": FLOAT,
  "vector_norm(vector, degree?)": { type: FLOAT, shown: unnamed },
  "vector_normalize(vector, degree?)": { type: sparkArray(FLOAT), shown: unnamed },
  "nullif(col1, col2)": first,
};
