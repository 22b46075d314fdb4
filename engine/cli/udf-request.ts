import { resolve } from "node:path";
import { analyse } from "../analysis/analyse";
import { formulaOfSql } from "../analysis/spark/api/formulas";
import type { UdfFrame } from "../analysis/udf-input/input";
import { type FoundUdf, udfsOf } from "../analysis/udfs";
import { machineZone } from "../environment/machine-zone";
import { splitArguments } from "../environment/script-arguments";
import { InputError } from "../errors";
import { type ProfileLayer, resolveProfile } from "../forecast/profile";
import { layerFromSparkConf } from "../forecast/spark-conf";
import type { Frame } from "../frames/frame";
import { isLive } from "../frames/live-frame";
import type { SparkTarget } from "../live/messages";
import { changesData, formulaName } from "../schema/formula";
import { ModuleSources, readSource } from "../server/language/workspace/sources";
import { withWorkspace } from "../server/language/workspace/workspace";
import { namePath, takesColumns } from "../udf/binding";
import type { UdfCall, UdfKind, UdfRequest } from "../udf/types";
import type { CommonOptions } from "./options";
import { type DialectOptions, scriptOf } from "./source";
import { columnList, expressionList } from "./udf-arguments";

/** Builds a UDF request from the flags. Anything that they leave out is taken from the script. */

export interface UdfOptions extends CommonOptions, DialectOptions {
  on: string;
  /** Each is a list. */
  args?: string[];
  codeSteps?: boolean;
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

export interface UdfScript {
  file: string;
  name: string;
  /** A notebook's cells, joined. */
  text: string | undefined;
  /** The settings that its code makes. */
  conf: ReadonlyMap<string, string>;
  found: FoundUdf | undefined;
}

/** The script's data files are read only if the flags do not fully describe the call. */
export async function readScript(
  file: string,
  name: string,
  layers: ProfileLayer[],
  options: UdfOptions,
): Promise<UdfScript> {
  const source = readSource(resolve(file), file);
  const setting = { layers, root: process.cwd(), ignoredCodes: [] };
  const sources = new ModuleSources(true);
  const analysis =
    (options.args || options.returns) && !options.codeSteps
      ? analyse(source, {
          ...setting,
          machineZone: machineZone(),
          source: (path) => sources.get(path),
          data: () => undefined,
        })
      : await withWorkspace((workspace) => workspace.settled(source, setting));
  const text = /\.ipynb$/i.test(file) ? source.text : undefined;
  const found = udfsOf(analysis).findLast((each) => each.name === name);
  return { file, name, text, conf: analysis.conf, found };
}

function confOf({ conf = [] }: UdfOptions): Map<string, string> {
  return new Map(
    conf.map((text) => {
      const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
      if (key === undefined || value === undefined)
        throw new InputError(`--conf expects key=value, but got "${text}".`);
      const { notes } = layerFromSparkConf("choice", new Map([[key, value]]));
      if (notes?.some((note) => note.includes("could not be read")))
        throw new InputError(`--conf: "${value}" is not a valid value for ${key}.`);
      return [key, value];
    }),
  );
}

type CodeInput = NonNullable<UdfCall["inputs"]>[number];

/** The script's steps between the source and the UDF call, if this run should apply them. */
export function codeInput({ file, found }: UdfScript, side: number, options: UdfOptions): CodeInput | undefined {
  const frame: UdfFrame | undefined = found?.uses[0]?.frames[side];
  const source = (side === 0 ? options.on : options.cogroup) ?? "";
  const isOwnCall = !options.args && !options.returns;
  if (frame === undefined || !(options.codeSteps ?? isOwnCall)) return undefined;
  const variable = scriptOf(source);
  if (variable && resolve(variable.path) === resolve(file) && variable.name === frame.variable?.name)
    return frame.variable.isLast ? { steps: frame.steps.slice(frame.variable.after) } : undefined;
  if (resolve(source) === frame.file?.path) return { read: frame.file.read, steps: frame.steps };
  return options.codeSteps ? { steps: frame.steps } : undefined;
}

/** The script's steps that change rows or values and that this run does not apply. */
export function stepsNotTaken(script: UdfScript, options: UdfOptions): string[] {
  const frames = script.found?.uses[0]?.frames ?? [];
  const variable = scriptOf(options.on)?.name;
  return frames.flatMap(({ steps, variable: nearest }, side) => {
    const later = side === 0 && nearest && nearest.name === variable ? steps.slice(nearest.after) : steps;
    return codeInput(script, side, options) ? [] : later.filter(changesData).map(({ code }) => code);
  });
}

/** Text is a column's name wherever it can be one. */
function argumentOf(text: string, isColumn: (name: string) => boolean): NonNullable<UdfCall["args"]>[number] {
  const value = isColumn(text) ? undefined : formulaOfSql(text);
  if (value === undefined || value?.kind === "column") return text;
  return { name: value ? formulaName(value) : text, value };
}

/** The call in the script is used only if the flags do not describe one. */
function callOf(script: UdfScript, frame: Frame, options: UdfOptions): UdfCall {
  const { found } = script;
  const inputs = [0, 1].map((side) => codeInput(script, side, options));
  const names = frame.schema.columns.map(({ name }) => name.toLowerCase());
  const isColumn = (name: string): boolean =>
    [name, namePath(name)[0] ?? ""].some((each) => names.includes(each.toLowerCase()));
  const areColumns = (columns: string[]): boolean => columns.every((name) => names.includes(name.toLowerCase()));
  // A column's own name may hold a comma.
  const whole = (columns: string[]): string[] | undefined =>
    [columns, [columns.join(",")], [columns.join(", ")]].find(areColumns);
  const ifThere = <Item>(items: Item[] | undefined): Item[] | undefined =>
    inputs[0] || items?.every((item) => typeof item !== "string" || isColumn(item)) ? items : undefined;
  const givenArgs =
    options.args &&
    (whole(options.args.flatMap((text) => columnList(text))) ??
      options.args.flatMap(expressionList).map((text) => argumentOf(text, (name) => areColumns([name]))));
  const [use, otherUse] = found?.uses[0]?.frames ?? [];
  const isBare = !options.args && !options.groupBy && !options.returns;
  const keys =
    (options.groupBy && (whole(options.groupBy) ?? options.groupBy)) ?? (isBare ? ifThere(use?.keys) : undefined);
  const ofFrames = found?.calledAs !== undefined && !takesColumns(found.calledAs);
  const ownKind = options.returns && (ofFrames || !options.args) ? undefined : found?.kind;
  // A function that takes frames gets only the columns that it gets in the script, unless the flags change the call.
  const isOwnCall = !options.returns && (!ofFrames || String(keys) === String(use?.keys));
  const ownArgs = isOwnCall ? ifThere(use?.args) : undefined;
  if (isBare && !keys && !options.kind && /^(apply|cogrouped)/.test(found?.kind ?? "")) {
    throw new InputError(`Pass --group-by with the columns of ${options.on} to group by.`);
  }
  return {
    kind: options.kind ?? ownKind,
    args: givenArgs ?? ownArgs,
    inputs: inputs.map((input) => input ?? { steps: [] }),
    laterFilters: inputs[0] && found?.uses[0]?.laterFilters(),
    isApplied: isOwnCall && !options.args && found?.uses[0]?.isApplied,
    keys,
    otherKeys: options.cogroupBy ?? (isBare ? otherUse?.keys : undefined),
    returns: options.returns ?? found?.returns,
    declared: options.returns ?? found?.declared,
  };
}

export function requestOf(script: UdfScript, frame: Frame, layers: ProfileLayer[], options: UdfOptions): UdfRequest {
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
    scriptArguments: splitArguments(options.scriptArgs),
  };
}

export function targetOf(options: UdfOptions): SparkTarget {
  const address = options.onSpark === true ? undefined : options.onSpark;
  return { [address?.startsWith("sc://") ? "remote" : "master"]: address, conf: Object.fromEntries(confOf(options)) };
}
