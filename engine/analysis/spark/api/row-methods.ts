import { isSparkInteger, type SparkType, sparkArray, sparkField } from "../../../schema/spark-type";
import type { Argument, Call } from "../../core/context";
import { exactly, fewer, limited, UNKNOWN_ROWS } from "../../core/shape";
import type { Value } from "../../core/value";
import { boolOf, entriesOf, numberOf, textOf } from "../../core/values";
import { NO_NULLS, oneNotNull } from "../../lineage/mixtures";
import { reportMissing } from "../../rules/unknown-column";
import { type Expression, SOME_COLUMN, type TypedExpression } from "../expressions/expression";
import { filter, inspect } from "../plan/filter";
import {
  type Attribute,
  aliased,
  loose,
  projected,
  type Relation,
  recomputed,
  relationOf,
  unchanged,
  withRows,
} from "../plan/relation";
import { spreadByValues } from "../plan/reshape";
import { resolverFor } from "../plan/select";
import { isNumeric, isUnknownOrOpaque, STRING } from "../types/basic";
import { columnOf, expressionsOf, given, nameOf, rest, type Spread, spread, stepOf } from "./arguments";
import { sqlOf } from "./column-methods";
import type { Transformations } from "./frame-value";

/** The methods of a frame that change its rows or their values, and those of `na` and `stat`. */

export function resolveNamed(input: Relation, call: Call, named: Spread): TypedExpression[] {
  return resolverFor(stepOf(call), input).resolveAll(expressionsOf(named));
}

/** Checks names that are taken as they stand, dots and all. */
export function checkPlainNames(input: Relation, call: Call, { items }: Spread): void {
  const { environment } = stepOf(call);
  for (const part of items.flatMap((item) => nameOf(item) ?? [])) {
    const column = input.columns.find(({ name }) => environment.same(name, part.name));
    if (column && part.as !== "elsewhere") call.context.mention(part.site, column);
    if (column || !input.complete) continue;
    reportMissing(
      environment,
      part,
      input.columns.map(({ name }) => name),
      `The frame has no column "${part.name}".`,
    );
  }
}

function columnOrPlace(argument: Argument): Expression {
  return argument.value.kind === "int" ? SOME_COLUMN : columnOf(argument);
}

function arranged(input: Relation, call: Call): Relation {
  inspect(stepOf(call), input, expressionsOf(rest(call), columnOrPlace));
  return unchanged(input);
}

function repartitioned(input: Relation, call: Call): Relation {
  const keys = call.positional.flatMap((argument) => spread(argument).items);
  inspect(stepOf(call), input, keys.map(columnOrPlace));
  return unchanged(input);
}

function where(input: Relation, call: Call): Relation {
  return filter(stepOf(call), input, sqlOf(call.argument(0, "condition")));
}

function dropDuplicates(input: Relation, call: Call): Relation {
  const subset = given(call, 0, "subset");
  if (subset && subset.value.kind !== "str") checkPlainNames(input, call, spread(subset));
  return withRows(input);
}

function fills(value: Value, type: SparkType): boolean | undefined {
  if (isUnknownOrOpaque(type)) return undefined;
  if (value.kind === "int" || value.kind === "float") return isNumeric(type);
  if (value.kind === "str" || value.kind === "bool") return type.kind === (value.kind === "str" ? "string" : "boolean");
  return undefined;
}

/** The columns of a `subset`, where all are known. */
function subsetOf(input: Relation, call: Call, subset: Argument | undefined): Set<Attribute | undefined> | undefined {
  if (!subset) return new Set(input.columns);
  const typed = resolveNamed(input, call, spread(subset));
  return typed.some(({ name, spread }) => name === null || spread)
    ? undefined
    : new Set(typed.map(({ column }) => column));
}

/** Gives new values to the columns for which `touches` does not say false. */
function rewritten(input: Relation, touches: (column: Attribute) => boolean | undefined, filled: boolean): Relation {
  const columns = input.columns.map((column) => {
    const touched = touches(column);
    if (touched === false) return column;
    const made = recomputed(column, { nullable: column.nullable && !(filled && touched) }, column.madeAt);
    // In a column of floats, NaN is filled too.
    const kept = column.lineage && isSparkInteger(column.type) ? oneNotNull([column.lineage, NO_NULLS]) : undefined;
    return touched && filled ? { ...made, lineage: kept } : { ...loose(made), qualifier: column.qualifier && [] };
  });
  return projected(input, columns);
}

function fillna(input: Relation, call: Call): Relation {
  const argument = call.argument(0, "value");
  if (!argument) return unchanged(input);
  const { value, site } = argument;
  if (value.kind !== "dict") {
    const chosen = subsetOf(input, call, given(call, 1, "subset"));
    return rewritten(input, (column) => chosen?.has(column) && fills(value, column.type), true);
  }
  const entries = entriesOf(value);
  const typed = entries?.map(([key, filler]) => ({
    filler,
    found: resolveNamed(input, call, spread({ value: key, site }))[0],
  }));
  const touches = (column: Attribute): boolean | undefined => {
    const entry = typed?.find(({ found }) => found?.column === column);
    if (entry) return fills(entry.filler, column.type) || undefined;
    return typed?.every(({ found }) => found?.name !== null) ? false : undefined;
  };
  return rewritten(input, touches, true);
}

function replace(input: Relation, call: Call): Relation {
  const chosen = subsetOf(input, call, given(call, 2, "subset"));
  const result = rewritten(input, (column) => chosen?.has(column), false);
  // A value may be replaced by None.
  const columns = result.columns.map((column, index) =>
    column === input.columns[index] ? column : { ...column, nullable: true },
  );
  return { ...result, columns };
}

function dropna(input: Relation, call: Call): Relation {
  const chosen = subsetOf(input, call, given(call, 2, "subset"));
  const how = call.get(0, "how");
  const everyNull = (how === undefined || textOf(how) === "any") && !given(call, 1, "thresh");
  const columns = input.columns.map((column) =>
    everyNull && chosen?.has(column) ? { ...column, nullable: false } : column,
  );
  return { ...withRows({ ...input, columns }), inputs: [input] };
}

function sample(input: Relation, call: Call): Relation {
  const replacing = call.get(0, "withReplacement");
  const once = replacing === undefined || boolOf(replacing) === false || ["float", "none"].includes(replacing.kind);
  return withRows(input, once ? fewer(input.rows) : UNKNOWN_ROWS);
}

/** `describe` and `summary`, which show numbers and text and leave out the rest. */
function statistics(
  call: Call,
  columns: readonly Pick<TypedExpression, "name" | "type">[],
  complete: boolean,
  count?: number,
): Relation {
  const shown = columns.filter(({ type }) => isNumeric(type) || type.kind === "string");
  const names = ["summary", ...shown.flatMap(({ name }) => name ?? [])];
  const relation = relationOf(
    names.map((name) => sparkField(name, STRING)),
    call.nameSite,
    count === undefined ? UNKNOWN_ROWS : exactly(count),
  );
  return { ...relation, complete: complete && !columns.some(({ type }) => isUnknownOrOpaque(type)) };
}

function describe(input: Relation, call: Call): Relation {
  const named = rest(call);
  const all = named.complete && named.items.length === 0;
  return all
    ? statistics(call, input.columns, input.complete, 5)
    : statistics(call, resolveNamed(input, call, named), true, 5);
}

function freqItems(input: Relation, call: Call): Relation {
  const named = call.argument(0, "cols");
  const typed = named ? resolveNamed(input, call, spread(named)) : [];
  const fields = typed.flatMap(({ column, name, type }) =>
    name && (column || isUnknownOrOpaque(type)) ? sparkField(`${name}_freqItems`, sparkArray(type)) : [],
  );
  return { ...relationOf(fields, call.nameSite, exactly(1)), complete: fields.length === typed.length };
}

function crosstab(input: Relation, call: Call): Relation {
  const both = [call.argument(0, "col1"), call.argument(1, "col2")].flatMap((argument) => argument ?? []);
  resolveNamed(input, call, { items: both, complete: true });
  const names = both.map(({ value }) => textOf(value));
  return spreadByValues(stepOf(call), input, names.includes(undefined) ? undefined : names.join("_"));
}

function checked(position: number, name: string, result: (input: Relation) => Relation): Transformations[string] {
  return (input, call) => {
    const argument = given(call, position, name);
    if (argument) inspect(stepOf(call), input, [columnOf(argument)]);
    return result(input);
  };
}

export const NA_METHODS: Transformations = { fill: fillna, drop: dropna, replace };

export const STAT_METHODS: Transformations = { crosstab, freqItems, sampleBy: checked(0, "col", withRows) };

export const ROW_METHODS: Transformations = {
  ...Object.fromEntries(
    "cache persist unpersist coalesce hint observe repartitionById".split(" ").map((name) => [name, unchanged]),
  ),
  ...STAT_METHODS,
  checkpoint: (input) => ({ ...input, below: undefined, inputs: undefined }),
  localCheckpoint: (input) => ({ ...input, below: undefined, inputs: undefined }),
  withWatermark: checked(0, "eventTime", unchanged),
  filter: where,
  where,
  sort: arranged,
  orderBy: arranged,
  sortWithinPartitions: arranged,
  repartition: repartitioned,
  repartitionByRange: repartitioned,
  alias: (input, call) => {
    const name = textOf(call.get(0, "alias"));
    return aliased(input, name === undefined ? [] : [name]);
  },
  limit: (input, call) => {
    const count = numberOf(call.get(0, "num"));
    return withRows(input, count === undefined ? fewer(input.rows) : limited(input.rows, count));
  },
  offset: (input, call) => {
    const [{ rows }, count] = [input, numberOf(call.get(0, "num"))];
    return withRows(
      input,
      count === undefined || rows.kind === "unknown"
        ? fewer(rows)
        : { ...rows, count: Math.max(0, rows.count - count) },
    );
  },
  distinct: (input) => withRows(input),
  dropDuplicates,
  drop_duplicates: dropDuplicates,
  dropDuplicatesWithinWatermark: dropDuplicates,
  sample,
  fillna,
  dropna,
  replace,
  describe,
  summary: (input, call) =>
    statistics(call, input.columns, input.complete, call.morePositional ? undefined : rest(call).items.length || 8),
  transpose: (input, call) => spreadByValues(stepOf(call), input, "key"),
};
