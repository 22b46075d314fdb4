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
import { oneInEach, ROW } from "./relation";
import { reach } from "./selection";
import { magnitude, orderKey, type SqlValue } from "./shape-sql";
import { doubleLiteral } from "./sql";
import type { Condition, Table } from "./table";

const BINS = 20;
const FREQUENT = 10;
const TEXT_LENGTH = 200;
const LONG_TEXT_BYTES = 4096;
/** Past this many rows, the distinct values and the median are estimated, in bounded memory. */
const EXACT_ROWS = 2_000_000;

interface Figure {
  label: string;
  sql: string;
  format: (value: DuckDBValue) => string | null;
  exact?: false;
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
  if (shape.kind !== "text") return sql;
  return `CASE WHEN strlen(${sql}) > ${LONG_TEXT_BYTES} THEN left(${sql}, ${2 * TEXT_LENGTH}) || md5(${sql}) ELSE ${sql} END`;
}

/** `v` is the value, and `x` its magnitude where that is finite. */
function figuresOf(shape: Shape, stored: string, rows: number): Figure[] {
  const small = rows <= EXACT_ROWS;
  const exact = small ? undefined : false;
  const format = (value: DuckDBValue): string | null => shortText(value, shape);
  const key = shape.kind === "float" ? "CASE WHEN NOT isnan(v) THEN v END" : "v";
  const end = (name: string): string =>
    isWideDecimal(shape) ? `arg_${name}(v, ${orderKey({ sql: "v", shape })})` : `${name}(${key})`;
  const ends: Figure[] = [
    { label: "Minimum", sql: end("min"), format },
    { label: "Maximum", sql: end("max"), format },
  ];
  const distinct: Figure = {
    label: "Distinct",
    sql: small ? "count(DISTINCT v)" : "least(approx_count_distinct(v), count(v))",
    format: whole,
    exact,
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
        sql: `median(CASE WHEN ${oneInEach(Math.ceil(rows / EXACT_ROWS))} THEN x END)`,
        format: rounded,
        exact,
      },
      { label: "Standard deviation", sql: ifTame(`stddev_samp(${tame})`), format: rounded },
      distinct,
      { label: "Zeros", sql: "count_if(x = 0)", format: unlessZero },
      ...(shape.kind === "float" ? float : []),
    ];
  }
  if (shape.kind === "text")
    return [
      distinct,
      { label: "Empty", sql: "count_if(v = '')", format: unlessZero },
      ...ends,
      ...lengths(`length(${stored})`, "characters"),
    ];
  if (shape.kind === "binary") return [distinct, ...lengths("octet_length(v)", "bytes")];
  if (shape.kind === "list" || shape.kind === "map") return lengths("x", "items");
  return shape.kind === "clock" || shape.kind === "uuid" ? [...ends, distinct] : [];
}

/** `typed` is the column's value as it is compared: for a text file, in its inferred type. */
export async function summarize(
  table: Table,
  column: number,
  typed: SqlValue,
  filter: Condition[] | undefined,
  work: TaskContext,
): Promise<ColumnSummary> {
  const { shape } = typed;
  const stored = table.value(column).sql;
  const total = await table.rows(work);
  const measured: SqlValue =
    shape.kind === "list" || shape.kind === "map"
      ? reach({ sql: "v", shape }, [{ to: "length" }])
      : { sql: "v", shape };
  const size = magnitude(measured);
  const scan = (part: TaskContext, outputs: string, ending = ""): Promise<Row[]> =>
    table.scan({ columns: [column], filter, priority: "view" }, part, (rows) => {
      const x = size ? `CASE WHEN isfinite(${size}) THEN ${size} END` : "NULL::DOUBLE";
      return `SELECT ${outputs} FROM (SELECT *, ${x} AS x FROM (SELECT ${ROW}, ${stored}, ${bounded(typed)} AS v FROM ${rows})) ${ending}`;
    });
  const figures = figuresOf(shape, stored, total);
  if (typed.sql !== stored)
    figures.push({ label: "Marked as missing", sql: `count(${stored}) - count(v)`, format: unlessZero });
  const basics = ["count(*)", `count(${stored})`, "min(x)", "max(x)"];
  const [[rows, present, least = null, greatest, ...values] = []] = await scan(
    phase(work, 0, 0.6),
    [...basics, ...figures.map(({ sql }) => sql)].join(", "),
  );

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
    figures: figures.flatMap(({ label, format, exact = true }, index) => {
      const value = values[index] ?? null;
      const text = value === null ? null : format(value);
      return text === null ? [] : [{ label, value: text, exact }];
    }),
    bins: await findBins(phase(work, 0.6, 1)),
  };
}
