import type { AboutValues, Answer, Question } from "../forecast/facts/question";
import { raggedColumn } from "../formats/source";
import type { TaskContext } from "../task-context";
import { phase, yieldToEventLoop } from "../tasks";
import { needsOwnQuery, Projection, planOf, tallyOf } from "./aggregates";
import type { Row } from "./database";
import type { MetadataFacts } from "./metadata-facts";
import type { Share } from "./parsing";
import { COPIES, groupedBy, repetitiveColumns } from "./repeats";
import { eachValue, type Selected, select } from "./selection";
import { columnName } from "./sql";
import { answerStack, findStacks, type Stack, tallyStack } from "./stacks";
import type { Condition, Scan, Table } from "./table";

/** One scan holds a buffer for each column, and takes longer to plan with each aggregate. */
const COLUMNS_PER_SCAN = 200;
const QUESTIONS_PER_SCAN = 1500;
/** Most searches for one value end within the first rows, so those are tried alone. */
const PROBES = [8192, 1_000_000];

function stopsEarly({ ask }: Question): boolean {
  return ask === "exists" || ask === "first";
}

function batches(questions: readonly Question[]): Question[][] {
  const columnOf = (question: Question): number => ("of" in question ? question.of.column : -1);
  const result: Question[][] = [];
  let columns = new Set<number>();
  for (const question of questions.toSorted((a, b) => columnOf(a) - columnOf(b))) {
    const batch = result.at(-1);
    if (batch && columns.add(columnOf(question)).size <= COLUMNS_PER_SCAN && batch.length < QUESTIONS_PER_SCAN)
      batch.push(question);
    else {
      result.push([question]);
      columns = new Set([columnOf(question)]);
    }
  }
  return result;
}

/** Answers one list of questions about the rows that pass a condition. */
export class QuestionScan {
  private readonly answers = new Map<Question, Answer | undefined>();
  /** The columns whose questions are put to each different value once. */
  private grouped = new Set<number>();

  constructor(
    private readonly table: Table,
    private readonly known: MetadataFacts,
    private readonly filter: Condition[] | undefined,
  ) {}

  async answer(questions: readonly Question[], work: TaskContext): Promise<Answer[]> {
    if (this.table.source.rows() === undefined && !questions.every(stopsEarly)) {
      await this.table.rows(phase(work, 0, 0.5));
      return this.answer(questions, phase(work, 0.5, 1));
    }
    this.grouped = await repetitiveColumns(this.table, questions, work);
    const apart: AboutValues[] = [];
    const byColumn = new Map<number, Question[]>([...this.grouped].map((column) => [column, []]));
    const together: Question[] = [];
    for (const question of questions) {
      const known = this.filter ? undefined : this.known.answer(question);
      if (known?.exact) this.answers.set(question, known);
      else if ("of" in question && needsOwnQuery(question, () => this.select(question))) apart.push(question);
      else if (!this.isGrouped(question)) together.push(question);
      else if (question.ask === "tally") apart.push(question);
      else byColumn.get(question.of.column)?.push(question);
      await yieldToEventLoop(work);
    }
    const isTally = ({ ask }: Question): boolean => ask === "tally";
    const stacks = findStacks(
      this.table,
      together.filter((question) => !isTally(question)),
    );
    const tallies = findStacks(this.table, apart.filter(isTally));
    const stacked = new Set<Question>([...stacks, ...tallies].flat(2));
    const inStack = (answer: typeof answerStack) => (stack: Stack) => async (part: TaskContext) => {
      for (const [question, found] of await answer(this.table, stack, this.filter, part))
        this.answers.set(question, found);
    };
    const steps = [
      ...stacks.map(inStack(answerStack)),
      ...tallies.map(inStack(tallyStack)),
      ...batches(together.filter((question) => !stacked.has(question))).map(
        (batch) => (part: TaskContext) => this.answerBatch(batch, part),
      ),
      ...[...byColumn.values()].map((batch) => (part: TaskContext) => this.answerBatch(batch, part)),
      ...apart
        .filter((question) => !stacked.has(question))
        .map(
          (question) => async (part: TaskContext) =>
            void this.answers.set(question, await this.answerApart(question, part)),
        ),
    ];
    for (const [index, step] of steps.entries())
      await step(phase(work, index / steps.length, (index + 1) / steps.length));
    return questions.map((question) => this.answers.get(question) as Answer);
  }

  private isGrouped(question: Question): question is AboutValues {
    return "of" in question && this.grouped.has(question.of.column);
  }

  private select({ of }: AboutValues, share?: Share): Selected {
    return select(this.table.value(of.column), of, this.known.statistics(of), share);
  }

  private worthProbing(end: number): boolean {
    return (this.table.source.rows() ?? Number.POSITIVE_INFINITY) > 8 * end;
  }

  private async answerBatch(batch: readonly Question[], work: TaskContext): Promise<void> {
    let open = batch;
    const grouped = batch.some((question) => this.isGrouped(question));
    const probes = batch.every(stopsEarly) ? PROBES : PROBES.slice(0, grouped ? 0 : 1);
    for (const end of probes.filter((probe) => this.worthProbing(probe))) {
      await this.aggregate(open.filter(stopsEarly), [0, end], { signal: work.signal });
      open = open.filter((question) => !this.answers.get(question)?.value);
    }
    await this.aggregate(open, undefined, work);
    for (const question of open) {
      if ("of" in question && !this.answers.get(question))
        this.answers.set(question, await this.answerApart(question, { signal: work.signal }));
    }
  }

  private async aggregate(questions: readonly Question[], range: Scan["range"], work: TaskContext): Promise<void> {
    if (questions.length === 0) return;
    const ragged = raggedColumn(this.table.source);
    const wholeRows: Selected = {
      sql: ragged === undefined ? "false" : columnName(ragged),
      shape: { kind: "bool" },
      condition: "true",
    };
    const projection = new Projection();
    const places = new Map<string, number>();
    const readers = questions.map((question) => {
      const selected = "of" in question ? this.select(question, projection.share) : wholeRows;
      const { aggregates, read } = planOf(
        question,
        selected,
        projection.share,
        this.isGrouped(question) ? COPIES : undefined,
      );
      for (const sql of aggregates) if (!places.has(sql)) places.set(sql, places.size);
      return (row: Row) => this.answers.set(question, read(aggregates.map((sql) => row[places.get(sql) ?? 0] ?? null)));
    });
    const columns = questions.flatMap((question) =>
      "of" in question ? question.of.column : question.ask === "longRows" ? (ragged ?? []) : [],
    );
    const [row = []] = await this.scan(
      columns,
      range,
      work,
      (rows) => `SELECT ${[...places.keys()].join(", ")} FROM ${projection.over(rows)}`,
    );
    for (const read of readers) read(row);
  }

  private async answerApart(question: AboutValues, work: TaskContext): Promise<Answer | undefined> {
    const projection = new Projection();
    const selected = this.select(question, projection.share);
    const { shape } = selected;
    const value = eachValue(selected);
    const copies = this.grouped.has(question.of.column) ? COPIES : "1";
    const scanValues = (range: Scan["range"], outputs: string, ending = ""): Promise<Row[]> =>
      this.scan(
        [question.of.column],
        range,
        range ? { signal: work.signal } : work,
        (rows) =>
          `SELECT ${outputs} FROM (SELECT ${value} AS v, ${copies} AS n FROM ${projection.over(rows)}) ${ending}`,
      );
    if (question.ask !== "tally") {
      const { aggregates, read } = planOf(question, { sql: "v", shape, condition: "true" }, (same) => same);
      return read((await scanValues(undefined, aggregates.join(", ")))[0] ?? []);
    }
    const probe = Math.max(100_000, 4 * question.limit);
    let answer: Answer | undefined;
    for (const range of this.worthProbing(probe) ? [[0, probe] as const, undefined] : [undefined]) {
      const groups = await scanValues(range, "v, sum(n)", `GROUP BY v ORDER BY v LIMIT ${question.limit + 1}`);
      answer = tallyOf(groups, question.limit, shape);
      if (answer.value === null) break;
    }
    return answer;
  }

  private scan(
    columns: number[],
    range: Scan["range"],
    work: TaskContext,
    build: (rows: string) => string,
  ): Promise<Row[]> {
    const grouped = columns.find((column) => this.grouped.has(column));
    return this.table.scan({ columns, range, priority: "statistics", filter: this.filter }, work, (rows) =>
      build(grouped === undefined ? rows : groupedBy(grouped, rows)),
    );
  }
}
