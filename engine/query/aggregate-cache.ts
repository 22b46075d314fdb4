import type { DuckDBValue } from "@duckdb/node-api";
import type { TaskContext } from "../task-context";
import { phase } from "../tasks";
import { gridKind } from "../values/shape";
import { sqlType } from "./shape-sql";
import { columnName } from "./sql";
import { cellsOf, stacksOf } from "./stacks";
import type { Table } from "./table";

/** DuckDB's time to plan a query grows with the square of its expressions. */
const AGGREGATES_PER_SCAN = 64;

type Wanted = [aggregate: string, column: number];

function onCell([aggregate, column]: Wanted): string {
  return aggregate.replace(new RegExp(`\\b${columnName(column)}\\b`, "g"), "cell");
}

/**
 * Aggregates over the rows. A plan asks for them and never waits: where an answer is missing it carries on, and is made
 * again once one scan has answered everything that it asked.
 */
export class AggregateCache {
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

  async settle<Plan>(plan: () => Plan, work: TaskContext): Promise<Plan> {
    for (let round = 0; ; round++) {
      const result = plan();
      const wanted = [...this.open];
      this.open.clear();
      if (wanted.length === 0) return result;
      // Nobody knows how many rounds there will be, so each takes half of what is left.
      const share = phase(work, 1 - 2 ** -round, 1 - 2 ** -(round + 1));
      const scans = this.scansFor(wanted);
      for (const [index, scan] of scans.entries())
        await scan(phase(share, index / scans.length, (index + 1) / scans.length));
    }
  }

  private scansFor(wanted: readonly Wanted[]): ((work: TaskContext) => Promise<void>)[] {
    const { table } = this;
    // In a nested column's aggregate, a field's name could pass for the column's.
    const plain = wanted.filter(([, column]) => gridKind(table.value(column).shape) !== "nested");
    const stacks = stacksOf(table, plain, (each) => `${sqlType(table.value(each[1]).shape)} ${onCell(each)}`);
    const stacked = new Set(stacks.flat());
    const rest = wanted.filter((each) => !stacked.has(each));
    const batches = Array.from({ length: Math.ceil(rest.length / AGGREGATES_PER_SCAN) }, (_, at) =>
      rest.slice(at * AGGREGATES_PER_SCAN, (at + 1) * AGGREGATES_PER_SCAN),
    );
    return [
      ...stacks.map((stack) => (work: TaskContext) => this.answerStack(stack, work)),
      ...batches.map((batch) => (work: TaskContext) => this.answerBatch(batch, work)),
    ];
  }

  private async answerStack(stack: readonly Wanted[], work: TaskContext): Promise<void> {
    const columns = stack.map(([, column]) => column);
    const rows = await this.table.scan(
      { columns, priority: "view" },
      work,
      (relation) =>
        `SELECT ${onCell(stack[0] as Wanted)} FROM ${cellsOf(columns, relation)} GROUP BY place ORDER BY place`,
    );
    for (const [place, [aggregate]] of stack.entries()) this.answers.set(aggregate, rows[place]?.[0] ?? null);
  }

  private async answerBatch(batch: readonly Wanted[], work: TaskContext): Promise<void> {
    const [row = []] = await this.table.scan(
      { columns: batch.map(([, column]) => column), priority: "view" },
      work,
      (relation) => `SELECT ${batch.map(([aggregate]) => aggregate).join(", ")} FROM ${relation}`,
    );
    for (const [index, [aggregate]] of batch.entries()) this.answers.set(aggregate, row[index] ?? null);
  }
}
