import stringWidth from "string-width";
import type { FrameView, RowCount } from "../../analysis/core/shape";
import { type DiffField, describeChange, pandasDiffField, type SchemaChange, sparkDiffField } from "../../schema/diff";
import { counted } from "../../values/words";

/** Schemas as text, and users' text made safe for Markdown. */

const MAX_ALIGNED = 32;

export const KIND_NAMES: Record<FrameView["kind"], string> = {
  spark: "Spark frame",
  pandas: "pandas frame",
  "pandas-on-spark": "pandas-on-Spark frame",
};

export function oneLine(text: string): string {
  return text.replace(/[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu, (character) =>
    JSON.stringify(character)
      .slice(1, -1)
      .replace(/^[^\\]$/su, "\uFFFD"),
  );
}

export function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1).replace(/\p{Cs}$/u, "")}…` : text;
}

export function escaped(text: string): string {
  return oneLine(text).replace(/[!-/:-@[-`{-~]/g, "\\$&");
}

export function fenced(language: string, lines: readonly string[]): string {
  const body = lines.join("\n");
  const longest = (body.match(/`+/g) ?? []).reduce((most, run) => Math.max(most, run.length), 2);
  const fence = "`".repeat(longest + 1);
  return `${fence}${language}\n${body}\n${fence}`;
}

/** Lines whose cells stand in columns. A very long cell pushes only its own line out. */
export function aligned(rows: readonly (readonly string[])[]): string[] {
  const cells = rows.map((row) => row.map(oneLine));
  const widths = (cells[0] ?? []).map((_, at) =>
    cells.reduce((most, row) => Math.max(most, Math.min(MAX_ALIGNED, stringWidth(row[at] ?? ""))), 0),
  );
  const pad = (cell: string, at: number): string =>
    cell + " ".repeat(Math.max(0, (widths[at] ?? 0) - stringWidth(cell)));
  return cells.map((row) => row.map(pad).join("  ").trimEnd());
}

export function fieldsOf(view: FrameView): DiffField[] {
  return view.kind === "spark"
    ? view.shape.columns.map(({ name, type, id }) => sparkDiffField(name, type, id))
    : view.shape.columns.map(({ name, type, id }) => pandasDiffField(name, type, id));
}

export function diffLines(changes: readonly SchemaChange[], most = Number.POSITIVE_INFINITY): string[] {
  return aligned(
    changes
      .map(describeChange)
      .map(([sign, name, type]) => [`${sign} ${shortened(name, most)}`, shortened(type, most)]),
  );
}

export function rowsText(rows: RowCount): string | undefined {
  return rows.kind === "unknown"
    ? undefined
    : `${rows.kind === "atMost" ? "at most " : ""}${counted(rows.count, "row")}`;
}
