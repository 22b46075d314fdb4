import { InputError } from "../../errors";
import type { Notice, OpenOptions } from "../../frames/frame";
import type { CsvDialect, CsvSchema } from "../../schema/frame-schema";
import { addQuirk } from "../../schema/quirks";
import { Unreadable } from "../../storage/read-errors";
import type { Scratch } from "../../storage/scratch";
import type { TaskContext } from "../../task-context";
import { type Shape, TEXT, UNTYPED_TEXT } from "../../values/shape";
import { counted } from "../../values/words";
import { LIMITS, TOO_MANY_COLUMNS } from "../limits";
import { extensionOf } from "../names";
import type { Source } from "../source";
import { TextPieces } from "../text/pieces";
import { inQuotes } from "../text/quote";
import type { TextStream } from "../text/stream";
import { noteMarks } from "./decimals";
import { type HeaderVerdict, judgeHeader, nameColumns } from "./header";
import { QuirkFinder } from "./quirks";
import { CsvRows } from "./rows";
import { CsvScanner } from "./scanner";
import { afterLines, type DialectGuess, readSample, sniff, usualWidth } from "./sniff";
import { judgeValues } from "./values";

const SPARK_MAX_COLUMNS = 20_480;
const FEWEST_SAMPLE_LINES = 8;
const AMPLE_SAMPLE_BYTES = 2 ** 22;

const HEADER_NOTES: Partial<Record<HeaderVerdict, string>> = {
  values: "The first row looks like data, so it was not taken for a header.",
  doubtful: "The first row was taken for a header, though one of its cells is like the values below it.",
  numbered: "The first row was taken for a header, though it holds numbers or dates.",
};

function checkDialect({ delimiter, quote, escape: escapedBy, skipLines = 0 }: Partial<CsvDialect>): void {
  for (const [name, character] of Object.entries({ quote, escape: escapedBy })) {
    if (character && (Buffer.byteLength(character) > 1 || "\r\n".includes(character))) {
      throw new InputError(`The ${name} must be one ASCII character, and no line break.`);
    }
  }
  if (/[\r\n]/.test(delimiter ?? "")) throw new InputError("The delimiter must have no line break.");
  if (quote !== "" && delimiter?.includes(quote ?? '"'))
    throw new InputError("The delimiter and the quote must differ.");
  if (!Number.isSafeInteger(skipLines) || skipLines < 0)
    throw new InputError("The lines to skip must be a whole number, 0 or more.");
}

async function readEnough(stream: TextStream, chosen: Partial<CsvDialect>): Promise<void> {
  const punctuation = { delimiter: chosen.delimiter ?? ",", quote: chosen.quote ?? '"', escape: chosen.escape ?? '"' };
  while (!stream.final) {
    const start = afterLines(stream, chosen.skipLines ?? 0);
    const records = start === undefined ? 0 : readSample(stream, start, punctuation).length;
    if (records >= (stream.bytes.length < AMPLE_SAMPLE_BYTES ? FEWEST_SAMPLE_LINES : 1)) return;
    await stream.more();
  }
}

/** Where most rows have values past the header's end, those get columns too, so that they can be seen. */
function shownWidth({ records }: DialectGuess, headerWidth: number): number {
  const usual = usualWidth(records.slice(1));
  const spilling = records.filter(({ cells }) => cells.length === usual && cells[usual - 1]);
  return usual > headerWidth && spilling.length >= (records.length - 1) / 2 && spilling.length > 1
    ? usual
    : headerWidth;
}

function layoutNotices(
  { title, delimiter, records }: DialectGuess,
  rival: string | undefined,
  headerNote: string | undefined,
): Notice[] {
  const notices: Notice[] = [];
  const titleText = title.flatMap(({ cells }) => cells).find((cell) => cell?.trim());
  if (titleText) {
    const message = `Left out as a title: ${counted(title.length, "line")} above the table, starting ${inQuotes(titleText)}.`;
    notices.push({ code: "title-skipped", severity: "info", message });
  }
  if (rival !== undefined) {
    const message = `Cells were split at ${JSON.stringify(delimiter)}, but ${JSON.stringify(rival)} would fit too. Choose the delimiter to settle it.`;
    notices.push({ code: "ambiguous-delimiter", severity: "warning", message });
  }
  const [, ...later] = records[0]?.cells ?? [];
  if (later.length > 0 && later.every((cell) => cell?.startsWith(" "))) {
    const message = "A space follows each delimiter. It is kept in names and text, as Spark and pandas keep it.";
    notices.push({ code: "spaces-kept", severity: "info", message });
  }
  if (headerNote) notices.push({ code: "header-guessed", severity: "info", message: headerNote });
  return notices;
}

function withoutEnding(line: Buffer): Buffer {
  return Buffer.from(line.toString().replace(/[\r\n]+$/, ""));
}

export async function openCsv(
  stream: TextStream,
  { dialect: chosen = {}, emptyRows }: OpenOptions,
  scratch: Scratch,
  work: TaskContext,
): Promise<Source> {
  checkDialect(chosen);
  await readEnough(stream, chosen);
  const { file, bytes } = stream;
  const { reading, rival } = sniff(stream, chosen, extensionOf(file.path));
  const { records, delimiter, quote } = reading;
  const [first, ...below] = records.map((record) => record.cells);
  if (first === undefined || records[0] === undefined) {
    throw new Unreadable(
      chosen.skipLines ? "it has no lines after those that are skipped" : "it is empty but for blank lines",
    );
  }
  const verdict = judgeHeader(first, below);
  const header = chosen.header ?? verdict !== "values";
  const columns = nameColumns(header ? first : undefined, shownWidth(reading, first.length));
  if (columns.length > LIMITS.columns) throw new Unreadable(TOO_MANY_COLUMNS);
  if (columns.length > SPARK_MAX_COLUMNS) addQuirk(stream.quirks, "manyColumns", () => "the header");
  const values = judgeValues(
    columns.map(({ name }) => name),
    header ? below : [first, ...below],
    delimiter,
    chosen,
  );
  // The cells of these columns are not looked at again.
  for (const [place, column] of columns.entries()) {
    if (values.decimal.rules[place] === "keep") for (const row of below) noteMarks(column, row[place] ?? "", false);
  }
  const skipLines = bytes.toString("latin1", 0, records[0].start).match(/\r\n|\r|\n/g)?.length ?? 0;
  const dialect: CsvDialect = {
    encoding: stream.decoder.encoding,
    delimiter,
    quote,
    escape: reading.escape,
    ...(reading.escapesUnquoted && { escapesUnquoted: true }),
    ...(chosen.pointsGroup !== undefined && { pointsGroup: chosen.pointsGroup }),
    decimal: values.decimal.mark,
    skipLines,
    header,
  };
  const schema: CsvSchema = {
    origin: "csv",
    path: file.path,
    bytes: file.size,
    columns,
    dialect,
    compression: stream.compression,
    quirks: stream.quirks,
    ...(skipLines > 0 && !bytes.subarray(0, records[0].end).includes("\n") && { titleEndsWithCr: true }),
  };
  const notices = layoutNotices(reading, rival, chosen.header === undefined ? HEADER_NOTES[verdict] : undefined);

  const scanner = new CsvScanner(reading);
  const finder = new QuirkFinder(scanner, reading);
  if (header) {
    const { start, end } = records[0];
    scanner.scan(bytes, start, true);
    for (const name of finder.find(bytes, start, end) ?? []) addQuirk(stream.quirks, name, () => "the header");
  }
  stream.consume(header ? records[0].end : records[0].start);
  const rows = new CsvRows(
    stream,
    scanner,
    finder,
    columns,
    values.decimal,
    {
      width: first.length,
      stored: header ? withoutEnding(bytes.subarray(records[0].start, records[0].end)) : undefined,
    },
    emptyRows,
  );
  const hidden: Shape[] = [{ kind: "bool" }, TEXT];
  const shapes = [...columns.map(() => UNTYPED_TEXT), ...hidden];
  const pieces = new TextPieces(stream, shapes, scratch, (slots, most) => {
    const count = rows.read(slots, most);
    dialect.encoding = stream.decoder.encoding;
    dialect.decimal = values.decimal.mark;
    schema.emptyRows = rows.emptyRowCounts();
    schema.longRows = rows.longRows;
    return count;
  });
  await pieces.parts(1, work);
  return {
    schema,
    columns: columns.map(({ name }, column) => ({
      name,
      shape: UNTYPED_TEXT,
      kind: values.kinds[column] ?? "text",
    })),
    hidden,
    marksRaggedRows: true,
    extraCells: () => (rows.hasExtraCells ? columns.length + 1 : undefined),
    readsInPlace: [],
    rows: () => pieces.rows(),
    estimatedRows: () => pieces.estimatedRows(),
    parts: (end, partsWork) => pieces.parts(end, partsWork),
    notices: () => [
      ...stream.decoder.notices(),
      ...notices,
      ...values.notices(),
      ...rows.notices(pieces.rows() !== undefined),
    ],
    partitions: (partitionsWork) => pieces.partitions(partitionsWork),
    close: () => pieces.close(),
  };
}
