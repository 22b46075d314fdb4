import { posix } from "node:path";
import { type Uri, window, workspace } from "vscode";
import type { SparkRead, SparkTarget } from "../../engine/protocol";
import { commandAction, liveFault, pythonActions, type RecoveryAction, requireTrust } from "../faults";
import type { Subject } from "../inspector/subject";

const FORMATS = ["delta", "iceberg", "parquet", "hudi", "orc", "avro", "json"];
const QUERY = /^(?:\(|--|\/\*|(?:select|with|values|from|table)\s)/i;
const PATH = /^(?:\w+:\/|\/|\\\\|\.\.?[\\/]|[a-z]:\\)/i;
const LONGEST_NAME = 40;

/** Where the settings say that Spark is. */
export function sparkTarget(resource?: Uri): SparkTarget {
  const settings = workspace.getConfiguration("framelens.cluster", resource);
  const [remote, master] = ["remote", "master"].map((name) => settings.get<string>(name)?.trim() || undefined);
  if (remote !== undefined && /;token=/i.test(remote)) {
    const advice = 'Remove it, and store it with "Set Spark Connect Token".';
    throw liveFault(
      "token-refused",
      `The setting framelens.cluster.remote contains a token, which other people could read. ${advice}`,
    );
  }
  const given = Object.entries(settings.get<Record<string, unknown>>("conf") ?? {});
  return {
    ...(remote ? { remote } : { master }),
    conf: Object.fromEntries(given.map(([key, value]) => [key, String(value)])),
  };
}

export function clusterActions(fault: string | undefined): RecoveryAction[] {
  const settings = commandAction("Open Cluster Settings", "workbench.action.openSettings", "framelens.cluster");
  const token = commandAction("Set Token", "framelens.setSparkToken");
  const own = pythonActions(fault);
  if (own.length > 0 || fault === "no-java") return own;
  return fault === "token-refused" ? [token, settings] : [settings];
}

function placeOf({ remote, master }: SparkTarget): string {
  return remote?.split("/;")[0] ?? master ?? "PySpark's default session";
}

/** Asks what to open. */
export async function askForRead(
  resource: Uri | undefined,
  last: string,
): Promise<{ read: SparkRead; typed: string } | undefined> {
  const answer = await window.showInputBox({
    title: `Open in ${placeOf(sparkTarget(resource))}`,
    placeHolder: "A table such as sales.orders, a SELECT query, or a path such as s3a://bucket/orders",
    value: last,
    ignoreFocusOut: true,
  });
  const typed = answer?.trim();
  if (!typed) return undefined;
  if (QUERY.test(typed)) return { read: { query: typed }, typed };
  if (!PATH.test(typed)) return { read: { table: typed }, typed };
  const format = await window.showQuickPick(FORMATS, { placeHolder: "The format of the data at that path" });
  return format === undefined ? undefined : { read: { format, path: typed }, typed };
}

export function clusterSubject(read: SparkRead, resource: Uri | undefined): Subject {
  const text =
    "table" in read ? read.table : "query" in read ? read.query : posix.basename(read.path.replaceAll("\\", "/"));
  return {
    key: `cluster ${JSON.stringify(read)}`,
    name: text.length > LONGEST_NAME ? `${text.slice(0, LONGEST_NAME - 1)}…` : text,
    place: placeOf(sparkTarget(resource)),
    resource,
    hasNoFile: true,
    // Opening it starts a session and a job.
    rerunsCode: true,
    source() {
      requireTrust();
      return { kind: "live", in: "cluster", target: sparkTarget(resource), read, settingsPath: resource?.fsPath };
    },
    recoveryActions: clusterActions,
  };
}
