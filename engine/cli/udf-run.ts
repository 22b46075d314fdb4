import { resolve } from "node:path";
import { InputError } from "../errors";
import type { ProfileLayer } from "../forecast/profile";
import { NeedsSpark } from "../udf/planned-call";
import { type RunnerOptions, type UdfFrames, UdfRunner } from "../udf/runner";
import type { UdfAnswer, UdfRequest, UdfResult } from "../udf/types";
import type { Cell } from "../values/cell";
import { listed, MEGABYTE } from "../values/words";
import { profileLayers } from "./options";
import { withFrame } from "./source";
import { printable, printJson, printLines, withProgress } from "./terminal";
import { jsonReport, reportLines } from "./udf-report";
import {
  codeInput,
  readScript,
  requestOf,
  stepsNotTaken,
  targetOf,
  type UdfOptions,
  type UdfScript,
} from "./udf-request";

const SHOWN_CELL_LENGTH = 80;

function resultOf(answer: UdfAnswer, { file, name }: UdfScript): UdfResult {
  if (answer.outcome === "confirm") {
    const lines = listed(
      answer.lines.map(({ first, last }) => (first === last ? `${first}` : `${first}-${last}`)),
      30,
    );
    const isOneLine = /^\d+$/.test(lines);
    const why = answer.stopped ? ` Line ${answer.stopped.line} would ${answer.stopped.action}.` : "";
    throw new InputError(
      `${name} needs what ${file} computes on ${isOneLine ? "line" : "lines"} ${lines}.${why} Pass --run-needed to run that code.`,
    );
  }
  const { error } = answer;
  if (
    error?.stage === "load" &&
    /^(Syntax|Indentation|Tab|UnicodeDecode)Error$/.test(error.type) &&
    error.file === resolve(file)
  ) {
    throw new InputError(`Cannot read ${file}: ${error.message} on line ${error.line}.`);
  }
  return answer;
}

function withStepsNotTaken(result: UdfResult, steps: string[]): UdfResult {
  const { error, skippedSteps } = result;
  const isDoubtful = steps.length > 0 && error !== null && error.stage !== "load";
  return {
    ...result,
    skippedSteps: [...skippedSteps, ...steps],
    error: isDoubtful ? { ...error, certain: false } : error,
  };
}

/** The code's own file is opened with the code's delimiter and header, unless flags override them. */
function sourceOptions(script: UdfScript, side: number, options: UdfOptions): UdfOptions {
  const dialect = codeInput(script, side, options)?.read && script.found?.uses[0]?.frames[side]?.file?.dialect;
  return dialect ? { ...dialect, header: dialect.header ? "yes" : "no", emptyRows: "keep", ...options } : options;
}

function sourcesOf(file: string, { on, cogroup }: UdfOptions): string[] {
  return [file, ...[on, cogroup ?? []].flat().flatMap((source) => [source, source.replace(/(?<=\.py):\w+$/i, "")])];
}

/** Writes the result where it is asked for, and gives its first rows. */
async function deliver(result: UdfResult, request: UdfRequest, options: UdfOptions): Promise<Cell[][]> {
  if (result.file === null) return [];
  const frame = await (await import("../frames/open")).openFrame(result.file);
  if (options.out !== undefined) {
    const { exportFrame } = await import("../export/export");
    const { out: path, overwrite, allowLoss } = options;
    const context = { profile: request.profile, sources: sourcesOf(request.function.file, options) };
    await withProgress("Writing", !options.json, (onProgress) =>
      exportFrame(frame, { path, overwrite, allowLoss }, context, { onProgress }),
    );
  }
  const { rows } = await frame.window({
    view: { filters: [], sort: [] },
    offset: 0,
    limit: options.limit,
    columns: [...result.columns.keys()],
    maxCellLength: options.json ? undefined : SHOWN_CELL_LENGTH,
  });
  return rows;
}

async function runAndReport(
  runner: UdfRunner,
  script: UdfScript,
  frames: UdfFrames,
  layers: ProfileLayer[],
  options: UdfOptions,
): Promise<void> {
  const request = requestOf(script, frames.frame, layers, options);
  const onPrint = (text: string): void => void process.stderr.write(text.replace(/[^\n\t]+/g, printable));
  const answer = await withProgress("Running", !options.json, (onProgress) =>
    options.onSpark
      ? runner.runOnSpark(request, frames, { onProgress, onPrint }, targetOf(options))
      : runner.run(request, frames, { onProgress, onPrint }),
  );
  const result = withStepsNotTaken(resultOf(answer, script), stepsNotTaken(script, options));
  // Python takes a while to end, and a large export needs its memory.
  const [preview] = await Promise.all([deliver(result, request, options), runner.stop()]);
  const out = (result.file && options.out) ?? null;
  if (options.json) printJson(jsonReport(result, preview, out));
  else printLines(reportLines(result, preview, out));
}

export async function runUdf(target: string, options: UdfOptions, python: RunnerOptions): Promise<void> {
  const [, file, name] = /^(.+):([\p{ID_Continue}.]+)$/su.exec(target) ?? [];
  if (file === undefined || name === undefined) throw new InputError(`Expected FILE.py:FUNCTION, but got "${target}".`);
  const runner = new UdfRunner({ ...python, memoryLimit: options.memoryMb && options.memoryMb * MEGABYTE });
  const { LossError, OutputExistsError } = await import("../export/errors");
  try {
    const layers = profileLayers(options);
    const script = await readScript(file, name, layers, options);
    if (options.out !== undefined) {
      const { out: path, overwrite } = options;
      (await import("../export/output")).outputOf({ path });
      (await import("../export/atomic")).checkDestination({ path, overwrite, sources: sourcesOf(file, options) });
    }
    await withFrame(options.on, sourceOptions(script, 0, options), (frame) =>
      options.cogroup === undefined
        ? runAndReport(runner, script, { frame }, layers, options)
        : withFrame(options.cogroup, sourceOptions(script, 1, options), (other) =>
            runAndReport(runner, script, { frame, other }, layers, options),
          ),
    );
  } catch (error) {
    if (error instanceof NeedsSpark)
      throw new InputError(
        `${error.message} Add it as a column, assign the frame to a variable, and pass --on ${file}:NAME.`,
      );
    if (error instanceof LossError) throw new InputError(`${error.message} Pass --allow-loss to write it anyway.`);
    if (error instanceof OutputExistsError) throw new InputError(`${error.message} Pass --overwrite to replace it.`);
    throw error;
  } finally {
    await runner.close();
  }
}
