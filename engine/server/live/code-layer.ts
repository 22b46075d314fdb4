import { resolve } from "node:path";
import { machineZone } from "../../environment/machine-zone";
import { layerFromSparkConf } from "../../forecast/spark-conf";
import type { LiveFrame } from "../../frames/live-frame";

/**
 * A script often makes its pandas frame first and its Spark session later, in lines that are not run. Their settings
 * are then read from the code, and added to the frame's profile layers.
 */
export async function addCodeLayer(frame: LiveFrame, path: string, text?: string): Promise<LiveFrame> {
  const hasSession = frame.layers.some(({ origin, settings }) => origin === "session" && "connect" in settings);
  if (hasSession) return frame;
  const { ModuleSources } = await import("../language/workspace/sources");
  const sources = new ModuleSources(true);
  const source = text === undefined ? sources.get(resolve(path)) : { path, text };
  if (!source?.text.match(/spark/i)) return frame;
  const { analyse } = await import("../../analysis/analyse");
  const setting = { layers: frame.layers, machineZone: machineZone(), root: undefined, ignoredCodes: [] };
  const { conf } = analyse(source, {
    ...setting,
    diagnosticsOnly: true,
    source: (other) => sources.get(other),
    data: () => undefined,
  });
  frame.layers.push(layerFromSparkConf("code", conf));
  return frame;
}
