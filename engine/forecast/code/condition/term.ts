import { sparkString } from "../../../schema/quoting";
import { formatSparkType, isSparkInteger, type SparkType } from "../../../schema/spark-type";
import type { Values } from "../../facts/values";

/** Part of a filter condition, as Spark SQL that gives the same value as DuckDB in every row. */
export interface Term {
  sql: string;
  type: SparkType;
  /** Whether it needs brackets inside another expression. */
  loose?: true;
  /** The text of a constant. */
  literal?: string;
  /** The columns or fields that its text or its items come from. */
  from?: Values[];
  /** Text that is all digits, which DuckDB compares with a number as a number. */
  digits?: true;
}

export type Translation = (...args: Term[]) => Term;

/** Its message says why Spark cannot be given the condition. */
export class Untranslatable extends Error {}

export const BOOLEAN: SparkType = { kind: "boolean" };
export const INT: SparkType = { kind: "int" };
export const BIGINT: SparkType = { kind: "bigint" };
export const DOUBLE: SparkType = { kind: "double" };
export const STRING: SparkType = { kind: "string" };
export const DATE: SparkType = { kind: "date" };
export const INSTANT: SparkType = { kind: "timestamp" };
export const TIMESTAMP_NTZ: SparkType = { kind: "timestamp_ntz" };

export function refuse(reason: string): never {
  throw new Untranslatable(reason);
}

export function operand({ sql, loose }: Term): string {
  return loose ? `(${sql})` : sql;
}

export function infix(operator: string, args: readonly Term[], type = BOOLEAN): Term {
  return { sql: args.map(operand).join(` ${operator} `), type, loose: true };
}

export function call(name: string, args: readonly (Term | string)[], type: SparkType): Term {
  const terms = args.filter((each) => typeof each !== "string");
  const sql = `${name}(${args.map((each) => (typeof each === "string" ? each : each.sql)).join(", ")})`;
  return { sql, type, from: terms.flatMap(({ from }) => from ?? []) };
}

export function cast(term: Term, type: SparkType): Term {
  const name = formatSparkType(type);
  return name === formatSparkType(term.type) ? term : { sql: `CAST(${term.sql} AS ${name.toUpperCase()})`, type };
}

/**
 * Spark skips Parquet row groups by their min and max, which ignore NaN. Wrapping the column in a call prevents that.
 */
export function withItsNaNs(term: Term): Term {
  const isFloat = term.type.kind === "float" || term.type.kind === "double";
  const hasNaN = isFloat && term.from?.some((values) => values.where({ is: "nan" }).exist() !== false);
  return hasNaN ? call("nanvl", [term, term], term.type) : term;
}

export function textTerm(text: string): Term {
  return { sql: sparkString(text), type: STRING, literal: text };
}

export function isExactNumber({ type }: Term): boolean {
  return isSparkInteger(type) || type.kind === "decimal";
}

export function isNumber(term: Term): boolean {
  return isExactNumber(term) || term.type.kind === "float" || term.type.kind === "double";
}

export function isTime({ type }: Term): boolean {
  return type.kind === "date" || type.kind === "timestamp" || type.kind === "timestamp_ntz";
}

export function refuseTypes(what: string, terms: readonly Term[]): never {
  const types = [...new Set(terms.map(({ type }) => formatSparkType(type)))].join(" and ");
  return refuse(`${what} on ${types} has no exact match in Spark SQL`);
}

export function textOf(term: Term, what: string): Term {
  return term.type.kind === "string" ? term : refuseTypes(what, [term]);
}

export function constantText(term: Term, what: string): string {
  return textOf(term, what).literal ?? refuse(`${what} needs constant text there`);
}

export function constantInteger(term: Term, what: string, least = 0): number {
  const value = isSparkInteger(term.type) ? Number(term.literal) : Number.NaN;
  return value >= least && value < 2 ** 31 ? value : refuse(`${what} needs a constant of ${least} or more there`);
}
