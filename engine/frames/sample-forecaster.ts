import { type FactSource, Facts, keyOf } from "../forecast/facts/facts";
import type { Answer, Answers, Question, Selection } from "../forecast/facts/question";
import { forecast } from "../forecast/forecast";
import type { Forecast, ForecastRequest } from "../forecast/report";
import type { TaskContext } from "../task-context";
import { FactCache } from "./fact-cache";
import type { Bounds, Estimator, SampleBounds } from "./live-frame";

const SIDES = ["likely", "low", "high"] as const;

type Side = (typeof SIDES)[number];

function boundsOf(values: readonly (number | null | undefined)[]): Bounds | null {
  const known = values.filter((value) => typeof value === "number").map(Math.round);
  const [value] = known;
  if (value === undefined || known.length < values.length) return null;
  return { value, low: Math.min(...known), high: Math.max(...known) };
}

/** Forecasts from a random sample. What is known exactly of the whole frame goes before it. */
export class SampleForecaster {
  private readonly estimates = new Map<string, Record<Side, Answer>>();
  private readonly cache = new FactCache(
    (questions, work) => this.estimate(questions, work),
    (question) => this.answer(question, "likely"),
  );

  constructor(
    private readonly estimator: Estimator,
    private readonly whole: FactSource,
  ) {}

  async forecast(request: ForecastRequest, work: TaskContext): Promise<Forecast & { bounds: SampleBounds }> {
    const likely = await this.cache.settle((facts) => forecast(request, facts), work);
    const { columns, findings } = likely.report;
    const bytesAt = (side: Side): number | null =>
      forecast({ ...request, withoutCode: true }, new Facts((question) => this.answer(question, side))).report.memory
        .bytes;
    const rowsOf = (of: Selection | null): Bounds | null =>
      of && boundsOf(SIDES.map((side) => (this.answer({ ask: "count", of }, side)?.value as Answers["count"])?.rows));
    const bounds = {
      sampledRows: this.estimator.rows,
      bytes: boundsOf(SIDES.map(bytesAt)),
      nulls: columns.map(({ source }) => rowsOf({ column: source, steps: [], where: { is: "null" } })),
      findings: findings.map(({ selection }) => rowsOf(selection)),
    };
    return { ...likely, bounds };
  }

  private answer(question: Question, side: Side): Answer | undefined {
    const known = this.whole(question);
    return known?.exact ? known : (this.estimates.get(keyOf(question))?.[side] ?? known);
  }

  /** An estimated count proves nothing, so each is asked together with a value that would. */
  private async estimate(questions: Question[], work: TaskContext): Promise<Answer[]> {
    const examples = questions.flatMap((each): Question[] =>
      each.ask === "count" ? [{ ask: "first", of: each.of }] : [],
    );
    const asked = [...questions, ...examples];
    const found = await this.estimator.estimate(asked, work);
    for (const [at, question] of asked.entries()) {
      if (found[at]) this.estimates.set(keyOf(question), found[at]);
    }
    return found.slice(0, questions.length).map(({ likely }) => likely);
  }
}
