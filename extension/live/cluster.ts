import { createCipheriv, createECDH, randomBytes } from "node:crypto";
import { posix } from "node:path";
import { commands, type SecretStorage, type Uri, window, workspace } from "vscode";
import {
  type SealedToken,
  type SparkRead,
  type SparkTarget,
  TOKEN_SEAL,
  type TokenRequest,
} from "../../engine/protocol";
import type { Remedy, Subject } from "../inspector/subject";
import { liveFault, pythonRemedies, requireTrust } from "../interpreter";

const FORMATS = ["delta", "iceberg", "parquet", "hudi", "orc", "avro", "json"];
const QUERY = /^(?:\(|--|\/\*|(?:select|with|values|from|table)\s)/i;
const PATH = /^(?:\w+:\/|\/|\.\.?[\\/]|[a-z]:\\)/i;
const LONGEST_NAME = 40;

/** Where the settings say that Spark is. */
export function sparkTarget(resource?: Uri): SparkTarget {
  const settings = workspace.getConfiguration("framelens.cluster", resource);
  const [remote, master] = ["remote", "master"].map((name) => settings.get<string>(name)?.trim() || undefined);
  if (remote !== undefined && /;token=/i.test(remote)) {
    const advice = 'Take it out, and store it with "Set Spark Connect Token".';
    throw liveFault(
      "token-refused",
      `The setting framelens.cluster.remote holds a token, which others can read there. ${advice}`,
    );
  }
  const given = Object.entries(settings.get<Record<string, unknown>>("conf") ?? {});
  return {
    ...(remote ? { remote } : { master }),
    conf: Object.fromEntries(given.map(([key, value]) => [key, String(value)])),
  };
}

/** A token belongs to one address, so that no workspace's settings can have it sent elsewhere. */
function secretFor(remote: string): string {
  return `spark-connect-token ${remote}`;
}

export async function sealedToken(secrets: SecretStorage, { remote, publicKey }: TokenRequest): Promise<SealedToken> {
  const token = await secrets.get(secretFor(remote));
  if (!token) return null;
  const [keys, nonce] = [createECDH(TOKEN_SEAL.curve), randomBytes(12)];
  const own = keys.generateKeys("base64");
  const sealing = createCipheriv(TOKEN_SEAL.cipher, keys.computeSecret(publicKey, "base64"), nonce);
  const sealed = Buffer.concat([sealing.update(token), sealing.final()]).toString("base64");
  return { publicKey: own, nonce: nonce.toString("base64"), sealed, tag: sealing.getAuthTag().toString("base64") };
}

export async function setToken(secrets: SecretStorage, resource: Uri | undefined): Promise<void> {
  const { remote } = sparkTarget(resource);
  if (remote === undefined)
    throw liveFault("unreachable", "Set the server's address in framelens.cluster.remote first.");
  const prompt = "It is kept in VS Code's secret storage. Leave it empty to remove it.";
  const token = await window.showInputBox({
    title: `The token for ${remote}`,
    prompt,
    password: true,
    ignoreFocusOut: true,
  });
  if (token === undefined) return;
  await (token.trim() === "" ? secrets.delete(secretFor(remote)) : secrets.store(secretFor(remote), token.trim()));
}

export function clusterRemedies(fault: string | undefined): Remedy[] {
  const settings = {
    title: "Open Cluster Settings",
    run: () => commands.executeCommand("workbench.action.openSettings", "framelens.cluster"),
  };
  const token = { title: "Set Token", run: () => commands.executeCommand("framelens.setSparkToken") };
  const own = pythonRemedies(fault);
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
  if (!PATH.test(typed)) return { read: QUERY.test(typed) ? { query: typed } : { table: typed }, typed };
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
    // To open it starts a session and a job.
    rerunsCode: true,
    source() {
      requireTrust();
      return { kind: "live", in: "cluster", target: sparkTarget(resource), read, settingsPath: resource?.fsPath };
    },
    remedies: clusterRemedies,
  };
}
