import { InputError } from "../errors";
import { asSpreadsheetText } from "../export/spreadsheet";
import type { Frame } from "../frames/frame";
import type { FrameRequests } from "../protocol";
import type { TaskContext } from "../task-context";
import { formatCount } from "../values/words";

const MAX_CELLS = 1_000_000;
const MAX_CHARACTERS = 64_000_000;
/** Cells are first read up to this length, which also gives their full length, so a huge selection is never loaded. */
const PREVIEW_LENGTH = 256;

/** One cell of tab-separated text. An apostrophe keeps a spreadsheet from running it. */
export function spreadsheetCell(cell: string | null): string {
  if (cell === null) return "";
  const text = asSpreadsheetText(cell);
  return /^"|[\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

export async function clipboardText(
  frame: Frame,
  { header, preview: _, ...request }: FrameRequests["clipboardText"]["params"],
  work: TaskContext,
  convert: (column: number, cell: string | null) => string | null = (_column, cell) => cell,
): Promise<string> {
  const refuse = (most: number, unit: string): never => {
    throw new InputError(`The selection is too large to copy: the limit is ${formatCount(most)} ${unit}.`);
  };
  if (request.limit * request.columns.length > MAX_CELLS) refuse(MAX_CELLS, "cells");
  let { rows } = await frame.window({ ...request, maxCellLength: PREVIEW_LENGTH }, work);
  const cells = rows.flat();
  if (cells.reduce((sum, cell) => sum + (cell?.length ?? 0), 0) > MAX_CHARACTERS) refuse(MAX_CHARACTERS, "characters");
  if (cells.some((cell) => cell !== null && typeof cell === "object")) ({ rows } = await frame.window(request, work));
  const names = header ? [request.columns.map((column) => frame.columns[column]?.name ?? null)] : [];
  const values = rows.map((row) =>
    request.columns.map((column, place) => convert(column, row[place] as string | null)),
  );
  return [...names, ...values].map((row) => row.map(spreadsheetCell).join("\t")).join("\n");
}
