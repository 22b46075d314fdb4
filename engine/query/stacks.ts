import type { AboutValues, Answer, Question } from "../forecast/facts/question";
import type { TaskContext } from "../task-context";
import { Projection, planOf, tallyOf } from "./aggregates";
import type { Row } from "./database";
import { ROW } from "./relation";
import { eachValue, select } from "./selection";
import type { SqlValue } from "./shape-sql";
import { columnName } from "./sql";
import type { Condition, Table } from "./table";

/** Columns of one type that are asked the same things: each one's questions, in the same order. */
export type Stack = AboutValues[][];

/** Up to this many rows, planning a column's aggregates takes longer than computing them. */
const SHORT_ROWS = 20_000;
const FEWEST_COLUMNS = 8;
const MOST_COLUMNS = 400;

/** Groups items of one signature, so that one query answers each group. That is quicker only for many columns and few rows. */
export function stacksOf<Item>(table: Table, items: Iterable<Item>, signatureOf: (item: Item) => string): Item[][] {
  if ((table.source.rows() ?? Number.POSITIVE_INFINITY) > SHORT_ROWS) return [];
  const alike = new Map<string, Item[]>();
  for (const item of items) {
    const signature = signatureOf(item);
    if (alike.get(signature)?.push(item) === undefined) alike.set(signature, [item]);
  }
  return [...alike.values()]
    .filter((stack) => stack.length >= FEWEST_COLUMNS)
    .flatMap((stack) =>
      Array.from({ length: Math.ceil(stack.length / MOST_COLUMNS) }, (_, at) =>
        stack.slice(at * MOST_COLUMNS, (at + 1) * MOST_COLUMNS),
      ),
    );
}

export function findStacks(table: Table, questions: readonly Question[]): Stack[] {
  const byColumn = new Map<number, AboutValues[]>();
  for (const question of questions) {
    if (!("of" in question)) continue;
    if (byColumn.get(question.of.column)?.push(question) === undefined) byColumn.set(question.of.column, [question]);
  }
  if (byColumn.size < FEWEST_COLUMNS) return [];
  return stacksOf(table, byColumn.values(), (asked) =>
    JSON.stringify([
      table.value(asked[0]?.of.column ?? 0).shape,
      asked.map((each) => ({ ...each, of: { ...each.of, column: 0 } })),
    ]),
  );
}

/** Lays the columns end to end, as `cell`, each row with the `place` of its column. */
export function cellsOf(columns: readonly number[], relation: string): string {
  return `(SELECT ${ROW}, unnest(range(${columns.length})) AS place, unnest([${columns.map(columnName).join(", ")}]) AS cell FROM ${relation})`;
}

/** A stack's columns, and the one value that `cellsOf` makes of them. */
function stacked(table: Table, stack: Stack): { columns: number[]; value: SqlValue } {
  const columns = stack.map(([question]) => question?.of.column ?? 0);
  return { columns, value: { sql: "cell", shape: table.value(columns[0] ?? 0).shape } };
}

/** One set of aggregates serves all the columns. */
export async function answerStack(
  table: Table,
  stack: Stack,
  filter: Condition[] | undefined,
  work: TaskContext,
): Promise<[Question, Answer | undefined][]> {
  const { columns, value } = stacked(table, stack);
  const projection = new Projection();
  const plans = (stack[0] ?? []).map((question) =>
    planOf(question, select(value, question.of, undefined, projection.share), projection.share),
  );
  const aggregates = [...new Set(plans.flatMap((plan) => plan.aggregates))];
  const rows = await table.scan(
    { columns, filter, priority: "statistics" },
    work,
    (relation) =>
      `SELECT ${aggregates.join(", ")} FROM ${projection.over(cellsOf(columns, relation))} GROUP BY place ORDER BY place`,
  );
  return stack.flatMap((asked, place) =>
    asked.map((question, index): [Question, Answer | undefined] => {
      const plan = plans[index];
      return [question, plan?.read(plan.aggregates.map((sql) => rows[place]?.[aggregates.indexOf(sql)] ?? null))];
    }),
  );
}

/** For a stack of tallies: one query counts the values of all the columns. */
export async function tallyStack(
  table: Table,
  stack: Stack,
  filter: Condition[] | undefined,
  work: TaskContext,
): Promise<[Question, Answer | undefined][]> {
  const { columns, value } = stacked(table, stack);
  const answers: [Question, Answer][] = [];
  for (const [index, question] of (stack[0] ?? []).entries()) {
    const limit = "limit" in question ? question.limit : 0;
    const projection = new Projection();
    const selected = select(value, question.of, undefined, projection.share);
    const rows = await table.scan({ columns, filter, priority: "statistics" }, work, (relation) => {
      const values = `(SELECT place, ${eachValue(selected)} AS v FROM ${projection.over(cellsOf(columns, relation))})`;
      const few = `QUALIFY row_number() OVER (PARTITION BY place ORDER BY v) <= ${limit + 1}`;
      return `SELECT v, count(*), place FROM ${values} GROUP BY place, v ${few} ORDER BY place, v`;
    });
    const groups = columns.map((): Row[] => []);
    for (const row of rows) groups[Number(row[2])]?.push(row);
    for (const [place, asked] of stack.entries())
      answers.push([asked[index] as AboutValues, tallyOf(groups[place] ?? [], limit, selected.shape)]);
  }
  return answers;
}
