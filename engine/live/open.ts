import { statSync } from "node:fs";
import { resolve } from "node:path";
import { machineZone } from "../environment/machine-zone";
import type { Notice } from "../frames/frame";
import type { LiveFrame } from "../frames/live-frame";
import { cannotRead, explain } from "../storage/read-errors";
import type { TaskContext } from "../task-context";
import { layersOf, SESSION_KEYS } from "./layout";
import { MemoryFrame } from "./memory/memory-frame";
import type { SparkRead, SparkTarget, UdfCallPlace } from "./messages";
import { type Channel, Probe } from "./probe/probe";
import type { Description, FrameReference } from "./probe/requests";
import { type Launch, type Order, ProbeWorker } from "./probe/worker";
import type { FrameHandle } from "./python-frame";
import { SparkFrame } from "./spark/spark-frame";

/** The variable name in generated code for a frame that has no name in the user's code. */
const UNNAMED = "df";

const frames = new Set<LiveFrame>();
const starting = new Set<ProbeWorker>();

/** The expression that gives what `toPandas()` or `createDataFrame()` is called on. */
function variableOf(name: string, { library, series }: Description): string {
  const value = /^[\p{ID_Continue}.]+(\[[^[\]]*\])*$/u.test(name) ? name : `(${name})`;
  return `${value}${series ? ".to_frame()" : ""}${library === "pandas-on-spark" ? ".to_spark()" : ""}`;
}

async function openInPython(
  probe: Probe,
  given: FrameReference,
  label: string,
  notices: Notice[],
  work: TaskContext,
): Promise<LiveFrame> {
  const name = "name" in given ? given.name : UNNAMED;
  const description = await probe.ask(`read ${label}`, "describe", { frame: given, name, keys: SESSION_KEYS }, work);
  const { library, layout, mark, session } = description;
  const handle: FrameHandle = {
    probe,
    reference: "name" in given ? { name, mark } : given,
    label,
    library,
    variable: variableOf(name, description),
    layers: layersOf(session, machineZone()),
    notices,
    open: (reference, inner) => openInPython(probe, reference, label, [], inner),
    onClose: () => frames.delete(frame),
  };
  const frame = layout.origin === "spark" ? new SparkFrame(handle, layout) : new MemoryFrame(handle, layout);
  probe.hold();
  frames.add(frame);
  return frame;
}

/** Opens a variable in the Python at the end of a channel, which is closed with the frame. */
export async function openVariable(
  channel: Channel,
  name: string,
  { label = name, notices = [] }: { label?: string; notices?: Notice[] } = {},
  work: TaskContext = {},
): Promise<LiveFrame> {
  const probe = new Probe(channel);
  try {
    return await openInPython(probe, { name }, label, notices, work);
  } finally {
    await probe.release();
  }
}

async function openInWorker(
  launch: Launch,
  order: Order,
  name: string,
  label: string,
  work: TaskContext,
): Promise<LiveFrame> {
  const worker = new ProbeWorker(launch, order);
  starting.add(worker);
  try {
    const changedAt = await worker.open(`read ${label}`, work);
    const message = `Line ${changedAt} changes ${name}, but comes after its last assignment and was not run.`;
    const notices: Notice[] = changedAt === null ? [] : [{ code: "later-lines-not-run", severity: "info", message }];
    return await openVariable(worker, name, { label, notices }, work);
  } catch (error) {
    await worker.close();
    throw error;
  } finally {
    starting.delete(worker);
  }
}

export interface ScriptCall extends Launch {
  path: string;
  name: string;
  /** Run as far as the statement on this line, in place of the last assignment to `name`. */
  line?: number;
  /** What messages call the frame, in place of `path:name`. */
  label?: string;
  /** Used instead of the file's content. */
  text?: string;
  /** What it finds in `sys.argv`, after its own path. */
  args?: string[];
  /** Run as far as this call in `text`, and take its frame. */
  udfCall?: UdfCallPlace;
  /** The script gets a `spark` that is connected to this. */
  target?: SparkTarget;
  token?: string;
}

/** Runs a script as far as a frame, in a Python of its own. */
export async function openScript(
  { interpreter, cwd, label, ...script }: ScriptCall,
  work: TaskContext = {},
): Promise<LiveFrame> {
  const { path, name, text } = script;
  try {
    if (text === undefined && statSync(path).isDirectory()) throw cannotRead(path, "it is a folder, not a script");
  } catch (error) {
    throw explain(path, error);
  }
  return openInWorker({ interpreter, cwd }, { ...script, path: resolve(path) }, name, label ?? `${path}:${name}`, work);
}

export interface ClusterCall extends Launch {
  target: SparkTarget;
  token?: string;
  read: SparkRead;
}

/** Opens a table or a query in a Spark session of its own. */
export function openInCluster({ interpreter, cwd, ...order }: ClusterCall, work: TaskContext = {}): Promise<LiveFrame> {
  const { read } = order;
  const label = "table" in read ? read.table : "path" in read ? read.path : "the query";
  return openInWorker({ interpreter, cwd }, order, UNNAMED, label, work);
}

/** Ends every Python that was started for a frame. Await it before the process exits. */
export async function closeLiveFrames(): Promise<void> {
  await Promise.all([...frames, ...starting].map((each) => each.close()));
}
