import { formatSparkType, type SparkType, sparkArray, sparkField } from "../../../schema/spark-type";
import type { SourceFix } from "../../core/problem";
import { addRows, fewer, type Lineage, loosened } from "../../core/shape";
import { onlyNulls, stacked } from "../../lineage/mixtures";
import type { Environment } from "../environment";
import { asPart, keepsValues } from "../expressions/carried";
import { reportMissing } from "../expressions/name-problems";
import { isKnown, UNTYPED } from "../types/basic";
import { widerType } from "../types/coercion";
import { type Attribute, loose, type Relation, recomputed } from "./relation";
import type { PlanStep } from "./select";

export interface SetOperation {
  /** As the program spells it. */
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

function reportWidths({ environment, site }: PlanStep, left: Relation, right: Relation, operation: SetOperation): void {
  const only = (side: string, columns: Attribute[]): string =>
    columns.length > 0
      ? ` Only the ${side} has ${columns
          .slice(0, 5)
          .map(({ name }) => name)
          .join(", ")}${columns.length > 5 ? " and more" : ""}.`
      : "";
  environment.context.report({
    code: "union-width-mismatch",
    severity: "error",
    site,
    message:
      `${operation.name} needs frames of the same width, but these have ${left.columns.length} and ${right.columns.length} columns.` +
      `${only("first", missingFrom(right, left, environment))}${only("second", missingFrom(left, right, environment))}`,
    fixes: operation.allowingMissing ? [operation.allowingMissing] : [],
  });
}

function reportOrder({ environment, site }: PlanStep, left: Relation, right: Relation, operation: SetOperation): void {
  const has = (relation: Relation, name: string): boolean =>
    relation.columns.some((column) => environment.same(column.name, name));
  const pairs = left.columns.flatMap((mine, index) => {
    const other = right.columns[index];
    return other && !environment.same(mine.name, other.name) ? { mine, other } : [];
  });
  const sameNames = pairs.every(({ mine, other }) => has(right, mine.name) && has(left, other.name));
  const crossed = pairs.find(({ mine, other }) => has(right, mine.name) || has(left, other.name));
  if (!crossed) return;
  const clash = pairs.find(({ mine, other }) => widerType(mine.type, other.type, environment) === undefined);
  const { mine, other } = clash ?? crossed;
  const outcome = clash
    ? `, and Spark has no type for both ${formatSparkType(mine.type)} and ${formatSparkType(other.type)}`
    : "";
  environment.context.report({
    code: "union-order-mismatch",
    severity: clash ? "error" : "warning",
    site,
    message: `${operation.name} matches columns by position, so "${mine.name}" of the first frame meets "${other.name}" of the second${outcome}.`,
    fixes: sameNames && operation.byName ? [operation.byName] : [],
  });
}

export function combineByPosition(step: PlanStep, left: Relation, right: Relation, operation: SetOperation): Relation {
  const known = left.complete && right.complete;
  const aligned = known && left.columns.length === right.columns.length;
  if (aligned) reportOrder(step, left, right, operation);
  else if (known) reportWidths(step, left, right, operation);
  const columns = left.columns.map((column, index) => {
    const other = aligned ? right.columns[index] : undefined;
    const type = (other && widerType(column.type, other.type, step.environment)) ?? UNTYPED;
    const kept = column.lineage && keepsValues(column.type, type) ? loosened(column).lineage : undefined;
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
  } else if (failed) reportWidths(step, left, right, operation);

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
