import { type SparkField, type SparkType, sparkArray, sparkField, sparkMap } from "../../../schema/spark-type";
import { sqlList, sqlText, type TypedExpression } from "../expressions/expression";
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  elementOf,
  INT,
  isDatetime,
  isUnknownOrOpaque,
  keyOf,
  STRING,
  UNTYPED,
  valueOfMap,
} from "../types/basic";
import { commonType } from "../types/coercion";
import { applied, common, first, showing, unnamed } from "./rules";
import type { FunctionTable, Invocation } from "./signature";

function structOf(fields: readonly (SparkField | undefined)[]): SparkType {
  return fields.every((field) => field !== undefined) ? { kind: "struct", fields: [...fields] } : UNTYPED;
}

/** The field that an argument becomes: named after itself, or else after its place. */
function fieldFor(argument: TypedExpression, type: SparkType, byPlace: string): SparkField | undefined {
  if (argument.spread || argument.name === null || (argument.name === undefined && argument.field === null))
    return undefined;
  return sparkField(argument.name ?? argument.field ?? byPlace, type);
}

export function struct(call: Invocation): SparkType {
  return structOf(call.args.map((argument, index) => fieldFor(argument, argument.type, `col${index + 1}`)));
}

function zipped(call: Invocation): SparkType {
  return sparkArray(structOf(call.args.map((each, index) => fieldFor(each, elementOf(each.type), String(index)))));
}

function alternate(call: Invocation, start: 0 | 1): TypedExpression[] {
  return call.args.filter((_, index) => index % 2 === start);
}

function namedStruct(call: Invocation): SparkType {
  const values = alternate(call, 1);
  return structOf(
    alternate(call, 0).map(({ constant }, index) =>
      typeof constant === "string" ? sparkField(constant, values[index]?.type ?? UNTYPED) : undefined,
    ),
  );
}

function map(call: Invocation): SparkType {
  if (call.args.some((argument) => argument.spread)) return sparkMap(UNTYPED, UNTYPED);
  const side = (start: 0 | 1): SparkType =>
    commonType(
      alternate(call, start).map(({ type }) => type),
      call.environment,
    );
  return sparkMap(side(0), side(1));
}

function concatenated(call: Invocation): SparkType {
  const types = call.types();
  if (types.some((type) => type.kind === "array")) return common(call);
  if (types.length > 0 && types.every((type) => type.kind === "binary")) return BINARY;
  return types.length > 0 && types.every((type) => isUnknownOrOpaque(type) || type.kind === "binary")
    ? UNTYPED
    : STRING;
}

function withElement(index: number): (call: Invocation) => SparkType {
  return (call) => sparkArray(commonType([elementOf(call.type()), call.type(index)], call.environment.withoutAnsi()));
}

function item(call: Invocation): SparkType {
  return call.type().kind === "map" ? valueOfMap(call.type()) : elementOf(call.type());
}

function keyAndValue(call: Invocation): SparkType[] {
  return [keyOf(call.type()), valueOfMap(call.type())];
}

function elementAndIndex(call: Invocation): SparkType[] {
  return [elementOf(call.type()), INT];
}

export const COLLECTION_FUNCTIONS: FunctionTable = {
  "array(*cols)": { type: (call) => sparkArray(common(call)), nulls: "never" },
  "struct(*cols)": { type: struct, nulls: "never" },
  "named_struct(*cols)": namedStruct,
  "map(*cols)": map,
  "concat(*cols)": concatenated,
  "reverse(col)": (call) => {
    const type = call.type();
    if (type.kind === "binary") return call.environment.since("4.2") ? type : STRING;
    return type.kind === "array" || isUnknownOrOpaque(type) ? type : STRING;
  },
  "size cardinality array_size(col)": INT,
  "array_contains(col, $value)": BOOLEAN,
  "map_contains_key(col, $value)": {
    type: BOOLEAN,
    shown: (call) =>
      call.python && !call.environment.since("4.0")
        ? sqlText`array_contains(map_keys(${call.text(0)}), ${call.text(1)})`
        : applied(call.name, call.args),
  },
  "arrays_overlap(a1, a2)": BOOLEAN,
  "array_position(col, $value)": BIGINT,
  "array_join(col, $delimiter, $null_replacement?)": STRING,
  "array_distinct array_compact(col)": first,
  "shuffle(col, seed?)": { type: first, shown: showing(1) },
  "sort_array(col, asc=true)": first,
  "slice(x, start, length)": first,
  "array_remove(col, $element)": withElement(1),
  "array_append array_prepend(col, $value)": withElement(1),
  "array_insert(arr, pos, $value)": withElement(2),
  "array_union array_intersect array_except(col1, col2)": common,
  "array_max array_min flatten(col)": (call) => elementOf(call.type()),
  "array_repeat(col, count)": (call) => sparkArray(call.type()),
  "arrays_zip(*cols)": zipped,
  "sequence(start, stop, step?)": (call) =>
    sparkArray(commonType(call.types().slice(0, isDatetime(call.type()) ? 2 : 3), call.environment)),
  "element_at(col, $extraction)": item,
  "try_element_at(col, extraction)": item,
  "get(col, index)": item,
  "map_keys(col)": (call) => sparkArray(keyOf(call.type())),
  "map_values(col)": (call) => sparkArray(valueOfMap(call.type())),
  "map_entries(col)": (call) =>
    sparkArray(structOf([sparkField("key", keyOf(call.type())), sparkField("value", valueOfMap(call.type()))])),
  "map_from_arrays(col1, col2)": (call) => sparkMap(elementOf(call.type(0)), elementOf(call.type(1))),
  "map_from_entries(col)": (call) => {
    const entry = elementOf(call.type());
    const [key, value] = entry.kind === "struct" ? entry.fields : [];
    return sparkMap(key?.type ?? UNTYPED, value?.type ?? UNTYPED);
  },
  "map_concat(*cols)": (call) => (call.args.length > 0 ? common(call) : sparkMap(STRING, STRING)),

  "transform(col, f)": { type: (call) => sparkArray(call.type(1)), lambda: elementAndIndex },
  "filter(col, f)": { type: first, lambda: elementAndIndex },
  "exists forall(col, f)": { type: BOOLEAN, lambda: elementAndIndex },
  "array_sort(col, comparator?)": {
    type: first,
    lambda: (call) => [elementOf(call.type()), elementOf(call.type())],
    shown: (call) => (call.args.length > 1 ? applied(call.name, call.args) : unnamed(call)),
  },
  "aggregate reduce(col, initialValue, merge, finish?)": {
    type: (call) => call.type(call.args.length > 3 ? 3 : 1),
    lambda: (call) => [call.type(1), elementOf(call.type())],
    shown: (call) => {
      const finish = call.args.length > 3 ? "" : ", lambdafunction(namedlambdavariable(), namedlambdavariable())";
      return sqlText`${call.name}(${sqlList(call.args)}${finish})`;
    },
  },
  "zip_with(left, right, f)": {
    type: (call) => sparkArray(call.type(2)),
    lambda: (call) => [elementOf(call.type(0)), elementOf(call.type(1))],
  },
  "map_filter(col, f)": { type: first, lambda: keyAndValue },
  "transform_keys(col, f)": { type: (call) => sparkMap(call.type(1), valueOfMap(call.type())), lambda: keyAndValue },
  "transform_values(col, f)": { type: (call) => sparkMap(keyOf(call.type()), call.type(1)), lambda: keyAndValue },
  "map_zip_with(col1, col2, f)": {
    type: (call) => sparkMap(commonType([keyOf(call.type(0)), keyOf(call.type(1))], call.environment), call.type(2)),
    lambda: (call) => [...keyAndValue(call), valueOfMap(call.type(1))],
  },
};
