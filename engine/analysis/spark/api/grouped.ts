import type { Argument, Call } from "../../core/context";
import { lookUp, type Methods, methodOf, Native } from "../../core/library";
import { Model, type Value } from "../../core/value";
import { entriesOf, itemsOf, numberOf, textOf } from "../../core/values";
import { reportHintedUdf } from "../../rules/hinted-udf-in-apply";
import { type Expression, OPAQUE, SOME_COLUMN, SOME_COLUMNS, sqlText } from "../expressions/expression";
import { integerLiteral } from "../expressions/literals";
import { aggregate, type Grouping } from "../plan/aggregate";
import { type Relation, relationOf } from "../plan/relation";
import { type Pivot, pivot } from "../plan/reshape";
import { resolverFor } from "../plan/select";
import { isNumeric, isUnknownOrOpaque } from "../types/basic";
import { columnOf, ExpressionValue, expressionsOf, given, literalOf, rest, stepOf } from "./arguments";
import { boundTo } from "./binding";
import { pythonCall } from "./column";
import { schemaFields } from "./data-types";
import type { MakeFrame } from "./frame-value";
import { Udf } from "./udf";
import { checkFrameUdf } from "./udf-results";
import type { UdfInput } from "./udf-uses";
import { noteFrameUdf, noteUdf } from "./udf-uses";

const COUNT = pythonCall("count", integerLiteral(1n));
/** The names in `agg({"a": "mean"})` that stand for other functions. */
const SHORTHANDS: Record<string, string> = { average: "avg", mean: "avg", std: "stddev", size: "count" };

export function groupKeys(input: Relation, call: Call, from = 0): Expression[] {
  return expressionsOf(rest(call, from), (argument) => {
    if (argument.value.kind !== "int") return columnOf(argument);
    const column = input.complete ? input.columns[(numberOf(argument.value) ?? 0) - 1] : undefined;
    return column ? boundTo(column) : SOME_COLUMN;
  });
}

function fromDict({ value, site }: Argument, connect: boolean): Expression[] {
  const entries = entriesOf(value);
  if (!entries) return [SOME_COLUMNS];
  const calls = entries.map(([key, how]) => {
    const written = textOf(how)?.toLowerCase();
    return written === undefined
      ? OPAQUE
      : pythonCall(lookUp(SHORTHANDS, written) ?? written, shownWhole(columnOf({ value: key, site })));
  });
  return connect || calls.length === 1
    ? calls
    : inJavaOrder(
        entries.map(([key]) => textOf(key)),
        calls,
      );
}

function javaHash(text: string): number {
  let hash = 0;
  for (let index = 0; index < text.length; index++) hash = (Math.imul(hash, 31) + text.charCodeAt(index)) | 0;
  return hash ^ (hash >>> 16);
}

/** Classic Spark passes the dict through a Java `HashMap`, and up to four entries keep that map's order. */
function inJavaOrder(keys: (string | undefined)[], calls: Expression[]): Expression[] {
  const bucket = (index: number): number => javaHash(keys[index] ?? "") & 15;
  const sorted = [...calls.keys()].sort((a, b) => bucket(a) - bucket(b)).flatMap((index) => calls[index] ?? []);
  return keys.length > 4 || keys.includes(undefined) ? [...calls, SOME_COLUMNS] : sorted;
}

/** Such a name is looked up at once: it loses its qualifier, and a field keeps its alias, as in `sum(a.b AS b)`. */
function shownWhole(operand: Expression): Expression {
  if (operand.kind !== "name" || operand.parts.length === 1) return operand;
  return {
    kind: "custom",
    resolve: (resolver) => {
      const { asWritten } = resolver;
      resolver.asWritten = false;
      const typed = resolver.resolve(operand);
      resolver.asWritten = asWritten;
      return typed.column ? typed : { ...typed, text: sqlText`${typed.text} AS ${typed.name ?? undefined}` };
    },
  };
}

/** `sum("a")` and its like, which take every numeric column where none is named. */
function overNumbers(name: string): (self: Grouped, call: Call) => Value {
  return (self, call) => {
    const named = expressionsOf(rest(call)).map(shownWhole);
    const { input } = self;
    const sure = input.complete && !input.columns.some(({ type }) => isUnknownOrOpaque(type));
    const numbers = input.columns.filter(({ type }) => isNumeric(type)).map(boundTo);
    const operands = named.length > 0 ? named : [...numbers, ...(sure ? [] : [SOME_COLUMNS])];
    return self.aggregate(
      call,
      operands.map((operand) => (operand === SOME_COLUMNS ? operand : pythonCall(name, operand))),
    );
  };
}

function pivotName(value: Value): string | undefined {
  if (value.kind === "none") return "null";
  const expression = value instanceof ExpressionValue ? undefined : literalOf(value);
  return expression?.kind === "literal" && value.kind !== "scalar" ? expression.text : undefined;
}

/** The frame that a function makes from each group, batch or pair of groups. */
export function mapped(call: Call, schema: Value | undefined): Relation {
  return relationOf(schemaFields(schema), call.nameSite);
}

function applyInPandas(groups: readonly Grouped[], call: Call): Relation {
  const result = mapped(call, call.get(1, "schema"));
  const inputs = groups.map((group) => group.checkKeys(call));
  noteFrameUdf(call, { method: "applyInPandas", returns: result.complete ? result.columns : undefined, inputs });
  checkFrameUdf(
    call,
    call.argument(0, "func"),
    groups.map(({ input }) => input),
    result,
    "group",
  );
  return result;
}

function applyWithSchema(position: number, name: string): (self: Grouped, call: Call) => Value {
  return (self, call) => {
    self.checkKeys(call);
    return self.frame(mapped(call, call.get(position, name)));
  };
}

const METHODS: Methods<Grouped> = {
  agg: (self, call) => {
    const [first] = call.positional;
    const values =
      first?.value.kind === "dict" ? fromDict(first, call.context.profile.connect) : expressionsOf(rest(call));
    return self.aggregate(call, values);
  },
  count: (self, call) => self.aggregate(call, [{ kind: "alias", operand: COUNT, names: ["count"] }]),
  sum: overNumbers("sum"),
  avg: overNumbers("avg"),
  mean: overNumbers("avg"),
  min: overNumbers("min"),
  max: overNumbers("max"),
  pivot: ({ input, grouping, frame }, call) => {
    const values = itemsOf(given(call, 1, "values")?.value)?.map(pivotName);
    return new Grouped(input, grouping, frame, { column: columnOf(call.argument(0, "pivot_col")), values });
  },
  apply: (self, call) => {
    const argument = call.argument(0, "udf");
    const inputs = [self.checkKeys(call)];
    if (!(argument?.value instanceof Udf)) return self.frame(mapped(call, undefined));
    const { definition } = argument.value;
    noteUdf(call.context, definition.function, call.nameSite, { definition, inputs, calls: { method: call } });
    const result = relationOf(definition.type.kind === "struct" ? definition.type.fields : undefined, call.nameSite);
    if (definition.kind === "groupedMap")
      checkFrameUdf(call, { ...argument, value: definition.function }, [self.input], result, "group");
    else reportHintedUdf(call, argument, definition);
    return self.frame(result);
  },
  applyInPandas: (self, call) => self.frame(applyInPandas([self], call)),
  applyInArrow: applyWithSchema(1, "schema"),
  applyInPandasWithState: applyWithSchema(1, "outputStructType"),
  transformWithState: applyWithSchema(1, "outputStructType"),
  transformWithStateInPandas: applyWithSchema(1, "outputStructType"),
  cogroup: (self, call) => {
    const other = call.get(0, "other");
    return new Cogrouped(self, other instanceof Grouped ? other : undefined);
  },
};

export class Grouped extends Model {
  constructor(
    readonly input: Relation,
    readonly grouping: Grouping,
    readonly frame: MakeFrame,
    private readonly pivoted?: Pivot,
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return methodOf(METHODS, this, name);
  }

  aggregate(call: Call, values: readonly Expression[]): Value {
    const { input, grouping, pivoted } = this;
    const step = stepOf(call);
    return this.frame(
      pivoted ? pivot(step, input, grouping, pivoted, values) : aggregate(step, input, grouping, values),
    );
  }

  checkKeys(call: Call): UdfInput {
    const keys = resolverFor(stepOf(call), this.input).resolveAll(this.grouping.keys);
    return { frame: this.input, keys: keys.map(({ column }) => column) };
  }
}

class Cogrouped extends Model {
  constructor(
    private readonly left: Grouped,
    private readonly right: Grouped | undefined,
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    const { left, right } = this;
    if (name === "applyInPandas" && right)
      return new Native(name, (call) => left.frame(applyInPandas([left, right], call)));
    return name.startsWith("applyIn")
      ? new Native(name, (call) => left.frame(mapped(call, call.get(1, "schema"))))
      : undefined;
  }
}
