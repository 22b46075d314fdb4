import { datumOfCell } from "../forecast/facts/datum";
import { answersFromRows } from "../forecast/facts/evaluate";
import type { FactSource, Facts } from "../forecast/facts/facts";
import type { Answer, Question } from "../forecast/facts/question";
import { forecast } from "../forecast/forecast";
import type { Forecast, ForecastRequest, WhatIf, WhatIfReport } from "../forecast/report";
import { forecastWhatIf } from "../forecast/what-if";
import type { TaskContext } from "../task-context";
import { SharedTask } from "../tasks";
import { shapeOfColumn } from "../values/shape-of";
import { FactCache } from "./fact-cache";
import type { Frame } from "./frame";
import type { SampleBounds } from "./live-frame";
import { type FirstRows, isLive } from "./live-frame";
import { SampleForecaster } from "./sample-forecaster";

const FIRST_ROWS = 200;
const FIRST_CELLS = 20_000;
const LONGEST_FIRST_CELL = 10_000;
const WIDE_COLUMNS = 200;

/** Forecasts for one frame. It keeps every fact that it has learned, so that another profile rarely needs a scan. */
export class ForecastRunner {
  private readonly whole: FactCache;
  private filtered: { condition: string; cache: FactCache } | undefined;
  private drawn: SampleForecaster | undefined;
  private readonly firstRows = new SharedTask((work) => this.fetchFirstRows(work));
  private sample: { answers: FactSource; rows: number; complete: boolean; cutColumns: Set<number> } | undefined;
  private readonly fromSample = new Map<string, Answer | undefined>();

  /** `source` is that of the file from which steps made the frame. */
  constructor(
    private readonly frame: Frame,
    private readonly source?: ForecastRunner,
  ) {
    this.whole = new FactCache(
      (questions, work) => frame.answer(questions, [], work),
      (question, key) => this.atHand(question, key),
      source?.whole,
    );
  }

  /** From what is at hand already. It reads nothing. */
  fromSchema(request: ForecastRequest): Forecast {
    return forecast(request, this.whole.facts());
  }

  /** An answer that needs no reading, so the frame may be closed. */
  peek(question: Question): Answer | undefined {
    return this.whole.facts().peek(question);
  }

  /** From a random sample, where the frame can draw one. Without `bounds` every row was read. */
  async sampled(request: ForecastRequest, work: TaskContext = {}): Promise<Forecast & { bounds?: SampleBounds }> {
    const { frame } = this;
    if (isLive(frame) && !this.drawn) {
      const estimator = await frame.estimator?.({ signal: work.signal });
      this.drawn = estimator && new SampleForecaster(estimator, (question) => this.whole.facts().peek(question));
    }
    return this.drawn ? this.drawn.forecast(request, work) : this.exact(request, work);
  }

  /** From the metadata and the first rows alone. */
  async provisional(request: ForecastRequest, { signal }: TaskContext = {}): Promise<Forecast> {
    await this.firstRows.get({ signal });
    return forecast(request, this.whole.facts());
  }

  async exact(request: ForecastRequest, work: TaskContext = {}): Promise<Forecast> {
    const run = (facts: Facts): Forecast => forecast(request, facts);
    if (isLive(this.frame) || request.schema.columns.length <= WIDE_COLUMNS) return this.settle(run, work);
    // At first nearly every finding is possible for every column, and code for them all would be thrown away.
    await this.firstRows.get({ signal: work.signal });
    const facts = this.whole.facts();
    forecast({ ...request, withoutCode: true }, facts);
    await this.whole.learn(facts, work);
    return this.settle(run, { signal: work.signal });
  }

  /** Runs anything that asks for facts until it has them all. */
  async settle<Result>(run: (facts: Facts) => Result, work: TaskContext = {}): Promise<Result> {
    const { frame } = this;
    if (isLive(frame) && frame.streaming) return run(this.whole.facts());
    await this.prepare(work);
    return this.whole.settle(run, work);
  }

  async whatIf(request: ForecastRequest, whatIf: WhatIf, work: TaskContext = {}): Promise<WhatIfReport> {
    const { frame } = this;
    const condition = whatIf.filter;
    if (condition === null) return this.settle((facts) => forecastWhatIf(request, whatIf, facts), work);
    const filters = [{ kind: "sql", condition } as const];
    if (this.filtered?.condition !== condition) {
      const ofSource = "path" in frame.schema ? (this.source ?? this).whole : undefined;
      const ask = (questions: Question[], inner: TaskContext): Promise<Answer[]> =>
        frame.answer(questions, filters, inner);
      this.filtered = { condition, cache: new FactCache(ask, undefined, ofSource) };
    }
    const { cache } = this.filtered;
    await this.prepare(work);
    // This also refuses a condition that is not valid.
    await cache.settle((facts) => facts.exactRows(), { signal: work.signal });
    const parsed = await frame.parseCondition?.(condition, { signal: work.signal });
    return cache.settle((facts) => forecastWhatIf(request, whatIf, facts, parsed), work);
  }

  /** In Spark the first rows would be one more job. */
  private async prepare({ signal }: TaskContext): Promise<void> {
    await (isLive(this.frame) ? this.frame.examine({ signal }) : this.firstRows.get({ signal }));
  }

  private async firstWindow(work: TaskContext): Promise<FirstRows> {
    const columns = this.frame.schema.columns.map((_, index) => index);
    const limit = Math.max(2, Math.min(FIRST_ROWS, Math.floor(FIRST_CELLS / Math.max(columns.length, 1))));
    const view = { filters: [], sort: [] };
    const { rows } = await this.frame.window(
      { view, offset: 0, limit, columns, maxCellLength: LONGEST_FIRST_CELL, asStored: true },
      work,
    );
    return { rows, complete: rows.length < limit };
  }

  private async fetchFirstRows(work: TaskContext): Promise<true> {
    const { schema } = this.frame;
    await this.source?.prepare(work);
    const first = await (isLive(this.frame) ? this.frame.firstRows(work) : this.firstWindow(work));
    if (first === undefined) return true;
    const { rows, complete } = first;
    const shapes = schema.columns.map((_, column) => shapeOfColumn(schema, column));
    const cutColumns = new Set<number>();
    const data = rows.map((row) =>
      shapes.map((shape, column) => {
        const cell = row[column] ?? null;
        if (cell === null || typeof cell === "string") return datumOfCell(cell, shape);
        cutColumns.add(column);
        return null;
      }),
    );
    this.sample = { answers: answersFromRows(schema, data), rows: rows.length, complete, cutColumns };
    this.fromSample.clear();
    return true;
  }

  private atHand(question: Question, key: string): Answer | undefined {
    const known = this.frame.known(question);
    if (known?.exact) return known;
    if (!this.fromSample.has(key)) this.fromSample.set(key, this.byFirstRows(question));
    const sampled = this.fromSample.get(key);
    return sampled?.exact ? sampled : (known ?? sampled);
  }

  /** The first rows prove that something exists, and suggest how much of it there is. */
  private byFirstRows(question: Question): Answer | undefined {
    const { sample } = this;
    if (!sample || question.ask === "longRows" || ("of" in question && sample.cutColumns.has(question.of.column)))
      return undefined;
    // The sample has no hidden columns.
    if ("of" in question && question.of.column >= this.frame.schema.columns.length) return undefined;
    const answer = sample.answers(question);
    if (sample.complete) return answer;
    if (question.ask === "exists" || question.ask === "first") return answer?.value ? answer : undefined;
    const scale = (this.frame.known({ ask: "rows" })?.value as number) / sample.rows;
    if (!answer?.value || Number.isNaN(scale))
      return question.ask === "total" && answer ? { value: 0, exact: false } : undefined;
    if (question.ask === "total") return { value: (answer.value as number) * scale, exact: false };
    if (question.ask !== "count") return undefined;
    const { rows, values } = (answer as Answer<typeof question>).value;
    return { value: { rows: rows * scale, values: values * scale }, exact: false };
  }
}
