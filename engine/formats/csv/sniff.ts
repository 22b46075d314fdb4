import type { CsvDialect } from "../../schema/frame-schema";
import { type Cells, judgeHeader } from "./header";
import { CsvScanner, INCOMPLETE, type Punctuation } from "./scanner";

export interface TextSample {
  bytes: Buffer;
  final: boolean;
}

export interface SampleRecord {
  cells: Cells;
  /** Its position in the sample, and that of the next record. */
  start: number;
  end: number;
  strayQuote: boolean;
}

/** One way to read the sample. */
export interface DialectGuess extends Punctuation {
  /** From the header or the first row on. */
  records: SampleRecord[];
  /** What lies above them. */
  title: SampleRecord[];
  /** The share of records that have the usual length; 0 where there is only one column. */
  score: number;
}

/** The last is Hive's. */
const DELIMITERS = [",", "\t", ";", "|", "\x01"];
const SIGNS = /[|~^:;,@#$*!§¦¬·•]+/g;
const SAMPLE_RECORDS = 1000;
const SAMPLE_CELLS = 100_000;
const TITLE_RECORDS = 50;
/** Only the start of a cell says anything of its type. */
const LONG_CELL = 1000;

export function readSample({ bytes, final }: TextSample, start: number, punctuation: Punctuation): SampleRecord[] {
  const scanner = new CsvScanner(punctuation);
  const records: SampleRecord[] = [];
  for (let at = start, cells = 0; at < bytes.length && records.length < SAMPLE_RECORDS; ) {
    const end = scanner.scan(bytes, at, final);
    if (end === INCOMPLETE || (cells > SAMPLE_CELLS && records.length > 3)) break;
    if (!scanner.isBlank(bytes)) {
      const text = (cell: number): string | null => {
        const from = scanner.starts[cell] ?? 0;
        const long = records.length > 0 && (scanner.ends[cell] ?? 0) - from > 64 * LONG_CELL;
        return long ? bytes.toString("utf8", from, from + LONG_CELL) : scanner.text(bytes, cell);
      };
      records.push({
        cells: Array.from({ length: scanner.count }, (_, cell) => text(cell)),
        start: at,
        end,
        strayQuote: scanner.strayQuote,
      });
      cells += scanner.count;
    }
    at = end;
  }
  return records;
}

/** The most common length above 1; the earliest wins a tie. */
export function usualWidth(records: readonly SampleRecord[]): number {
  const counts = new Map<number, number>();
  for (const { cells } of records) if (cells.length > 1) counts.set(cells.length, (counts.get(cells.length) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 1;
}

/** How many records lie above the table. Without good signs of a title, none is dropped. */
function titleLength(records: readonly SampleRecord[], width: number, delimiter: string): number {
  const filled = ({ cells }: SampleRecord): number => cells.filter((cell) => cell?.trim()).length;
  const isLabel = (record: SampleRecord): boolean =>
    filled(record) === 0 || (filled(record) === 1 && !!record.cells[0]?.trim());
  const first = records
    .slice(0, TITLE_RECORDS)
    .findIndex((record) => record.cells.length === width && !isLabel(record) && !record.cells[0]?.startsWith("# "));
  const [top, last, header] = [records[0], records[first - 1], records[first]];
  if (width === 1 || top === undefined || last === undefined || header === undefined) return 0;
  const above = records.slice(0, first);
  const below = records.slice(first + 1).map(({ cells }) => cells);
  if (below.filter((cells) => cells.length === width).length < below.length / 2) return 0;
  const verdict = judgeHeader(header.cells, below);
  if (verdict === "names" || above.every((record) => filled(record) === 0)) return first;
  const short = above.every(
    (record) => isLabel(record) || record.cells.length <= width / 2 || record.cells[0]?.startsWith("#"),
  );
  // A file of one column has a name of one word, and may have semicolons, bars or decimal commas in its cells.
  const doubtful =
    top.cells.length > 1 || ";|".includes(delimiter) || (delimiter === "," && width === 2 && verdict === "values");
  const readsAsTitle = !doubtful || /^#|\S\s+\S/.test(top.cells[0] ?? "") || header.start > last.end;
  // A padded line above values is more likely a header with empty names, and one line alone is no table.
  const padded = top.cells.length === width && verdict === "values";
  return short && readsAsTitle && !padded && below.length > 0 ? first : 0;
}

/** Whether a record as wide as the table lies above its header: names of groups of columns, or a title set apart. */
function hasBanner([top, header, ...below]: readonly SampleRecord[], width: number): boolean {
  if (top?.cells.length !== width || header?.cells.length !== width) return false;
  const groups = top.cells.filter((cell) => !cell?.trim()).length >= Math.max(2, width / 3);
  const setApart = header.start > top.end && below[0]?.start === header.end;
  const rows = below.map(({ cells }) => cells);
  const readsAsTitle = setApart && !/\d/.test(header.cells.join(""));
  return (groups || readsAsTitle) && header.cells.every(Boolean) && judgeHeader(header.cells, rows) === "names";
}

function tryReading(sample: TextSample, start: number, punctuation: Punctuation, findTitle: boolean): DialectGuess {
  const all = readSample(sample, start, punctuation);
  const width = usualWidth(all);
  const above = findTitle ? titleLength(all, width, punctuation.delimiter) : 0;
  const title = all.slice(0, above + Number(findTitle && hasBanner(all.slice(above), width)));
  const records = all.slice(title.length);
  const firstWidth = records[0]?.cells.length ?? 0;
  const share = (length: number): number =>
    records.filter(({ cells, strayQuote }) => cells.length === length && !strayQuote).length / records.length;
  const score =
    firstWidth <= 1 ? 0 : Math.max(share(firstWidth), 0.9 * share(width), 0.01) * (title.length > 0 ? 0.95 : 1);
  return { ...punctuation, records, title, score };
}

/** The position after a number of lines, or undefined where the sample has fewer. */
export function afterLines({ bytes }: TextSample, count: number): number | undefined {
  let at = 0;
  for (let line = 0; line < count; line++) {
    while (at < bytes.length && bytes[at] !== 0x0a && bytes[at] !== 0x0d) at++;
    if (at === bytes.length) return undefined;
    at += bytes[at] === 0x0d && bytes[at + 1] === 0x0a ? 2 : 1;
  }
  return at;
}

/** Whether every comma in the records stands between digits. */
function commasAreDecimal({ records }: DialectGuess): boolean {
  return records.every(({ cells }) =>
    cells.every((cell) => !cell?.includes(",") || /^\s*[+-]?[\d.]*\d,\d+([eE][+-]?\d+)?\s*$/.test(cell)),
  );
}

/** A run of signs that splits the first line, such as `||` or `§`, where every record has as many cells by it. */
function unusualDelimiter(
  { bytes }: TextSample,
  start: number,
  usual: readonly DialectGuess[],
  readWith: (delimiter: string) => DialectGuess,
): { reading: DialectGuess; rival?: string } | undefined {
  const [line = ""] = bytes.toString("utf8", start, start + LONG_CELL).split(/[\r\n]/);
  const [signs, ...others] = new Set(line.replace(/"[^"]*"/g, "x").match(SIGNS));
  if (signs === undefined || others.length > 0 || DELIMITERS.includes(signs) || /^(,+|;+|[:@#$*!])$/.test(signs))
    return undefined;
  const reading = readWith(signs);
  const fitting = usual.filter(({ score }) => score > 0.5);
  const isPart = fitting.every(({ delimiter }) => signs.includes(delimiter));
  // A few short rows lower the score of `||` as much as that of `|`.
  const needed = fitting.length > 0 ? Math.max(...fitting.map(({ score }) => score)) : 1;
  if (reading.score < needed || reading.records.length < 2 || !isPart) return undefined;
  // With `||`, every other column could also be an empty one.
  return { reading, rival: line.split(signs).length === 2 ? fitting[0]?.delimiter : undefined };
}

/** Tries each likely punctuation on the sample. `rival` is another delimiter that fits just as well. */
export function sniff(
  sample: TextSample,
  chosen: Partial<CsvDialect>,
  extension: string,
): { reading: DialectGuess; rival?: string } {
  const declared = /^"?sep=(.)"?[^\w\r\n]*[\r\n]/i.exec(sample.bytes.toString("latin1", 0, 200))?.[1];
  const start = afterLines(sample, chosen.skipLines ?? (declared ? 1 : 0)) ?? sample.bytes.length;
  const given = chosen.delimiter ?? declared;
  const preferred = /^(tsv|tab)$/.test(extension) ? "\t" : extension === "psv" ? "|" : ",";
  const delimiters = given === undefined ? [...new Set([preferred, ...DELIMITERS])] : [given];
  const read = (punctuation: Punctuation): DialectGuess =>
    tryReading(sample, start, punctuation, chosen.skipLines === undefined);
  const strays = (reading: DialectGuess): number => reading.records.filter((record) => record.strayQuote).length;

  const readWith = (delimiter: string): DialectGuess => {
    const quote = chosen.quote ?? '"';
    const escapesUnquoted = chosen.escapesUnquoted ?? (Boolean(chosen.escape) && chosen.escape !== quote);
    let best = read({ delimiter, quote, escape: chosen.escape ?? quote, escapesUnquoted });
    const isBetter = (other: DialectGuess): boolean =>
      strays(other) < strays(best) || (strays(other) === strays(best) && other.score > best.score);
    if (chosen.escape === undefined && quote !== "" && sample.bytes.includes(`\\${quote}`)) {
      const other = read({ delimiter, quote, escape: "\\" });
      if (isBetter(other)) best = other;
    }
    if (chosen.escape === undefined && [delimiter, "\n", "\r"].some((mark) => sample.bytes.includes(`\\${mark}`))) {
      const other = read({ delimiter, quote, escape: "\\", escapesUnquoted: true });
      if (isBetter(other) && other.score >= 0.95) best = other;
    }
    const opens = (mark: string): boolean => sample.bytes.includes(delimiter + mark);
    if (chosen.quote === undefined && opens("'") && !opens('"')) {
      const other = read({ delimiter, quote: "'", escape: chosen.escape ?? "'" });
      const quotesNames = best.records[0]?.cells.every((cell) => !cell || /^'.*'$/s.test(cell));
      if ((other.score > best.score || (quotesNames && other.score === best.score)) && strays(other) === 0)
        best = other;
    }
    return best;
  };

  const present = delimiters.filter((delimiter, index) => index === 0 || sample.bytes.includes(delimiter));
  const tried = present.map(readWith);
  const unusual = given === undefined ? unusualDelimiter(sample, start, tried, readWith) : undefined;
  if (unusual) return unusual;
  // The name says that it has tabs, so only a first row with none overrules that.
  if (given === undefined && preferred === "\t" && tried[0]?.score) return { reading: tried[0] };
  // A line that one delimiter splits into a fitting header is no title for another.
  const untitled = tried.some(({ title, score }) => title.length === 0 && score >= 0.5);
  const readings = tried.filter(({ title }) => !untitled || title.length === 0).sort((a, b) => b.score - a.score);
  const [best, second] = readings as [DialectGuess, ...DialectGuess[]];
  if (best.score === 0 && given === undefined) {
    // One column, in which a comma may be a decimal mark.
    const whole = readWith(";");
    const numbers = best.records.slice(1).some(({ cells }) => cells.length > 1) && commasAreDecimal(whole);
    return { reading: numbers ? whole : best };
  }
  if (second === undefined || second.score < best.score) return { reading: best };
  if (best.delimiter === "," && commasAreDecimal(second)) return { reading: second };
  const wider = best.delimiter !== "\t" && usualWidth(second.records) > usualWidth(best.records);
  return wider ? { reading: second, rival: best.delimiter } : { reading: best, rival: second.delimiter };
}
