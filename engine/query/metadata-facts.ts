import type { Answer, Place, Question } from "../forecast/facts/question";
import { NO_VALUES } from "../forecast/facts/question";
import { raggedColumn, type Statistics } from "../formats/source";
import { formatDecimal } from "../values/binary-numbers";
import { formatClock } from "../values/clock-cells";
import { NANOSECONDS, type Shape } from "../values/shape";
import { holdsForNull, reach, testValue } from "./selection";
import type { Table } from "./table";

function formatBound(bound: bigint | number, shape: Shape): string {
  if (shape.kind === "clock") return formatClock(BigInt(bound) * NANOSECONDS[shape.unit], shape);
  return formatDecimal(BigInt(bound), shape.kind === "decimal" ? shape.scale : 0);
}

/** What can be said without reading a row: from the types, and from a Parquet file's footer. */
export class MetadataFacts {
  private readonly cache = new Map<string, Statistics | undefined>();

  constructor(private readonly table: Table) {}

  statistics({ column, steps }: Place): Statistics | undefined {
    if (this.table.source.statistics === undefined) return undefined;
    const key = JSON.stringify([column, steps]);
    if (!this.cache.has(key)) this.cache.set(key, this.table.source.statistics?.({ column, steps }));
    return this.cache.get(key);
  }

  answer(question: Question): Answer | undefined {
    const rows = this.table.source.rows();
    if (question.ask === "rows") return rows === undefined ? this.estimatedRows() : { value: rows, exact: true };
    if (question.ask === "longRows")
      return raggedColumn(this.table.source) === undefined ? { value: 0, exact: true } : undefined;
    const { column, steps, where } = question.of;
    const { shape } = this.table.value(column);
    // Untyped text may be anything, and a wide CSV file is asked hundreds of thousands of questions.
    if (shape.kind === "text" && shape.untyped && rows !== 0 && !this.table.source.statistics) return undefined;
    const values = reach(this.table.value(column), steps);
    const { nulls, bounds, bytes } = this.statistics(question.of) ?? {};
    const topLevel = steps.length === 0;
    const allNull = values.shape.kind === "null" || (topLevel && nulls !== undefined && nulls === rows);
    const passes = allNull ? "false" : testValue(values, where, bounds);
    const countsNulls = holdsForNull(where) && ["count", "exists", "first"].includes(question.ask);
    if (rows === 0 || values.condition === "false" || (passes === "false" && (!countsNulls || nulls === 0))) {
      return { value: NO_VALUES[question.ask], exact: true };
    }
    if (question.ask === "total" && passes === "true" && bytes) {
      return {
        value: bytes.value,
        exact: bytes.exact && (question.unit === "bytes" || values.shape.kind === "binary"),
      };
    }
    if (question.ask === "extent" && passes === "true" && bounds && values.shape.kind !== "float") {
      return {
        value: { min: formatBound(bounds[0], values.shape), max: formatBound(bounds[1], values.shape) },
        exact: true,
      };
    }
    if (!topLevel || rows === undefined || (passes !== "true" && passes !== "false")) return undefined;
    const everyRow = passes === "true" && countsNulls;
    const count = everyRow ? rows : nulls === undefined ? undefined : passes === "true" ? rows - nulls : nulls;
    if (count === undefined) return undefined;
    if (question.ask === "count") return { value: { rows: count, values: count }, exact: true };
    return question.ask === "exists" ? { value: count > 0, exact: true } : undefined;
  }

  private estimatedRows(): Answer | undefined {
    const value = this.table.source.estimatedRows?.();
    return value === undefined ? undefined : { value, exact: false };
  }
}
