import type { Command } from "commander";
import type { MissingMarker } from "../forecast/facts/question";
import type { Frame, Window } from "../frames/frame";
import type { Cell } from "../values/cell";
import { collect, sortKeys } from "./columns";
import { noticeLine, noticesOf } from "./notices";
import { type CommonOptions, wholeNumber, withCommonOptions } from "./options";
import { type DialectOptions, withDialectOptions, withFrame } from "./source";
import { formatTable, printable, printJson, printLines, withProgress } from "./terminal";

interface HeadOptions extends CommonOptions, DialectOptions {
  offset: number;
  limit: number;
  sort?: string[];
  filter?: string[];
}

const SHOWN_CELL_LENGTH = 80;

/** Null, empty text and the word "null" must not look alike. */
export function shownCell(cell: Cell): string {
  if (cell === null) return "null";
  if (typeof cell !== "string") return `${cell.start}…`;
  return /^(null|"")?$|^\s|\s$/.test(cell) ? `"${cell}"` : cell;
}

/** In a pandas frame a missing value is printed as pandas prints it, so text that looks like one is quoted. */
function shownInPandas(cell: Cell, marker: MissingMarker | null): string {
  if (marker) return marker === "NA" ? "<NA>" : marker;
  return typeof cell === "string" && /^(None|NaN|<NA>|NaT)$/.test(cell) ? `"${cell}"` : shownCell(cell);
}

function printTable(frame: Frame, { rows, rowNumbers, missing, extraCells }: Window): void {
  const places = [...frame.columns.keys()];
  const width = frame.schema.columns.length;
  const order = [...places.slice(width), ...places.slice(0, width)];
  const cellAt = (row: number, column: number): string => {
    const cell = rows[row]?.[column] ?? null;
    return missing ? shownInPandas(cell, missing[row]?.[column] ?? null) : shownCell(cell);
  };
  const columns = order.flatMap((column) => frame.columns[column] ?? []);
  const header = [
    "",
    ...columns.map(({ name, index }) => (index ? `[${name}]` : name)),
    ...(extraCells ? ["(extra)"] : []),
  ];
  const extraAt = (row: number): string[] => (extraCells?.[row] ? [shownCell(extraCells[row])] : []);
  const body = rowNumbers.map((number, row) => [
    String(number),
    ...order.map((column) => cellAt(row, column)),
    ...extraAt(row),
  ]);
  const lines = formatTable([header, ...body], [true, ...columns.map((column) => column.kind === "number")]);
  const notices = noticesOf(frame).map(noticeLine).map(printable);
  printLines([...lines, ...(rows.length === 0 ? ["No rows."] : []), ...(notices.length > 0 ? ["", ...notices] : [])]);
}

/** Index levels are not columns of the frame, so they are listed separately. */
function printDocument(frame: Frame, { rows, missing, extraCells }: Window): void {
  const width = frame.schema.columns.length;
  const names = frame.columns.map((column) => column.name);
  const part = (from: number, to: number): object => ({
    columns: names.slice(from, to),
    rows: rows.map((row) => row.slice(from, to)),
    missing: missing?.map((row) => row.slice(from, to)),
  });
  const notices = noticesOf(frame);
  printJson({
    ...part(0, width),
    extraCells,
    ...(names.length > width && { index: part(width, names.length) }),
    ...(notices.length > 0 && { notices }),
  });
}

function head(path: string, options: HeadOptions): Promise<void> {
  return withFrame(path, options, async (frame) => {
    const names = frame.columns.map((column) => column.name);
    const request = {
      view: {
        sort: (options.sort ?? []).flatMap((text) => sortKeys(text, names, path)),
        filters: (options.filter ?? []).map((condition) => ({ kind: "sql" as const, condition })),
      },
      offset: options.offset,
      limit: options.limit,
      columns: names.map((_, column) => column),
      maxCellLength: options.json ? undefined : SHOWN_CELL_LENGTH,
    };
    const window = await withProgress("Reading", !options.json, (onProgress) => frame.window(request, { onProgress }));
    (options.json ? printDocument : printTable)(frame, window);
  });
}

export function addHeadCommand(program: Command): void {
  const command = program
    .command("head")
    .description("print rows exactly as they are stored")
    .argument("<source>", "a file, a folder of files, or script.py:NAME")
    .option("--offset <count>", "rows to skip", wholeNumber, 0)
    .option("--limit <count>", "rows to print", wholeNumber, 20)
    .option("--sort <column[:desc]>", "sort by a column; repeat it for more", collect)
    .option("--filter <sql>", "keep the rows that match an SQL condition", collect);
  withDialectOptions(withCommonOptions(command)).action(head);
}
