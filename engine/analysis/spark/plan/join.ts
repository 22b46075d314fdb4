import type { NamePart } from "../../core/names";
import { fewer, newColumnId, type RowCount, UNKNOWN_ROWS, withRowsChanged } from "../../core/shape";
import { reportMissing } from "../../rules/unknown-column";
import type { Expression } from "../expressions/expression";
import { UNTYPED } from "../types/basic";
import { commonType } from "../types/coercion";
import { type Attribute, ancestry, loose, newAttribute, type Relation, recomputed, UNKNOWN_RELATION } from "./relation";
import { type PlanStep, resolverFor } from "./select";

/** `filter` is a semi or anti join, and `pairs` is any of those that keep both sides. */
export type JoinKind = "inner" | "cross" | "left" | "right" | "full" | "filter" | "pairs";

export const JOIN_KINDS: ReadonlyMap<string, JoinKind> = new Map([
  ["inner", "inner"],
  ["cross", "cross"],
  ...["left", "leftouter"].map((name) => [name, "left"] as const),
  ...["right", "rightouter"].map((name) => [name, "right"] as const),
  ...["outer", "full", "fullouter"].map((name) => [name, "full"] as const),
  ...["semi", "leftsemi", "anti", "leftanti"].map((name) => [name, "filter"] as const),
]);

/** Above this, the product of two sizes says nothing useful about a join on keys. */
const MAX_USEFUL_BOUND = 100_000;

function joinedRows(left: RowCount, right: RowCount, kind: JoinKind, everyPair: boolean): RowCount {
  if (kind === "filter") return fewer(left);
  if (left.kind === "unknown" || right.kind === "unknown") return UNKNOWN_ROWS;
  const pairs = left.count * right.count;
  if (everyPair) return { kind: left.kind === right.kind ? left.kind : "atMost", count: pairs };
  const count = kind === "inner" || kind === "cross" ? pairs : Math.max(pairs, left.count + right.count);
  return count <= MAX_USEFUL_BOUND ? { kind: "atMost", count } : UNKNOWN_ROWS;
}

function carried(columns: readonly Attribute[], padded: boolean): Attribute[] {
  return columns.map((column) =>
    padded ? { ...withRowsChanged(column, "someOrNull"), nullable: true } : withRowsChanged(column),
  );
}

/** Both sides next to each other. Spark gives new ids to the right side's columns that come from a frame of the left's. */
function sides(left: Relation, right: Relation, kind: JoinKind): [Attribute[], Attribute[]] {
  const ours = ancestry(left);
  const shared = [...ancestry(right, ours)].filter((step) => ours.has(step));
  const taken = new Set([left, ...shared].flatMap(({ columns }) => columns.map((column) => column.attribute)));
  const apart = right.columns.map((column): Attribute => {
    if (!taken.has(column.attribute)) return column;
    const id = newColumnId();
    return { ...column, id, attribute: id, selfJoinCopy: { attribute: column.attribute, side: right } };
  });
  const both = kind === "full" || kind === "pairs";
  return [carried(left.columns, both || kind === "right"), carried(apart, both || kind === "left")];
}

function result(left: Relation, right: Relation, kind: JoinKind, columns: Attribute[], rows: RowCount): Relation {
  const hidden = [...(left.hidden ?? []), ...(right.hidden ?? [])];
  return {
    columns,
    complete: left.complete && (kind === "filter" || right.complete),
    rows,
    hidden,
    inputs: [left, right],
  };
}

export function joinOn(
  step: PlanStep,
  left: Relation,
  right: Relation,
  kind: JoinKind,
  condition?: Expression,
): Relation {
  const [ours, theirs] = sides(left, right, kind);
  const everyPair = condition === undefined && (kind === "inner" || kind === "cross");
  const rows = joinedRows(left.rows, right.rows, kind, everyPair);
  const both = result(left, right, "inner", [...ours, ...theirs], rows);
  if (condition) resolverFor(step, both).resolve(condition);
  return kind === "filter" ? result(left, right, kind, ours, rows) : both;
}

export function joinUsing(
  step: PlanStep,
  left: Relation,
  right: Relation,
  kind: JoinKind,
  names: readonly NamePart[],
): Relation {
  const { environment, site } = step;
  const [ours, theirs] = sides(left, right, kind);
  let failed = false;
  const keyIn = (columns: Attribute[], { complete }: Relation, part: NamePart, side: string): Attribute => {
    const found = columns.find((column) => environment.same(column.name, part.name));
    if (found) return found;
    if (complete) {
      failed = true;
      const fault = `The ${side} side of the join has no column "${part.name}".`;
      reportMissing(
        environment,
        part,
        columns.map(({ name }) => name),
        fault,
      );
    }
    return { ...loose(newAttribute({ name: part.name, type: UNTYPED, nullable: true }, site)), qualifier: [] };
  };
  const pairs = names.map((part) => [keyIn(ours, left, part, "left"), keyIn(theirs, right, part, "right")] as const);
  const keys = pairs.map(([mine, other], index) => {
    const part = names[index];
    if (part && part.as !== "elsewhere" && ours.includes(mine)) environment.context.mention(part.site, mine);
    if (kind === "right") return other;
    if (kind !== "full" && kind !== "pairs") return mine;
    const type = commonType([mine.type, other.type], environment);
    if (kind === "full") return recomputed(mine, { type }, mine.madeAt);
    return loose(recomputed(mine, { type: mine.type.kind === other.type.kind ? type : UNTYPED }, mine.madeAt));
  });
  const used = new Set(pairs.flat());
  const rest = (kind === "filter" ? ours : [...ours, ...theirs]).filter((column) => !used.has(column));
  const joined = result(left, right, kind, [...keys, ...rest], joinedRows(left.rows, right.rows, kind, false));
  const hidden = [...used].filter((column) => !keys.includes(column));
  return { ...joined, complete: joined.complete && !failed, hidden: [...hidden, ...(joined.hidden ?? [])] };
}

/** A join whose kind is not known: the left side's columns are there, and perhaps more. */
export function joinOfUnknownKind(left: Relation): Relation {
  return { ...UNKNOWN_RELATION, columns: carried(left.columns, true).map(loose) };
}
