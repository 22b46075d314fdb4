import { type SparkType, sparkArray } from "../../../schema/spark-type";
import { BIGINT, BINARY, DOUBLE, FLOAT, isUnknownOrOpaque, STRING, UNTYPED } from "../types/basic";
import { applied } from "./rules";
import type { FunctionTable, Invocation } from "./signature";

function perRank(type: SparkType): (call: Invocation) => SparkType {
  return (call) =>
    isUnknownOrOpaque(call.type(1)) ? UNTYPED : call.type(1).kind === "array" ? sparkArray(type) : type;
}

/** The names of a family of functions, such as `kll_sketch_agg_bigint`. */
function family(suffixes: string[], ...stems: string[]): string {
  return stems.flatMap((stem) => suffixes.map((suffix) => `${stem}_${suffix}`)).join(" ");
}

const kll = family.bind(null, ["bigint", "double", "float"]);
const tuple = family.bind(null, ["double", "integer"]);

export const SKETCH_AGGREGATES: FunctionTable = {
  "count_min_sketch(col, eps, confidence, seed?)": {
    type: BINARY,
    shown: (call) => (call.args.length > 3 ? applied(call.name, call.args) : undefined),
  },
  "hll_sketch_agg(col, lgConfigK=12)": BINARY,
  "hll_union_agg(col, allowDifferentLgConfigK=false)": BINARY,
  "theta_sketch_agg theta_union_agg(col, lgNomEntries=12)": BINARY,
  "theta_intersection_agg(col)": BINARY,
  [`${kll("kll_sketch_agg", "kll_merge_agg")}(col, k?)`]: BINARY,
  [`${tuple("tuple_sketch_agg")}(key, summary, lgNomEntries=12, $mode=sum)`]: BINARY,
  [`${tuple("tuple_union_agg")}(col, lgNomEntries=12, $mode=sum)`]: BINARY,
  [`${tuple("tuple_intersection_agg")}(col, $mode=sum)`]: BINARY,
};

export const SKETCH_FUNCTIONS: FunctionTable = {
  "hll_sketch_estimate theta_sketch_estimate(col)": BIGINT,
  "hll_union(col1, col2, allowDifferentLgConfigK=false)": BINARY,
  "theta_union(col1, col2, lgNomEntries=12)": BINARY,
  "theta_difference theta_intersection(col1, col2)": BINARY,
  [`${kll("kll_sketch_get_n")}(col)`]: BIGINT,
  [`${kll("kll_sketch_to_string")}(col)`]: STRING,
  [`${kll("kll_sketch_merge")}(left, right)`]: BINARY,
  [`${kll("kll_sketch_get_rank")}(sketch, quantile)`]: perRank(DOUBLE),
  "kll_sketch_get_quantile_bigint(sketch, rank)": perRank(BIGINT),
  "kll_sketch_get_quantile_double(sketch, rank)": perRank(DOUBLE),
  "kll_sketch_get_quantile_float(sketch, rank)": perRank(FLOAT),
  [`${tuple("tuple_sketch_estimate", "tuple_sketch_theta")}(col)`]: DOUBLE,
  "tuple_sketch_summary_double(col, $mode=sum)": DOUBLE,
  "tuple_sketch_summary_integer(col, $mode=sum)": BIGINT,
  [`${tuple("tuple_difference", "tuple_difference_theta")}(col1, col2)`]: BINARY,
  [`${tuple("tuple_intersection", "tuple_intersection_theta")}(col1, col2, $mode=sum)`]: BINARY,
  [`${tuple("tuple_union", "tuple_union_theta")}(col1, col2, lgNomEntries=12, $mode=sum)`]: BINARY,
};
