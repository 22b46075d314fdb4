import { pythonString } from "../../schema/quoting";
import type { Call } from "../core/context";
import type { Fix } from "../core/problem";
import { textAt } from "../core/site";
import { lineOf } from "../lines";
import { runOf } from "../python/run";
import type { Scope } from "../python/scope";
import { statementAt } from "../syntax/enclosing";
import { parse } from "../syntax/parse";

const PLAIN_NAME = /^[\w.]+$/;

/** Python that gives the session at a call: a variable that holds it, or the way to it from the call's own frame. */
export function sessionAt(call: Call): string | undefined {
  const run = runOf(call);
  const receiver = call.receiverSite && textAt(call.receiverSite);
  if (textAt(call.nameSite) === "createDataFrame")
    return receiver !== undefined && PLAIN_NAME.test(receiver) ? receiver : undefined;
  for (let scope: Scope | undefined = run.scope; scope; scope = scope.parent) {
    for (const [name, { content }] of scope.cells) {
      if (content === run.session && run.scope.find(name) === content && !/context/i.test(name)) return name;
    }
  }
  return run.scope.find("spark") === undefined && run.modules.packages.has(IMPLICIT_SESSION) ? "spark" : undefined;
}

/** Stands among the imported packages once the program has used a `spark` that it never defined. */
export const IMPLICIT_SESSION = "<spark>";

/** Sets settings on the line above the call's statement. */
export function confFix(call: Call, title: string, conf: Record<string, string>): Fix | undefined {
  const session = sessionAt(call);
  const statement = statementAt(parse(call.site.source).body, call.nameSite.start);
  const entries = Object.entries(conf);
  if (session === undefined || statement === undefined || entries.length === 0) return undefined;
  const line = lineOf(statement);
  const indent = line.source.text.slice(line.start, statement.start);
  const settable = entries.every(([key]) => key.startsWith("spark.sql."));
  if (!settable || indent.trim() !== "" || statement.type === "function" || textAt(line).startsWith(`${indent}elif`))
    return undefined;
  const text = entries
    .map(([key, value]) => `${indent}${session}.conf.set(${pythonString(key)}, ${pythonString(value)})\n`)
    .join("");
  return { title, edits: [{ site: { ...line, end: line.start }, text }] };
}

/** Adds keyword arguments to a call that has none of them. */
export function optionsFix(call: Call, options: Record<string, string>): Fix | undefined {
  const given = [...call.positional, ...call.keywords.values()];
  const last = given.toSorted((a, b) => b.site.end - a.site.end)[0]?.site;
  const added = Object.entries(options).filter(([name]) => !call.keywords.has(name));
  // A bracket that closes before the call's own belongs to the last argument.
  if (last === undefined || added.length === 0 || !/^[\s,]*\)$/.test(last.source.text.slice(last.end, call.site.end)))
    return undefined;
  const text = added.map(([name, value]) => `${name}=${value}`).join(", ");
  return { title: `Read with ${text}`, edits: [{ site: { ...last, start: last.end }, text: `, ${text}` }] };
}
