import { formulaName } from "../../../schema/formula";
import type { Argument, Call } from "../../core/context";
import { lookUp, Native } from "../../core/library";
import { type Site, textAt } from "../../core/site";
import type { UdfCallStyle, UdfDefinition } from "../../core/udf";
import { Model, UserFunction, type Value } from "../../core/value";
import { boolOf, int, numberOf, textOf, UNKNOWN } from "../../core/values";
import { type Expression, NOT_TYPED, shownAs, sqlList, sqlText } from "../expressions/expression";
import { Registrable } from "../functions/resolve-call";
import { STRING, UNTYPED } from "../types/basic";
import { columnOf, expressionsOf, given } from "./arguments";
import { ColumnModel } from "./column";
import { isDataType, typeOf, typeValue } from "./data-types";
import { formulaOf } from "./formulas";
import { checkColumnUdf } from "./udf-results";
import { noteUdf } from "./udf-uses";

const PANDAS_UDF_TYPES = { SCALAR: 200, GROUPED_MAP: 201, GROUPED_AGG: 202, SCALAR_ITER: 204 };
const KIND_BY_NUMBER: Record<number, UdfCallStyle> = {
  200: "series",
  201: "groupedMap",
  202: "aggregate",
  204: "iterator",
};

export class Udf extends Registrable {
  constructor(readonly definition: UdfDefinition) {
    super();
  }

  override applyTo(
    args: readonly Expression[],
    name = this.definition.name,
    site = this.definition.site,
    whole?: Site,
  ): Expression {
    const { definition } = this;
    return {
      kind: "custom",
      resolve: (resolver) => {
        const { inAggregate } = resolver;
        resolver.inAggregate ||= definition.kind !== "row" && definition.kind !== "series";
        const typed = resolver.resolveAll(args);
        resolver.inAggregate = inAggregate;
        resolver.met.aggregate ||= definition.kind === "aggregate";
        resolver.met.unknown ||= definition.kind === "unknown";
        checkColumnUdf(definition, typed, resolver.environment, site);
        const keys = definition.kind === "aggregate" ? resolver.groupKeys : undefined;
        const inputs = [{ frame: resolver.relation, args: typed, expressions: args, keys }];
        const calls = { method: resolver.environment.call, udf: whole };
        noteUdf(resolver.environment.context, definition.function, site, { definition, inputs, calls });
        const shown = typed.map((each, place) => {
          const written = typed.length === args.length && !each.column && each.text ? args[place] : undefined;
          const formula = written && written.kind !== "alias" ? formulaOf(written, resolver.relation) : null;
          return formula && formula.kind !== "column" ? shownAs(formulaName(formula)) : each;
        });
        return { ...NOT_TYPED, type: definition.type, text: sqlText`${name}(${sqlList(shown)})` };
      },
    };
  }

  override call(call: Call): Value {
    const positional = expressionsOf({
      items: [...call.positional],
      complete: !call.morePositional && !call.moreKeywords,
    });
    const named = [...call.keywords].map(
      ([name, argument]): Expression => ({
        kind: "custom",
        resolve: (resolver) => ({
          ...NOT_TYPED,
          spread: true,
          text: sqlText`${name} => ${resolver.resolve(columnOf(argument)).text}`,
        }),
      }),
    );
    return new ColumnModel(this.applyTo([...positional, ...named], this.definition.name, call.nameSite, call.site));
  }

  override attribute(name: string): Value | undefined {
    if (name === "func") return this.definition.function;
    if (name === "returnType") return typeValue(this.definition.type);
    return name === "asNondeterministic" ? new Native(name, () => this) : undefined;
  }
}

/** The kind that PySpark reads from a function's type hints. */
function kindByHints(target: Value, family: "pandas" | "arrow"): UdfCallStyle {
  if (!(target instanceof UserFunction)) return "unknown";
  const result = target.returnAnnotation && textAt(target.returnAnnotation);
  const batches = result === undefined || /\b(Series|DataFrame|Array)\b/.test(result);
  if (!batches)
    return /^["']?(np\.\w+|float|int|str|bool|list|dict|List|Dict|Any)\b/.test(result) ? "aggregate" : "unknown";
  if (family === "arrow") return "arrow";
  return result !== undefined && /\b(Iterator|Iterable)\b/.test(result) ? "iterator" : "series";
}

function nameOfFunction(target: Value): string | undefined {
  return target instanceof UserFunction ? target.name : undefined;
}

/** `udf`, `pandas_udf` and similar, which take a function or else return a decorator. */
function definer(family: "row" | "pandas" | "arrow"): Native {
  return new Native(family === "row" ? "udf" : `${family}_udf`, (call) => {
    const first = given(call, 0, "f");
    const typeFirst = first !== undefined && (first.value.kind === "str" || isDataType(first.value));
    // An unknown value alone may be the type of a decorator or the function itself. The next call decides which.
    const undecided = first?.value.kind === "unknown" && !given(call, -1, "returnType") && call.positional.length === 1;
    const kindSecond = first?.value.kind === "unknown" && call.get(1)?.kind === "int";
    const decorates = first === undefined || typeFirst || undecided || kindSecond;
    const typeArgument = first && decorates ? first : given(call, 1, "returnType");
    const stated = given(call, first && decorates ? 1 : 2, "functionType");
    const define = (target: Value, typed: Argument | undefined): Udf => {
      const hinted = family === "row" ? (hasBatchHints(target) ? "unknown" : "row") : kindByHints(target, family);
      const definition: UdfDefinition = {
        function: target,
        name: nameOfFunction(target),
        type: typed ? typeOf(typed.value) : family === "row" ? STRING : UNTYPED,
        kind: stated ? (KIND_BY_NUMBER[numberOf(stated.value) ?? 0] ?? "unknown") : hinted,
        arrow: boolOf(call.get(-1, "useArrow")),
        site: call.site,
        typeArgument,
      };
      noteUdf(call.context, target, call.site, { definition, inputs: [] });
      return new Udf(definition);
    };
    if (!decorates) return define(first.value, typeArgument);
    return new Native("decorator", (inner) => {
      const target = inner.get(0) ?? UNKNOWN;
      const isUse = undecided && (target.kind === "str" || target instanceof ColumnModel);
      return isUse ? define(UNKNOWN, undefined).call(inner) : define(target, typeArgument);
    });
  });
}

/** From 4.1, `udf` makes a vectorised UDF of a function with such hints. */
function hasBatchHints(target: Value): boolean {
  if (!(target instanceof UserFunction)) return false;
  return target.parameters.some(
    ({ annotation }) => annotation && /\b(Series|DataFrame|Array)\b/.test(textAt(annotation)),
  );
}

class UdfTypes extends Model {
  override attribute(name: string): Value | undefined {
    const number = lookUp(PANDAS_UDF_TYPES, name);
    return number === undefined ? undefined : int(number);
  }
}

export const UDF_MEMBERS: Record<string, Value> = {
  udf: definer("row"),
  pandas_udf: definer("pandas"),
  arrow_udf: definer("arrow"),
  PandasUDFType: new UdfTypes(),
};

/** `spark.udf.register`. */
export function register(call: Call): Value {
  const name = textOf(call.get(0, "name"));
  const target = call.get(1, "f") ?? UNKNOWN;
  const typeArgument = given(call, 2, "returnType");
  const isPlain = target instanceof UserFunction || target instanceof Native;
  const type = typeArgument ? typeOf(typeArgument.value) : isPlain ? STRING : UNTYPED;
  const plain: UdfDefinition = {
    function: target,
    name,
    type,
    kind: isPlain ? "row" : "unknown",
    arrow: undefined,
    site: call.site,
    typeArgument,
  };
  const udf = new Udf(target instanceof Udf ? { ...target.definition, name } : plain);
  noteUdf(call.context, target, call.site, { definition: plain, inputs: [] });
  if (name !== undefined) call.context.registry("functions").set(name.toLowerCase(), udf);
  return target instanceof Udf ? target : udf;
}
