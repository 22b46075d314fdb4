import { mkdirSync, readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { InputError } from "../errors";
import { sparkPath, withImports } from "../forecast/code/python";
import { sparkRead } from "../forecast/code/read-calls";
import type { Frame } from "../frames/frame";
import { isLive, type LiveFrame } from "../frames/live-frame";
import type { SparkTarget } from "../live/messages";
import { openScript } from "../live/open";
import { LiveError } from "../live/probe/errors";
import { pythonString } from "../schema/quoting";
import type { TaskContext } from "../task-context";
import { bind, callCode, type InputTable, takesColumns, type UdfBinding } from "./binding";
import { usersFrames } from "./crash";
import { resultFolder } from "./dispatch";
import { nameOf } from "./input";
import { type Loaded, PICKLED_ROWS, type WorkerFailure } from "./messages";
import { placesTaken, planCall, stepsReport } from "./planned-call";
import { readCode } from "./read-options";
import type { UdfExecution } from "./run";
import type { UdfFrames } from "./runner";
import { stepsCode } from "./steps";
import type { UdfAnswer } from "./types";
import type { WorkerPlace } from "./worker";

/** Loads a function as a run without Spark does, and applies it in the user's own session. */

export interface SparkPlace extends WorkerPlace {
  target?: SparkTarget;
  token?: string;
}

const IMPORT_FUNCTIONS = "from pyspark.sql import functions as F";
const KEPT_ROWS = 100_000;
const FIRST_PANDAS_UDF = 200;
const FIRST_ARROW_UDF = 250;
const RAISED = /^(?:[\w.]+\.)?(\w*(?:Error|Exception|Invalid)): (.*)$/gm;

/** With `count()` alone, Spark would skip a UDF whose result is not used. */
const COUNT_EVERY_ROW = `${IMPORT_FUNCTIONS}
result = frame.agg(F.count(F.lit(1)), F.max(F.length(F.struct("*").cast("string"))))`;

function definition({ kind, evalType }: Loaded): string {
  if (!takesColumns(kind)) return "function";
  if (evalType < FIRST_PANDAS_UDF)
    return `F.udf(function, schema, useArrow=${evalType === PICKLED_ROWS ? "False" : "True"})`;
  return `F.${evalType < FIRST_ARROW_UDF ? "pandas" : "arrow"}_udf(function, schema, ${evalType})`;
}

function applyingCode(run: UdfExecution, loaded: Loaded, binding: UdfBinding, tables: readonly InputTable[]): string {
  const call = callCode(loaded.kind, binding, tables, {
    function: "applied",
    schema: "schema",
    frames: ["frame", "other"],
  });
  return [
    "import base64, pickle",
    IMPORT_FUNCTIONS,
    `function, schema = pickle.loads(base64.b64decode("${readFileSync(run.pickle).toString("base64")}"))`,
    `applied = ${definition(loaded)}`,
    `result = ${call}.toDF(${binding.columns.map(({ name }) => pythonString(name)).join(", ")})`,
  ].join("\n");
}

function readingCode(frame: Frame, side: number, run: UdfExecution, cwd: string): string {
  const { schema } = frame;
  if (!("path" in schema) || frame.recipe || isLive(frame)) {
    throw new InputError(`Spark cannot read ${nameOf(frame)} as it is shown here. Export it to a file first.`);
  }
  const path = resolve(cwd, schema.path);
  const read = run.request.call.inputs?.[side]?.read;
  if (read) return `result = ${readCode(read, sparkPath(path))}`;
  return withImports(sparkRead({ ...schema, path }, run.profile, {}, "result"));
}

/** The profile's settings that affect a UDF, for a session that we start. */
function sessionConf({ profile, request }: UdfExecution): Record<string, string> {
  const chosen = {
    "spark.sql.execution.arrow.maxRecordsPerBatch": "batchRows",
    "spark.sql.execution.pandas.convertToArrowArraySafely": "safeCasts",
  } as const;
  const given = Object.entries(chosen).filter(([, key]) => profile.origins[key] !== "default");
  return {
    ...Object.fromEntries(Object.entries(request.conf ?? {}).filter(([key]) => key.startsWith("spark.sql."))),
    ...Object.fromEntries(given.map(([name, key]) => [name, String(profile[key])])),
    "spark.sql.session.timeZone": profile.sessionZone,
  };
}

function firstFrame(
  frame: Frame,
  run: UdfExecution,
  { target, ...place }: SparkPlace,
  work: TaskContext,
): Promise<LiveFrame> {
  if (isLive(frame)) {
    const session = "from pyspark.sql import SparkSession\nspark = SparkSession.builder.getOrCreate()";
    return frame.derive(`${session}\nresult = spark.createDataFrame(frame)`, undefined, work);
  }
  const conf = { ...sessionConf(run), ...target?.conf };
  const script = { path: run.request.function.file, name: "result", text: readingCode(frame, 0, run, place.cwd) };
  return openScript({ ...place, ...script, target: { ...target, conf } }, work);
}

function secondFrame(
  other: Frame,
  first: LiveFrame,
  run: UdfExecution,
  cwd: string,
  work: TaskContext,
): Promise<LiveFrame> {
  const code = isLive(other) ? "result = spark.createDataFrame(other)" : readingCode(other, 1, run, cwd);
  return first.derive(`spark = frame.sparkSession\n${code}`, isLive(other) ? other : undefined, work);
}

/** Spark's message contains the Python worker's traceback, inside the Java stack trace. */
function failureIn(error: LiveError, run: UdfExecution, loaded: Loaded): WorkerFailure {
  const text = error.details ?? error.message;
  const [worker = text] =
    /Traceback \(most recent call last\):(?![\s\S]*PythonException)[\s\S]*?(?=\n\s+at |\nJVM stack|$)/.exec(text) ?? [];
  const [, type = "SparkException", message = error.message] = [...worker.matchAll(RAISED)].at(-1) ?? [];
  const trace = usersFrames(worker);
  const failure = run.failure(loaded, trace.length > 0 ? "function" : "result", type, message);
  const { file, line } = trace.at(-1) ?? failure;
  return { ...failure, file, line, trace };
}

export async function runOnSpark(run: UdfExecution, frames: UdfFrames, place: SparkPlace): Promise<UdfAnswer> {
  const answer = await run.load(frames.other !== undefined, true);
  if ("question" in answer) return answer.question;
  if ("failure" in answer) return run.result({}, answer.failure);
  const { loaded } = answer;
  const work = { signal: run.resources.signal };
  const opened: LiveFrame[] = [];
  const own = async (opening: Promise<LiveFrame>): Promise<LiveFrame> => {
    opened.unshift(await opening);
    return opening;
  };
  const inSpark = (frame: Frame): frame is LiveFrame => isLive(frame) && frame.schema.origin === "spark";
  try {
    const first = inSpark(frames.frame) ? frames.frame : await own(firstFrame(frames.frame, run, place, work));
    const { other } = frames;
    const second = other && (inSpark(other) ? other : await own(secondFrame(other, first, run, place.cwd, work)));
    const tablesOf = (all: LiveFrame[]): InputTable[] =>
      all.map(({ schema }, side) => ({
        name: nameOf((side === 1 && other) || frames.frame),
        columns: schema.origin === "spark" ? schema.columns : [],
      }));
    const { call } = run.request;
    const given = [first, second ?? []].flat();
    const steps = given.map((_, side) => call.inputs?.[side]?.steps ?? []);
    const planned = planCall(call, tablesOf(given), steps);
    const unbound = bind(loaded, planned.call, planned.tables, run.profile);
    if (!unbound.refusal) placesTaken(loaded.name, planned, unbound);
    const stepped: LiveFrame[] = [];
    for (const [side, frame] of given.entries()) {
      const code = stepsCode(steps[side] ?? [], planned.plans[side] ?? { skipped: [] });
      stepped.push(
        code ? await own(frame.derive(`${IMPORT_FUNCTIONS}\nresult = frame${code}`, undefined, work)) : frame,
      );
    }
    // Spark has already resolved the types of the columns that the steps add.
    const { call: columnCall, tables } = planCall(call, tablesOf(stepped), []);
    const binding = bind(loaded, columnCall, tables, run.profile);
    const outline = { ...run.outline(loaded, binding, tablesOf(given), planned), ...stepsReport(planned, steps) };
    const { refusal } = binding;
    if (refusal) return run.result(outline, run.failure(loaded, "load", refusal.type, refusal.message));
    try {
      const result = await own(
        (stepped[0] ?? first).derive(applyingCode(run, loaded, binding, tables), stepped[1], work),
      );
      const file = resultFolder(run.resources);
      mkdirSync(file);
      const { keepRows = KEPT_ROWS } = run.request;
      const kept = await result.write(
        join(file, "part-0.parquet"),
        { format: "parquet", limit: keepRows ?? undefined },
        work,
      );
      if (!kept.cut) return run.result({ ...outline, rows: kept.rows, file });
      const counts = await own(result.derive(COUNT_EVERY_ROW, undefined, work));
      const { rows } = await counts.window(
        { view: { filters: [], sort: [] }, offset: 0, limit: 1, columns: [0] },
        work,
      );
      return run.result({ ...outline, rows: Number(rows[0]?.[0]), file });
    } catch (error) {
      if (!(error instanceof LiveError) || error.fault) throw error;
      return run.result(outline, failureIn(error, run, loaded));
    }
  } finally {
    for (const frame of opened) await frame.close();
  }
}
