import {
  type Formula,
  type FormulaConstant,
  formulaSql,
  type InputStep,
  type NamedFormula,
  operandsOf,
  withColumnsReplaced,
} from "../schema/formula";
import { pythonList, pythonString, sparkIdentifier } from "../schema/quoting";
import { namePath } from "./binding";

/** Turns the script's steps into formulas on the source's columns: one for each result column and each row filter. */

export interface StepColumn {
  name: string;
  /** Column paths in it start with the position in the source. Null if only Spark can compute it. */
  value: Formula | null;
  /** The code of the step that created it, or that prevents computing it. */
  madeBy?: string;
  /** A column name in it that does not exist. */
  missing?: string;
  isArgument?: boolean;
}

export type RowTest = { step: InputStep } & ({ condition: Formula } | { limit: number });

export interface StepPlan {
  columns: StepColumn[];
  tests: RowTest[];
  /** The skipped steps that would change the rows. */
  skipped: InputStep[];
}

/** Each step may name a column several times, so formulas can double with every step. */
const MOST_PARTS = 5000;

class NotComputed extends Error {
  constructor(
    readonly madeBy?: string,
    readonly missing?: string,
  ) {
    super();
  }
}

const call = (name: string, ...args: Formula[]): Formula => ({ kind: "call", name, args });
const isNamed = (name: string) => (column: { name: string }) => column.name.toLowerCase() === name.toLowerCase();
const textConstant = (text: string): FormulaConstant => ({ kind: "constant", type: "string", text });

function isSmall(formula: Formula): boolean {
  const parts = [formula];
  for (const part of parts) if (parts.push(...operandsOf(part)) > MOST_PARTS) return false;
  return true;
}

/** `struct` names its fields after its arguments, so record those names before they are substituted. */
function withFieldNames(formula: Formula): Formula {
  if (formula.kind !== "call" || formula.name !== "struct") return formula;
  const nameOf = (each: Formula): string => (each.kind === "column" && each.path.at(-1)) || "";
  return call("named_struct", ...formula.args.flatMap((each) => [textConstant(nameOf(each)), each]));
}

/** Rewrites a formula on the current columns as one on the source's columns. */
export function planned({ name, value }: NamedFormula, columns: readonly StepColumn[], code?: string): StepColumn {
  const lookUp = ([first = "", ...fields]: string[]): Formula => {
    const [found, another] = columns.filter(isNamed(first));
    if (!found?.value || another) throw new NotComputed(found?.madeBy, found ? undefined : first);
    if (fields.length === 0) return found.value;
    if (found.value.kind !== "column") throw new NotComputed();
    return { kind: "column", path: [...found.value.path, ...fields] };
  };
  try {
    const made = value && withColumnsReplaced(withFieldNames(value), lookUp);
    return { name, value: made && isSmall(made) ? made : null, madeBy: code };
  } catch (error) {
    if (error instanceof NotComputed)
      return { name, value: null, madeBy: error.madeBy ?? code, missing: error.missing };
    throw error;
  }
}

function conditionOf(step: InputStep, columns: readonly StepColumn[]): Formula | null {
  if (step.kind === "filter") return planned({ name: "", value: step.condition }, columns).value;
  if (step.kind !== "dropna") return null;
  const chosen = step.columns?.map((name) =>
    planned({ name, value: { kind: "column", path: namePath(name) } }, columns),
  );
  const values = (chosen ?? columns).map(({ value }) => value);
  if (!values.every((value) => value !== null)) return null;
  const least = step.least === "every" ? values.length : step.least;
  return call("at_least", { kind: "constant", type: "int", text: String(least) }, ...values);
}

function columnsAfter(step: InputStep, columns: StepColumn[]): StepColumn[] {
  const { code } = step;
  const changed = (from: StepColumn[], names: string[] | undefined, change: (value: Formula) => Formula) =>
    from.map((column) => {
      const isChosen = names?.some((name) => [name, namePath(name).join(".")].some((each) => isNamed(each)(column)));
      return column.value && isChosen !== false ? { ...column, value: change(column.value), madeBy: code } : column;
    });
  const assigned = (made: StepColumn[]): StepColumn[] => [
    ...columns.map((column) => made.find(isNamed(column.name)) ?? column),
    ...made.filter(({ name }) => !columns.some(isNamed(name))),
  ];
  switch (step.kind) {
    case "select":
      return step.columns.flatMap((each) => (each === "*" ? columns : planned(each, columns, code)));
    case "withColumns":
      return assigned(step.columns.map((each) => planned(each, columns, code)));
    case "other":
      return assigned(step.makes.map((name) => ({ name, value: null, madeBy: code })));
    case "rename":
      return columns.map((column) => (isNamed(step.from)(column) ? { ...column, name: step.to } : column));
    case "drop":
      return columns.filter((column) => !step.columns.some((name) => isNamed(name)(column)));
    case "fillna":
      return changed(columns, step.columns, (value) => call("fill_alike", value, step.value));
    case "fillnaByName":
      return step.values.reduce(
        (from, [name, by]) => changed(from, [name], (value) => call("fill", value, by)),
        columns,
      );
    case "replace":
      return changed(columns, step.columns, (value) => call("replace_values", value, ...step.pairs.flat()));
    default:
      return columns;
  }
}

/** `leftOut` are steps that are already known to need Spark. */
export function planSteps(
  names: readonly string[],
  steps: readonly InputStep[],
  leftOut: (step: InputStep) => boolean,
): StepPlan {
  const columns = names.map((name, place): StepColumn => ({ name, value: { kind: "column", path: [`${place}`] } }));
  const plan: StepPlan = { columns, tests: [], skipped: [] };
  for (const step of steps) {
    const isTest = step.kind === "filter" || step.kind === "dropna" || step.kind === "limit";
    const condition = conditionOf(step, plan.columns);
    if (step.kind === "other" || (isTest && leftOut(step))) plan.skipped.push(step);
    else if (step.kind === "limit") plan.tests.push({ step, limit: step.rows });
    else if (condition) plan.tests.push({ step, condition });
    else if (isTest) plan.skipped.push(step);
    plan.columns = columnsAfter(step, plan.columns);
  }
  return plan;
}

function pythonValue({ type, text }: FormulaConstant): string {
  if (type === "void") return "None";
  if (type === "boolean") return text === "true" ? "True" : "False";
  return type === "string" ? pythonString(text) : /\d$/.test(text) ? text : `float("${text}")`;
}

function stepCode(step: InputStep): string {
  // A column that only Spark can compute is never passed to the function, so null is a safe placeholder.
  const sql = (value: Formula | null): string => (value ? formulaSql(value) : "NULL");
  const dict = (pairs: string[][]): string => `{${pairs.map((pair) => pair.join(": ")).join(", ")}}`;
  const subset = (columns: string[] | undefined): string[] => (columns ? [`subset=${pythonList(columns)}`] : []);
  const method = (name: string, ...args: string[]): string => `.${name}(${args.join(", ")})`;
  switch (step.kind) {
    case "filter":
      return method("filter", pythonString(sql(step.condition)));
    case "limit":
      return method("limit", String(step.rows));
    case "dropna":
      return method("dropna", ...(step.least === "every" ? [] : [`thresh=${step.least}`]), ...subset(step.columns));
    case "fillna":
      return method("fillna", pythonValue(step.value), ...subset(step.columns));
    case "fillnaByName":
      return method("fillna", dict(step.values.map(([name, value]) => [pythonString(name), pythonValue(value)])));
    case "replace":
      return method("replace", dict(step.pairs.map((pair) => pair.map(pythonValue))), ...subset(step.columns));
    case "select": {
      const items = step.columns.map((each) => {
        if (each === "*") return each;
        const [value, name] = [sql(each.value), sparkIdentifier(each.name)];
        return value === name ? name : `${value} AS ${name}`;
      });
      return method(
        items.every((item) => /^([A-Za-z_]\w*|\*)$/.test(item)) ? "select" : "selectExpr",
        ...items.map(pythonString),
      );
    }
    case "withColumns": {
      const pairs = step.columns.map(({ name, value }) => [pythonString(name), `F.expr(${pythonString(sql(value))})`]);
      return method("withColumns", dict(pairs));
    }
    case "rename":
      return method("withColumnRenamed", pythonString(step.from), pythonString(step.to));
    case "drop":
      return method("drop", ...step.columns.map(pythonString));
    case "other":
      return step.makes.length === 0
        ? ""
        : method("withColumns", dict(step.makes.map((name) => [pythonString(name), "F.lit(None)"])));
  }
}

/** The applied steps, as a chain of PySpark method calls. */
export function stepsCode(steps: readonly InputStep[], { skipped }: Pick<StepPlan, "skipped">): string {
  return steps.map((step) => (skipped.includes(step) && step.kind !== "other" ? "" : stepCode(step))).join("");
}
