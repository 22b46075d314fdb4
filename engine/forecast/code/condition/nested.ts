import { quotedName } from "../../../schema/quoting";
import { isSparkInteger } from "../../../schema/spark-type";
import { commonType } from "./common-type";
import {
  call,
  cast,
  constantText,
  INT,
  infix,
  operand,
  refuse,
  refuseTypes,
  type Term,
  type Translation,
  withItsNaNs,
} from "./term";

function field(value: Term, key: Term): Term {
  const wanted = constantText(key, "a field's name").toLowerCase();
  const fields = value.type.kind === "struct" ? value.type.fields : [];
  const [found, other] = fields.filter(({ name }) => name.toLowerCase() === wanted);
  if (!found || other) return refuse(`Spark cannot tell which field "${key.literal}" is`);
  const from = value.from?.map((values) => values.field(found.name, fields.indexOf(found)));
  return withItsNaNs({ sql: `${operand(value)}.${quotedName(found.name)}`, type: found.type, from });
}

/** DuckDB counts a list's items from 1, and gives null for one that is not there. */
function item(value: Term, key: Term): Term {
  const { type } = value;
  if (type.kind === "struct") return field(value, key);
  if (type.kind === "map" && type.key.kind === "string" && key.type.kind === "string")
    return { ...call("try_element_at", [value, key], type.value), from: value.from?.map((each) => each.value()) };
  if (type.kind !== "array" || !isSparkInteger(key.type)) return refuseTypes("[]", [value, key]);
  const place = Number(key.literal) ? cast(key, INT).sql : `nullif(${cast(key, INT).sql}, 0)`;
  return { ...call("try_element_at", [value, place], type.element), from: value.from?.map((each) => each.element()) };
}

/** `array_contains` gives null if a list has nulls and no match, and DuckDB false. */
function contains(list: Term, value: Term): Term {
  if (list.type.kind !== "array") return refuseTypes("contains", [list]);
  const element: Term = { sql: "", type: list.type.element };
  const [[same, sought]] = commonType([element, value], "contains") as [[Term, Term], unknown];
  if (same !== element || sought.type.kind === "void") refuseTypes("contains", [list, value]);
  return infix(">", [call("array_position", [list, sought], INT), { sql: "0", type: INT }]);
}

/** Without ANSI mode, Spark's `size` gives -1 for null. */
function size(value: Term): Term {
  if (value.type.kind === "map") return call("array_size", [`map_keys(${value.sql})`], INT);
  return value.type.kind === "array" ? call("array_size", [value], INT) : refuseTypes("len", [value]);
}

/** By name, the functions whose first argument is a list, a map or a struct. */
export const NESTED_FUNCTIONS: Record<string, Translation> = {
  ".": item,
  "[]": item,
  struct_extract: field,
  list_extract: item,
  list_element: item,
  array_extract: item,
  len: size,
  length: size,
  array_length: (value, ...rest) => (rest.length > 0 ? refuseTypes("array_length", rest) : size(value)),
  cardinality: size,
  contains,
  list_contains: contains,
  list_has: contains,
  array_contains: contains,
  array_has: contains,
};
