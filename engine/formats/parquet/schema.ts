import type { ArrowField, ArrowType } from "../../schema/arrow-type";
import type { ParquetColumn } from "../../schema/frame-schema";
import { Unreadable } from "../../storage/read-errors";
import { type Shape, storedName } from "../../values/shape";
import { LIMITS, TOO_DEEP } from "../limits";
import { restore, storageOf } from "./arrow-hints";
import { geospatialType, leafType, logicalId, readLeaf } from "./leaf-types";
import { Converted, type Element, Logical, Repetition } from "./spec";

/** A footer's schema, understood. */
export interface ParquetReading {
  columns: ParquetColumn[];
  fields: ParquetField[];
  /** The schema for a copy that DuckDB reads exactly. */
  elements: Element[];
  /** Whether it reads the file itself exactly too. */
  inPlace: boolean;
}

export interface ParquetField {
  name: string;
  stored: string;
  nullable: boolean;
  parquetType: ArrowType;
  type: ArrowType;
  shape: Shape;
  /** A list's element, a map's key and value, or a struct's fields. */
  children: ParquetField[];
  /** For a leaf: its place among a row group's chunks, and its entry in the footer. */
  leaf?: { index: number; element: Element };
}

interface Node {
  element: Element;
  /** Its entry in the rewritten schema. */
  copy: Element;
  children: Node[];
  leaf: number;
}

type Content = Omit<ParquetField, "name" | "stored" | "nullable">;

/** Names that DuckDB gives to columns of its own, or that a JavaScript object cannot take as a key. */
const RESERVED = /^(file_row_number|file_index|filename|rowid|__proto__|)$|[\0\ufffd]|^\ufeff/i;

function buildTree(elements: readonly Element[], renamed: boolean): { root: Node; copies: Element[] } {
  const copies: Element[] = [];
  let leaves = 0;
  const next = (position: number, depth: number): Node => {
    const element = elements[copies.length];
    if (element === undefined) throw new Unreadable("it is damaged: its schema is incomplete");
    // A list or map takes two levels here for each that a user sees.
    if (depth > 2 * LIMITS.nesting + 1) throw new Unreadable(TOO_DEEP);
    const { physical, width, repetition, children } = element;
    const copy: Element = {
      name: renamed ? storedName(position) : element.name,
      repetition,
      ...(children ? { children } : { physical, width }),
    };
    copies.push(copy);
    const node: Node = { element, copy, children: [], leaf: children || depth === 0 ? -1 : leaves++ };
    for (let index = 0; index < (children ?? 0); index++) node.children.push(next(index, depth + 1));
    return node;
  };
  return { root: next(0, 0), copies };
}

function asArrow(field: ParquetField, type: "type" | "parquetType"): ArrowField {
  return { name: field.name, type: field[type], nullable: field.nullable };
}

function isAnnotated({ element }: Node, logical: number, ...converted: number[]): boolean {
  return logicalId(element) === logical || converted.includes(element.converted ?? -1);
}

class SchemaReader {
  needsRewrite = false;
  readonly bareElements = new Set<Element>();

  constructor(private readonly bySpark: boolean) {}

  fields(nodes: readonly Node[], hints: readonly ArrowField[] | undefined, depth: number): ParquetField[] {
    const names = nodes.map((node) => node.element.name.toLowerCase());
    if (new Set(names).size < names.length || names.some((name) => RESERVED.test(name))) this.needsRewrite = true;
    const usable = hints?.length === nodes.length ? hints : undefined;
    return nodes.map((node, index) => this.field(node, usable?.[index]?.type, depth));
  }

  private field(node: Node, hint: ArrowType | undefined, depth: number): ParquetField {
    // Outside a list's annotation, a repeated field is a list of itself.
    if (node.element.repetition !== Repetition.REPEATED) return this.named(node, this.content(node, hint, depth));
    return this.named(
      node,
      this.list(hint, (item) => this.named(node, this.content(node, item, depth + 1))),
    );
  }

  private named({ element, copy }: Node, content: Content): ParquetField {
    return { name: element.name, stored: copy.name, nullable: element.repetition === Repetition.OPTIONAL, ...content };
  }

  private content(node: Node, hint: ArrowType | undefined, depth: number): Content {
    if (depth > LIMITS.nesting) throw new Unreadable(TOO_DEEP);
    if (node.leaf >= 0) return this.leaf(node, hint);
    const [inner, ...others] = node.children;
    if (inner?.element.repetition === Repetition.REPEATED && others.length === 0) {
      const isMap = isAnnotated(node, Logical.MAP, Converted.MAP, Converted.MAP_KEY_VALUE);
      if (isMap && inner.children.length === 2) return this.map(node, inner, hint, depth);
      // A map of keys alone is a list to pyarrow, and an error to DuckDB.
      if (isMap) this.needsRewrite = true;
      if (isMap || isAnnotated(node, Logical.LIST, Converted.LIST)) return this.annotatedList(node, inner, hint, depth);
    }
    if (node.element.logical !== undefined) this.needsRewrite = true;
    const storage = storageOf(hint);
    const children = this.fields(node.children, storage?.kind === "struct" ? storage.fields : undefined, depth + 1);
    const struct = (type: "type" | "parquetType"): ArrowType => ({
      kind: "struct",
      fields: children.map((child) => asArrow(child, type)),
    });
    const fields = children.map(({ name, stored, shape }) => ({ name, stored, shape }));
    const parquetType: ArrowType =
      logicalId(node.element) === Logical.VARIANT
        ? { kind: "extension", name: "arrow.parquet.variant", storage: struct("parquetType"), metadata: "" }
        : struct("parquetType");
    return { parquetType, type: restore(struct("type"), hint), shape: { kind: "struct", fields }, children };
  }

  private leaf({ element, copy, leaf }: Node, hint: ArrowType | undefined): Content {
    const parquetType = leafType(element);
    const type = restore(parquetType, hint);
    const { shape, inPlace, annotation } = readLeaf(element, type, this.bySpark);
    Object.assign(copy, annotation);
    if (!inPlace) this.needsRewrite = true;
    return {
      parquetType: geospatialType(element) ?? parquetType,
      type,
      shape,
      children: [],
      leaf: { index: leaf, element },
    };
  }

  private annotatedList(node: Node, repeated: Node, hint: ArrowType | undefined, depth: number): Content {
    node.copy.converted = Converted.LIST;
    const [only, ...others] = repeated.children;
    const { name } = repeated.element;
    // Older writers left out the middle level, so that the repeated field is the element itself.
    const wraps =
      only !== undefined && others.length === 0 && name !== "array" && name !== `${node.element.name}_tuple`;
    if (wraps) return this.list(hint, (item) => this.field(only, item, depth + 1));
    // DuckDB takes a struct of one field for a middle level, so the copy is given a real one.
    if (only !== undefined && others.length === 0 && !isAnnotated(repeated, Logical.LIST, Converted.LIST)) {
      this.needsRewrite = true;
      this.bareElements.add(repeated.copy);
    }
    return this.list(hint, (item) => this.named(repeated, this.content(repeated, item, depth + 1)));
  }

  private list(hint: ArrowType | undefined, readElement: (hint: ArrowType | undefined) => ParquetField): Content {
    const storage = storageOf(hint);
    const element = readElement(storage && "element" in storage ? storage.element.type : undefined);
    const list = (type: "type" | "parquetType"): ArrowType => ({
      kind: "list",
      layout: "plain",
      element: asArrow(element, type),
    });
    const shape: Shape = { kind: "list", element: element.shape };
    return { parquetType: list("parquetType"), type: restore(list("type"), hint), shape, children: [element] };
  }

  private map(node: Node, entries: Node, hint: ArrowType | undefined, depth: number): Content {
    node.copy.converted = Converted.MAP;
    const storage = storageOf(hint);
    const hints = storage?.kind === "map" ? [storage.key, storage.value] : undefined;
    const [key, value] = this.fields(entries.children, hints, depth + 1) as [ParquetField, ParquetField];
    const map = (type: "type" | "parquetType"): ArrowType => ({
      kind: "map",
      key: asArrow(key, type),
      value: asArrow(value, type),
    });
    const shape: Shape = { kind: "map", key: key.shape, value: value.shape, native: true };
    return { parquetType: map("parquetType"), type: restore(map("type"), hint), shape, children: [key, value] };
  }
}

export function readSchema(
  elements: readonly Element[],
  hints: readonly ArrowField[] | undefined,
  options: { bySpark: boolean; rewrite: boolean },
): ParquetReading {
  const { root, copies } = buildTree(elements, options.rewrite);
  const reader = new SchemaReader(options.bySpark);
  const fields = reader.fields(root.children, hints, 0);
  if (reader.needsRewrite && !options.rewrite) return readSchema(elements, hints, { ...options, rewrite: true });
  // A required group adds no level to the values, so the pages stay as they are.
  const withMiddleLevel = (element: Element): Element[] =>
    reader.bareElements.has(element)
      ? [
          { name: "list", repetition: Repetition.REPEATED, children: 1 },
          { ...element, repetition: Repetition.REQUIRED },
        ]
      : [element];
  const columns = fields.map((field) => ({ ...asArrow(field, "type"), parquetType: field.parquetType }));
  return { columns, fields, elements: copies.flatMap(withMiddleLevel), inPlace: !options.rewrite };
}
