import { resolve } from "node:path";
import { expect } from "vitest";
import { analyse as analyseSource } from "../../engine/analysis/analyse";
import { textAt } from "../../engine/analysis/core/site";
import { Revision } from "../../engine/analysis/edits/text";
import { namedFrames } from "../../engine/analysis/frames";
import { quickFixes } from "../../engine/analysis/quick-fixes";
import type { Profile } from "../../engine/forecast/profile";

const ROOT = resolve("/project");

export interface Setting extends Partial<Profile> {
  /** Other files of the workspace, by their paths within it. */
  files?: Record<string, string>;
}

/** Takes off the indentation that a template literal shares with the test around it. */
export function dedent(text: string) {
  const lines = text.replace(/^\n/, "").split("\n");
  const indent = lines.reduce((least, line) => (line.trim() ? Math.min(least, line.search(/\S/)) : least), Infinity);
  return lines.map((line) => line.slice(indent)).join("\n");
}

export function hostFor({ files = {}, ...settings }: Setting = {}) {
  const sources = new Map(
    Object.entries(files).map(([name, text]) => [
      resolve(ROOT, name),
      { path: resolve(ROOT, name), text: dedent(text) },
    ]),
  );
  return {
    layers: [{ origin: "packages" as const, settings }],
    machineZone: "UTC",
    root: ROOT,
    ignoredCodes: [],
    source: (path: string) => sources.get(path),
    data: () => undefined,
  };
}

/** Analyses a script, and throws any fault that the analysis caught in itself. */
export function analyse(text: string, setting?: Setting) {
  const analysis = analyseSource({ path: resolve(ROOT, "job.py"), text: dedent(text) }, hostFor(setting));
  if (analysis.faults.length > 0) throw analysis.faults[0];
  return analysis;
}

/** The last frame of each name as `a int, b ?, ...`: `?` is an unknown type, and `...` says that there may be more. */
export function schemas(text: string, setting?: Setting) {
  return Object.fromEntries(
    namedFrames(analyse(text, setting)).map(({ name, columns, complete }) => [
      name,
      [...columns.map((column) => `${column.name} ${column.type ?? "?"}`), ...(complete ? [] : ["..."])].join(", "),
    ]),
  );
}

/** Expects these frames, and no error. */
export function check(text: string, expected: Record<string, string | undefined>, setting?: Setting) {
  const found = schemas(text, setting);
  expect(Object.fromEntries(Object.keys(expected).map((name) => [name, found[name]]))).toEqual(expected);
  expect(problems(text, setting).filter((problem) => problem.startsWith("error"))).toEqual([]);
}

/** Each diagnostic as `severity code: the text that it underlines`. */
export function problems(text: string, setting?: Setting) {
  return analyse(text, setting).diagnostics.map(({ severity, code, site }) => `${severity} ${code}: ${textAt(site)}`);
}

/** The script after the first quick fix of the first diagnostic with this code; undefined where it has none. */
export function fixed(text: string, code: string, setting?: Setting) {
  const analysis = analyse(text, setting);
  const [fix] = quickFixes(analysis.diagnostics.filter((diagnostic) => diagnostic.code === code).slice(0, 1), analysis);
  return fix?.diagnostics.length === 1 ? Revision.of(analysis.source).with(fix.edits).source.text : undefined;
}
