import type { GridColumn } from "../../engine/protocol";
import type { Shown } from "../model/rows";

/** `value` is ordinary; the others are drawn differently, so that the text "null" is never mistaken for a null. */
export type CellLook = "value" | "null" | "empty" | "special" | "loading";

const LONGEST_LINE = 300;
const SIGNS: Record<string, string> = { "\n": "↵", "\t": "⇥", "\r": "␍" };
const INVISIBLE = /[\p{Cc}\p{Zl}\p{Zp}\u200b\u200e\u200f\u202a-\u202e\u2066-\u2069\ufeff]/gu;

/** Text on one line, with a symbol for each invisible or direction-changing character. */
export function oneLine(text: string): string {
  const start = text.slice(0, LONGEST_LINE);
  const escaped = start.replace(
    INVISIBLE,
    (each) => SIGNS[each] ?? `\\u${each.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
  if (start.length < text.length) return `${escaped}…`;
  return escaped.replace(/^ +| +$/g, (spaces) => "␣".repeat(spaces.length));
}

export function lookOf({ cell, missing }: Shown, kind: GridColumn["kind"]): { text: string; look: CellLook } {
  if (cell === undefined) return { text: "", look: "loading" };
  if (cell === null || missing) return { text: missing ?? "null", look: "null" };
  if (cell === "") return { text: '""', look: "empty" };
  if (typeof cell === "object") return { text: oneLine(`${cell.start}…`), look: "value" };
  return { text: oneLine(cell), look: kind === "number" && /^(NaN|-?Infinity)$/.test(cell) ? "special" : "value" };
}
