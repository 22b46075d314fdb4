import type { SparkField } from "../../../schema/spark-type";
import {
  type FrameShape,
  fewer,
  joinShapes,
  type Lineage,
  newColumnId,
  type RowCount,
  type TracedSparkColumn,
  UNKNOWN_ROWS,
  UNKNOWN_SHAPE,
  withRowsChanged,
} from "../../core/shape";
import type { Site } from "../../core/site";
import { eitherType } from "../types/coercion";

/** A column with what Spark needs to tell it from others of its name. */
export interface Attribute extends TracedSparkColumn {
  /** Spark's expression id. Unlike `id`, it changes with every alias. */
  attribute: number;
  /** The alias of its frame, or the parts of its table's name. Empty where that is not known. */
  qualifier?: readonly string[];
  /** Whether Spark may know it by another id than ours, so that a mismatch proves nothing. */
  loose?: boolean;
  /** For the right-hand copy of a column in a join of a frame with itself: the id that it had, and that side. */
  selfJoinCopy?: { attribute: number; side: Relation };
}

/** A frame as Spark's analyser sees it. */
export interface Relation extends FrameShape<Attribute> {
  /** The keys that a join on names left out. An alias or `df.key` still finds them. */
  hidden?: readonly Attribute[];
  /** Earlier steps whose columns a filter or sort may still use. */
  below?: readonly Relation[];
  /** After a grouping: the columns that its keys were made from. */
  keyInputs?: { columns: readonly Attribute[]; complete: boolean };
  /** The frames that it was made from. */
  inputs?: readonly Relation[];
}

export const UNKNOWN_RELATION: Relation = UNKNOWN_SHAPE;

/** Every attribute has every key, since a spread that adds one is slow. */
export function attributeOf(
  { name, type, nullable, id, madeAt, lineage }: TracedSparkColumn,
  attribute = newColumnId(),
): Attribute {
  return {
    name,
    type,
    nullable,
    id,
    madeAt,
    lineage,
    attribute,
    qualifier: undefined,
    loose: undefined,
    selfJoinCopy: undefined,
  };
}

export function newAttribute({ name, type, nullable }: SparkField, madeAt: Site, lineage?: Lineage): Attribute {
  const id = newColumnId();
  return attributeOf({ name, type, nullable, id, madeAt, lineage }, id);
}

/** A new source with these fields, or with unknown columns. */
export function relationOf(
  fields: readonly SparkField[] | undefined,
  madeAt: Site,
  rows: RowCount = UNKNOWN_ROWS,
): Relation {
  return { columns: fields?.map((field) => newAttribute(field, madeAt)) ?? [], complete: fields !== undefined, rows };
}

/** The same values under a new identity, as an alias gives them. */
export function renamed(column: TracedSparkColumn, name: string, site?: Site): Attribute {
  const { type, nullable, id, lineage } = column;
  const madeAt = name === column.name ? column.madeAt : (site ?? column.madeAt);
  return attributeOf({ name, type, nullable, id, madeAt, lineage });
}

/** The column under its name but with other values. */
export function recomputed(column: Attribute, changes: Partial<SparkField>, madeAt: Site): Attribute {
  return { ...newAttribute({ ...column, ...changes }, madeAt), id: column.id };
}

/** A step that keeps every row and makes these columns. */
export function projected(input: Relation, columns: readonly Attribute[], complete = input.complete): Relation {
  return {
    columns,
    complete,
    rows: input.rows,
    hidden: input.hidden,
    below: [input],
    keyInputs: undefined,
    inputs: [input],
  };
}

function keeping(input: Relation, columns: readonly Attribute[], rows: RowCount): Relation {
  const { complete, hidden, below, keyInputs } = input;
  return { columns, complete, rows, hidden, below, keyInputs, inputs: [input] };
}

/** A step that keeps every column and every row. */
export function unchanged(input: Relation): Relation {
  return keeping(input, input.columns, input.rows);
}

/** A step that keeps every column, and drops or repeats rows. */
export function withRows(input: Relation, rows: RowCount = fewer(input.rows)): Relation {
  return keeping(
    input,
    input.columns.map((column) => withRowsChanged(column)),
    rows,
  );
}

export function aliased(input: Relation, qualifier: readonly string[] | undefined): Relation {
  const columns = input.columns.map((column) => ({ ...column, qualifier }));
  return { columns, complete: input.complete, rows: input.rows, inputs: [input] };
}

/** For a step that may or may not give its columns new identities. */
export function loose(column: Attribute): Attribute {
  return column.loose ? column : { ...column, loose: true, selfJoinCopy: undefined };
}

/** The frame and all that it was made from, going no further back than any of `known`. */
export function ancestry(relation: Relation, known?: ReadonlySet<Relation>): Set<Relation> {
  const seen = new Set([relation]);
  for (const step of seen) if (!known?.has(step)) for (const input of step.inputs ?? []) seen.add(input);
  return seen;
}

/** What is known of a frame that may be either. */
export function eitherRelation(a: Relation, b: Relation): Relation {
  const shape = joinShapes(a, b, (mine, theirs) => {
    const qualifier = mine.qualifier?.join(".") === theirs.qualifier?.join(".") ? mine.qualifier : [];
    const certain = mine.attribute === theirs.attribute && !theirs.loose;
    const type = eitherType(mine.type, theirs.type);
    return { ...(certain ? mine : loose(mine)), qualifier, type, nullable: mine.nullable || theirs.nullable };
  });
  const hidden = [...new Set([...(a.hidden ?? []), ...(b.hidden ?? [])])];
  return { ...shape, hidden, below: [a, b] };
}
