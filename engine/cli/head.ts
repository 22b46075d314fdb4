import type { Command } from "commander";
import { InputError } from "../errors";
import type { Cell, Frame, SortKey, Window } from "../frames/frame";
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

function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

function findColumn(name: string, names: readonly string[]): number | undefined {
  if (names.includes(name)) return names.indexOf(name);
  const alike = names.filter((other) => other.trim().toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? names.indexOf(alike[0] ?? "") : undefined;
}

/** A column's own name may hold a colon or a comma, so the whole text is tried first. */
function sortKeys(text: string, names: readonly string[], path: string): SortKey[] {
  const [, name = text, direction = ""] = names.includes(text) ? [] : (/^(.*):(asc|desc)$/is.exec(text) ?? []);
  const column = findColumn(name, names);
  if (column !== undefined) return [{ column, descending: direction.toLowerCase() === "desc" }];
  if (text.includes(",")) return text.split(",").flatMap((part) => sortKeys(part.trim(), names, path));
  throw new InputError(`Cannot sort ${path}: it has no column "${name}".`);
}

/** Null, empty text and the word "null" must not look alike. */
function shownCell(cell: Cell): string {
  if (cell === null) return "null";
  if (typeof cell !== "string") return `${cell.start}…`;
  return /^(null|"")?$|^\s|\s$/.test(cell) ? `"${cell}"` : cell;
}

function printTable(frame: Frame, { rows, rowNumbers }: Window): void {
  const header = ["", ...frame.columns.map((column) => column.name)];
  const body = rows.map((row, index) => [String(rowNumbers[index]), ...row.map(shownCell)]);
  const lines = formatTable([header, ...body], [true, ...frame.columns.map((column) => column.kind === "number")]);
  const notices = frame
    .notices()
    .map(({ severity, message }) => printable(`${severity === "info" ? "Note" : "Warning"}: ${message}`));
  printLines([...lines, ...(rows.length === 0 ? ["No rows."] : []), ...(notices.length > 0 ? ["", ...notices] : [])]);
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
    if (!options.json) return printTable(frame, window);
    const notices = frame.notices().map(({ code, severity, message }) => ({ code, severity, message }));
    printJson({ columns: names, rows: window.rows, ...(notices.length > 0 && { notices }) });
  });
}

export function addHeadCommand(program: Command): void {
  const command = program
    .command("head")
    .description("print rows exactly as they are stored")
    .argument("<source>", "a file, or a folder of Parquet files")
    .option("--offset <count>", "rows to skip", wholeNumber, 0)
    .option("--limit <count>", "rows to print", wholeNumber, 20)
    .option("--sort <column[:desc]>", "sort by a column; repeat it for more", collect)
    .option("--filter <sql>", "keep the rows that meet an SQL condition", collect);
  withDialectOptions(withCommonOptions(command)).action(head);
}
