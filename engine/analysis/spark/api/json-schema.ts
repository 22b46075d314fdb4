import { type SparkType, sparkArray, sparkMap } from "../../../schema/spark-type";
import type { Value } from "../../core/value";
import { boolOf, entriesOf, itemsOf, textOf } from "../../core/values";
import { typeFromDdl, UNTYPED } from "../types/basic";

const MAX_DEPTH = 20;

function entry(value: Value | undefined, key: string): Value | undefined {
  return entriesOf(value)?.find(([name]) => textOf(name) === key)?.[1];
}

/** The type that `StructType.fromJson` reads from a dict. */
export function typeFromJson(value: Value | undefined, depth = 0): SparkType {
  const name = textOf(value);
  if (name !== undefined) return typeFromDdl(name);
  if (depth > MAX_DEPTH) return UNTYPED;
  const part = (owner: Value | undefined, key: string): SparkType => typeFromJson(entry(owner, key), depth + 1);
  const kind = textOf(entry(value, "type"));
  if (kind === "array") return sparkArray(part(value, "elementType"));
  if (kind === "map") return sparkMap(part(value, "keyType"), part(value, "valueType"));
  const fields = itemsOf(entry(value, "fields"))?.map((field) => {
    const fieldName = textOf(entry(field, "name"));
    const nullable = boolOf(entry(field, "nullable")) !== false;
    return fieldName === undefined ? undefined : { name: fieldName, type: part(field, "type"), nullable };
  });
  return fields?.every((field) => field !== undefined) ? { kind: "struct", fields } : UNTYPED;
}
