import type { FactSource } from "../../forecast/facts/facts";
import type { AboutValues, Answer } from "../../forecast/facts/question";
import type { Lineage, RowCount } from "../core/shape";
import { ask, nothing, picksEveryValue, picksNull } from "../lineage/questions";

/** Which facts about a file's data still apply to a frame that was derived from it. */

interface Known {
  lineage?: Lineage;
  /** Whether no value is missing, whatever the source holds. */
  full?: boolean;
}

/** For a subset of the values, the only certain facts are those that rule something out. Sizes are scaled to the rows, as estimates. */
function ofSomeValues(lineage: Lineage, question: AboutValues, rows: RowCount): Answer | undefined {
  const count = ask(lineage, { ask: "count", of: question.of });
  const found = count?.value as { rows: number; values: number } | undefined;
  if (count?.exact && found?.values === 0) return nothing(question);
  const all = lineage.source.facts({ ask: "rows" })?.value as number | undefined;
  if (rows.kind === "unknown" || !found || !all) return undefined;
  const scale = rows.count / all;
  if (question.ask === "count")
    return { value: { rows: found.rows * scale, values: found.values * scale }, exact: false };
  const total = question.ask === "total" ? ask(lineage, question) : undefined;
  return total && { value: (total.value as number) * scale, exact: false };
}

/** What holds of a column with no missing value, whatever its values are. */
function ofFullColumn(question: AboutValues, rows: RowCount): Answer | undefined {
  const { steps, where } = question.of;
  if (steps.length > 0) return undefined;
  if (where.is === "null" || where.is === "missingAs") return nothing(question);
  if (!picksEveryValue(where) || rows.kind === "unknown") return undefined;
  if (question.ask === "count")
    return { value: { rows: rows.count, values: rows.count }, exact: rows.kind === "exact" };
  return question.ask === "exists" && rows.kind === "exact" ? { value: rows.count > 0, exact: true } : undefined;
}

/**
 * - nothing: only what is known
 * - values: also that the frame is not empty, and that no column is all nulls
 * - worst: also that it kept every row of its source, and got every null that it could have
 */
export type Assumption = "nothing" | "values" | "worst";

const ONE = { count: { rows: 1, values: 1 }, exists: true };

function someExist({ ask }: AboutValues): Answer | undefined {
  return ask === "count" || ask === "exists" ? { value: ONE[ask], exact: true } : undefined;
}

function ofColumn({ lineage, full }: Known, question: AboutValues, rows: RowCount, worst: boolean): Answer | undefined {
  if (lineage?.holds === "all") return ask(lineage, question);
  const certain = full ? ofFullColumn(question, rows) : undefined;
  if (certain || lineage === undefined) return certain;
  if (question.ask === "first" || question.ask === "exists") {
    const found = lineage.includes?.map((part) => ask(part, question)).find((answer) => answer?.value);
    if (found) return found;
  }
  if (lineage.holds === "someOrNull" && question.of.steps.length === 0 && picksNull(question.of.where)) {
    return worst ? someExist(question) : undefined;
  }
  return worst ? ask(lineage, question) : ofSomeValues(lineage, question, rows);
}

export function factsOf(columns: readonly Known[], rows: RowCount, assuming: Assumption): FactSource {
  return (question) => {
    if (question.ask === "rows") {
      return rows.kind === "unknown" ? undefined : { value: rows.count, exact: rows.kind === "exact" };
    }
    if (!("of" in question)) return undefined;
    const answer = ofColumn(columns[question.of.column] ?? {}, question, rows, assuming === "worst");
    const assumed = assuming !== "nothing" && !answer?.exact && picksEveryValue(question.of.where);
    return assumed ? someExist(question) : answer;
  };
}
