import type { Question, Test } from "../forecast/facts/question";
import type { TaskContext } from "../task-context";
import { ROW } from "./relation";
import { columnName } from "./sql";
import type { Table } from "./table";

/** In a grouped relation, how many rows each stands for. */
export const COPIES = "copies";

const SAMPLE_ROWS = 30_000;
const COLUMNS_PER_SAMPLE = 200;
/** Where at most this share of the sampled values differ, grouping them costs less than matching every row. */
const DIFFERENT_SHARE = 0.5;

function usesPattern(test: Test): boolean {
  if (test.is === "not") return usesPattern(test.test);
  return "tests" in test ? test.tests.some(usesPattern) : test.is === "matching";
}

/** The text columns that the questions parse or match, and whose values repeat enough to do that once for each. */
export async function repetitiveColumns(
  table: Table,
  questions: readonly Question[],
  { signal }: TaskContext,
): Promise<Set<number>> {
  const costly = questions.flatMap((question) => {
    if (!("of" in question) || table.value(question.of.column).shape.kind !== "text") return [];
    return question.of.steps.length > 0 || usesPattern(question.of.where) ? question.of.column : [];
  });
  const candidates = (table.source.rows() ?? 0) < SAMPLE_ROWS ? [] : [...new Set(costly)];
  const found = new Set<number>();
  for (let from = 0; from < candidates.length; from += COLUMNS_PER_SAMPLE) {
    const columns = candidates.slice(from, from + COLUMNS_PER_SAMPLE);
    const estimates = columns.map((column) => `approx_count_distinct(${columnName(column)})`).join(", ");
    const [counts = []] = await table.scan(
      { columns, range: [0, SAMPLE_ROWS], priority: "statistics" },
      { signal },
      (rows) => `SELECT ${estimates} FROM ${rows}`,
    );
    for (const [index, column] of columns.entries())
      if (Number(counts[index]) <= DIFFERENT_SHARE * SAMPLE_ROWS) found.add(column);
  }
  return found;
}

/** Each different value once, at the row where it first occurs. */
export function groupedBy(column: number, relation: string): string {
  return `(SELECT ${columnName(column)}, min(${ROW}) AS ${ROW}, count(*) AS ${COPIES} FROM ${relation} GROUP BY 1)`;
}
