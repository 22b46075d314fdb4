import type { FormulaConstant, InputStep, NamedFormula } from "../../schema/formula";
import type { Argument, Call } from "../core/context";
import type { Value } from "../core/value";
import { entriesOf, itemsOf, numberOf, textOf } from "../core/values";
import { columnOf, ExpressionValue, expressionsOf, given, rest } from "../spark/api/arguments";
import { sqlOf } from "../spark/api/column-methods";
import { constantOf, formulaOf } from "../spark/api/formulas";
import type { Expression } from "../spark/expressions/expression";
import type { Relation } from "../spark/plan/relation";

/** Reads a call of a frame's method as a step that can be taken without Spark. */

type Uncoded<Step> = Step extends unknown ? Omit<Step, "code"> : never;
/** Undefined where the call's arguments are not all known. */
type Reader = (call: Call, input: Relation, result: Relation) => Uncoded<InputStep> | undefined;

const MOST_CODE_LENGTH = 60;
/** These leave the rows, their order and the partitions as they are. */
const NO_CHANGE = new Set("cache persist unpersist alias checkpoint localCheckpoint observe withMetadata".split(" "));

function allKnown<Item>(items: readonly (Item | undefined)[] | undefined): Item[] | undefined {
  return items?.every((item) => item !== undefined) ? [...items] : undefined;
}

function oneOrMore(value: Value | undefined): readonly (Value | undefined)[] {
  return itemsOf(value) ?? [value];
}

/** `{}` where no subset is given, and undefined where it is not known. */
function subsetOf(call: Call, position: number): { columns?: string[] } | undefined {
  const subset = given(call, position, "subset");
  const columns = subset && allKnown(oneOrMore(subset.value).map(textOf));
  return subset ? columns && { columns } : {};
}

/** A generator or an aggregate, or something that may be one, puts a second step between. */
function keepsRows(input: Relation, result: Relation): boolean {
  return result.inputs?.[0] === input;
}

function selection(read: (argument: Argument) => Expression): Reader {
  return (call, input, result) => {
    const expressions = expressionsOf(rest(call), read);
    const isAligned = result.complete && expressions.every(({ kind }) => kind !== "star" && kind !== "several");
    const columns = expressions.map((expression, place): NamedFormula | "*" | undefined => {
      if (expression.kind === "star")
        return expression.parts.length === 0 && !expression.except?.length ? "*" : undefined;
      const value = formulaOf(expression, input);
      const written =
        expression.kind === "alias" ? expression.names[0] : value?.kind === "column" ? value.path.at(-1) : undefined;
      const name = (isAligned ? result.columns[place]?.name : undefined) ?? written;
      return typeof name === "string" ? { name, value } : undefined;
    });
    const known = allKnown(columns);
    return known && keepsRows(input, result) ? { kind: "select", columns: known } : undefined;
  };
}

function assignments(entries: (call: Call) => readonly (readonly (Value | undefined)[])[] | undefined): Reader {
  return (call, input, result) => {
    const columns = entries(call)?.map(([key, column]) => {
      const name = textOf(key);
      const value = column instanceof ExpressionValue ? formulaOf(column.expression, input) : null;
      return name === undefined ? undefined : { name, value };
    });
    const known = allKnown(columns);
    return known && keepsRows(input, result) ? { kind: "withColumns", columns: known } : undefined;
  };
}

const filter: Reader = (call, input) => ({
  kind: "filter",
  condition: formulaOf(sqlOf(call.argument(0, "condition")), input),
});

const renamedInPlace: Reader = (_call, input, result) => {
  if (!input.complete || !result.complete || input.columns.length !== result.columns.length) return undefined;
  const columns = result.columns.map(
    ({ name }, place): NamedFormula => ({ name, value: { kind: "column", path: [input.columns[place]?.name ?? ""] } }),
  );
  return { kind: "select", columns };
};

const dropna: Reader = (call) => {
  const [subset, how, thresh] = [subsetOf(call, 2), call.get(0, "how"), given(call, 1, "thresh")];
  const way = how === undefined ? "any" : textOf(how);
  const least = thresh ? numberOf(thresh.value) : way === "any" ? "every" : way === "all" ? 1 : undefined;
  return subset && least !== undefined ? { kind: "dropna", least, ...subset } : undefined;
};

const fillna: Reader = (call) => {
  const argument = call.get(0, "value");
  if (argument?.kind !== "dict") {
    const [value, subset] = [constantOf(argument), subsetOf(call, 1)];
    return value && subset && { kind: "fillna", value, ...subset };
  }
  const values = allKnown(
    entriesOf(argument)?.map(([key, each]): [string, FormulaConstant] | undefined => {
      const [name, value] = [textOf(key), constantOf(each)];
      return name !== undefined && value ? [name, value] : undefined;
    }),
  );
  return values && { kind: "fillnaByName", values };
};

const replace: Reader = (call) => {
  const [old, value, subset] = [call.get(0, "to_replace"), call.get(1, "value"), subsetOf(call, 2)];
  const entries =
    old?.kind === "dict" ? entriesOf(old) : oneOrMore(old).map((each, at) => [each, itemsOf(value)?.[at] ?? value]);
  const pairs = allKnown(
    entries?.map((pair) => allKnown(pair.map(constantOf)) as [FormulaConstant, FormulaConstant] | undefined),
  );
  return pairs && subset && { kind: "replace", pairs, ...subset };
};

const READERS: Record<string, Reader> = {
  filter,
  where: filter,
  dropna,
  fillna,
  replace,
  select: selection(columnOf),
  selectExpr: selection(sqlOf),
  withColumn: assignments((call) => [[call.get(0, "colName"), call.get(1, "col")]]),
  withColumns: assignments((call) => entriesOf(call.get(0))),
  withColumnsRenamed: renamedInPlace,
  toDF: renamedInPlace,
  withColumnRenamed: (call) => {
    const [from, to] = [textOf(call.get(0, "existing")), textOf(call.get(1, "new"))];
    return from !== undefined && to !== undefined ? { kind: "rename", from, to } : undefined;
  },
  drop: (call, input, result) => {
    const gone = input.columns.filter((column) => !result.columns.includes(column)).map(({ name }) => name);
    const named = call.morePositional ? undefined : allKnown(call.positional.map(({ value }) => textOf(value)));
    const columns = named ?? (result.complete ? gone : undefined);
    return columns && { kind: "drop", columns };
  },
  limit: (call) => {
    const rows = numberOf(call.get(0, "num"));
    return rows === undefined ? undefined : { kind: "limit", rows };
  },
};

export function codeOf(method: string, { site, nameSite }: Call): string {
  const { text } = site.source;
  const written = text.slice(nameSite.end, site.end).replace(/\s+/g, " ");
  const isWhole = written.startsWith("(") && written.length <= MOST_CODE_LENGTH;
  return `${method}${isWhole ? written : "(…)"}`;
}

/** A step that only Spark can take. */
export function otherStep(code: string, input: Relation, result: Relation): InputStep {
  const kept = new Map(input.columns.map(({ attribute, name }) => [attribute, name]));
  const made = result.columns.filter(
    ({ attribute, name }) => kept.get(attribute)?.toLowerCase() !== name.toLowerCase(),
  );
  return { kind: "other", code, makes: made.map(({ name }) => name) };
}

/** Undefined for a call that changes nothing. */
export function stepOfCall(method: string, call: Call, input: Relation, result: Relation): InputStep | undefined {
  if (NO_CHANGE.has(method)) return undefined;
  const code = codeOf(method, call);
  const step = Object.hasOwn(READERS, method) ? READERS[method]?.(call, input, result) : undefined;
  return step ? { ...step, code } : otherStep(code, input, result);
}
