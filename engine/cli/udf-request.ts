import { resolve } from "node:path";
import { analyse } from "../analysis/analyse";
import { type FoundUdf, udfsOf } from "../analysis/udfs";
import { machineZone } from "../environment/environment";
import { InputError } from "../errors";
import { type ProfileLayer, resolveProfile } from "../forecast/profile";
import { layerFromSparkConf } from "../forecast/spark-conf";
import type { Frame } from "../frames/frame";
import { isLive } from "../frames/live/live-frame";
import type { SparkTarget } from "../frames/live/messages";
import { readSource, Sources } from "../server/language/workspace/sources";
import { withWorkspace } from "../server/language/workspace/workspace";
import { takesColumns } from "../udf/binding";
import type { UdfCall, UdfKind, UdfRequest } from "../udf/types";
import type { CommonOptions } from "./options";
import type { DialectOptions } from "./source";

/** Makes a request of the flags, and of what the script itself says where they are silent. */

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

export interface Script {
  file: string;
  name: string;
  /** A notebook's cells, joined. */
  text: string | undefined;
  /** The settings that its code makes. */
  conf: ReadonlyMap<string, string>;
  found: FoundUdf | undefined;
}

/** The script's data files are read only where its own call must say what the flags do not. */
export async function readScript(
  file: string,
  name: string,
  layers: ProfileLayer[],
  options: UdfOptions,
): Promise<Script> {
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
  const found = udfsOf(analysis).findLast((each) => each.name === name);
  return { file, name, text, conf: analysis.conf, found };
}

function confOf({ conf = [] }: UdfOptions): Map<string, string> {
  return new Map(
    conf.map((text) => {
      const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
      if (key === undefined || value === undefined) throw new InputError(`--conf takes key=value, and not "${text}".`);
      const { notes } = layerFromSparkConf("choice", new Map([[key, value]]));
      if (notes?.some((note) => note.includes("could not be read")))
        throw new InputError(`--conf: "${value}" is no value for ${key}.`);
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
  const [use, otherUse] = found?.uses[0]?.frames ?? [];
  const isBare = !options.args && !options.groupBy && !options.returns;
  const keys = given(options.groupBy) ?? (isBare ? ifThere(use?.keys) : undefined);
  const ofFrames = found?.calledAs !== undefined && !takesColumns(found.calledAs);
  const ownKind = options.returns && (ofFrames || !options.args) ? undefined : found?.kind;
  // A function of frames gets only the columns that the code's own frame has, unless the flags make another call of it.
  const isOwnCall = !options.returns && (!ofFrames || String(keys) === String(use?.keys));
  const ownArgs = isOwnCall ? ifThere(use?.args) : undefined;
  if (isBare && !keys && !options.kind && /^(apply|cogrouped)/.test(found?.kind ?? "")) {
    throw new InputError(`Say which columns of ${options.on} are the keys (--group-by).`);
  }
  return {
    kind: options.kind ?? ownKind,
    args: given(options.args) ?? ownArgs,
    keys,
    otherKeys: options.cogroupBy ?? (isBare ? otherUse?.keys : undefined),
    returns: options.returns ?? found?.returns,
    declared: options.returns ?? found?.declared,
  };
}

export function requestOf(script: Script, frame: Frame, layers: ProfileLayer[], options: UdfOptions): UdfRequest {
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

export function targetOf(options: UdfOptions): SparkTarget {
  const address = options.onSpark === true ? undefined : options.onSpark;
  return { [address?.startsWith("sc://") ? "remote" : "master"]: address, conf: Object.fromEntries(confOf(options)) };
}
