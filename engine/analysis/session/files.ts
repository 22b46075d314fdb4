import { dirname, isAbsolute, resolve } from "node:path";
import type { ReadResult } from "../../forecast/read/standalone";
import type { CsvDialect } from "../../schema/frame-schema";
import type { Call } from "../core/context";
import { exactly, type Rows, UNKNOWN_ROWS } from "../core/shape";
import type { Value } from "../core/value";
import { itemsOf, NONE } from "../core/values";
import { reportFindings } from "../crossings/findings";
import { optionsFix } from "../crossings/fixes";
import type { DataFile } from "../host";
import { pathOf } from "../python/paths";
import { runOf } from "../python/run";

/** Finds the real files that a program reads. */

const REMOTE = /^[a-z][a-z\d+.-]+:/i;

/** Where a path may lead: from the script's folder, or from the workspace. */
function candidates(call: Call, given: Value | undefined): string[] {
  const [only, another] = itemsOf(given) ?? [given];
  const path = another ? undefined : pathOf(only)?.replace(/^file:(?:\/\/(?=\/))?/, "");
  // Two slashes open a share on another machine, which looking at code must not reach for.
  if (!path || REMOTE.test(path) || /^[\\/]{2}/.test(path)) return [];
  if (isAbsolute(path)) return [resolve(path)];
  const { source, host } = runOf(call);
  return [...new Set([resolve(dirname(source.path), path), resolve(host.root ?? dirname(source.path), path)])];
}

/** What lies on disk now says nothing of a file that the program writes before it reads it. */
export function noteWritten(call: Call, path: Value | undefined): void {
  for (const each of candidates(call, path)) call.context.registry("written").set(each, NONE);
}

export function openData(call: Call, path: Value | undefined, dialect?: Partial<CsvDialect>): DataFile | undefined {
  const run = runOf(call);
  const paths = candidates(call, path);
  if (paths.length === 0 || paths.some((each) => run.registry("written").get(each))) return undefined;
  const file = run.host.data(paths, dialect);
  if (file && run.traces(call.site)) run.trace.reads.push({ site: call.nameSite, path: file.path });
  return file;
}

export function rowsIn(file: DataFile): Rows {
  const answer = file.facts({ ask: "rows" });
  return answer?.exact ? exactly(answer.value as number) : UNKNOWN_ROWS;
}

/** Reports what a read certainly does to the columns that the program keeps. */
export function reportRead(
  call: Call,
  { findings, cures }: ReadResult<unknown>,
  keeps: (column: string) => boolean,
  { lazy, takesOptions, relabelled }: { lazy: boolean; takesOptions: boolean; relabelled?: boolean },
): void {
  const reported = findings.flatMap((finding, index) => {
    const cure = cures[index];
    if (!finding.certain || (finding.column !== null && !keeps(finding.column))) return [];
    // An option that lists columns has the file's names for them, which a call that gives others would not match.
    const misnames = relabelled && Object.values(cure?.readOptions ?? {}).some((code) => code.startsWith("{"));
    const fix = cure?.whole && takesOptions && !misnames ? optionsFix(call, cure.readOptions) : undefined;
    // Spark looks at the schema at once, and at the rows only when something needs them.
    return { finding, grounds: "facts" as const, fix, raisesHere: !lazy || finding.code === "read-fails" };
  });
  reportFindings(call, reported);
}
