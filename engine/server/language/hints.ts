import type { InlayHint } from "vscode-languageserver/node";
import type { Crossing } from "../../analysis/trace";
import { formatBytes } from "../../values/words";
import type { Analysed } from "./analyses";
import { rowsText } from "./text";

/** The memory of the result, in words that say how sure the figure is. */
function memoryText({ into, rows, complete, report: { memory, columns } }: Crossing): string | undefined {
  // A list of rows is what the process holds at its peak when it has no Arrow.
  const bytes =
    into === "rows" && memory.peakLow !== null && memory.peakHigh !== null
      ? (memory.peakLow + memory.peakHigh) / 2
      : memory.bytes;
  if (bytes === null || rows.kind === "unknown" || !complete) {
    return columns.length > 0 && memory.leastBytesPerRow
      ? `at least ${formatBytes(memory.leastBytesPerRow)} a row`
      : undefined;
  }
  const exact = memory.exact && (into === "pandas" || into === "spark");
  return `${rows.kind === "atMost" ? "up to about " : exact ? "" : "about "}${formatBytes(Math.round(bytes))}`;
}

export function sizeText(crossing: Crossing): string {
  const [rows, memory] = [rowsText(crossing.rows), memoryText(crossing)];
  return rows === undefined && memory === undefined
    ? "size unknown"
    : [rows ?? "rows unknown", ...(memory ? [memory] : [])].join(" · ");
}

export function inlayHints({ unit, analysis }: Analysed, uri: string): InlayHint[] {
  const labels = new Map<number, { crossing: Crossing; texts: Set<string> }>();
  for (const crossing of analysis.crossings.filter(({ into }) => into !== "spark")) {
    const texts = labels.get(crossing.call.end)?.texts ?? new Set();
    labels.set(crossing.call.end, { crossing, texts: texts.add(sizeText(crossing)) });
  }
  return [...labels.values()].flatMap(({ crossing, texts }) => {
    const location = unit.locate(crossing.call);
    const label = texts.size > 1 ? `last time: ${sizeText(crossing)}` : sizeText(crossing);
    return location.uri === uri ? { position: location.range.end, label, paddingLeft: true } : [];
  });
}
