import type { DuckDBValue } from "@duckdb/node-api";
import type { Work } from "../frame";
import { phase } from "../work";
import type { Table } from "./table";

/** DuckDB's time to plan a query grows with the square of its expressions. */
const AGGREGATES_PER_SCAN = 256;

/**
 * What the rows say. A plan asks as it goes and never waits: where an answer is missing it carries on, and is made
 * again once one scan has answered everything that it asked.
 */
export class Evidence {
  private readonly answers = new Map<string, DuckDBValue>();
  private readonly open = new Map<string, number>();

  constructor(readonly table: Table) {}

  /** An aggregate of one column, or undefined until it is known. */
  of(column: number, aggregate: string): DuckDBValue | undefined {
    if (!this.answers.has(aggregate)) this.open.set(aggregate, column);
    return this.answers.get(aggregate);
  }

  /** The rows that meet a condition. */
  count(column: number, condition: string): number | undefined {
    const count = condition === "false" ? 0 : this.of(column, `count(CASE WHEN ${condition} THEN 1 END)`);
    return count === undefined ? undefined : Number(count);
  }

  async settle<Plan>(plan: () => Plan, work: Work): Promise<Plan> {
    for (let round = 0; ; round++) {
      const result = plan();
      const wanted = [...this.open];
      this.open.clear();
      if (wanted.length === 0) return result;
      // Nobody knows how many rounds there will be, so each takes half of what is left.
      const share = phase(work, 1 - 2 ** -round, 1 - 2 ** -(round + 1));
      for (let from = 0; from < wanted.length; from += AGGREGATES_PER_SCAN) {
        const batch = wanted.slice(from, from + AGGREGATES_PER_SCAN);
        const [row = []] = await this.table.scan(
          { columns: batch.map(([, column]) => column), priority: "view" },
          phase(share, from / wanted.length, (from + batch.length) / wanted.length),
          (relation) => `SELECT ${batch.map(([aggregate]) => aggregate).join(", ")} FROM ${relation}`,
        );
        for (const [index, [aggregate]] of batch.entries()) this.answers.set(aggregate, row[index] ?? null);
      }
    }
  }
}
