import type { CodeLens } from "vscode-languageserver/node";
import { type Site, textAt } from "../../analysis/core/site";
import { lineOf, positionAt } from "../../analysis/lines";
import { isNotebook } from "../../analysis/notebook";
import { udfsOf } from "../../analysis/udfs";
import type { ListedUdf, UdfListing } from "../udf/messages";
import type { Analysed } from "./analyses";

const lineNumber = ({ source, start }: Site): number => positionAt(source, start).line + 1;

export function listUdfs({ unit, analysis }: Analysed): UdfListing {
  const { source } = analysis;
  const udfs = udfsOf(analysis).map(
    ({ site, uses, ...udf }): ListedUdf => ({
      ...udf,
      ...unit.locate(site),
      calls: uses.map(({ site: call, frames }) => ({
        code: textAt(lineOf(call)).trim(),
        frames: frames.map(({ variable, ...frame }) => ({
          ...frame,
          variable: variable && { name: variable.name, line: lineNumber(variable.statement) },
        })),
      })),
    }),
  );
  const cells = unit.parts.map(({ document, start }) => ({
    uri: document.uri,
    line: lineNumber({ source, start, end: start }),
  }));
  return { udfs, text: source.text, cells: isNotebook(source) ? cells : null, conf: Object.fromEntries(analysis.conf) };
}

export function udfLenses({ unit, analysis }: Analysed, uri: string): CodeLens[] {
  return udfsOf(analysis).flatMap(({ name, line, site, certain }) => {
    const location = unit.locate(site);
    const range = { start: location.range.start, end: location.range.start };
    const command = { title: "Run UDF", command: "framelens.runUdf", arguments: [{ uri, name, line }] };
    return certain && location.uri === uri ? { range, command } : [];
  });
}
