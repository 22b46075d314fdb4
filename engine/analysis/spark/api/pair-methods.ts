import type { Call } from "../../core/context";
import type { SourceFix } from "../../core/problem";
import { UNKNOWN_ROWS } from "../../core/shape";
import { textAt } from "../../core/site";
import { boolOf, textOf } from "../../core/values";
import { type Expression, OPAQUE } from "../expressions/expression";
import { JOIN_KINDS, joinOfUnknownKind, joinOn, joinUsing } from "../plan/join";
import { loose, type Relation, recomputed } from "../plan/relation";
import { combineByPosition, type SetOperation, unionByName } from "../plan/union";
import { UNTYPED } from "../types/basic";
import { ExpressionValue, given, nameOf, spread, stepOf } from "./arguments";
import { pythonCall } from "./column";
import { relationOfValue, type Transformations } from "./frame-value";

/** The methods of a frame that take another. */

function other(call: Call): Relation {
  return relationOfValue(call.get(0, "other"));
}

function join(left: Relation, call: Call): Relation {
  const step = stepOf(call);
  const right = other(call);
  const [on, how] = [given(call, 1, "on"), given(call, 2, "how")];
  const kind = how ? JOIN_KINDS.get(textOf(how.value)?.toLowerCase().replaceAll("_", "") ?? "") : "inner";
  if (!kind) return joinOfUnknownKind(left);
  if (!on) return joinOn(step, left, right, kind);
  const { items, complete } = spread(on);
  const names = items.map(nameOf);
  if (complete && names.every((name) => name !== undefined)) return joinUsing(step, left, right, kind, names);
  const conditions = items.flatMap(({ value }): Expression[] =>
    value instanceof ExpressionValue ? [value.expression] : [],
  );
  if (conditions.length > 0) return joinOn(step, left, right, kind, pythonCall("is?", ...conditions));

  // On unknown names, a column that both sides have may be there once or twice, in any place.
  const { columns, rows } = joinOn(step, left, right, kind, OPAQUE);
  const seen = new Set<string>();
  const once = columns.flatMap((column) => {
    const key = step.environment.fold(column.name);
    if (seen.has(key)) return [];
    seen.add(key);
    const shared =
      !right.complete || columns.some((each) => each !== column && step.environment.same(each.name, column.name));
    return shared && (kind === "right" || kind === "full")
      ? loose(recomputed(column, { type: UNTYPED }, column.madeAt))
      : column;
  });
  return { columns: once, complete: false, rows };
}

/** Rewrites the call as `unionByName`, where it is written out as a method with one argument. */
function asUnionByName(call: Call, title: string, extra: string): SourceFix | undefined {
  const [argument, ...more] = [...call.positional, ...call.keywords.values()];
  const direct = call.receiverSite && /^union(All|ByName)?$/.test(textAt(call.nameSite));
  if (!direct || !argument || more.length > 0 || textAt(argument.site).startsWith("*")) return undefined;
  const afterArgument = { ...call.site, start: argument.site.end };
  // Brackets around the argument, or a comment after it, leave no plain place for another.
  if (extra !== "" && !/^\s*,?\s*\)$/.test(textAt(afterArgument))) return undefined;
  const addition = { site: { ...afterArgument, end: afterArgument.start }, text: extra };
  return { title, edits: [{ site: call.nameSite, text: "unionByName" }, ...(extra === "" ? [] : [addition])] };
}

function union(name: string, call: Call): SetOperation {
  return {
    name,
    adds: true,
    byName: asUnionByName(call, "Match the columns by name", ""),
    allowingMissing: asUnionByName(
      call,
      "Match by name, and fill missing columns with null",
      ", allowMissingColumns=True",
    ),
  };
}

function beside(left: Relation, call: Call, how: string | undefined): Relation {
  const kind = JOIN_KINDS.get(how?.toLowerCase().replaceAll("_", "") ?? "");
  return kind ? { ...joinOn(stepOf(call), left, other(call), kind), rows: UNKNOWN_ROWS } : joinOfUnknownKind(left);
}

export const PAIR_METHODS: Transformations = {
  ...Object.fromEntries(
    ["intersect", "intersectAll", "subtract", "exceptAll"].map((name) => [
      name,
      (left: Relation, call: Call) => combineByPosition(stepOf(call), left, other(call), { name, adds: false }),
    ]),
  ),
  union: (left, call) => combineByPosition(stepOf(call), left, other(call), union("union", call)),
  unionAll: (left, call) => combineByPosition(stepOf(call), left, other(call), union("unionAll", call)),
  unionByName: (left, call) => {
    const allow = call.get(1, "allowMissingColumns");
    return unionByName(stepOf(call), left, other(call), allow ? boolOf(allow) : false, union("unionByName", call));
  },
  join,
  crossJoin: (left, call) => joinOn(stepOf(call), left, other(call), "cross"),
  lateralJoin: (left, call) => {
    const how = given(call, 2, "how");
    return beside(left, call, how ? textOf(how.value) : "inner");
  },
  nearestByJoin: (left, call) => beside(left, call, "left"),
  zip: (left, call) => ({ ...beside(left, call, "inner"), rows: left.rows }),
};
