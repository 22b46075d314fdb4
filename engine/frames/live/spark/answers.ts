import { type Answer, NO_VALUES, type Question } from "../../../forecast/facts/question";
import type { Filter, Work } from "../../frame";
import { phase } from "../../work";
import { REPLY_CHARACTERS, type SparkRow, type SparkStep } from "../probe/requests";
import { holdsAny, mapped, type Picked, pick, typeOf } from "./selection";
import { ROW_ID, ROWS_PER_PARTITION, type SparkTable } from "./table";
import { isText, isUnbounded, shapeOf, spell, spellStart, type Value, wired } from "./values";

type AboutValues = Extract<Question, { of: unknown }>;

/** Spark takes longer to plan more aggregates than this together than to read the data again. */
const MOST_AGGREGATES = 1500;
const LONGEST_EXAMPLE = 4000;
const LONGEST_TALLIED = 256;
const MOST_TALLIED = REPLY_CHARACTERS / 64;

/** The aggregates that answer a question, and how to read their results. */
interface Plan {
  aggregates: string[];
  read(results: SparkRow): Answer & { squares?: number };
}

export interface Scope {
  filters: readonly Filter[];
  /** Draws the sample that is asked in place of all the rows. */
  sample?: SparkStep;
}

export interface Findings {
  /** For a total of a sample, `squares` is the sum of the squares of what each row adds. */
  answers: (Answer & { squares?: number })[];
  /** What an aggregate pass learns besides. */
  seen?: { rows: number; onePartition: boolean };
}

function example(value: Value): string {
  return isUnbounded(value.type) ? `left(${wired(value)}, ${LONGEST_EXAMPLE})` : wired(value);
}

function spellExample(text: SparkRow[number] | undefined, type: Value["type"]): string | null {
  if (typeof text !== "string") return null;
  return text.length < LONGEST_EXAMPLE ? spell(text, type) : `${spellStart(text, type)}…`;
}

const exactly = (value: Answer["value"]): Answer => ({ value, exact: true });

function planFirst(picked: Picked, sizes: readonly number[] | undefined): Plan {
  const type = typeOf(picked);
  const id = `IF(${holdsAny(picked)}, id, NULL)`;
  const value = picked.many ? `get(${picked.items.sql}, 0)` : picked.value.sql;
  // A value of fixed width is spelled once, after the aggregate has found it.
  const found = isUnbounded(type)
    ? `min_by(IF(${holdsAny(picked)}, ${example({ sql: value, type })}, NULL), ${id})`
    : wired({ sql: `min_by(${value}, ${id})`, type });
  return {
    aggregates: [`min(${id})`, found],
    read([first = null, text]) {
      if (first === null) return exactly(null);
      // Only a job could tell how many rows lie in earlier partitions, and no forecast of a Spark frame needs to know.
      const before = sizes
        ?.slice(0, Math.floor(Number(first) / ROWS_PER_PARTITION))
        .reduce((sum, rows) => sum + rows, 0);
      return exactly({ row: (before ?? 0) + (Number(first) % ROWS_PER_PARTITION), value: spellExample(text, type) });
    },
  };
}

function planExtent(picked: Picked): Plan {
  const type = typeOf(picked);
  const { kind } = shapeOf(type);
  if (!["int", "float", "decimal", "clock"].includes(kind)) return { aggregates: [], read: () => exactly(null) };
  const values = mapped(picked, ({ sql }) => (kind === "float" ? `nanvl(${sql}, NULL)` : sql));
  const end = (name: string): string => {
    const found = `${name}(${picked.many ? `array_${name}(${values})` : values})`;
    return wired({ sql: kind === "float" ? `CAST(${found} AS ${type.kind})` : found, type });
  };
  return {
    aggregates: [end("min"), end("max")],
    read: ([min, max]) =>
      exactly(min == null ? null : { min: spell(String(min), type), max: spell(String(max), type) }),
  };
}

function planTotal(picked: Picked, unit: "bytes" | "characters", sampled: boolean): Plan {
  const type = typeOf(picked);
  const measure = unit === "bytes" ? "octet_length" : "length";
  const sizes = mapped(
    picked,
    (value) => `${measure}(${isText(type) || type.kind === "binary" ? value.sql : wired(value)})`,
  );
  const size = picked.many ? `aggregate(${sizes}, 0L, (sum, size) -> sum + size)` : sizes;
  return {
    aggregates: [`sum(${size})`, ...(sampled ? [`sum(pow(${size}, 2))`] : [])],
    read: ([total, squares]) => ({ ...exactly(Number(total)), ...(sampled && { squares: Number(squares) }) }),
  };
}

/** Undefined for a question that takes a grouping. */
function planOf(question: AboutValues, table: SparkTable, { filters, sample }: Scope): Plan | undefined {
  const picked = pick(table.value(question.of.column), question.of);
  const rows = `count_if(${holdsAny(picked)})`;
  switch (question.ask) {
    case "count":
      return {
        aggregates: [rows, picked.many ? `sum(greatest(size(${picked.items.sql}), 0))` : rows],
        read: ([found, values]) => exactly({ rows: Number(found), values: Number(values) }),
      };
    case "exists":
      return { aggregates: [rows], read: ([found]) => exactly(Number(found) > 0) };
    case "first":
      return planFirst(picked, table.knownSizes(filters));
    case "extent":
      return planExtent(picked);
    case "total":
      return planTotal(picked, question.unit, sample !== undefined);
    case "distinct": {
      if (picked.many) return undefined;
      const values = mapped(picked, wired);
      const estimate = `least(approx_count_distinct(${values}, 0.03), count(${values}))`;
      return { aggregates: [estimate], read: ([found]) => ({ value: Number(found), exact: false }) };
    }
    case "tally":
      return undefined;
  }
}

/** Answers tallies, and counts of the different items of arrays, by grouping all their values together. */
async function grouped(
  questions: readonly AboutValues[],
  table: SparkTable,
  scope: Scope,
  work: Work,
): Promise<Answer[]> {
  if (questions.length === 0) return [];
  const picks = questions.map(({ of }) => pick(table.value(of.column), of));
  const limits = questions.map((question) => Math.min("limit" in question ? question.limit : 0, MOST_TALLIED));
  const entries = picks.map((picked, at) => {
    const texts = picked.many ? mapped(picked, wired) : `array(${mapped(picked, wired)})`;
    return `transform(coalesce(${texts}, array()), t -> named_struct('q', ${at}, 'v', t))`;
  });
  const steps: SparkStep[] = [
    ...(scope.sample ? [scope.sample] : []),
    ["selectExpr", `inline(concat(${entries.join(", ")}))`],
    ["where", "v IS NOT NULL"],
    ["groupBy", "q", "v"],
    ["agg", "count(1) AS n"],
    ["selectExpr", "*", "count(1) OVER (PARTITION BY q) AS d", "min(v) OVER (PARTITION BY q) AS least"],
    // Past its limit, one row is enough to carry a question's number of different values.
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
      (isCut(row) ? spellStart : spell)(String(row[1]), typeOf(picked)),
      Number(row[2]),
    ]);
    return { value: tally, exact: !own.some(isCut) };
  });
}

/** One aggregate pass answers every question but the tallies, which take a grouping of their own. */
export async function inquire(
  questions: readonly Question[],
  table: SparkTable,
  scope: Scope,
  work: Work,
): Promise<Findings> {
  const plans = questions.map((question) => ("of" in question ? planOf(question, table, scope) : undefined));
  const groupings = questions.filter((question, at): question is AboutValues => "of" in question && !plans[at]);
  const basics = ["count(1)", "min(id)", "max(id)"];
  const aggregates = [...new Set([...basics, ...plans.flatMap((plan) => plan?.aggregates ?? [])])];
  const onlyGroupings = groupings.length === questions.length && !scope.sample;
  const passes = onlyGroupings ? 0 : Math.ceil(aggregates.length / MOST_AGGREGATES);
  const jobs = passes + Math.sign(groupings.length);
  const part = (job: number): Work => phase(work, job / jobs, (job + 1) / jobs);
  const results = new Map<string, SparkRow[number]>();
  for (let pass = 0; pass < passes; pass++) {
    const own = aggregates.slice(pass * MOST_AGGREGATES, (pass + 1) * MOST_AGGREGATES);
    const steps: SparkStep[] = [
      ...(scope.sample ? [scope.sample] : []),
      ["selectExpr", "*", `${ROW_ID} AS id`],
      ["selectExpr", ...own.map((sql, at) => `${sql} AS a${at}`)],
    ];
    const [row = []] = await table.query(
      scope.sample ? "check a sample" : "check every row",
      scope.filters,
      steps,
      part(pass),
    );
    for (const [at, sql] of own.entries()) results.set(sql, row[at] ?? null);
  }
  const resultsOf = (sqls: readonly string[]): SparkRow => sqls.map((sql) => results.get(sql) ?? null);
  const [rows = 0, first = 0, last = 0] = resultsOf(basics).map(Number);
  const tallies = await grouped(groupings, table, scope, part(passes));
  const answers = questions.map((question, at) => {
    const plan = plans[at];
    if (plan) return plan.read(resultsOf(plan.aggregates));
    return ("of" in question && tallies.shift()) || exactly(question.ask === "rows" ? rows : NO_VALUES[question.ask]);
  });
  const onePartition = Math.floor(first / ROWS_PER_PARTITION) === Math.floor(last / ROWS_PER_PARTITION);
  return { answers, ...(passes > 0 && { seen: { rows, onePartition } }) };
}
