import type { DuckDBListValue, DuckDBValue } from "@duckdb/node-api";
import type { Answer, Question, Range, Selection } from "../forecast/facts/question";
import { isWideDecimal, NANOSECONDS, type Shape } from "../values/shape";
import { formatValue } from "./cell-text";
import type { Share } from "./parsing";
import { ROW } from "./relation";
import { holdsAny, ITEM, listOf, type Selected, sizeOf } from "./selection";
import { orderKey } from "./shape-sql";
import { allOf } from "./sql";

/** The aggregates that answer one question, and how to read their results. */
export interface AggregatePlan {
  aggregates: string[];
  read(results: DuckDBValue[]): Answer | undefined;
}

const GATHERED_VALUES = 100_000;

const exact = (value: Answer["value"]): Answer => ({ value, exact: true });

function where(condition: string, sql: string): string {
  return condition === "true" ? sql : `CASE WHEN ${condition} THEN ${sql} END`;
}

/** For aggregates that pass over nulls anyway. */
function picked({ condition, sql }: Selected, of = sql): string {
  return condition === `${sql} IS NOT NULL` ? of : where(condition, of);
}

function withoutNaN(selected: Selected): Selected {
  if (selected.shape.kind !== "float") return selected;
  return { ...selected, condition: allOf([selected.condition, `NOT isnan(${selected.sql})`]) };
}

function first(selected: Selected, share: Share): AggregatePlan {
  const { items, shape } = selected;
  const found = share(holdsAny(selected));
  const value = items === undefined ? selected.sql : share(`${listOf({ ...selected, items }, selected.sql)}[1]`);
  return {
    // `arg_min` passes over a null value, so where the first null lies is asked apart.
    aggregates: [
      `min(${where(found, ROW)})`,
      `min(${where(`${found} AND ${value} IS NULL`, ROW)})`,
      `arg_min(${value}, ${where(found, ROW)})`,
    ],
    read: ([row = null, nullRow, cell = null]) =>
      exact(row === null ? null : { row: Number(row), value: row === nullRow ? null : formatValue(cell, shape) }),
  };
}

function extent(selected: Selected): AggregatePlan {
  const { items, sql, shape } = selected;
  const aggregate = (end: "min" | "max"): string => {
    if (items !== undefined) return `${end}(list_${end}(${listOf({ ...selected, items }, sql)}))`;
    return isWideDecimal(shape)
      ? `arg_${end}(${sql}, ${picked(selected, orderKey(selected))})`
      : `${end}(${picked(selected)})`;
  };
  return {
    aggregates: [aggregate("min"), aggregate("max")],
    read: ([least = null, greatest = null]) => {
      const [min, max] = [formatValue(least, shape), formatValue(greatest, shape)];
      return exact(min === null || max === null ? null : { min, max });
    },
  };
}

/** Whether a selection is of timestamps in narrow ranges, such as the hours that a zone repeats. */
function isRare({ where: test }: Selection, { shape, items }: Selected): boolean {
  const narrow = ([low, high]: Range): boolean => !!low && !!high && BigInt(high) - BigInt(low) <= NANOSECONDS.day;
  return shape.kind === "clock" && items === undefined && test.is === "within" && test.ranges.every(narrow);
}

/** Rare values are gathered in passing, which saves a scan. Where they prove too many, there is no answer yet. */
function tallyInPassing(selected: Selected, limit: number, share: Share): AggregatePlan {
  return {
    aggregates: [`min(${where(share(selected.condition), selected.sql)}, ${GATHERED_VALUES})`],
    read: ([gathered]) => {
      const values = (gathered as DuckDBListValue | null)?.items ?? [];
      if (values.length === GATHERED_VALUES) return undefined;
      const counts = new Map<string, number>();
      for (const text of values.map((value) => formatValue(value, selected.shape) ?? ""))
        counts.set(text, (counts.get(text) ?? 0) + 1);
      return exact(counts.size > limit ? null : [...counts]);
    },
  };
}

/** From values with their counts, in order, and past the limit by one where there are too many. */
export function tallyOf(groups: readonly DuckDBValue[][], limit: number, shape: Shape): Answer {
  const counts = groups.filter(([value]) => value !== null);
  if (counts.length > limit) return exact(null);
  return exact(
    counts.map(([value = null, count]): [string, number] => [formatValue(value, shape) ?? "", Number(count)]),
  );
}

/** Whether the question needs the values one to a row, in a query of its own. */
export function needsOwnQuery(question: Question, select: () => Selected): boolean {
  if (question.ask !== "tally" && question.ask !== "distinct" && question.ask !== "extent") return false;
  const selected = select();
  const { items, shape } = selected;
  if (question.ask === "tally") return !isRare(question.of, selected);
  return items !== undefined && (question.ask === "distinct" || (question.ask === "extent" && isWideDecimal(shape)));
}

/** `copies` names a column of weights, where rows have been grouped. */
export function planOf(question: Question, selected: Selected, share: Share, copies?: string): AggregatePlan {
  const weight = copies ? ` * ${copies}` : "";
  const { items } = selected;
  const list = (sql: string): string | undefined =>
    items === undefined ? undefined : listOf({ ...selected, items }, sql);
  const sum = (sql: string): string => `sum((${sql})::INTEGER${weight})`;
  switch (question.ask) {
    case "count": {
      const lengths = items === undefined ? undefined : share(`len(${list(ITEM)})`);
      return {
        aggregates: lengths ? [sum(`${lengths} > 0`), `sum(${lengths})`] : [sum(share(selected.condition))],
        read: ([rows, values = rows]) => exact({ rows: Number(rows), values: Number(values) }),
      };
    }
    case "longRows":
      return { aggregates: [sum(selected.sql)], read: ([rows]) => exact(Number(rows)) };
    case "exists":
      return { aggregates: [`bool_or(${holdsAny(selected)})`], read: ([found]) => exact(found === true) };
    case "first":
      return first(selected, share);
    case "total": {
      const size = sizeOf(selected, question.unit) ?? "0";
      const perRow = items === undefined ? picked(selected, size) : `list_sum(${list(size)})`;
      return { aggregates: [`sum(${perRow}${weight})`], read: ([total]) => exact(Number(total)) };
    }
    case "tally":
      return tallyInPassing(selected, question.limit, share);
    case "extent":
      return extent(withoutNaN(selected));
    case "distinct":
      return {
        aggregates: [`approx_count_distinct(${picked(selected)})`],
        read: ([count]) => ({ value: Number(count), exact: false }),
      };
    default:
      return { aggregates: ["count(*)"], read: ([rows]) => exact(Number(rows)) };
  }
}

/** Collects the expressions that several aggregates use, in layers such that each may use those before it. */
export class Projection {
  private readonly names = new Map<string, string>();
  private readonly layerOf = new Map<string, number>();
  private readonly layers: string[][] = [];

  readonly share: Share = (sql) => {
    let name = this.names.get(sql);
    if (name === undefined) {
      name = `shared${this.names.size}`;
      const uses = sql.match(/\bshared\d+\b/g) ?? [];
      const layer = uses.reduce((deepest, used) => Math.max(deepest, (this.layerOf.get(used) ?? -1) + 1), 0);
      this.names.set(sql, name);
      this.layerOf.set(name, layer);
      this.layers[layer] ??= [];
      this.layers[layer].push(`${sql} AS ${name}`);
    }
    return name;
  };

  over(relation: string): string {
    return this.layers.reduce((inner, layer) => `(SELECT *, ${layer.join(", ")} FROM ${inner})`, relation);
  }
}
