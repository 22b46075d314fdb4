import { dirname, isAbsolute, resolve } from "node:path";
import type { ReadResult } from "../forecast/read/standalone";
import type { Finding } from "../forecast/report";
import { rowsLeftOut } from "../forecast/rules/rows-left-out";
import { rowsMisread } from "../forecast/rules/rows-misread";
import type { DialectChoices } from "../schema/frame-schema";
import type { Call } from "./core/context";
import type { KnownFile } from "./core/host";
import { type DataSource, exactly, type Lineage, type RowCount, UNKNOWN_ROWS } from "./core/shape";
import type { FixWriter } from "./core/trace";
import type { Value } from "./core/value";
import { itemsOf, NONE } from "./core/values";
import { type Reported, reportFindings } from "./findings";
import { pathOf } from "./python/paths";

/** Finds the real files that a program reads. */

const REMOTE = /^[a-z][a-z\d+.-]+:/i;

/** Where a path may lead: from the script's folder, or from the workspace. */
function candidates(call: Call, given: Value | undefined): string[] {
  const [only, another] = itemsOf(given) ?? [given];
  const path = another ? undefined : pathOf(only)?.replace(/^file:(?:\/\/(?=\/))?/, "");
  // Two slashes start a network path, and analysing code must not use the network.
  if (!path || REMOTE.test(path) || /^[\\/]{2}/.test(path)) return [];
  if (isAbsolute(path)) return [resolve(path)];
  const { source, host } = call.context;
  return [...new Set([resolve(dirname(source.path), path), resolve(host.root ?? dirname(source.path), path)])];
}

/** What lies on disk now says nothing of a file that the program writes before it reads it. */
export function noteWritten(call: Call, path: Value | undefined): void {
  for (const each of candidates(call, path)) call.context.registry("written").set(each, NONE);
}

export function openData(call: Call, path: Value | undefined, dialect?: DialectChoices): KnownFile | undefined {
  const { context } = call;
  const paths = candidates(call, path);
  if (paths.length === 0 || paths.some((each) => context.registry("written").get(each))) return undefined;
  const file = context.host.data(paths, dialect);
  if (file && context.traces(call.site)) context.trace.reads.push({ site: call.nameSite, path: file.path });
  return file;
}

export function rowsIn(file: KnownFile): RowCount {
  const answer = file.facts({ ask: "rows" });
  return answer?.exact ? exactly(answer.value as number) : UNKNOWN_ROWS;
}

/** Whether a column of the file has a cell that matches, or may. */
export function mayHold(file: KnownFile, column: number, pattern: string): boolean {
  const answer = file.facts({ ask: "exists", of: { column, steps: [], where: { is: "matching", pattern } } });
  return !answer?.exact || answer.value === true;
}

/** The lineage of a column that may not be what the model makes of it. It gives no fact, and possible findings only. */
export function uncertainLineage(
  type: NonNullable<DataSource["presumed"]>["type"],
  source: DataSource,
  column: number,
): Lineage {
  return { source: { facts: () => undefined, path: source.path, presumed: { type, source } }, column, holds: "all" };
}

export interface ReadReport {
  /** False where the program leaves the column out, or fixes it in the next step. */
  applies(finding: Finding): boolean;
  /** False where an option that is not modelled may remove the finding. */
  isSure(finding: Finding): boolean;
  /** Whether the rows are read at a later line. */
  lazy: boolean;
  write: FixWriter;
}

/** Reports what the data shows that a read does. */
export function reportRead(call: Call, { schema, findings, fixes }: ReadResult<unknown>, report: ReadReport): void {
  const { context } = call;
  if (context.traces(call.site))
    context.trace.readSchemas.push({ site: call.nameSite, schema: JSON.stringify(schema) });
  const reported = findings.flatMap((finding, index): Reported | [] => {
    if (!finding.certain || !report.applies(finding)) return [];
    const certain = report.isSure(finding);
    return {
      finding: { ...finding, certain },
      grounds: certain ? "facts" : "risk",
      fix: fixes[index] ?? null,
      write: report.write,
      // Spark looks at the schema at once, and at the rows only when something needs them.
      raisesHere: !report.lazy || finding.code === "read-fails",
    };
  });
  reportFindings(call, reported);
}

/** Whether the read may give other rows or columns than the file has, so that nothing is known of the frame. */
export function changesRows({ code }: Finding): boolean {
  return code === rowsLeftOut.doc.code || code === rowsMisread.doc.code;
}
