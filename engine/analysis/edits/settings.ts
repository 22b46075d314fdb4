import { pythonString } from "../../schema/quoting";
import type { Call } from "../core/context";
import type { SourceEdit } from "../core/problem";
import { type Site, textAt } from "../core/site";
import { lineOf } from "../lines";
import { blocksOf } from "../syntax/enclosing";
import { parse } from "../syntax/parse";
import type { Statement } from "../syntax/tree";
import { aboveComments } from "./imports";
import { insertAt } from "./text";

/** `SQLContext` is modelled as the session, and lacks its `conf`. */
const OLD_CONTEXT = /context|^sql_?c(?:tx)?$/i;

/** The variable that holds the session at a call, where there is one. */
export function sessionAt(call: Call): string | undefined {
  const receiver = call.receiverSite ? textAt(call.receiverSite) : "";
  if (textAt(call.nameSite) === "createDataFrame" && /^[\w.]+$/.test(receiver) && !OLD_CONTEXT.test(receiver))
    return receiver;
  return call.context.sessionVariable((name) => !OLD_CONTEXT.test(name));
}

/** The statement that runs a site. Nothing can stand above an `elif`, so there it is the whole `if`. */
function statementRunning({ source, start }: Site): Statement | undefined {
  let found: Statement | undefined;
  for (let block: readonly Statement[] = parse(source).body; ; ) {
    const inner = block.find((each) => each.start <= start && start <= each.end);
    if (inner === undefined) return found;
    if (!/^elif\b/.test(textAt(inner))) found = inner;
    block = blocksOf(inner).flat();
  }
}

/** Sets Spark settings before the statement of a site, and above the comments that belong to that statement. */
export function settingsEdit(
  site: Site,
  session: string | undefined,
  conf: Record<string, string>,
  adapt: (generated: string) => string,
): SourceEdit | undefined {
  const statement = statementRunning(site);
  if (statement === undefined || statement.type === "function") return undefined;
  // The driver's own settings are fixed once it has started, and no session is active before its builder has run.
  if (Object.keys(conf).some((key) => !key.startsWith("spark.sql."))) return undefined;
  if (session === undefined && textAt(statement).includes("getOrCreate")) return undefined;
  const owner = session ?? adapt("SparkSession.active()");
  const lines = Object.entries(conf).map(
    ([key, value]) => `${owner}.conf.set(${pythonString(key)}, ${pythonString(value)})`,
  );
  const { source } = site;
  const lead = source.text.slice(lineOf(statement).start, statement.start);
  const indent = /^([ \t]*)(?:%.*)?$/.exec(lead)?.[1];
  if (indent === undefined) return insertAt(source, statement.start, `${lines.join("; ")}; `);
  return insertAt(source, aboveComments(statement), lines.map((line) => `${indent}${line}\n`).join(""));
}
