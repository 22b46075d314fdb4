import { type SparkField, type SparkType, sparkArray, sparkField, sparkMap, UNKNOWN } from "../../schema/spark-type";

/**
 * PySpark's rule for values of two types in one column: a string absorbs any other scalar, and nested types merge by
 * part.
 */

type Merge = (a: SparkType, b: SparkType) => SparkType | undefined;

function isAtomic({ kind }: SparkType): boolean {
  return kind !== "array" && kind !== "map" && kind !== "struct";
}

function mergeFields(a: readonly SparkField[], b: readonly SparkField[], merge: Merge): SparkType | undefined {
  const others = new Map(b.map(({ name, type }) => [name, type]));
  const fields: SparkField[] = [];
  for (const { name, type } of a) {
    const merged = merge(type, others.get(name) ?? { kind: "void" });
    if (!merged) return undefined;
    fields.push(sparkField(name, merged));
  }
  const names = new Set(a.map(({ name }) => name));
  return { kind: "struct", fields: [...fields, ...b.filter(({ name }) => !names.has(name))] };
}

/** Merges the outer types, and leaves their parts to `merge`. */
function mergeWith(a: SparkType, b: SparkType, merge: Merge): SparkType | undefined {
  if (a === b || b.kind === "void") return a;
  if (a.kind === "void") return b;
  if (a.kind === "string" || b.kind === "string") return isAtomic(a) && isAtomic(b) ? { kind: "string" } : undefined;
  if (a.kind === "struct" && b.kind === "struct") return mergeFields(a.fields, b.fields, merge);
  if (a.kind === "array" && b.kind === "array") {
    const element = merge(a.element, b.element);
    return element && sparkArray(element);
  }
  if (a.kind === "map" && b.kind === "map") {
    const [key, value] = [merge(a.key, b.key), merge(a.value, b.value)];
    return key && value && sparkMap(key, value);
  }
  return a.kind === b.kind ? a : undefined;
}

/** Undefined if PySpark raises. */
export function mergeTypes(a: SparkType, b: SparkType): SparkType | undefined {
  return a.kind === "unknown" || b.kind === "unknown" ? UNKNOWN : mergeWith(a, b, mergeTypes);
}

/** The type if PySpark does not raise. A part that cannot merge is unknown, and the other parts keep their types. */
export function mergeTypesOrUnknown(a: SparkType, b: SparkType): SparkType {
  return mergeWith(a, b, mergeTypesOrUnknown) ?? UNKNOWN;
}
