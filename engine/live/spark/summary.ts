import type { Bin, ColumnSummary, Filter } from "../../frames/frame";
import { chooseBins, labelBins } from "../../query/bins";
import { EXACT_VALUES } from "../../query/large-summary";
import { rounded, unlessZero, whole } from "../../query/summary";
import type { TaskContext } from "../../task-context";
import { phase } from "../../tasks";
import { gridKind, INT64, NANOSECONDS } from "../../values/shape";
import { shapeOfSpark } from "../../values/shape-of";
import type { SparkRow, SparkStep } from "../probe/requests";
import { lengthOf } from "./selection";
import type { SparkTable } from "./table";
import { asWireText, formatValue, isText, isUnbounded, type SparkValue, timeAsInteger } from "./values";

const BINS = 20;
const FREQUENT = 10;
const TEXT_LENGTH = 200;

type Result = Exclude<SparkRow[number], null>;
type Figure = [label: string, sql: string, format: (result: Result) => string | null];

/** A value's magnitude as a double: nanoseconds for a time, length for a list. Null for other types. */
function magnitudeOf(value: SparkValue): string {
  const shape = shapeOfSpark(value.type);
  if (shape.kind === "list" || shape.kind === "map") return `CAST(${lengthOf(value).sql} AS DOUBLE)`;
  if (shape.kind === "clock") return `CAST(${timeAsInteger(value)} AS DOUBLE) * ${NANOSECONDS[shape.unit]}D`;
  if (gridKind(shape) !== "number") return "CAST(NULL AS DOUBLE)";
  return `IF(abs(CAST(v AS DOUBLE)) < double('inf'), CAST(v AS DOUBLE), NULL)`;
}

function shortened(sql: string, { type }: SparkValue): string {
  return isUnbounded(type) ? `left(${asWireText({ sql, type })}, ${TEXT_LENGTH + 1})` : asWireText({ sql, type });
}

function formatShort(result: Result, { type }: SparkValue): string {
  const text = formatValue(String(result), type);
  return text.length > TEXT_LENGTH ? `${text.slice(0, TEXT_LENGTH)}…` : text;
}

/** `v` is the value, and `x` its magnitude. */
function figuresOf(value: SparkValue): Figure[] {
  const shape = shapeOfSpark(value.type);
  const ordered = shape.kind === "float" ? "IF(isnan(v), NULL, v)" : "v";
  const format = (result: Result): string => formatShort(result, value);
  const ends: Figure[] = [
    ["Minimum", shortened(`min(${ordered})`, value), format],
    ["Maximum", shortened(`max(${ordered})`, value), format],
  ];
  const distinct: Figure = [
    "Distinct",
    // 2^17 buckets give a standard error of 0.3%. At that precision `approx_count_distinct` is very slow.
    `least(hll_sketch_estimate(hll_sketch_agg(xxhash64(${asWireText(value)}) + IF(v IS NULL, NULL, 0), 17)), count(v))`,
    whole,
  ];
  // As text, since JSON has no infinity.
  const real = (sql: string): string => `CAST(${sql} AS STRING)`;
  const lengths = (sql: string, unit: string): Figure[] => [
    [`Fewest ${unit}`, `min(${sql})`, whole],
    [`Most ${unit}`, `max(${sql})`, whole],
    [`Mean ${unit}`, `round(avg(${sql}), 2)`, rounded],
  ];
  if (gridKind(shape) === "number") {
    const odd: Figure[] = [
      ["NaN", "count_if(isnan(v))", unlessZero],
      ["Infinite", "count_if(x IS NULL AND NOT isnan(v) AND v IS NOT NULL)", unlessZero],
    ];
    return [
      ...ends,
      ["Mean", real("avg(x)"), rounded],
      ["Median", real("percentile_approx(x, 0.5)"), rounded],
      ["Standard deviation", real("stddev_samp(x)"), rounded],
      distinct,
      ["Zeros", "count_if(x = 0)", unlessZero],
      ...(shape.kind === "float" ? odd : []),
    ];
  }
  if (isText(value.type))
    return [distinct, ["Empty", "count_if(length(v) = 0)", unlessZero], ...ends, ...lengths("length(v)", "characters")];
  if (shape.kind === "binary") return [distinct, ...lengths("length(v)", "bytes")];
  if (shape.kind === "list" || shape.kind === "map") return lengths("x", "items");
  return shape.kind === "clock" ? [...ends, distinct] : [];
}

/** One pass for the statistics, one to make the estimates among them exact, and one for the histogram or the most frequent values. */
export async function summarize(
  table: SparkTable,
  column: number,
  filters: readonly Filter[],
  work: TaskContext,
  exactly: boolean,
): Promise<ColumnSummary> {
  const stored = table.value(column);
  const value = { sql: "v", type: stored.type };
  const shape = shapeOfSpark(value.type);
  const run = (part: TaskContext, ...steps: SparkStep[]): Promise<SparkRow[]> => {
    const measured: SparkStep[] = [
      ["selectExpr", `${stored.sql} AS v`],
      ["selectExpr", "v", `${magnitudeOf(value)} AS x`],
    ];
    return table.query("summarize a column", filters, [...measured, ...steps], part);
  };
  const figures = figuresOf(value);
  const placeOf = (label: string): number => figures.findIndex(([each]) => each === label);
  const [median, distinct] = [placeOf("Median"), placeOf("Distinct")];
  // Spark's error in rank is at most 0.0001, so the median lies between these.
  const bracket = [0.498, 0.502].map((share) => (median < 0 ? "0" : `percentile_approx(x, ${share})`));
  const outputs = ["count(1)", "count(v)", "min(x)", "max(x)", ...bracket, ...figures.map(([, sql]) => sql)];
  const [[rows, present, least = null, greatest, low, high, ...results] = []] = await run(phase(work, 0, 0.4), [
    "selectExpr",
    ...outputs.map((sql, at) => `${sql} AS a${at}`),
  ]);
  const isExact = exactly || Number(present) <= EXACT_VALUES;
  const estimated = new Set([median, distinct]);
  const exactSql = new Map<number, string>();
  if (distinct >= 0 && isExact) exactSql.set(distinct, `count(DISTINCT ${asWireText(value)})`);
  if (median >= 0 && least !== null && (isExact || Number(high) - Number(low) > 0.02 * Math.abs(Number(low)))) {
    // `percentile` keeps every distinct value in memory, so those far from the median are made equal.
    const near = `IF(x IS NULL, NULL, least(greatest(x, ${Number(low)}D), ${Number(high)}D))`;
    exactSql.set(median, `CAST(percentile(${near}, 0.5) AS STRING)`);
  }
  if (exactSql.size > 0) {
    const named = [...exactSql].map(([at, sql]) => `${sql} AS a${at}`);
    const [found = []] = await run(phase(work, 0.4, 0.7), ["selectExpr", ...named]);
    for (const [index, at] of [...exactSql.keys()].entries()) {
      results[at] = found[index] ?? null;
      estimated.delete(at);
    }
  }

  const findBins = async (rest: TaskContext): Promise<Bin[]> => {
    const counting = (key: string): SparkStep[] => [
      ["selectExpr", `${key} AS k`],
      ["where", "k IS NOT NULL"],
      ["groupBy", "k"],
      ["agg", "count(1) AS n"],
    ];
    if (least !== null) {
      const binShape = gridKind(shape) === "nested" ? INT64 : shape;
      const binning = chooseBins(Number(least), Number(greatest), BINS, binShape);
      const bin = `IF(x IS NULL, NULL, least(floor((x - ${binning.start}D) / ${binning.width}D), ${binning.count - 1}))`;
      const counts: number[] = [];
      for (const [index, count] of await run(rest, ...counting(bin))) counts[Number(index)] = Number(count);
      return labelBins(binning, counts, binShape);
    }
    if (Number(present) === 0 || !["text", "binary", "boolean"].includes(gridKind(shape))) return [];
    const top: SparkStep[] = [
      ["orderBy", ["n", true], ["k", false]],
      ["selectExpr", `left(k, ${TEXT_LENGTH + 1})`, "n"],
      ["limit", FREQUENT],
    ];
    const found = await run(rest, ...counting(asWireText(value)), ...top);
    return found.map(([text, count]) => ({ label: formatShort(text ?? "", value), count: Number(count) }));
  };
  return {
    rows: Number(rows),
    nulls: Number(rows) - Number(present),
    figures: figures.flatMap(([label, , format], at) => {
      const result = results[at] ?? null;
      const text = result === null ? null : format(result);
      return text === null ? [] : [{ label, value: text, exact: !estimated.has(at) }];
    }),
    bins: await findBins(phase(work, 0.7, 1)),
  };
}
