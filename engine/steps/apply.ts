import type { DuckDBListValue } from "@duckdb/node-api";
import { InputError } from "../errors";
import type { RowStep } from "../forecast/code/recipe";
import type { ResolvedProfile } from "../forecast/profile";
import { sparkInput } from "../forecast/read/read";
import { asFileFrame } from "../frames/as-file";
import { ForecastRunner } from "../frames/forecast-runner";
import type { Frame, Partition } from "../frames/frame";
import { type Arrangement, copyRows } from "../query/copy";
import { FileFrame } from "../query/file-frame";
import { ROW } from "../query/relation";
import { readParquet } from "../query/sql";
import { Table } from "../query/table";
import { textOf } from "../query/text";
import type { SparkType } from "../schema/spark-type";
import type { TaskContext } from "../task-context";
import { phase } from "../tasks";
import { parseClock } from "../values/clock-cells";
import { clock } from "../values/shape";
import { counted } from "../values/words";
import { recipeAfter } from "./code";
import { evenRanges, rangesOf } from "./ranges";
import { hasherFor, SPARK_SEED } from "./spark-hash";
import type { Step } from "./step";

/** Rows in which each partition is one contiguous range. */
interface Stage {
  table: Table;
  sizes: number[];
  /** The temporary file that holds them, once a step has had to copy them. */
  path?: string;
}

/** Gives SQL for the partition, out of so many, that Spark's hash of the keys picks. */
type Partitioner = (keys: readonly number[], count: number) => string;

const DRAW_BITS = 53;

/** A number from 0 up to 1 that depends on the seed, the step's place and the row's place alone. */
function draw(seed: number, place: number): string {
  const salt = `hash(xor(hash(${seed}::BIGINT), ${place}::UBIGINT))`;
  return `(hash(xor(hash(${ROW}), ${salt})) >> ${64 - DRAW_BITS})::DOUBLE / ${2 ** DRAW_BITS}`;
}

/** Copies rows, and counts those whose tags lie from each of the starts up to the next. */
async function rearrange(
  { table }: Stage,
  arrangement: Arrangement,
  starts: readonly number[],
  work: TaskContext,
): Promise<Stage> {
  const copy = await copyRows(table, arrangement, work);
  const edges = `(SELECT DISTINCT unnest([${starts.join(", ")}]::BIGINT[]) AS start)`;
  const counts = await table.database.query(
    `SELECT start, count(*) FROM ${readParquet([copy.path])} ASOF JOIN ${edges} ON tag >= start GROUP BY start`,
    "view",
    { signal: work.signal },
  );
  const byStart = new Map(counts.map(([start, count]) => [Number(start), Number(count)]));
  return {
    ...copy,
    sizes: starts.map((start, index) => (start === starts[index + 1] ? 0 : (byStart.get(start) ?? 0))),
  };
}

function keepDrawn(stage: Stage, drawn: string, [low, high]: [number, number], work: TaskContext): Promise<Stage> {
  const apply = (relation: string): string => `(FROM ${relation} WHERE ${drawn} >= ${low} AND ${drawn} < ${high})`;
  const starts = rangesOf(stage.sizes.map((rows) => ({ rows }))).map(([start]) => start);
  return rearrange(stage, { filter: [{ columns: [], apply }], tag: ROW }, starts, work);
}

async function take(
  stage: Stage,
  step: RowStep,
  place: number,
  partitioner: Partitioner,
  work: TaskContext,
): Promise<Stage> {
  switch (step.kind) {
    case "sample":
      return keepDrawn(stage, draw(step.seed, place), [0, step.fraction], work);
    case "split": {
      const sum = (count: number): number => step.weights.slice(0, count).reduce((total, weight) => total + weight, 0);
      const edge = (share: number): number => sum(share) / sum(step.weights.length);
      return keepDrawn(stage, draw(step.seed, place), [edge(step.keep), edge(step.keep + 1)], work);
    }
    case "partition": {
      const range = rangesOf(stage.sizes.map((rows) => ({ rows })))[step.index];
      if (range === undefined)
        throw new InputError(
          `There is no partition ${step.index}: the frame has ${counted(stage.sizes.length, "partition")}, counted from 0.`,
        );
      return { ...(await copyRows(stage.table, { range }, work)), sizes: [range[1] - range[0]] };
    }
    case "repartition": {
      const { keys, count } = step;
      if (keys.length === 0)
        return {
          ...stage,
          sizes: evenRanges([0, await stage.table.rows(work)], count).map(([start, end]) => end - start),
        };
      const arrangement = { tag: partitioner(keys, count), order: `ORDER BY tag, ${ROW}` };
      return rearrange(stage, arrangement, [...Array(count).keys()], work);
    }
  }
}

/** Spark hashes the value that it has read, so a CSV file's keys are first typed as `inferSchema` types them. */
async function partitionerFor(
  frame: FileFrame,
  table: Table,
  profile: ResolvedProfile,
  keys: number[],
  work: TaskContext,
): Promise<Partitioner> {
  const types = new Map<number, SparkType>();
  if (keys.length > 0) {
    const { columns } = await new ForecastRunner(frame).settle(
      (facts) => sparkInput(frame.schema, { facts: facts, profile, options: {} }),
      work,
    );
    for (const { type, values } of columns) types.set(values.source, type);
  }
  const sessionClock = clock("timestamp", "ns", "BIGINT", profile.sessionZone);
  const instantOf = (text: string): bigint => parseClock(text, sessionClock) ?? 0n;
  const { callbacks } = table.database;
  return (columns, count) => {
    const hashers = columns.map((column) => hasherFor(types.get(column) ?? { kind: "string" }, instantOf));
    const texts = `[${columns.map((column) => textOf(table.value(column), callbacks)).join(", ")}]`;
    const partition = callbacks.call(texts, `partition ${columns} ${count}`, (row) => {
      const cells = (row as DuckDBListValue).items as (string | null)[];
      const hash = cells.reduce(
        (seed, text, at) => (text === null ? seed : (hashers[at]?.(text, seed) ?? seed)),
        SPARK_SEED,
      );
      return String(((hash % count) + count) % count);
    });
    return `${partition}::BIGINT`;
  };
}

function partitionsOf({ table, sizes }: Stage): Partition[] {
  const { source } = table;
  return sizes.map((rows, index) => {
    const bytes = Math.round((source.schema.bytes * rows) / (source.rows() || 1));
    return { name: `partition ${index}`, rows, bytes, estimated: true, groups: [{ rows, bytes }] };
  });
}

async function applyToFile(
  frame: FileFrame,
  steps: readonly RowStep[],
  profile: ResolvedProfile,
  work: TaskContext,
): Promise<Table> {
  return frame.use(work, async (context, inner) => {
    const table = await context.table.apart();
    try {
      const share = (index: number): TaskContext =>
        phase(inner, index / (steps.length + 1), (index + 1) / (steps.length + 1));
      const sizes = (await table.source.partitions(share(0))).map(({ rows }) => rows);
      const keys = steps.flatMap((step) => (step.kind === "repartition" ? step.keys : []));
      const partitioner = await partitionerFor(frame, table, profile, keys, { signal: inner.signal });
      let stage: Stage = { table, sizes };
      for (const [place, step] of steps.entries()) {
        const { path } = stage;
        stage = await take(stage, step, place, partitioner, share(place + 1));
        if (path !== undefined && path !== stage.path) table.scratch.discard(path);
      }
      const partitions = partitionsOf(stage);
      const own = steps.length > 0 && { partitions: async () => partitions };
      return new Table({ ...stage.table.source, ...own, close: undefined }, table.database, table.scratch);
    } catch (error) {
      await table.close();
      throw error;
    }
  });
}

/**
 * A source frame after some steps. The new frame is closed on its own, and before its source. A step that picks or
 * moves rows copies them to a temporary file, so it needs disk and little memory.
 */
export async function applySteps(
  frame: Frame,
  steps: readonly Step[],
  { profile }: { profile: ResolvedProfile },
  work: TaskContext = {},
): Promise<Frame> {
  const recipe = await recipeAfter(frame, steps, { signal: work.signal });
  const rowSteps = steps.filter((step) => step.kind !== "convert");
  if (frame.withSteps) return frame.withSteps(recipe, work);
  const file = await asFileFrame(frame, { signal: work.signal });
  const release = async (): Promise<void> => (file === frame ? undefined : file.close());
  try {
    const result = new FileFrame(await applyToFile(file, rowSteps, profile, work), recipe);
    result.afterClose(release);
    return result;
  } catch (error) {
    await release();
    throw error;
  }
}
