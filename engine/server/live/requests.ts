import { dirname, isAbsolute } from "node:path";
import { machineZone } from "../../environment/machine-zone";
import { splitArguments } from "../../environment/script-arguments";
import { resolveProfile } from "../../forecast/profile";
import type { LiveFrame } from "../../frames/live-frame";
import { planCollection } from "../../live/collections";
import { layersOf, pandasSchemaOf, SESSION_KEYS, sparkSchemaOf } from "../../live/layout";
import { openInCluster, openScript, openVariable } from "../../live/open";
import { LiveError } from "../../live/probe/errors";
import { Probe } from "../../live/probe/probe";
import type { CollectPlan, FoundFrame, LiveSource, PythonHost } from "../../protocol";
import type { TaskContext } from "../../task-context";
import type { ServerContext } from "../server";
import { interpreterOf } from "../settings";
import type { Opened } from "../sources";
import { addCodeLayer } from "./code-layer";
import { channelTo } from "./hosts";
import { fetchToken } from "./token";

export { closeLiveFrames } from "../../live/open";

async function openFrame(
  { connection, settings }: ServerContext,
  source: LiveSource,
  work: TaskContext,
): Promise<LiveFrame> {
  if (source.in === "kernel" || source.in === "debugger")
    return openVariable(channelTo(connection, source), source.name, {}, work);
  const scoped = await settings.forFile(source.settingsPath);
  const { target } = source;
  const launch = {
    interpreter: interpreterOf(scoped),
    token: target?.remote && (await fetchToken(connection, target.remote)),
  };
  if (source.in === "cluster")
    return openInCluster({ ...launch, cwd: scoped.folder, target: source.target, read: source.read }, work);
  const { path, name, line, text, udfCall } = source;
  const args = splitArguments(source.args);
  const cwd = scoped.folder ?? (isAbsolute(path) ? dirname(path) : undefined);
  return addCodeLayer(
    await openScript({ ...launch, cwd, path, name, line, text, args, udfCall, target, label: name }, work),
    path,
    text,
  );
}

export async function open(context: ServerContext, source: LiveSource, work: TaskContext): Promise<Opened> {
  const frame = await openFrame(context, source, work).catch((error) => {
    if (error instanceof LiveError && error.details) context.connection.console.info(error.details);
    throw error;
  });
  const { layers, streaming, schema } = frame;
  // The code for an Arrow table converts it first, and calls the result by the usual name.
  const variable = schema.origin === "arrow" ? undefined : frame.variable;
  return { frame, path: source.settingsPath, layers, variable, streaming, metered: schema.origin === "spark" };
}

export function find({ connection }: ServerContext, host: PythonHost, work: TaskContext): Promise<FoundFrame[]> {
  return new Probe(channelTo(connection, host)).ask("list the frames", "find", {}, work);
}

export async function learnSchemas(
  context: ServerContext,
  host: PythonHost & { in: "kernel" },
  work: TaskContext,
): Promise<null> {
  const probe = new Probe(channelTo(context.connection, host));
  const { layouts, session } = await probe.ask("read the schemas", "schemas", { keys: SESSION_KEYS }, work);
  const frames = Object.fromEntries(
    Object.entries(layouts).map(([name, layout]) => [
      name,
      layout.origin === "spark" ? sparkSchemaOf(layout) : pandasSchemaOf(layout),
    ]),
  );
  context.liveSchemas.set(host.notebook, { frames, layers: layersOf(session, machineZone()) });
  return null;
}

export async function plan(
  context: ServerContext,
  { source, result }: { source: LiveSource; result: string },
  work: TaskContext,
): Promise<CollectPlan> {
  const frame = await openFrame(context, source, { signal: work.signal });
  try {
    const { layers } = await context.settings.forFile(source.settingsPath);
    return await planCollection(frame, resolveProfile([...layers, ...frame.layers], machineZone()), result, work);
  } finally {
    // The answer need not wait for Spark to stop.
    void frame.close();
  }
}
