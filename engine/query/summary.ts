import type { DuckDBValue } from "@duckdb/node-api";
import type { Bin, ColumnSummary } from "../frames/frame";
import type { TaskContext } from "../task-context";
import { phase } from "../tasks";
import { formatFloat } from "../values/binary-numbers";
import { cutCell } from "../values/cell";
import { gridKind, INT64, isWideDecimal, type Shape } from "../values/shape";
import { formatCount } from "../values/words";
import { chooseBins, labelBins } from "./bins";
import { formatValue } from "./cell-text";
import type { Row } from "./database";
import type { TypedColumn } from "./inference";
import { countDistinct, EXACT_VALUES, findMedian, type ScanValues } from "./large-summary";
import { oneInEach, ROW } from "./relation";
import { reach } from "./selection";
import { magnitude, orderKey, type SqlValue } from "./shape-sql";
import { doubleLiteral } from "./sql";
import type { Condition, Table } from "./table";

const BINS = 20;
const FREQUENT = 10;
const TEXT_LENGTH = 200;
const LONG_TEXT_BYTES = 4096;
/** The median is first bracketed in a sample of this many rows, by over four standard errors either way. */
const MEDIAN_SAMPLE = 200_000;
const MEDIAN_BRACKET = [0.495, 0.505];

interface Figure {
  label: string;
  sql: string;
  format: (value: DuckDBValue) => string | null;
}

function shortText(value: DuckDBValue, shape: Shape): string | null {
  const cell = cutCell(formatValue(value, shape), TEXT_LENGTH);
  return cell === null || typeof cell === "string" ? cell : `${cell.start}…`;
}

export const whole = (value: DuckDBValue): string => formatCount(Number(value));
export const unlessZero = (value: DuckDBValue): string | null => (Number(value) > 0 ? whole(value) : null);
export const rounded = (value: DuckDBValue): string => formatFloat(Number(Number(value).toPrecision(12)));

/** A long text as its start and a digest, which sorts and groups alike for as much as is shown, in little memory. */
function bounded({ sql, shape }: SqlValue): string {
  if (shape.kind !== "text" && shape.kind !== "json") return sql;
  return `CASE WHEN strlen(${sql}) > ${LONG_TEXT_BYTES} THEN left(${sql}, ${2 * TEXT_LENGTH}) || md5(${sql}) ELSE ${sql} END`;
}

/**
 * `v` is the value, `x` its magnitude where that is finite, and `k` its rank where it has one. Unless the source is
 * `small`, the median and the distinct count are only placeholders, which later scans fill in.
 */
function figuresOf({ shape, sortFirst, inferred }: TypedColumn, stored: string, small: boolean): Figure[] {
  const format = (value: DuckDBValue): string | null => shortText(value, shape);
  const key = shape.kind === "float" ? "CASE WHEN NOT isnan(v) THEN v END" : "v";
  const end = (name: string): string => {
    if (sortFirst && !inferred) return `arg_${name}(v, k)`;
    return isWideDecimal(shape) ? `arg_${name}(v, ${orderKey({ sql: "v", shape })})` : `${name}(${key})`;
  };
  const ends: Figure[] = [
    { label: "Minimum", sql: end("min"), format },
    { label: "Maximum", sql: end("max"), format },
  ];
  const distinct: Figure = {
    label: "Distinct",
    sql: small ? "count(DISTINCT v)" : "approx_count_distinct(v)",
    format: whole,
  };
  const lengths = (sql: string, unit: string): Figure[] => [
    { label: `Fewest ${unit}`, sql: `min(${sql})`, format: whole },
    { label: `Most ${unit}`, sql: `max(${sql})`, format: whole },
    { label: `Mean ${unit}`, sql: `round(avg(${sql}), 2)`, format: rounded },
  ];
  if (gridKind(shape) === "number") {
    const float: Figure[] = [
      { label: "NaN", sql: "count_if(isnan(v))", format: unlessZero },
      { label: "Infinite", sql: "count_if(isinf(v))", format: unlessZero },
    ];
    // DuckDB raises where a sum of squares overflows.
    const tame = "CASE WHEN abs(x) < 1e140 THEN x END";
    const ifTame = (sql: string): string => `CASE WHEN max(abs(x)) < 1e140 THEN ${sql} END`;
    return [
      ...ends,
      { label: "Mean", sql: ifTame(`avg(${tame})`), format: rounded },
      {
        label: "Median",
        sql: small ? "median(x)" : "min(x)",
        format: rounded,
      },
      { label: "Standard deviation", sql: ifTame(`stddev_samp(${tame})`), format: rounded },
      distinct,
      { label: "Zeros", sql: "count_if(x = 0)", format: unlessZero },
      ...(shape.kind === "float" ? float : []),
    ];
  }
  if (shape.kind === "text" && shape.printed && sortFirst) return [...ends, distinct];
  if (shape.kind === "text")
    return [
      distinct,
      { label: "Empty", sql: "count_if(v = '')", format: unlessZero },
      ...ends,
      ...lengths(`length(${stored})`, "characters"),
    ];
  if (shape.kind === "json") return [distinct];
  if (shape.kind === "binary") return [distinct, ...lengths("octet_length(v)", "bytes")];
  if (shape.kind === "list" || shape.kind === "map") return lengths("x", "items");
  return shape.kind === "clock" || shape.kind === "uuid" ? [...ends, distinct] : [];
}

/** `typed` is the column's value as it is compared: for a text file, in its inferred type. */
export async function summarize(
  table: Table,
  column: number,
  typed: TypedColumn,
  filter: Condition[] | undefined,
  work: TaskContext,
  exactly: boolean,
): Promise<ColumnSummary> {
  const { shape } = typed;
  const stored = table.value(column).sql;
  const total = await table.rows(work);
  const measured: SqlValue =
    shape.kind === "list" || shape.kind === "map"
      ? reach({ sql: "v", shape }, [{ to: "length" }])
      : { sql: "v", shape };
  const size = magnitude(measured);
  const scanValues =
    (part: TaskContext): ScanValues =>
    (build) =>
      table.scan({ columns: [column], filter, priority: "view" }, part, (rows) => {
        const x = size ? `CASE WHEN isfinite(${size}) THEN ${size} END` : "NULL::DOUBLE";
        const values = `${ROW}, ${stored}, ${bounded(typed)} AS v, ${typed.sortFirst ?? "NULL"} AS k`;
        return build(`(SELECT *, ${x} AS x FROM (SELECT ${values} FROM ${rows}))`);
      });
  const scan = (part: TaskContext, outputs: string, ending = ""): Promise<Row[]> =>
    scanValues(part)((rows) => `SELECT ${outputs} FROM ${rows} ${ending}`);
  const small = total <= EXACT_VALUES;
  const figures = figuresOf(typed, stored, small);
  const placeOf = (label: string): number => (small ? -1 : figures.findIndex((figure) => figure.label === label));
  const [median, distinct] = [placeOf("Median"), placeOf("Distinct")];
  const sample = `CASE WHEN ${oneInEach(Math.ceil(total / MEDIAN_SAMPLE))} THEN x END`;
  const bracket = MEDIAN_BRACKET.map((share) => (median < 0 ? "NULL" : `quantile_disc(${sample}, ${share})`));
  if (typed.inferred && typed.sql !== stored)
    figures.push({ label: "Marked as missing", sql: `count(${stored}) - count(v)`, format: unlessZero });
  const basics = ["count(*)", `count(${stored})`, "count(v)", "count(x)", "min(x)", "max(x)", ...bracket];
  const [[rows, present, typedValues, finite, least = null, greatest, low, high, ...values] = []] = await scan(
    phase(work, 0, small ? 0.6 : 0.3),
    [...basics, ...figures.map(({ sql }) => sql)].join(", "),
  );
  if (median >= 0 && least !== null) {
    const [from, to] = Number(finite) <= MEDIAN_SAMPLE ? [least, greatest] : [low ?? least, high ?? greatest];
    values[median] = await findMedian(scanValues(phase(work, 0.3, 0.45)), Number(finite), Number(from), Number(to));
  }
  let estimated = -1;
  if (distinct >= 0) {
    const isRange = shape.kind === "int" && [least, greatest].every((end) => Number.isSafeInteger(end));
    const most = Math.min(Number(typedValues), isRange ? Number(greatest) - Number(least) + 1 : Number(typedValues));
    const known = { values: Number(typedValues), roughly: Number(values[distinct]), most };
    const { count, exact } = await countDistinct(scanValues(phase(work, 0.45, 0.8)), known, exactly);
    values[distinct] = count;
    if (!exact) estimated = distinct;
  }

  const findBins = async (rest: TaskContext): Promise<Bin[]> => {
    if (least !== null) {
      const binShape = measured.shape === shape ? shape : INT64;
      const binning = chooseBins(Number(least), Number(greatest), BINS, binShape);
      const bin = `least(floor((x - ${doubleLiteral(binning.start)}) / ${doubleLiteral(binning.width)}), ${binning.count - 1})::INTEGER`;
      const counts: number[] = [];
      for (const [index, count] of await scan(rest, `${bin}, count(*)`, "WHERE x IS NOT NULL GROUP BY 1"))
        counts[Number(index)] = Number(count);
      return labelBins(binning, counts, binShape);
    }
    if (size !== undefined || shape.kind === "struct") return [];
    const top = await scan(rest, "v, count(*)", `WHERE v IS NOT NULL GROUP BY v ORDER BY 2 DESC, 1 LIMIT ${FREQUENT}`);
    return top.map(([value = null, count]) => ({ label: shortText(value, shape) ?? "", count: Number(count) }));
  };
  return {
    rows: Number(rows),
    nulls: Number(rows) - Number(present),
    figures: figures.flatMap(({ label, format }, index) => {
      const value = values[index] ?? null;
      const text = value === null ? null : format(value);
      return text === null ? [] : [{ label, value: text, exact: index !== estimated }];
    }),
    bins: await findBins(phase(work, small ? 0.6 : 0.8, 1)),
  };
}
