import { toFinding } from "../forecast/findings";
import type { Profile } from "../forecast/profile";
import type { Change, Effect, Finding } from "../forecast/report";
import type { FindingDraft, RuleDoc } from "../forecast/rule";
import { batchDependentResult } from "../forecast/rules/batch-dependent-result";
import { fractionCut } from "../forecast/rules/fraction-cut";
import { groupTooLarge } from "../forecast/rules/group-too-large";
import { instantsMerged } from "../forecast/rules/instants-merged";
import { integerBecomesFloat } from "../forecast/rules/integer-becomes-float";
import { integerOverflow } from "../forecast/rules/integer-overflow";
import { integerPrecisionLost } from "../forecast/rules/integer-precision-lost";
import { nanNullMerged } from "../forecast/rules/nan-null-merged";
import { nanosecondsLost } from "../forecast/rules/nanoseconds-lost";
import { udfResultMismatch } from "../forecast/rules/udf-result-mismatch";
import { layerFromSparkConf } from "../forecast/spark-conf";
import { pythonString, sparkIdentifier } from "../schema/quoting";
import { formatBytes, formatCount, MEGABYTE } from "../values/words";
import type { Loss, WorkerFailure } from "./messages";
import type { UdfUnit } from "./types";

/** The worker reports what happened to the values. This turns that into findings with the forecast's rules. */

interface Seen {
  /** The column or field, in quotes. */
  where: string;
  name: string;
  example: Change | undefined;
  loss: Loss;
}

const EFFECT_ORDER: Effect[] = ["fails", "values", "cost", "type"];
/** A group is in memory three times: in Arrow, in pandas and as the result. */
const COPIES_OF_A_GROUP = 3;
const EXECUTOR_MEMORY_KEYS = ["spark.executor.pyspark.memory", "spark.executor.memory"];
const DEFAULT_EXECUTOR_BYTES = 2 ** 30;

function under(rule: { doc: RuleDoc }, message: (seen: Seen) => string): (seen: Seen) => FindingDraft[] {
  return (seen) => [
    { rule: rule.doc, holds: true, at: null, message: message(seen), example: seen.example, fix: null },
  ];
}

const DRAFTS: Record<Loss["what"], (seen: Seen) => FindingDraft[]> = {
  floatsIn: under(
    integerBecomesFloat,
    ({ where }) => `If ${where} has a null, the function gets its integers as float64.`,
  ),
  digitsIn: under(
    integerPrecisionLost,
    ({ where }) => `If ${where} has a null, the function gets it as float64, which rounds integers above 2^53.`,
  ),
  nanIn: under(
    nanNullMerged,
    ({ where }) => `The function cannot tell NaN from null in ${where}. A NaN that it returns becomes null.`,
  ),
  hourIn: under(
    instantsMerged,
    ({ where }) =>
      `The function gets ${where} without a time zone. A time in the repeated hour at the end of daylight saving time would come back one hour off.`,
  ),
  digitsOut: under(
    integerPrecisionLost,
    ({ where }) => `${where} is declared as a float, which rounds the integers in it.`,
  ),
  wrappedOut: under(
    integerOverflow,
    ({ where }) => `A number in ${where} overflows its declared type, and becomes a different number.`,
  ),
  cutOut: under(fractionCut, ({ where }) => `The declared type of ${where} truncates its fractions.`),
  nanosecondsOut: under(nanosecondsLost, ({ where }) => `Spark truncates the times in ${where} to microseconds.`),
  wrappedInside: under(
    integerOverflow,
    ({ name }) =>
      `Arithmetic in ${name} overflows the type of its integer arguments. Convert them with astype("int64").`,
  ),
  nulledOut: ({ where, example, loss }) =>
    udfResultMismatch(
      `${where} becomes null, because the returned ${loss.returned} does not match its declared type.`,
      example,
    ),
  batchDependent: ({ name, example }) => batchDependentResult(name, example),
};

/** One for each kind of loss in each field, with the counts of all tasks. */
function merged(losses: readonly Loss[]): Loss[] {
  const all = new Map<string, Loss>();
  for (const loss of losses) {
    const key = `${loss.what} ${loss.field}`;
    const known = all.get(key);
    all.set(key, known ? { ...known, count: (known.count ?? 0) + (loss.count ?? 0) } : loss);
  }
  return [...all.values()].filter(({ what, field }) => what !== "floatsIn" || !all.has(`digitsIn ${field}`));
}

function fixOf({ what, column, field }: Loss): string | null {
  if (what !== "digitsIn" || column === null || field !== column) return null;
  const [name, reference] = [column, sparkIdentifier(column)].map(pythonString);
  return `# Decimals arrive as exact Python objects.\ndf = df.withColumn(${name}, df[${reference}].cast("decimal(19,0)"))`;
}

/** What is known about how a function uses its input. */
export interface InputUsage {
  /** Whether its code or its result names the column. A column UDF uses all its arguments. */
  uses(column: string): boolean;
  returnsInstants: boolean;
}

function matters(loss: Loss, all: readonly Loss[], use: InputUsage): boolean {
  const { what, column, before, after } = loss;
  // Which digits are lost depends on which batches have a null, and that has its own finding.
  if (what === "batchDependent")
    return !(Number(before) === Number(after) && all.some((each) => each.what === "digitsIn"));
  if (what === "hourIn" && !use.returnsInstants) return false;
  return !what.endsWith("In") || use.uses(column ?? "");
}

/** If `complete` is false, the run stopped early and the counts are partial. */
export function lossFindings(losses: readonly Loss[], name: string, use: InputUsage, complete: boolean): Finding[] {
  return merged(losses).flatMap((loss) => {
    if (!matters(loss, losses, use)) return [];
    const { what, column, field, before, after } = loss;
    const example = before === null || after === null ? undefined : { before, after };
    const isNested = field !== column;
    return DRAFTS[what]({ where: `"${field}"`, name, example, loss }).map((draft) => ({
      ...toFinding({ ...draft, rows: complete && !isNested ? loss.count : null }, fixOf(loss)),
      column,
      field: isNested ? field : null,
    }));
  });
}

export function refusalFindings(failure: WorkerFailure | null): Finding[] {
  return failure?.stage === "result" ? udfResultMismatch(failure.message).map((draft) => toFinding(draft, null)) : [];
}

function executorBytes(conf: Record<string, string>): number {
  const size = EXECUTOR_MEMORY_KEYS.map((key) => conf[key]).find(Boolean) ?? "";
  // Executor memory has the same syntax as driver memory.
  const { settings } = layerFromSparkConf("code", new Map([["spark.driver.memory", size]]));
  return settings.driverMemoryBytes ?? DEFAULT_EXECUTOR_BYTES;
}

export function groupFindings(groups: readonly UdfUnit[], profile: Profile, conf: Record<string, string>): Finding[] {
  const [executor, own] = [executorBytes(conf), profile.maxPandasMegabytes * MEGABYTE];
  const limitPassed = ({ rowsIn, bytesIn }: UdfUnit): string | undefined => {
    const needed = bytesIn * COPIES_OF_A_GROUP;
    const limit = executor <= own ? `an executor's ${formatBytes(executor)}` : `your limit of ${formatBytes(own)}`;
    if (needed > Math.min(executor, own)) return `at about ${formatBytes(needed)} in Python, more than ${limit}`;
    return rowsIn > profile.maxPandasRows
      ? `more than your limit of ${formatCount(profile.maxPandasRows)} rows`
      : undefined;
  };
  const [largest] = groups.filter(limitPassed).sort((a, b) => b.bytesIn - a.bytesIn);
  if (largest === undefined) return [];
  const group = { label: largest.label, rows: largest.rowsIn, bytes: largest.bytesIn };
  return groupTooLarge(group, limitPassed(largest) ?? "").map((draft) => toFinding(draft, null));
}

export function mostSevereFirst(findings: readonly Finding[]): Finding[] {
  return findings.toSorted((a, b) => EFFECT_ORDER.indexOf(a.effect) - EFFECT_ORDER.indexOf(b.effect));
}
