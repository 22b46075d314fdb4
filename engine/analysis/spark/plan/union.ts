import { formatSparkType, type SparkType, sparkArray, sparkField } from "../../../schema/spark-type";
import type { SourceFix } from "../../core/problem";
import { addRows, fewer, type Lineage, withRowsChanged } from "../../core/shape";
import { onlyNulls, stacked } from "../../lineage/mixtures";
import { checkUnionOrder } from "../../rules/union-order-mismatch";
import { reportUnionWidths, type UnionSides } from "../../rules/union-width-mismatch";
import { reportMissing } from "../../rules/unknown-column";
import type { Environment } from "../environment";
import { asPart, keepsValues } from "../expressions/carried";
import { isKnown, UNTYPED } from "../types/basic";
import { widerType } from "../types/coercion";
import { type Attribute, loose, type Relation, recomputed } from "./relation";
import type { PlanStep } from "./select";

export interface SetOperation {
  /** As the program writes it. */
  name: string;
  /** Whether it adds the rows of both, or keeps some of the first's. */
  adds: boolean;
  /** What would make it match columns by name, and what would also fill in missing ones. */
  byName?: SourceFix;
  allowingMissing?: SourceFix;
}

function partOf(column: Attribute, type: SparkType): Lineage | undefined {
  return column.type.kind === "void" ? onlyNulls(undefined) : asPart(column, column.lineage, type);
}

/** The nulls that stand for a column which this frame lacks. */
function gapIn({ complete, rows }: Relation): Lineage | undefined {
  return complete ? onlyNulls(rows.kind === "exact" ? rows.count : undefined) : undefined;
}

function lineageOfBoth(
  column: Attribute,
  other: Attribute | undefined,
  type: SparkType,
  gap?: Lineage,
): Lineage | undefined {
  if (!column.lineage && !other?.lineage) return undefined;
  return stacked([partOf(column, type), other ? partOf(other, type) : gap]);
}

function combined(
  column: Attribute,
  other: Attribute | undefined,
  type: SparkType,
  lineage: Lineage | undefined,
): Attribute {
  const nullable = column.nullable || (other?.nullable ?? true);
  // Where Spark has to cast, the column gets a new id.
  const kept = isKnown(type) && formatSparkType(type) === formatSparkType(column.type);
  return { ...(kept ? column : loose(column)), type, nullable, lineage };
}

function missingFrom(relation: Relation, from: Relation, environment: Environment): Attribute[] {
  const names = new Set(relation.columns.map(({ name }) => environment.fold(name)));
  return from.columns.filter(({ name }) => !names.has(environment.fold(name)));
}

function sidesOf({ environment, site }: PlanStep, left: Relation, right: Relation, { name }: SetOperation): UnionSides {
  return { name, site, left: left.columns, right: right.columns, sameName: (a, b) => environment.same(a, b) };
}

export function combineByPosition(step: PlanStep, left: Relation, right: Relation, operation: SetOperation): Relation {
  const known = left.complete && right.complete;
  const aligned = known && left.columns.length === right.columns.length;
  const { environment } = step;
  const sides = sidesOf(step, left, right, operation);
  const hasCommonType = (a: SparkType, b: SparkType): boolean => widerType(a, b, environment) !== undefined;
  if (aligned) checkUnionOrder(environment.context, sides, hasCommonType, operation.byName);
  else if (known) reportUnionWidths(environment.context, sides, operation.allowingMissing);
  const columns = left.columns.map((column, index) => {
    const other = aligned ? right.columns[index] : undefined;
    const type = (other && widerType(column.type, other.type, environment)) ?? UNTYPED;
    const kept = column.lineage && keepsValues(column.type, type) ? withRowsChanged(column).lineage : undefined;
    return combined(column, other, type, operation.adds ? lineageOfBoth(column, other, type) : kept);
  });
  const rows = operation.adds ? addRows(left.rows, right.rows) : fewer(left.rows);
  return { columns, complete: left.complete && (aligned || !known), rows, inputs: [left, right] };
}

/** Matches the fields of structs by name too. */
function widerByName(a: SparkType, b: SparkType, environment: Environment): SparkType {
  if (a.kind === "array" && b.kind === "array") return sparkArray(widerByName(a.element, b.element, environment));
  if (a.kind !== "struct" || b.kind !== "struct") return widerType(a, b, environment) ?? UNTYPED;
  const fields = a.fields.map(({ name, type }) => {
    const other = b.fields.find((field) => environment.same(field.name, name));
    return sparkField(name, other ? widerByName(type, other.type, environment) : type);
  });
  const added = b.fields.filter((field) => !a.fields.some(({ name }) => environment.same(field.name, name)));
  return { kind: "struct", fields: [...fields, ...added] };
}

/** `allowMissing` is undefined where it is not known. */
export function unionByName(
  step: PlanStep,
  left: Relation,
  right: Relation,
  allowMissing: boolean | undefined,
  operation: SetOperation,
): Relation {
  const { environment, site } = step;
  const [lacking] = missingFrom(right, left, environment);
  const extra = missingFrom(left, right, environment);
  const failed =
    allowMissing === false && left.complete && right.complete && (lacking !== undefined || extra.length > 0);
  if (failed && lacking && left.columns.length === right.columns.length) {
    const fault = `The second frame of ${operation.name} has no column "${lacking.name}".`;
    reportMissing(
      environment.context,
      { name: lacking.name, site, as: "elsewhere" },
      extra.map(({ name }) => name),
      fault,
    );
  } else if (failed)
    reportUnionWidths(environment.context, sidesOf(step, left, right, operation), operation.allowingMissing);

  const others = new Map(right.columns.map((column) => [environment.fold(column.name), column]));
  const columns = left.columns.map((column) => {
    const other = others.get(environment.fold(column.name));
    const type = other ? widerByName(column.type, other.type, environment) : right.complete ? column.type : UNTYPED;
    return combined(column, other, type, lineageOfBoth(column, other, type, gapIn(right)));
  });
  const added = extra.map((column) => {
    const type = left.complete ? column.type : UNTYPED;
    const lineage = lineageOfBoth(column, undefined, type, gapIn(left));
    return { ...recomputed(column, { type, nullable: true }, column.madeAt), lineage };
  });
  const complete = !failed && (allowMissing === false ? left.complete : left.complete && right.complete);
  return { columns: [...columns, ...added], complete, rows: addRows(left.rows, right.rows), inputs: [left, right] };
}
