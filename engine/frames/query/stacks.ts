import type { Answer, Question, Selection } from "../../forecast/facts/question";
import type { Work } from "../frame";
import { Projection, planOf } from "./aggregates";
import { ROW } from "./relation";
import { select } from "./selection";
import { columnName } from "./sql";
import type { Condition, Table } from "./table";

export type About = Extract<Question, { of: Selection }>;

/** Columns of one type that are asked the same things: each one's questions, in the same order. */
export type Stack = About[][];

/** Up to this many rows, planning a column's aggregates takes longer than computing them. */
const SHORT_ROWS = 20_000;
const FEWEST_COLUMNS = 8;
const MOST_COLUMNS = 400;

export function findStacks(table: Table, questions: readonly Question[]): Stack[] {
  if ((table.source.rows() ?? Number.POSITIVE_INFINITY) > SHORT_ROWS) return [];
  const byColumn = new Map<number, About[]>();
  for (const question of questions) {
    if (!("of" in question) || question.ask === "tally") continue;
    if (byColumn.get(question.of.column)?.push(question) === undefined) byColumn.set(question.of.column, [question]);
  }
  if (byColumn.size < FEWEST_COLUMNS) return [];
  const alike = new Map<string, Stack>();
  for (const [column, asked] of byColumn) {
    const signature = JSON.stringify([
      table.value(column).shape,
      asked.map((each) => ({ ...each, of: { ...each.of, column: 0 } })),
    ]);
    if (alike.get(signature)?.push(asked) === undefined) alike.set(signature, [asked]);
  }
  return [...alike.values()]
    .filter((stack) => stack.length >= FEWEST_COLUMNS)
    .flatMap((stack) =>
      Array.from({ length: Math.ceil(stack.length / MOST_COLUMNS) }, (_, at) =>
        stack.slice(at * MOST_COLUMNS, (at + 1) * MOST_COLUMNS),
      ),
    );
}

/** Lays the columns end to end, so that one set of aggregates serves them all. */
export async function answerStack(
  table: Table,
  stack: Stack,
  filter: Condition[] | undefined,
  work: Work,
): Promise<[Question, Answer | undefined][]> {
  const columns = stack.map(([question]) => question?.of.column ?? 0);
  const value = { sql: "cell", shape: table.value(columns[0] ?? 0).shape };
  const projection = new Projection();
  const plans = (stack[0] ?? []).map((question) =>
    planOf(question, select(value, question.of, undefined, projection.share), projection.share),
  );
  const aggregates = [...new Set(plans.flatMap((plan) => plan.aggregates))];
  const rows = await table.scan({ columns, filter, priority: "statistics" }, work, (relation) => {
    const cells = `(SELECT ${ROW}, unnest(range(${columns.length})) AS place, unnest([${columns.map(columnName).join(", ")}]) AS cell FROM ${relation})`;
    return `SELECT ${aggregates.join(", ")} FROM ${projection.over(cells)} GROUP BY place ORDER BY place`;
  });
  return stack.flatMap((asked, place) =>
    asked.map((question, index): [Question, Answer | undefined] => {
      const plan = plans[index];
      return [question, plan?.read(plan.aggregates.map((sql) => rows[place]?.[aggregates.indexOf(sql)] ?? null))];
    }),
  );
}
