import { sparkIdentifier } from "./quoting";

/** What a script does to a frame before a UDF gets it, as plain data: the read, the steps and the arguments. */

export interface FormulaConstant {
  kind: "constant";
  /** DDL. */
  type: string;
  /** The value as Spark prints it, with no quotes. */
  text: string;
}

/** A column expression that can be computed without Spark. */
export type Formula =
  | FormulaConstant
  /** A column's name, then the names of fields. */
  | { kind: "column"; path: string[] }
  | { kind: "call"; name: string; args: Formula[] }
  | { kind: "cast"; operand: Formula; type: string }
  | { kind: "case"; branches: [test: Formula, value: Formula][]; otherwise?: Formula };

/** `value` is null if only Spark can compute it. */
export interface NamedFormula {
  name: string;
  value: Formula | null;
}

/** `code` is the step as the script has it, for messages. Without `columns`, a step takes every column. */
export type InputStep = { code: string } & (
  | { kind: "filter"; condition: Formula | null }
  | { kind: "limit"; rows: number }
  | { kind: "dropna"; least: number | "every"; columns?: string[] }
  | { kind: "fillna"; value: FormulaConstant; columns?: string[] }
  | { kind: "fillnaByName"; values: [column: string, value: FormulaConstant][] }
  | { kind: "replace"; pairs: [from: FormulaConstant, to: FormulaConstant][]; columns?: string[] }
  | { kind: "select"; columns: (NamedFormula | "*")[] }
  | { kind: "withColumns"; columns: NamedFormula[] }
  | { kind: "rename"; from: string; to: string }
  | { kind: "drop"; columns: string[] }
  /** Only Spark can take it. `makes` names the columns that it adds or changes. */
  | { kind: "other"; makes: string[] }
);

/** False for a step that only picks columns or names them. */
export function changesData(step: InputStep): boolean {
  if (step.kind === "select") return step.columns.some((each) => each !== "*" && each.value?.kind !== "column");
  return step.kind !== "rename" && step.kind !== "drop";
}

export interface InputRead {
  format: string;
  /** By their names in lower case. */
  options: Record<string, string>;
  /** DDL. */
  schema?: string;
}

const INFIX = new Set("+ - * / % = < <= > >= <=> and or".split(" "));
const WITH_ONE_ARGUMENT =
  "not unary- isnull isnotnull isnan abs sqrt floor ceil upper lower trim ltrim rtrim length year month dayofmonth";

/** The functions that `framelens_udf/formulas.py` computes, with the fewest and the most arguments that it takes. */
export const FORMULA_FUNCTIONS: ReadonlyMap<string, readonly [least: number, most: number]> = new Map([
  ...WITH_ONE_ARGUMENT.split(" ").map((name) => [name, [1, 1]] as const),
  ...[...INFIX, "contains", "startswith", "endswith", "like", "nvl", "ifnull"].map((name) => [name, [2, 2]] as const),
  // The analysis keeps only the first 1,000 values of `isin`.
  ...["in", "coalesce", "concat", "struct"].map((name) => [name, [1, 1000]] as const),
  ["round", [1, 2]],
  ["between", [3, 3]],
] as (readonly [string, readonly [number, number]])[]);

function constantSql({ type, text }: FormulaConstant): string {
  const quoted = `'${text.replace(/['\\]/g, "\\$&")}'`;
  if (type === "string") return quoted;
  if (type === "void" || type === "boolean" || type === "int") return text;
  return type === "double" && /\d$/.test(text) ? `${text}D` : `CAST(${quoted} AS ${type.toUpperCase()})`;
}

/** The calls that SQL writes as operators. */
const IN_SQL: Record<string, (first: string, rest: string[]) => string> = {
  not: (first) => `(NOT ${first})`,
  "unary-": (first) => `(- ${first})`,
  isnull: (first) => `(${first} IS NULL)`,
  isnotnull: (first) => `(${first} IS NOT NULL)`,
  in: (first, rest) => `(${first} IN (${rest.join(", ")}))`,
  like: (first, [pattern]) => `(${first} LIKE ${pattern})`,
};

const named =
  (name: string, ...defaults: string[]) =>
  (first: string, rest: string[]): string =>
    `${name}(${[first, ...(rest.length > 0 ? rest : defaults)].join(", ")})`;

/** Inside a UDF's name, Spark prints an expression as it does in a plan, which is not how it names other columns. */
const IN_NAME: typeof IN_SQL = {
  not: (first) => `NOT ${first}`,
  "unary-": (first) => `-${first}`,
  in: (first, rest) => `${first} IN (${rest.join(",")})`,
  like: (first, [pattern]) => `${first} LIKE ${pattern}`,
  struct: (first, rest) => `struct(${[first, ...rest].flatMap((each) => [each.replace(/.*\./, ""), each]).join(", ")})`,
  round: named("round", "0"),
  ...Object.fromEntries(["trim", "ltrim", "rtrim"].map((name) => [name, named(name, "None")])),
  ...Object.fromEntries(
    "FLOOR CEIL SQRT Contains StartsWith EndsWith".split(" ").map((name) => [name.toLowerCase(), named(name)]),
  ),
};

function format(formula: Formula, asSql: boolean): string {
  const inner = (each: Formula): string => format(each, asSql);
  switch (formula.kind) {
    case "constant":
      return asSql ? constantSql(formula) : formula.text;
    case "column":
      return (asSql ? formula.path.map(sparkIdentifier) : formula.path).join(".");
    case "cast":
      return `cast(${inner(formula.operand)} as ${formula.type})`;
    case "case": {
      const whens = formula.branches.map(([test, value]) => `WHEN ${inner(test)} THEN ${inner(value)}`);
      return `CASE ${whens.join(" ")}${formula.otherwise ? ` ELSE ${inner(formula.otherwise)}` : ""} END`;
    }
  }
  const { name } = formula;
  const [first = "", ...rest] = formula.args.map(inner);
  if (INFIX.has(name)) return `(${first} ${name.toUpperCase()} ${rest[0]})`;
  if (name === "between") return `((${first} >= ${rest[0]}) AND (${first} <= ${rest[1]}))`;
  return ((asSql ? IN_SQL : IN_NAME)[name] ?? named(name))(first, rest);
}

export function formulaSql(formula: Formula): string {
  return format(formula, true);
}

/** The formula as it appears in the name that Spark gives a UDF's result column. */
export function formulaName(formula: Formula): string {
  return format(formula, false);
}

export function operandsOf(formula: Formula): Formula[] {
  if (formula.kind === "call") return formula.args;
  if (formula.kind === "cast") return [formula.operand];
  return formula.kind === "case" ? [...formula.branches.flat(), ...(formula.otherwise ? [formula.otherwise] : [])] : [];
}

/** The formula with something else for each column. */
export function withColumnsReplaced(formula: Formula, replace: (path: string[]) => Formula): Formula {
  const inner = (each: Formula): Formula => withColumnsReplaced(each, replace);
  switch (formula.kind) {
    case "constant":
      return formula;
    case "column":
      return replace(formula.path);
    case "call":
      return { ...formula, args: formula.args.map(inner) };
    case "cast":
      return { ...formula, operand: inner(formula.operand) };
    case "case": {
      const branches = formula.branches.map(([test, value]): [Formula, Formula] => [inner(test), inner(value)]);
      return { kind: "case", branches, otherwise: formula.otherwise && inner(formula.otherwise) };
    }
  }
}
