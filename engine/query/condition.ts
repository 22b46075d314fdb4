import { closest, distance } from "fastest-levenshtein";
import { parse, stringify } from "lossless-json";
import { BadFilter } from "../storage/read-errors";
import type { TaskContext } from "../task-context";
import type { Database } from "./database";
import { quoteName, quoteText } from "./sql";

/** A node of DuckDB's syntax tree, as far as it is looked at here. */
export interface SqlNode {
  class?: string;
  type?: unknown;
  column_names?: string[];
  function_name?: string;
  lhs?: SqlNode;
  [part: string]: unknown;
}

interface Parsed {
  error: boolean;
  error_type?: string;
  error_message?: string;
  statements?: { node: SqlNode }[];
}

const PREFIX = "SELECT 1 WHERE ";
const MOST_TERMS = 16;
const ONE_CONDITION = "the filter must be one condition on the columns, such as price > 10";
const EXPRESSIONS = new Set(
  "BETWEEN CASE CAST COLLATE COLUMN_REF COMPARISON CONJUNCTION CONSTANT FUNCTION LAMBDA OPERATOR".split(" "),
);
/** Functions that look beyond the row, or that would pick other rows each time. */
const BARRED_FUNCTIONS =
  /^(getenv|getvariable|current_(setting|query.*)|json_(de)?serialize_.*|nextval|currval|setseed|sleep.*|write_log|random|uuid(v\d)?|gen_random_uuid|pg_.*|get_block_size)$/i;
const KEYWORD_VALUES = /^(current_(date|time|timestamp)|local(time|timestamp))$/i;

/** The name under which a condition sees a column. */
export function conditionName(column: number): string {
  return `column#${column}`;
}

function refuse(cause: string): never {
  throw new BadFilter(cause);
}

/** Spark users quote names in backticks. */
function withoutBackticks(condition: string): string {
  return condition.replace(/'[^']*'|"[^"]*"|`((?:[^`]|``)*)`/g, (token, name?: string) =>
    name === undefined ? token : quoteName(name.replaceAll("``", "`")),
  );
}

function findColumn(name: string, names: readonly string[]): number | undefined {
  const exact = names.indexOf(name);
  if (exact >= 0) return exact;
  const alike = names.flatMap((other, column) => (other.trim().toLowerCase() === name.toLowerCase() ? [column] : []));
  if (alike.length > 1) refuse(`"${name}" could be ${alike.map((column) => `"${names[column]}"`).join(" or ")}`);
  if (alike.length > 0 || KEYWORD_VALUES.test(name)) return alike[0];
  const near = closest(name, names) ?? "";
  const hint =
    distance(name, near) <= Math.max(1, name.length / 3) ? `did you mean "${near}"?` : "text goes in single quotes";
  return refuse(`there is no column "${name}" (${hint})`);
}

function parameterNames(node: unknown): string[] {
  if (typeof node !== "object" || node === null) return [];
  return (node as SqlNode).column_names ?? Object.values(node).flatMap(parameterNames);
}

/** Checks every part of an expression, and points each column's name at the column. */
function bind(value: unknown, names: readonly string[], parameters: readonly string[], used: Set<number>): void {
  if (typeof value !== "object" || value === null) return;
  const node = value as SqlNode;
  if (node.class !== undefined && !EXPRESSIONS.has(node.class))
    refuse(`${ONE_CONDITION}, with no subquery, window or star`);
  if (BARRED_FUNCTIONS.test(node.function_name ?? "")) refuse(`a filter may not call ${node.function_name}`);
  const [name] = node.column_names ?? [];
  if (name !== undefined && !parameters.includes(name.toLowerCase())) {
    const dotted = node.column_names?.join(".") ?? "";
    if (!names.includes(name) && names.includes(dotted)) node.column_names = [dotted];
    const column = findColumn(node.column_names?.[0] ?? "", names);
    if (column !== undefined) node.column_names?.splice(0, 1, conditionName(column));
    if (column !== undefined) used.add(column);
  }
  // An arrow before a constant reaches into JSON, and declares nothing.
  const declares = node.class === "LAMBDA" && (node.expr as SqlNode).class !== "CONSTANT";
  const inScope = declares ? [...parameters, ...parameterNames(node.lhs).map((own) => own.toLowerCase())] : parameters;
  for (const child of Object.values(node)) bind(child, names, inScope, used);
}

/** Whether the statement has nothing but what `PREFIX` gave it, and a condition. */
function isBare(node: SqlNode): boolean {
  const isEmpty = (part: unknown): boolean => part === null || (Array.isArray(part) && part.length === 0);
  const clauses = [node.modifiers, node.group_expressions, node.group_sets, node.having, node.sample, node.qualify];
  return node.type === "SELECT_NODE" && node.aggregate_handling === "STANDARD_HANDLING" && clauses.every(isEmpty);
}

/**
 * Parses a user's condition with DuckDB's own parser. What runs is printed from the checked tree, so none of the
 * user's text reaches a query as typed. Parts joined by AND come apart, so that one on folder keys can skip files.
 */
export async function parseCondition(
  condition: string,
  names: readonly string[],
  database: Database,
  { signal }: TaskContext,
): Promise<{ sql: string; columns: number[]; tree: SqlNode }[]> {
  const ask = async (call: string, text: string): Promise<string> =>
    String((await database.query(`SELECT ${call}(${quoteText(text)})`, "rows", { signal }))[0]?.[0]);
  if (condition.includes("\0")) refuse("the filter holds a NUL character");
  const tree = parse(await ask("json_serialize_sql", PREFIX + withoutBackticks(condition))) as Parsed;
  if (tree.error) refuse(tree.error_type === "parser" ? (tree.error_message?.split("\n")[0] ?? "") : ONE_CONDITION);
  const [statement, ...others] = tree.statements ?? [];
  if (statement === undefined || others.length > 0 || !isBare(statement.node)) refuse(ONE_CONDITION);
  const whole = statement.node.where_clause as SqlNode;
  const joined = whole.type === "CONJUNCTION_AND" ? (whole.children as SqlNode[]) : [];
  const terms = [];
  for (const term of joined.length > 0 && joined.length <= MOST_TERMS ? joined : [whole]) {
    const used = new Set<number>();
    bind(term, names, [], used);
    statement.node.where_clause = term;
    const printed = await ask("json_deserialize_sql", stringify(tree) ?? "");
    terms.push({ sql: `(${printed.slice(PREFIX.length)})`, columns: [...used], tree: term });
  }
  return terms;
}
