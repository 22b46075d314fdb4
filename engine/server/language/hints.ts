import type { InlayHint } from "vscode-languageserver/node";
import type { ConversionCall } from "../../analysis/core/trace";
import { formatBytes } from "../../values/words";
import type { Analysed } from "./analyses";
import { rowsText } from "./text";

/** The memory of the result, in words that say how sure the figure is. */
function memoryText({ into, rows, complete, report: { memory, columns } }: ConversionCall): string | undefined {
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

export function sizeText(conversion: ConversionCall): string {
  const [rows, memory] = [rowsText(conversion.rows), memoryText(conversion)];
  return rows === undefined && memory === undefined
    ? "size unknown"
    : [rows ?? "rows unknown", ...(memory ? [memory] : [])].join(" · ");
}

export function inlayHints({ unit, analysis }: Analysed, uri: string): InlayHint[] {
  const labels = new Map<number, { conversion: ConversionCall; texts: Set<string> }>();
  for (const conversion of analysis.conversions.filter(({ into }) => into !== "spark")) {
    const texts = labels.get(conversion.call.end)?.texts ?? new Set();
    labels.set(conversion.call.end, { conversion, texts: texts.add(sizeText(conversion)) });
  }
  return [...labels.values()].flatMap(({ conversion, texts }) => {
    const location = unit.locate(conversion.call);
    const label = texts.size > 1 ? `last time: ${sizeText(conversion)}` : sizeText(conversion);
    return location.uri === uri ? { position: location.range.end, label, paddingLeft: true } : [];
  });
}
