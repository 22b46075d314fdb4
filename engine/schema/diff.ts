import { type ArrowType, formatArrowType } from "./arrow-type";
import { formatPandasType, type PandasType } from "./pandas-type";
import { formatSparkType, type SparkType, sparkParts } from "./spark-type";

/** A column or nested field, from Spark, pandas or Arrow. */
export interface DiffField {
  name: string;
  /** With `?` for what is unknown. */
  type: string;
  /** Equal ids under different names are a rename. Without ids, none is guessed. */
  id?: number;
  /** For a nested type: its kind, and what it holds. */
  nested?: { kind: string; fields: DiffField[] };
}

/** `path` leads from the column to the field, as in `items.element.id`. */
export type SchemaChange =
  | { change: "added" | "removed"; path: string; type: string }
  | { change: "renamed"; path: string; type: string; from: string }
  | { change: "retyped"; path: string; type: string; from: string }
  | { change: "reordered"; path: string };

export function sparkDiffField(name: string, type: SparkType, id?: number): DiffField {
  const parts = sparkParts(type);
  const nested =
    parts.length > 0 ? { kind: type.kind, fields: parts.map((part) => sparkDiffField(...part)) } : undefined;
  return { name, type: formatSparkType(type), id, nested };
}

export function pandasDiffField(name: string, type: PandasType, id?: number): DiffField {
  return { name, type: formatPandasType(type) ?? "?", id };
}

export function arrowDiffField(name: string, type: ArrowType): DiffField {
  const parts =
    type.kind === "struct"
      ? type.fields
      : type.kind === "list"
        ? [{ ...type.element, name: "element" }]
        : type.kind === "map"
          ? [type.key, type.value]
          : [];
  const kind = type.kind === "list" ? `${type.layout} list` : type.kind;
  const nested =
    parts.length > 0 ? { kind, fields: parts.map((part) => arrowDiffField(part.name, part.type)) } : undefined;
  return { name, type: formatArrowType(type), nested };
}

/** Maps each new field to its old field. A match by id (a rename) has priority over a match by name. */
function pair(before: readonly DiffField[], after: readonly DiffField[]): Map<DiffField, DiffField> {
  const pairs = new Map<DiffField, DiffField>();
  const taken = new Set<DiffField>();
  const keys: ((field: DiffField) => unknown)[] = [
    ({ id, name }) => id && `${id} ${name}`,
    ({ id }) => id,
    ({ name }) => name,
  ];
  for (const keyOf of keys) {
    const free = new Map<unknown, DiffField[]>();
    for (const field of before.filter((each) => !taken.has(each) && keyOf(each) !== undefined)) {
      free.set(keyOf(field), [...(free.get(keyOf(field)) ?? []), field]);
    }
    for (const field of after) {
      const old = pairs.has(field) ? undefined : free.get(keyOf(field))?.shift();
      if (old === undefined) continue;
      pairs.set(field, old);
      taken.add(old);
    }
  }
  return pairs;
}

/** What was removed, then the other changes in the order of the new schema. */
export function diffSchemas(before: readonly DiffField[], after: readonly DiffField[], within = ""): SchemaChange[] {
  const pathOf = ({ name }: DiffField): string => (within === "" ? name : `${within}.${name}`);
  const pairs = pair(before, after);
  const kept = new Set(pairs.values());
  const removed = before.filter((field) => !kept.has(field));
  const changes = after.flatMap((field): SchemaChange[] => {
    const [old, path, type] = [pairs.get(field), pathOf(field), field.type];
    if (old === undefined) return [{ change: "added", path, type }];
    const renamed: SchemaChange[] =
      old.name === field.name ? [] : [{ change: "renamed", path, type, from: pathOf(old) }];
    if (old.type === type) return renamed;
    const inner =
      old.nested && old.nested.kind === field.nested?.kind
        ? diffSchemas(old.nested.fields, field.nested.fields, path)
        : [];
    return [...renamed, ...(inner.length > 0 ? inner : [{ change: "retyped", path, type, from: old.type } as const])];
  });
  const order = before.filter((field) => kept.has(field));
  const moved = after.flatMap((field) => pairs.get(field) ?? []).some((old, place) => old !== order[place]);
  return [
    ...removed.map((field): SchemaChange => ({ change: "removed", path: pathOf(field), type: field.type })),
    ...changes,
    ...(moved ? [{ change: "reordered", path: within } as const] : []),
  ];
}

/** A change as a line of a diff: its sign, what changed, and its type. */
export function describeChange(each: SchemaChange): [sign: string, name: string, type: string] {
  switch (each.change) {
    case "added":
      return ["+", each.path, each.type];
    case "removed":
      return ["-", each.path, each.type];
    case "renamed":
      return ["!", `${each.from} → ${each.path}`, each.type];
    case "retyped":
      return ["!", each.path, `${each.from} → ${each.type}`];
    case "reordered":
      return ["!", each.path === "" ? "(order of columns)" : `(order within ${each.path})`, ""];
  }
}
