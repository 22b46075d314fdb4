import { createHash } from "node:crypto";
import type { CodeLens } from "vscode-languageserver/node";
import { contains, type Site, textAt } from "../../analysis/core/site";
import { lineOf, positionAt } from "../../analysis/lines";
import { isNotebook } from "../../analysis/notebook";
import { parse } from "../../analysis/syntax/parse";
import { type FoundUdf, type UdfUse, udfsOf } from "../../analysis/udfs";
import type { ListedCall, ListedUdf, UdfListing } from "../../udf/tab-messages";
import type { Analysed } from "./analyses";
import { statOf } from "./workspace/sources";

const lineNumber = ({ source, start }: Site): number => positionAt(source, start).line + 1;

/** The code that may run before a call, without comments, blank lines and the UDF itself, which makes no part of its input. */
function codeBefore({ site: own, uses }: FoundUdf, call: Site): string {
  const { body, comments } = parse(call.source);
  const outermost = body.find(({ start, end }) => start <= call.start && call.end <= end);
  const isInDefinition = outermost === undefined || outermost.type === "function" || outermost.type === "class";
  let text = call.source.text.slice(0, isInDefinition ? undefined : outermost.end);
  const unrun = [
    ...comments.filter((each) => !contains(own, each) || uses.length > 1),
    ...(uses.length > 1 ? [] : [own]),
  ];
  for (const { start, end } of unrun.sort((a, b) => b.start - a.start)) text = text.slice(0, start) + text.slice(end);
  return text.replace(/\s*\n/g, "\n").trim();
}

function listCall({ unit, analysis }: Analysed, udf: FoundUdf, use: UdfUse): ListedCall {
  const { site, frames, isApplied, ends } = use;
  const files = analysis.reads.map(({ path }) => [path, statOf(path)?.mtimeMs]);
  const refusal = analysis.diagnostics.find(
    (each) => each.code === "hinted-udf-in-apply" && each.site.start === site.start,
  );
  const [fix] = refusal?.fixes ?? [];
  return {
    code: textAt(lineOf(site)).trim(),
    line: lineNumber(site),
    isApplied,
    ends,
    laterFilters: use.laterFilters(),
    stamp: createHash("sha256")
      .update(JSON.stringify([codeBefore(udf, site), files]))
      .digest("hex"),
    fix: fix && { title: fix.title, edits: fix.edits.map(({ site: at, text }) => ({ ...unit.locate(at), text })) },
    frames: frames.map(({ variable, file, ...frame }) => ({
      ...frame,
      // Spark reads rows of delimiters alone, so the code's frame has them.
      file: file && { path: file.path, read: file.read, options: { dialect: file.dialect, emptyRows: "keep" } },
      variable: variable && { name: variable.name, line: lineNumber(variable.statement), after: variable.after },
    })),
  };
}

export function listUdfs(analysed: Analysed): UdfListing {
  const { unit, analysis } = analysed;
  const { source } = analysis;
  const udfs = udfsOf(analysis).map((found): ListedUdf => {
    const { site, uses, ...udf } = found;
    return { ...udf, ...unit.locate(site), calls: uses.map((use) => listCall(analysed, found, use)) };
  });
  const cells = unit.parts.map(({ document, start }) => ({
    uri: document.uri,
    line: lineNumber({ source, start, end: start }),
  }));
  return { udfs, text: source.text, cells: isNotebook(source) ? cells : null, conf: Object.fromEntries(analysis.conf) };
}

/** Whether each call's file is known, so that there is no need to wait for files to be read. */
export function knowsUdfFiles(analysis: Analysed["analysis"]): boolean {
  return udfsOf(analysis).every(({ uses }) => uses.every(({ frames }) => frames.every(({ file }) => file)));
}

export function udfLenses({ unit, analysis }: Analysed, uri: string): CodeLens[] {
  return udfsOf(analysis).flatMap(({ name, line, site, certain }) => {
    const location = unit.locate(site);
    const range = { start: location.range.start, end: location.range.start };
    const command = { title: "Run UDF", command: "framelens.runUdf", arguments: [{ uri, name, line }] };
    return certain && location.uri === uri ? { range, command } : [];
  });
}
