import { sparkField } from "../../../schema/spark-type";
import type { Argument, Call } from "../../core/context";
import type { Value } from "../../core/value";
import { entriesOf, textOf } from "../../core/values";
import { type Expression, OPAQUE } from "../expressions/expression";
import { type Attribute, loose, newAttribute, projected, type Relation, relationOf, renamed } from "../plan/relation";
import { unpivot } from "../plan/reshape";
import { type PlanStep, rename, resolverFor, select, withColumns } from "../plan/select";
import { sqlExpression } from "../sql/statements";
import { BIGINT, UNTYPED } from "../types/basic";
import { columnOf, ExpressionValue, expressionsOf, given, rest, spread, sqlTextOf, stepOf } from "./arguments";
import { schemaFields } from "./data-types";
import type { Transformations } from "./frame-value";

/** The methods of a frame that change its columns. */

export function sqlOf(argument: Argument | undefined): Expression {
  const written = sqlTextOf(argument);
  return written ? sqlExpression(written) : assigned(argument?.value);
}

function assigned(value: Value | undefined): Expression {
  return value instanceof ExpressionValue ? value.expression : OPAQUE;
}

/** Which columns one argument of `drop` removes, or undefined where it could be any. */
function dropTest(
  step: PlanStep,
  input: Relation,
  { value }: Argument,
): ((column: Attribute) => boolean | "perhaps") | undefined {
  const { environment } = step;
  const name = textOf(value);
  if (name !== undefined) return (column) => environment.same(column.name, name);
  const expression = assigned(value);
  if (expression.kind === "bound") {
    const { column: target } = expression;
    if (input.columns.some((column) => column.attribute === target?.attribute)) {
      return (column) => column.attribute === target?.attribute;
    }
    const unsure = (column: Attribute): boolean =>
      Boolean(column.loose || target?.loose || environment.context.profile.connect);
    return (column) => environment.same(column.name, expression.name) && unsure(column) && "perhaps";
  }
  if (expression.kind !== "name")
    return ["opaque", "custom", "several", "star"].includes(expression.kind) ? undefined : () => false;
  // A name that matches nothing is no error here, though one that matches twice is.
  const last = expression.parts.at(-1)?.name ?? "";
  const named = input.columns.filter((column) => environment.same(column.name, last));
  const open = { ...input, complete: input.complete && named.length > 1 && expression.parts.length === 1 };
  const { column: target } = resolverFor(step, open).resolve(expression);
  const perhaps = (column: Attribute): boolean =>
    named.includes(column) && (expression.parts.length === 1 || column.qualifier?.length === 0);
  return (column) => (target ? column.attribute === target.attribute : perhaps(column) && "perhaps");
}

function drop(input: Relation, call: Call): Relation {
  const step = stepOf(call);
  const tests = call.positional.map((argument) => dropTest(step, input, argument));
  if (call.morePositional || !tests.every((test) => test !== undefined)) return projected(input, [], false);
  const sure = !input.columns.some((column) => tests.some((test) => test(column) === "perhaps"));
  return projected(
    input,
    input.columns.filter((column) => !tests.some((test) => test(column))),
    input.complete && sure,
  );
}

export function toDF(input: Relation, call: Call): Relation {
  const { items, complete } = rest(call);
  const names = items.map(({ value }) => textOf(value));
  const aligned = complete && input.complete && input.columns.length === names.length;
  const columns = names.flatMap((name, index) => {
    const column = aligned ? input.columns[index] : undefined;
    if (name === undefined) return [];
    return column ? renamed(column, name, call.nameSite) : newAttribute(sparkField(name, UNTYPED), call.nameSite);
  });
  return projected(input, columns, complete && columns.length === names.length);
}

function to(input: Relation, call: Call): Relation {
  const fields = schemaFields(call.get(0, "schema"));
  const { columns, complete } = relationOf(fields, call.nameSite);
  return projected(
    input,
    columns.map((column) => ({ ...loose(column), qualifier: [] })),
    complete,
  );
}

function melt(input: Relation, call: Call): Relation {
  const [ids, values] = [given(call, 0, "ids"), given(call, 1, "values")];
  return unpivot(stepOf(call), input, {
    ids: ids ? expressionsOf(spread(ids)) : [],
    values: values && expressionsOf(spread(values)),
    variableName: textOf(call.get(2, "variableColumnName")),
    valueName: textOf(call.get(3, "valueColumnName")),
  });
}

export const COLUMN_METHODS: Transformations = {
  select: (input, call) => select(stepOf(call), input, expressionsOf(rest(call))),
  selectExpr: (input, call) => select(stepOf(call), input, expressionsOf(rest(call), sqlOf)),
  withColumn: (input, call) => {
    const name = call.argument(0, "colName");
    const assignment = {
      name: textOf(name?.value),
      expression: assigned(call.get(1, "col")),
      site: name?.site ?? call.nameSite,
    };
    return withColumns(stepOf(call), input, [assignment]);
  },
  withColumns: (input, call) => {
    const assignments = entriesOf(call.get(0))?.map(([name, value]) => ({
      name: textOf(name),
      expression: assigned(value),
      site: call.nameSite,
    }));
    return withColumns(
      stepOf(call),
      input,
      assignments ?? [{ name: undefined, expression: OPAQUE, site: call.nameSite }],
    );
  },
  withColumnRenamed: (input, call) =>
    rename(stepOf(call), input, textOf(call.get(0, "existing")), textOf(call.get(1, "new"))),
  withColumnsRenamed: (input, call) => {
    const step = stepOf(call);
    const pairs = entriesOf(call.get(0, "colsMap"))?.map(([from, to]) => [textOf(from), textOf(to)] as const);
    if (!pairs) return rename(step, input, undefined, undefined);
    // Before 4.0, the order in which renames that touch each other are made is not fixed.
    const chained = pairs.some(([from]) => pairs.some(([other, to]) => to === from && other !== from));
    if (chained && !step.environment.since("4.0")) return rename(step, input, undefined, undefined);
    return pairs.reduce((relation, [from, to]) => rename(step, relation, from, to), input);
  },
  withMetadata: (input, call) => {
    const name = call.argument(0, "columnName");
    return withColumns(stepOf(call), input, [
      { name: textOf(name?.value), expression: columnOf(name), site: call.nameSite },
    ]);
  },
  zipWithIndex: (input, call) => {
    const argument = call.get(0, "indexColName");
    const name = argument ? textOf(argument) : "index";
    if (name === undefined) return projected(input, input.columns, false);
    return projected(input, [...input.columns, newAttribute({ name, type: BIGINT, nullable: false }, call.nameSite)]);
  },
  drop,
  toDF,
  to,
  melt,
  unpivot: melt,
};
