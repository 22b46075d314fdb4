import type { Answer, Answers, Question } from "../../forecast/facts/question";
import type { Estimator } from "../../frames/live-frame";
import type { Found } from "./aggregates";
import { askSpark, type RowsToScan } from "./answers";
import type { SparkTable } from "./table";

/** The approximate sample size. */
export const SAMPLE_ROWS = 100_000;
export const SAMPLE_SEED = 0;
/** The z-score of a 95% confidence interval. */
const Z = 1.96;

type Range = Record<"likely" | "low" | "high", Answer>;

/** The Wilson score interval, which also gives an upper bound when the sample has no match. */
function shareBounds(found: number, drawn: number): [low: number, high: number] {
  const middle = found + Z ** 2 / 2;
  const spread = Z * Math.sqrt((found * (drawn - found)) / drawn + Z ** 2 / 4);
  return [Math.max(0, middle - spread) / (drawn + Z ** 2), Math.min(1, (middle + spread) / (drawn + Z ** 2))];
}

function rangeOf(likely: Answer["value"], low = likely, high = likely, exact = false): Range {
  return { likely: { value: likely, exact }, low: { value: low, exact }, high: { value: high, exact } };
}

function scaled(question: Question, { value, squares = 0 }: Found, drawn: number, rows: number): Range {
  const scale = rows / drawn;
  switch (question.ask) {
    case "rows":
      return rangeOf(rows, rows, rows, true);
    case "count": {
      const found = value as Answers["count"];
      const perRow = found.rows > 0 ? found.values / found.rows : 1;
      const counts = [found.rows / drawn, ...shareBounds(found.rows, drawn)].map((share) => share * rows);
      const [likely, low, high] = counts.map((count) => ({ rows: count, values: count * perRow }));
      return rangeOf(likely ?? found, low, high);
    }
    case "total": {
      const total = value as number;
      const spread = Z * Math.sqrt(Math.max(0, squares - total ** 2 / drawn));
      return rangeOf(total * scale, Math.max(0, total - spread) * scale, (total + spread) * scale);
    }
    case "tally":
      return rangeOf((value as Answers["tally"])?.map(([text, count]) => [text, count * scale]) ?? null);
    default:
      // A match in the sample is certain. No match in the sample does not rule one out.
      return rangeOf(value, value, value, (question.ask === "exists" || question.ask === "first") && Boolean(value));
  }
}

/** A uniform sample from every partition. The first rows alone would miss values that come later. */
export function estimatorOf(table: SparkTable, rows: number): Estimator {
  const estimator: Estimator = {
    rows: 0,
    async estimate(questions, work) {
      const scope: RowsToScan = { filters: [], sample: ["sample", false, SAMPLE_ROWS / rows, SAMPLE_SEED] };
      const { answers, seen } = await askSpark(questions, table, scope, work);
      estimator.rows = seen?.rows ?? 0;
      return questions.map((question, at) =>
        scaled(question, answers[at] ?? { value: null, exact: false }, Math.max(estimator.rows, 1), rows),
      );
    },
  };
  return estimator;
}
