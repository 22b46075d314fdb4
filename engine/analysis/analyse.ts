import type { ResolvedProfile } from "../forecast/profile";
import type { AnalysisHost } from "./core/host";
import { type PythonSource, textAt } from "./core/site";
import type { Diagnostic, Trace } from "./core/trace";
import { str } from "./core/values";
import { DOMAIN } from "./domain";
import { executeModule } from "./python/execute";
import { knownSettings, Run } from "./python/run";
import { followUncalled } from "./python/uncalled";
import { withoutSilenced } from "./silence";
import { parse } from "./syntax/parse";
import type { Statement } from "./syntax/tree";

/** A loop can give one place a different message in each iteration. */
const MAX_PER_PLACE = 25;
const DATABRICKS_MAGIC = /^# MAGIC\s+(?=%run\s)/;

export type Analysis = Omit<Trace, "diagnostics"> & {
  source: PythonSource;
  diagnostics: Diagnostic[];
  /** The Spark settings that the code has given a known value by its end. */
  conf: ReadonlyMap<string, string>;
  /** With those settings. */
  profile: ResolvedProfile;
};

/** A Databricks notebook in source form keeps its magics in comments. */
function statementsOf(source: PythonSource): readonly Statement[] {
  const { body, comments } = parse(source);
  const magics = comments.flatMap((comment): Statement[] => {
    const prefix = DATABRICKS_MAGIC.exec(textAt(comment))?.[0];
    return prefix === undefined ? [] : [{ ...comment, type: "magic", start: comment.start + prefix.length }];
  });
  return magics.length === 0 ? body : [...body, ...magics].sort((a, b) => a.start - b.start);
}

function distinct(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const places = new Map<string, Map<string, Diagnostic>>();
  for (const diagnostic of diagnostics) {
    const key = `${diagnostic.site.start} ${diagnostic.code}`;
    const place = places.get(key) ?? new Map<string, Diagnostic>();
    if (place.size < MAX_PER_PLACE && !place.has(diagnostic.message)) place.set(diagnostic.message, diagnostic);
    places.set(key, place);
  }
  return [...places.values()].flatMap((place) => [...place.values()]).sort((a, b) => a.site.start - b.site.start);
}

/** Follows a source from top to bottom, and then each function that it did not call. Never throws. */
export function analyse(source: PythonSource, host: AnalysisHost): Analysis {
  const run = new Run(source, host, DOMAIN);
  run.bind("__name__", str("__main__"));
  run.bind("__file__", str(source.path));
  executeModule(run, statementsOf(source));
  const conf = new Map(knownSettings(run.names("conf").content));
  const { profile } = run;
  followUncalled(run);
  run.skipped.finish();
  const diagnostics = withoutSilenced(source, distinct(run.trace.diagnostics), host.ignoredCodes);
  return { ...run.trace, source, diagnostics, conf, profile };
}
