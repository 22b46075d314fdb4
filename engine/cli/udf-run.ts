import { resolve } from "node:path";
import { analyse } from "../analysis/analyse";
import { type FoundUdf, udfsOf } from "../analysis/udfs";
import { machineZone } from "../environment/environment";
import { InputError } from "../errors";
import { type ProfileLayer, resolveProfile } from "../forecast/profile";
import { layerFromSparkConf } from "../forecast/spark-conf";
import { listed, MEGABYTE } from "../forecast/words";
import type { Cell, Frame } from "../frames/frame";
import { isLive } from "../frames/live/live-frame";
import type { SparkTarget } from "../frames/live/messages";
import { readSource, Sources } from "../server/language/workspace/sources";
import { withWorkspace } from "../server/language/workspace/workspace";
import { type RunnerOptions, type UdfFrames, UdfRunner } from "../udf/runner";
import type { UdfAnswer, UdfCall, UdfKind, UdfRequest, UdfResult } from "../udf/types";
import { type CommonOptions, profileLayers } from "./options";
import { type DialectOptions, withFrame } from "./source";
import { printable, printJson, printLines, withProgress } from "./terminal";
import { jsonReport, reportLines } from "./udf-report";

export interface UdfOptions extends CommonOptions, DialectOptions {
  on: string;
  args?: string[];
  groupBy?: string[];
  returns?: string;
  kind?: UdfKind;
  cogroup?: string;
  cogroupBy?: string[];
  limit: number;
  out?: string;
  overwrite?: boolean;
  allowLoss?: boolean;
  runNeeded?: boolean;
  recheck: boolean;
  conf?: string[];
  memoryMb?: number;
  onSpark?: string | true;
}

interface Script {
  file: string;
  name: string;
  /** A notebook's cells, joined. */
  text: string | undefined;
  /** The settings that its code makes. */
  conf: ReadonlyMap<string, string>;
  found: FoundUdf | undefined;
}

const SHOWN_CELL_LENGTH = 80;

/** The script's data files are read only where its own call must say what the flags do not. */
async function readScript(file: string, name: string, layers: ProfileLayer[], options: UdfOptions): Promise<Script> {
  const source = readSource(resolve(file), file);
  const setting = { layers, root: process.cwd(), ignoredCodes: [] };
  const sources = new Sources(true);
  const analysis =
    options.args || options.returns
      ? analyse(source, {
          ...setting,
          machineZone: machineZone(),
          source: (path) => sources.get(path),
          data: () => undefined,
        })
      : await withWorkspace((workspace) => workspace.settled(source, setting));
  const text = /\.ipynb$/i.test(file) ? source.text : undefined;
  return { file, name, text, conf: analysis.conf, found: udfsOf(analysis).findLast((each) => each.name === name) };
}

function confOf({ conf = [] }: UdfOptions): Map<string, string> {
  return new Map(
    conf.map((text) => {
      const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
      if (key === undefined || value === undefined) throw new InputError(`--conf takes key=value, and not "${text}".`);
      return [key, value];
    }),
  );
}

/** The script's own call counts only where the flags alone name no call. */
function callOf({ found }: Script, frame: Frame, options: UdfOptions): UdfCall {
  const names = frame.schema.columns.map(({ name }) => name.toLowerCase());
  const ifThere = (columns: string[] | undefined): string[] | undefined =>
    columns?.every((name) => names.includes(name.toLowerCase())) ? columns : undefined;
  // A column's own name may hold a comma.
  const given = (columns: string[] | undefined): string[] | undefined =>
    columns && (ifThere(columns) ?? ifThere([columns.join(",")]) ?? ifThere([columns.join(", ")]) ?? columns);
  const [use] = found?.uses[0]?.frames ?? [];
  const isBare = !options.args && !options.groupBy && !options.returns;
  const keys = given(options.groupBy) ?? (isBare ? ifThere(use?.keys) : undefined);
  const ofFrames = /^(apply|map|cogrouped)/.test(found?.kind ?? "");
  if (isBare && !keys && !options.kind && /^(apply|cogrouped)/.test(found?.kind ?? "")) {
    throw new InputError(`Say which columns of ${options.on} are the keys (--group-by).`);
  }
  return {
    kind: options.kind ?? (options.returns ? undefined : found?.kind),
    args: given(options.args) ?? (ofFrames || options.returns ? undefined : ifThere(use?.args)),
    keys,
    otherKeys: options.cogroupBy,
    returns: options.returns ?? found?.returns,
  };
}

function requestOf(script: Script, frame: Frame, layers: ProfileLayer[], options: UdfOptions): UdfRequest {
  const flags = confOf(options);
  const all = [layerFromSparkConf("code", script.conf), layerFromSparkConf("choice", flags), ...layers];
  return {
    function: { file: script.file, name: script.name, text: script.text },
    call: callOf(script, frame, options),
    profile: resolveProfile([...all, ...(isLive(frame) ? frame.layers : [])], machineZone()),
    conf: Object.fromEntries([...script.conf, ...flags]),
    confirmed: options.runNeeded || undefined,
    keepRows: options.out === undefined ? options.limit : null,
    sampleRows: null,
    recheck: options.recheck,
  };
}

function targetOf(options: UdfOptions): SparkTarget {
  const address = options.onSpark === true ? undefined : options.onSpark;
  return { [address?.startsWith("sc://") ? "remote" : "master"]: address, conf: Object.fromEntries(confOf(options)) };
}

function resultOf(answer: UdfAnswer, { file, name }: Script): UdfResult {
  if (answer.outcome === "confirm") {
    const lines = listed(
      answer.lines.map(({ first, last }) => (first === last ? `${first}` : `${first}-${last}`)),
      30,
    );
    const isOneLine = /^\d+$/.test(lines);
    throw new InputError(
      `${name} needs what ${file} computes on ${isOneLine ? "line" : "lines"} ${lines}. Pass --run-needed to let that run.`,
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
  script: Script,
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
  const result = resultOf(answer, script);
  const preview = await deliver(result, request, options);
  const out = (result.file && options.out) ?? null;
  if (options.json) printJson(jsonReport(result, preview, out));
  else printLines(reportLines(result, preview, out));
}

export async function runUdf(target: string, options: UdfOptions, python: RunnerOptions): Promise<void> {
  const [, file, name] = /^(.+):([\p{ID_Continue}.]+)$/su.exec(target) ?? [];
  if (file === undefined || name === undefined)
    throw new InputError(`Name the function as FILE.py:FUNCTION, and not "${target}".`);
  const runner = new UdfRunner({ ...python, memoryLimit: options.memoryMb && options.memoryMb * MEGABYTE });
  const { LossError, OutputExistsError } = await import("../export/refusals");
  try {
    const layers = profileLayers(options);
    const script = await readScript(file, name, layers, options);
    if (options.out !== undefined) {
      const { out: path, overwrite } = options;
      (await import("../export/output")).outputOf({ path });
      (await import("../export/atomic")).checkDestination({ path, overwrite, sources: sourcesOf(file, options) });
    }
    await withFrame(options.on, options, (frame) =>
      options.cogroup === undefined
        ? runAndReport(runner, script, { frame }, layers, options)
        : withFrame(options.cogroup, options, (other) =>
            runAndReport(runner, script, { frame, other }, layers, options),
          ),
    );
  } catch (error) {
    if (error instanceof LossError) throw new InputError(`${error.message} Pass --allow-loss to write it anyway.`);
    if (error instanceof OutputExistsError) throw new InputError(`${error.message} Pass --overwrite to replace it.`);
    throw error;
  } finally {
    await runner.close();
  }
}
