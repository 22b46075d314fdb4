import type { DuckDBBlobValue, DuckDBListValue, DuckDBStructValue, DuckDBValue } from "@duckdb/node-api";
import type { Shape } from "../values/shape";
import { type Member, objectJson, variantJson, variantMembers } from "../values/variant";
import { formatJson } from "./cell-text";

/** The field of this name that is set. Files that shred a variant differently each have their own `typed_value`. */
function part(group: DuckDBValue, shape: Shape, name: string): { value: DuckDBValue; shape: Shape } | undefined {
  if (group === null || shape.kind !== "struct") return undefined;
  const { entries } = group as DuckDBStructValue;
  const field = shape.fields.find((each) => each.name === name && entries[each.stored] !== null);
  return field && { value: entries[field.stored] ?? null, shape: field.shape };
}

function bytesOf(group: DuckDBValue, shape: Shape, name: string): Buffer | undefined {
  const bytes = (part(group, shape, name)?.value as DuckDBBlobValue | undefined)?.bytes;
  return bytes && Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

/** Joins a group's `value` and `typed_value`. Undefined for a field that the object does not have. */
function groupJson(group: DuckDBValue, shape: Shape, metadata: Buffer): string | undefined {
  const encoded = bytesOf(group, shape, "value");
  const typed = part(group, shape, "typed_value");
  if (typed === undefined) return encoded && variantJson(encoded, metadata);
  if (typed.shape.kind === "list") {
    const { element } = typed.shape;
    return `[${(typed.value as DuckDBListValue).items.map((item) => groupJson(item, element, metadata) ?? "null")}]`;
  }
  if (typed.shape.kind !== "struct") return formatJson(typed.value, typed.shape);
  const { entries } = typed.value as DuckDBStructValue;
  const members = typed.shape.fields.flatMap((field): Member[] => {
    const json = groupJson(entries[field.stored] ?? null, field.shape, metadata);
    return json === undefined ? [] : [[field.name, json]];
  });
  const others = encoded ? variantMembers(encoded, metadata) : [];
  return objectJson([...members, ...others]);
}

/** A plain or shredded VARIANT as JSON. One that cannot be decoded is shown as stored, so that nothing is lost. */
export function formatVariant(value: DuckDBValue, shape: Shape): string {
  try {
    return groupJson(value, shape, bytesOf(value, shape, "metadata") ?? Buffer.alloc(0)) ?? "null";
  } catch (error) {
    if (error instanceof RangeError) return formatJson(value, shape);
    throw error;
  }
}
