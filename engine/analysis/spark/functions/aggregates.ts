import { DAY_TO_SECOND, isSparkInteger, type SparkType, sparkArray, sparkField } from "../../../schema/spark-type";
import { sqlText } from "../expressions/expression";
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DOUBLE,
  decimal,
  FLOAT,
  INT,
  isInterval,
  isUnknownOrOpaque,
  STRING,
  TINYINT,
  UNTYPED,
  YEAR_TO_MONTH,
} from "../types/basic";
import { commonType } from "../types/coercion";
import { first, firstAsNumber, showing, textOrBytes, unnamed } from "./rules";
import type { FunctionTable, Invocation } from "./signature";

function sum(call: Invocation): SparkType {
  const type = call.type();
  if (isUnknownOrOpaque(type) || isInterval(type)) return type;
  if (type.kind === "decimal") return decimal(type.precision + 10, type.scale);
  return isSparkInteger(type) ? BIGINT : DOUBLE;
}

/** The type of a value that lies between others. */
function interpolated(call: Invocation): SparkType {
  const type = call.type();
  if (isUnknownOrOpaque(type) || type.kind === "time") return UNTYPED;
  if (type.kind === "daytime") return DAY_TO_SECOND;
  return type.kind === "yearmonth" ? YEAR_TO_MONTH : DOUBLE;
}

function average(call: Invocation): SparkType {
  const type = call.type();
  return type.kind === "decimal" ? decimal(type.precision + 4, type.scale + 4) : interpolated(call);
}

function perPercentage(rule: (call: Invocation) => SparkType): (call: Invocation) => SparkType {
  return (call) => {
    if (isUnknownOrOpaque(call.type(1))) return UNTYPED;
    return call.type(1).kind === "array" ? sparkArray(rule(call)) : rule(call);
  };
}

function mode(call: Invocation): string | undefined {
  if (call.args.length === 1 || call.at(1).constant === false) return sqlText`mode(${call.text()})`;
  return call.at(1).constant === true ? sqlText`mode() WITHIN GROUP (ORDER BY ${call.text()} DESC)` : undefined;
}

export const AGGREGATES: FunctionTable = {
  "count(col, *cols)": { type: BIGINT, nulls: "never" },
  "count_if(col)": { type: BIGINT, nulls: "never" },
  "approx_count_distinct(col, rsd?)": { type: BIGINT, nulls: "never", shown: showing(1) },
  "sum try_sum(col)": sum,
  "avg mean try_avg(col)": average,
  "min max(col)": first,
  "first last(col, ignorenulls?)": { type: first, shown: showing(1) },
  "first_value last_value any_value(col, ignoreNulls?)": { type: first, shown: showing(1) },
  "min_by max_by(col, ord, k?)": (call) => (call.args.length > 2 ? sparkArray(call.type()) : call.type()),
  "mode(col, deterministic?)": { type: first, shown: mode },
  "median(col)": interpolated,
  "percentile(col, percentage, frequency=1)": perPercentage(interpolated),
  "percentile_approx approx_percentile(col, percentage, accuracy=10000)": perPercentage(firstAsNumber),
  "std stddev stddev_pop stddev_samp variance var_pop var_samp skewness kurtosis product(col)": DOUBLE,
  "corr covar_pop covar_samp(col1, col2)": DOUBLE,
  "regr_avgx regr_avgy(y, x)": (call) =>
    call.types().some((type) => isUnknownOrOpaque(type) || type.kind === "decimal") ? UNTYPED : DOUBLE,
  "regr_intercept regr_r2 regr_slope regr_sxx regr_sxy regr_syy(y, x)": DOUBLE,
  "regr_count(y, x)": BIGINT,
  "collect_list collect_set(col)": { type: (call) => sparkArray(call.type()), nulls: "never" },
  "array_agg(col)": {
    type: (call) => sparkArray(call.type()),
    shown: "collect_list",
  },
  "collect_union(col)": first,
  "listagg string_agg(col, $delimiter=NULL)": textOrBytes,
  "bool_and bool_or every some any(col)": BOOLEAN,
  "bit_and bit_or bit_xor(col)": (call) => (isSparkInteger(call.type()) ? call.type() : UNTYPED),
  "histogram_numeric(col, nBins)": (call) =>
    sparkArray({ kind: "struct", fields: [sparkField("x", firstAsNumber(call)), sparkField("y", DOUBLE)] }),
  "grouping(col)": TINYINT,
  "grouping_id(*cols)": BIGINT,
  "bitmap_construct_agg bitmap_or_agg bitmap_and_agg(col)": BINARY,
  "schema_of_variant_agg(v)": STRING,
  "vector_avg vector_sum(col)": sparkArray(FLOAT),
};

export const WINDOW_FUNCTIONS: FunctionTable = {
  "row_number()": INT,
  "rank()": { type: INT, shown: "RANK" },
  "dense_rank()": { type: INT, shown: "DENSE_RANK" },
  "percent_rank()": { type: DOUBLE, shown: "PERCENT_RANK" },
  "cume_dist()": DOUBLE,
  "ntile(n)": INT,
  "lag lead(col, offset=1, $default=NULL)": (call) =>
    call.type().kind === "void" ? commonType([call.type(2)], call.environment) : call.type(),
  "nth_value(col, offset, ignoreNulls?)": { type: first, shown: unnamed },
  "counter_diff(value, startTime?)": { type: first, shown: unnamed },
};
