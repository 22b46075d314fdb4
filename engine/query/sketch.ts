import type { DuckDBListValue, DuckDBMapValue, DuckDBValue } from "@duckdb/node-api";
import type { Bin, Sketch } from "../frames/frame";
import type { TaskContext } from "../task-context";
import { yieldToEventLoop } from "../tasks";
import { parseClock } from "../values/clock-cells";
import { clock, DOUBLE, gridKind, INT64, type Shape } from "../values/shape";
import { trimCell } from "../values/text-patterns";
import { inferType, isMissingWord } from "../values/text-types";
import { chooseBins, labelBins } from "./bins";
import { formatValue, nanosecondsOf } from "./cell-text";
import type { Row } from "./database";
import type { MetadataFacts } from "./metadata-facts";
import { oneInEach, type RowRange } from "./relation";
import type { Table } from "./table";

const BINS = 12;
const LABEL_LENGTH = 80;
const SAMPLE_ROWS = 12_000;
/** Up to these sizes the sample is drawn from all rows. */
const WHOLE_ROWS = 1_000_000;
const WHOLE_FILES = 200;
const WHOLE_BYTES = 2 ** 26;
/** A larger source is sampled at this many places: two for each bin, so that a sorted column comes out level. */
const SAMPLE_RUNS = 2 * BINS;
const COLUMNS_AT_ONCE = 32;

const TEXT_SHAPES: Partial<Record<string, Shape>> = {
  integer: INT64,
  longInteger: INT64,
  double: DOUBLE,
  date: clock("date", "day", "DATE"),
  wallTime: clock("timestamp", "us", "TIMESTAMP"),
  instant: clock("timestamp", "us", "TIMESTAMPTZ", "UTC"),
};

export function histogram(values: readonly number[], shape: Shape): Bin[] {
  const finite = values.filter(Number.isFinite);
  if (finite.length === 0) return [];
  const binning = chooseBins(Math.min(...finite), Math.max(...finite), BINS, shape);
  const counts = new Array<number>(binning.count).fill(0);
  for (const value of finite) {
    const bin = Math.min(binning.count - 1, Math.floor((value - binning.start) / binning.width));
    counts[bin] = (counts[bin] ?? 0) + 1;
  }
  return labelBins(binning, counts, shape);
}

export function frequent(texts: readonly string[]): Bin[] {
  const counts = new Map<string, number>();
  for (const text of texts) counts.set(text, (counts.get(text) ?? 0) + 1);
  return [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, BINS)
    .map(([label, count]) => ({ label, count }));
}

function binsOf(values: readonly DuckDBValue[], shape: Shape): Bin[] {
  if (shape.kind === "struct") return [];
  if (shape.kind === "list" || shape.kind === "map") {
    return histogram(
      values.map((value) => ((value as DuckDBListValue).items ?? (value as DuckDBMapValue).entries).length),
      INT64,
    );
  }
  if (shape.kind === "clock")
    return histogram(
      values.map((value) => Number(nanosecondsOf(value, shape))),
      shape,
    );
  if (shape.kind === "int" || shape.kind === "float") return histogram(values.map(Number), shape);
  const texts = values.map((value) => formatValue(value, shape) ?? "");
  if (gridKind(shape) === "number") return histogram(texts.map(Number), shape);
  const inferred = shape.kind === "text" && shape.untyped ? TEXT_SHAPES[inferType(texts) ?? ""] : undefined;
  if (inferred === undefined) return frequent(texts);
  const present = texts.map(trimCell).filter((text) => !isMissingWord(text));
  return histogram(
    present.map((text) => Number(inferred.kind === "clock" ? parseClock(text, inferred) : text)),
    inferred,
  );
}

interface Draw {
  range: RowRange;
  /** One row is taken from each run of this many. */
  stride: number;
}

/** Of a large text file, only what has been read so far is sampled. */
async function planSample(table: Table, work: TaskContext): Promise<Draw[]> {
  const small = table.source.schema.bytes <= WHOLE_BYTES;
  const parts = await table.source.parts(small ? WHOLE_ROWS : SAMPLE_ROWS, work);
  const last = parts.at(-1);
  const rows = last ? last.first + last.rows : 0;
  if (parts.length <= WHOLE_FILES && (rows <= SAMPLE_ROWS || (small && rows <= WHOLE_ROWS)))
    return [{ range: [0, rows], stride: Math.ceil(rows / SAMPLE_ROWS) }];
  const length = Math.min(200, Math.floor(rows / SAMPLE_RUNS));
  return Array.from({ length: SAMPLE_RUNS }, (_, run) => {
    const start = Math.floor(((rows - length) * run) / (SAMPLE_RUNS - 1));
    return { range: [start, start + length], stride: 1 };
  });
}

export async function sketchColumns(
  table: Table,
  known: MetadataFacts,
  columns: readonly number[],
  work: TaskContext,
): Promise<Sketch[]> {
  const draws = await planSample(table, work);
  const sketches: Sketch[] = [];
  for (let from = 0; from < columns.length; from += COLUMNS_AT_ONCE) {
    const batch = columns.slice(from, from + COLUMNS_AT_ONCE);
    const outputs = batch.map((column) => {
      const { sql, shape } = table.shown(column);
      if (shape.kind === "struct") return `CASE WHEN ${sql} IS NOT NULL THEN true END`;
      if (shape.kind === "binary") return `${sql}[:${LABEL_LENGTH / 2}]`;
      if (shape.kind === "list") return `list_transform(${sql}, lambda item: true)`;
      return shape.kind === "text" || shape.kind === "json" ? `left(${sql}, ${LABEL_LENGTH})` : sql;
    });
    const sample: Row[] = [];
    for (const { range, stride } of draws) {
      const build = (rows: string): string => `SELECT ${outputs.join(", ")} FROM ${rows} WHERE ${oneInEach(stride)}`;
      sample.push(...(await table.scan({ columns: batch, range, priority: "view" }, { signal: work.signal }, build)));
    }
    const rows = table.source.rows();
    for (const [index, column] of batch.entries()) {
      const values = sample.map((row) => row[index] ?? null).filter((value) => value !== null);
      const nulls = known.statistics({ column, steps: [] })?.nulls;
      const share = nulls !== undefined && rows ? nulls / rows : 1 - values.length / sample.length;
      sketches.push({
        bins: binsOf(values, table.shown(column).shape),
        nullShare: sample.length === 0 ? null : share,
        exact: sample.length === rows,
      });
      await yieldToEventLoop(work);
    }
    work.onProgress?.(sketches.length / columns.length);
  }
  return sketches;
}
