import { datumOfCell } from "../forecast/facts/datum";
import { answersFromRows } from "../forecast/facts/evaluate";
import { type FactSource, Facts, keyOf } from "../forecast/facts/facts";
import type { Answer, Question } from "../forecast/facts/question";
import { shapeOf } from "../forecast/facts/shape";
import { forecast } from "../forecast/forecast";
import type { Forecast, ForecastRequest, WhatIf, WhatIfReport } from "../forecast/report";
import { forecastWhatIf } from "../forecast/what-if";
import type { Filter, Frame, Work } from "./frame";
import type { SampleBounds } from "./live/messages";

const FIRST_ROWS = 200;
const FIRST_CELLS = 20_000;
const LONGEST_FIRST_CELL = 10_000;
/** Each round of answers can raise new questions, as when a failed guess at a type leads to the next. */
const MOST_ROUNDS = 12;
/** The first round reads nearly everything; later ones fetch examples and follow up on a few columns. */
const FIRST_ROUND_SHARE = 0.9;

/** What is known of the rows that pass one filter. */
class Knowledge {
  private readonly answers = new Map<string, Answer>();

  constructor(
    private readonly frame: Frame,
    private readonly filters: Filter[],
    private readonly atHand: FactSource = () => undefined,
  ) {}

  facts(): Facts {
    return new Facts((question) => this.answers.get(keyOf(question)) ?? this.atHand(question));
  }

  /** Runs a forecast, answers what it wanted, and runs it again until it wants nothing that can be had. */
  async settle<Result>(run: (facts: Facts) => Result, { signal, onProgress }: Work): Promise<Result> {
    for (let round = 0; ; round++) {
      signal?.throwIfAborted();
      const facts = this.facts();
      const result = run(facts);
      const questions = facts.wanted().filter((question) => !this.answers.has(keyOf(question)));
      if (questions.length === 0 || round === MOST_ROUNDS) return result;
      const progress = round === 0 ? (done: number) => onProgress?.(done * FIRST_ROUND_SHARE) : undefined;
      const answers = await this.frame.answer(questions, this.filters, { signal, onProgress: progress });
      for (const [index, question] of questions.entries()) {
        const answer = answers[index];
        if (answer) this.answers.set(keyOf(question), answer);
      }
    }
  }
}

/** Forecasts for one frame. It keeps every fact that it has learned, so that another profile rarely needs a scan. */
export class Survey {
  private readonly whole: Knowledge;
  private filtered: { condition: string; knowledge: Knowledge } | undefined;
  private firstRows: Promise<void> | undefined;
  private sample: { answers: FactSource; rows: number; complete: boolean; cutColumns: Set<number> } | undefined;
  private readonly fromSample = new Map<string, Answer | undefined>();

  constructor(private readonly frame: Frame) {
    this.whole = new Knowledge(frame, [], (question) => this.atHand(question));
  }

  /** From what is at hand already. It reads nothing. */
  fromSchema(request: ForecastRequest): Forecast {
    return forecast(request, this.whole.facts());
  }

  /** From a random sample, where the frame can draw one. Without `bounds` every row was read. */
  async sampled(request: ForecastRequest, work: Work = {}): Promise<Forecast & { bounds?: SampleBounds }> {
    return this.exact(request, work);
  }

  /** From the metadata and the first rows alone. */
  async provisional(request: ForecastRequest): Promise<Forecast> {
    await this.readFirstRows();
    return forecast(request, this.whole.facts());
  }

  async exact(request: ForecastRequest, work: Work = {}): Promise<Forecast> {
    return this.settle((facts) => forecast(request, facts), work);
  }

  /** Runs anything that asks for facts until it has them all. */
  async settle<Result>(run: (facts: Facts) => Result, work: Work = {}): Promise<Result> {
    await this.readFirstRows();
    return this.whole.settle(run, work);
  }

  async whatIf(request: ForecastRequest, whatIf: WhatIf, work: Work = {}): Promise<WhatIfReport> {
    const run = (facts: Facts): WhatIfReport => forecastWhatIf(request, whatIf, facts);
    const condition = whatIf.filter;
    if (condition === null) return this.settle(run, work);
    if (this.filtered?.condition !== condition) {
      this.filtered = { condition, knowledge: new Knowledge(this.frame, [{ kind: "sql", condition }]) };
    }
    return this.filtered.knowledge.settle(run, work);
  }

  private readFirstRows(): Promise<void> {
    this.firstRows ??= this.fetchFirstRows().catch((error) => {
      this.firstRows = undefined;
      throw error;
    });
    return this.firstRows;
  }

  private async fetchFirstRows(): Promise<void> {
    const { schema } = this.frame;
    const columns = schema.columns.map((_, index) => index);
    const limit = Math.max(2, Math.min(FIRST_ROWS, Math.floor(FIRST_CELLS / Math.max(columns.length, 1))));
    const view = { filters: [], sort: [] };
    const { rows } = await this.frame.window({ view, offset: 0, limit, columns, maxCellLength: LONGEST_FIRST_CELL });
    const shapes = columns.map((column) => shapeOf(schema, column));
    const cutColumns = new Set<number>();
    const data = rows.map((row) =>
      shapes.map((shape, column) => {
        const cell = row[column] ?? null;
        if (cell === null || typeof cell === "string") return datumOfCell(cell, shape);
        cutColumns.add(column);
        return null;
      }),
    );
    this.sample = {
      answers: answersFromRows(schema, data),
      rows: rows.length,
      complete: rows.length < limit,
      cutColumns,
    };
  }

  private atHand(question: Question): Answer | undefined {
    const known = this.frame.known(question);
    if (known?.exact) return known;
    const key = keyOf(question);
    if (!this.fromSample.has(key)) this.fromSample.set(key, this.byFirstRows(question));
    const sampled = this.fromSample.get(key);
    return sampled?.exact ? sampled : (known ?? sampled);
  }

  /** The first rows prove that something exists, and suggest how much of it there is. */
  private byFirstRows(question: Question): Answer | undefined {
    const { sample } = this;
    if (!sample || question.ask === "longRows" || ("of" in question && sample.cutColumns.has(question.of.column)))
      return undefined;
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
