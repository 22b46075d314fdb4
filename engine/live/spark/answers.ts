import { type AboutValues, type Answer, NO_VALUES, type Question, type Selection } from "../../forecast/facts/question";
import type { Filter } from "../../frames/frame";
import { isSparkInteger } from "../../schema/spark-type";
import type { TaskContext } from "../../task-context";
import { phase } from "../../tasks";
import { REPLY_CHARACTERS, type SparkRow, type SparkStep } from "../probe/requests";
import { exactly, type Found, needsGrouping, planOf } from "./aggregates";
import { mapped, type Picked, pick, typeOf } from "./selection";
import { ROW_ID, ROWS_PER_PARTITION, type SparkTable } from "./table";
import { asWireText, formatPrefix, formatValue, isUnbounded } from "./values";

/** With more questions than this in one query, planning takes Spark longer than reading the data again. */
const MOST_QUESTIONS = 1500;
/** An expression longer than this is computed once, before the aggregates that share it. */
const SHORT_SQL = 60;
const LONGEST_TALLIED = 256;
const MOST_TALLIED = REPLY_CHARACTERS / 64;

export interface RowsToScan {
  filters: readonly Filter[];
  /** If set, the questions are answered from this sample instead of all the rows. */
  sample?: SparkStep;
}

export interface SparkAnswers {
  answers: Found[];
  /** Extra results of an aggregate pass. */
  seen?: { rows: number; onePartition: boolean };
}

/** Answers value counts, and distinct counts of array items, with one GROUP BY over all their values. */
async function grouped(
  questions: readonly AboutValues[],
  table: SparkTable,
  scope: RowsToScan,
  work: TaskContext,
): Promise<Answer[]> {
  if (questions.length === 0) return [];
  const picks = questions.map(({ of }) => pick(table.value(of.column), of));
  const limits = questions.map((question) => Math.min("limit" in question ? question.limit : 0, MOST_TALLIED));
  const entries = picks.map((picked, at) => {
    const texts = picked.many ? mapped(picked, asWireText) : `array(${mapped(picked, asWireText)})`;
    return `transform(coalesce(${texts}, array()), t -> named_struct('q', ${at}, 'v', t))`;
  });
  const steps: SparkStep[] = [
    ...(scope.sample ? [scope.sample] : []),
    ["selectExpr", `inline(concat(${entries.join(", ")}))`],
    ["where", "v IS NOT NULL"],
    ["groupBy", "q", "v"],
    ["agg", "count(1) AS n"],
    ["selectExpr", "*", "count(1) OVER (PARTITION BY q) AS d", "min(v) OVER (PARTITION BY q) AS least"],
    // Over the limit, one row is enough to report a question's number of distinct values.
    ["where", `d <= array(${limits.join(", ")})[q] OR v = least`],
    ["selectExpr", "q", `left(v, ${LONGEST_TALLIED})`, "n", "d"],
    ["limit", MOST_TALLIED + 1],
  ];
  const rows = await table.query("count values", scope.filters, steps, work);
  if (rows.length > MOST_TALLIED) {
    const half = questions.length >> 1;
    return [
      ...(await grouped(questions.slice(0, half), table, scope, work)),
      ...(await grouped(questions.slice(half), table, scope, work)),
    ];
  }
  const byQuestion = questions.map((): SparkRow[] => []);
  for (const row of rows) byQuestion[Number(row[0])]?.push(row);
  return picks.map((picked, at) => {
    const own = byQuestion[at] ?? [];
    const different = Number(own[0]?.[3] ?? 0);
    if (questions[at]?.ask === "distinct") return exactly(different);
    if (different > (limits[at] ?? 0)) return exactly(null);
    const isCut = ([, text]: SparkRow): boolean => String(text).length >= LONGEST_TALLIED;
    const tally = own.map((row): [string, number] => [
      (isCut(row) ? formatPrefix : formatValue)(String(row[1]), typeOf(picked)),
      Number(row[2]),
    ]);
    return { value: tally, exact: !own.some(isCut) };
  });
}

async function aggregated(
  questions: readonly AboutValues[],
  table: SparkTable,
  { filters, sample }: RowsToScan,
  work: TaskContext,
): Promise<SparkAnswers> {
  const shared = new Map<string, string>();
  const named = (sql: string): string => {
    if (sql.length > SHORT_SQL && !shared.has(sql)) shared.set(sql, `s${shared.size}`);
    return shared.get(sql) ?? sql;
  };
  const plans = questions.map((question) => {
    const own = pick(table.value(question.of.column), question.of);
    const picked: Picked = own.many
      ? { ...own, items: { ...own.items, sql: named(own.items.sql) } }
      : { ...own, where: named(own.where) };
    return planOf(question, picked, table.knownSizes(filters), sample !== undefined);
  });
  const aggregates = [...new Set(["count(1)", "min(id)", "max(id)", ...plans.flatMap((plan) => plan.aggregates)])];
  const steps: SparkStep[] = [
    ...(sample ? [sample] : []),
    ["selectExpr", "*", `${ROW_ID} AS id`, ...[...shared].map(([sql, name]) => `${sql} AS ${name}`)],
    ["selectExpr", ...aggregates.map((sql, at) => `${sql} AS a${at}`)],
  ];
  const [row = []] = await table.query(sample ? "check a sample" : "check every row", filters, steps, work);
  const results = new Map(aggregates.map((sql, at) => [sql, row[at] ?? null]));
  const [first, last] = row.slice(1, 3).map((id) => Math.floor(Number(id) / ROWS_PER_PARTITION));
  return {
    answers: plans.map((plan) => plan.read(plan.aggregates.map((sql) => results.get(sql) ?? null))),
    seen: { rows: Number(row[0]), onePartition: first === last },
  };
}

/** One aggregate pass answers every question except value counts, which need their own GROUP BY. */
export async function askSpark(
  questions: readonly Question[],
  table: SparkTable,
  scope: RowsToScan,
  work: TaskContext,
): Promise<SparkAnswers> {
  const about = questions.filter((question) => "of" in question);
  const [plain, groupings] = [about.filter((question) => !needsGrouping(question)), about.filter(needsGrouping)];
  const needsRows = about.length < questions.length || scope.sample !== undefined;
  const passes = Math.max(Math.ceil(plain.length / MOST_QUESTIONS), Number(needsRows));
  const jobs = passes + Math.sign(groupings.length);
  const part = (job: number): TaskContext => phase(work, job / jobs, (job + 1) / jobs);
  const inquiries: SparkAnswers[] = [];
  for (let pass = 0; pass < passes; pass++) {
    inquiries.push(
      await aggregated(plain.slice(pass * MOST_QUESTIONS, (pass + 1) * MOST_QUESTIONS), table, scope, part(pass)),
    );
  }
  const found = [
    ...inquiries.flatMap(({ answers }) => answers),
    ...(await grouped(groupings, table, scope, part(passes))),
  ];
  const answers = new Map<Question, Found | undefined>(
    [...plain, ...groupings].map((question, at) => [question, found[at]]),
  );
  const seen = inquiries[0]?.seen;
  const other = ({ ask }: Question): Answer => exactly(ask === "rows" ? (seen?.rows ?? 0) : NO_VALUES[ask]);
  return { answers: questions.map((question) => answers.get(question) ?? other(question)), seen };
}

/** The questions that usually follow a non-zero count. Answering them now saves a second pass. */
export function followUps(question: Question, table: SparkTable): Question[] {
  if (question.ask !== "count" || question.of.where.is === "any") return [];
  const { of } = question;
  if (of.where.is !== "widerThan") {
    const type = typeOf(pick(table.value(of.column), of));
    if (isUnbounded(type)) return [];
    // Nulls change the type of the integers and booleans beside them.
    const present: Selection = { ...of, where: { is: "not", test: of.where } };
    const changes = of.where.is === "null" && (isSparkInteger(type) || type.kind === "boolean");
    const beside: Question[] = changes
      ? [
          { ask: "count", of: present },
          { ask: "first", of: present },
        ]
      : [];
    return [{ ask: "first", of }, ...beside];
  }
  const wider = ([0xff, 0xffff] as const).map(
    (codePoint): Selection => ({ ...of, where: { is: "widerThan", codePoint } }),
  );
  return [
    { ask: "total", of, unit: "bytes" },
    ...[of, ...wider].map((each): Question => ({ ask: "total", of: each, unit: "characters" })),
    ...wider.map((each): Question => ({ ask: "count", of: each })),
  ];
}
