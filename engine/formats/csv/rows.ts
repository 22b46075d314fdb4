import type { Notice, OpenOptions } from "../../frames/frame";
import type { CsvColumn, LongRows } from "../../schema/frame-schema";
import { addQuirk, type Occurrences } from "../../schema/quirks";
import { counted, formatCount } from "../../values/words";
import type { Slot } from "../parquet/writer";
import { inQuotes } from "../text/quote";
import type { TextStream } from "../text/stream";
import { type DecimalMark, noteMarks } from "./decimals";
import type { QuirkFinder } from "./quirks";
import { CellForm, type CsvScanner, INCOMPLETE } from "./scanner";

const LONGEST_NUMBER = 64;
const TOTAL = /^\W*((grand )?totals?|sum(me)?|gesamt):?["']?\s*[,;\t|]/i;

function isDigits(bytes: Buffer, start: number, end: number): boolean {
  for (let at = start; at < end; at++) if ((bytes[at] as number) < 0x30 || (bytes[at] as number) > 0x39) return false;
  return true;
}

/** A kind of odd row: how many there are, and where the first is. */
class Tally {
  count = 0;
  first = "";

  add(describe: () => string): void {
    if (this.count++ === 0) this.first = describe();
  }
}

interface Header {
  /** What rows are measured against. */
  width: number;
  /** Its line, unless the first row is values. */
  stored: Buffer | undefined;
}

/** Writes a CSV file's records as rows, and keeps count of the odd ones. No value is ever dropped. */
export class CsvRows {
  private rows = 0;
  private readonly short = new Tally();
  private readonly long = new Tally();
  private readonly empty = new Tally();
  /** In a file of one column, the rows that follow blank lines, which may be how its nulls were written. */
  private readonly gaps = new Tally();
  private afterBlank = false;
  private endsWithTotal = false;
  /** Rows of delimiters alone that may turn out to be the last of the file. */
  private pending = 0;
  private leftOut = 0;
  /** Whether any row has had a value past the last column. */
  hasExtraCells = false;
  longRows: LongRows | undefined;
  private firstRowWidth: number | undefined;

  constructor(
    private readonly stream: TextStream,
    private readonly scanner: CsvScanner,
    private readonly finder: QuirkFinder,
    private readonly columns: readonly CsvColumn[],
    private readonly decimal: DecimalMark,
    private readonly header: Header,
    private readonly emptyRows: OpenOptions["emptyRows"],
  ) {}

  read(slots: readonly Slot[], most: number): number {
    const { stream, scanner } = this;
    const { bytes, final } = stream;
    const before = this.rows;
    let at = 0;
    while (at < bytes.length && this.rows - before < most) {
      const end = scanner.scan(bytes, at, final);
      if (end === INCOMPLETE) break;
      const line = (): string => this.lineAt(at);
      for (const name of this.finder.find(bytes, at, end) ?? []) addQuirk(stream.quirks, name, line);
      if (scanner.hasOnlyDelimiters(at)) {
        this.noteWidth(bytes);
        this.empty.add(line);
        this.pending++;
      } else if (scanner.isBlank(bytes)) {
        this.afterBlank = this.header.width === 1;
        if (bytes.subarray(at, end).includes(0x1a)) addQuirk(stream.quirks, "endOfFileMark", line);
        else if (scanner.ends[0] !== at) addQuirk(stream.quirks, "lineOfSpaces", line);
      } else {
        this.noteWidth(bytes);
        if (this.pending > 0) this.settlePending(slots, this.emptyRows !== "skip");
        this.writeCells(bytes, slots);
        this.noteOddities(bytes, at, slots);
        if (final) this.endsWithTotal = this.rows > 0 && TOTAL.test(bytes.toString("latin1", at, at + 16));
        if (this.isHeader(bytes, at)) addQuirk(stream.quirks, "repeatedHeader", line);
        this.rows++;
      }
      at = end;
    }
    // A spreadsheet pads a table with several such rows. One alone is as likely a row of nulls.
    if (final && at === bytes.length)
      this.settlePending(slots, this.emptyRows ? this.emptyRows === "keep" : this.pending === 1);
    stream.consume(at);
    return this.rows - before;
  }

  emptyRowCounts(): { kept: number; leftOut: number } {
    return { kept: this.empty.count - this.leftOut - this.pending, leftOut: this.leftOut };
  }

  notices(complete: boolean): Notice[] {
    const notices: Notice[] = [];
    const rows = ({ count }: Occurrences): string =>
      `${complete ? "" : "At least "}${counted(count, "row")} ${count === 1 ? "has" : "have"}`;
    const ragged = [
      this.short.count > 0 &&
        `${rows(this.short)} fewer than ${this.header.width} cells, first on ${this.short.first}; the rest are shown as null.`,
      this.long.count > 0 &&
        `${rows(this.long)} more than ${counted(this.header.width, "cell")}, first on ${this.long.first}.`,
    ].filter(Boolean);
    if (ragged.length > 0)
      notices.push({ code: "ragged-rows", severity: "warning", message: ragged.join(" "), filter: { kind: "ragged" } });
    const { strayQuote, repeatedHeader } = this.stream.quirks;
    if (strayQuote) {
      const message = `${rows(strayQuote)} a quote that opens a cell but does not close it, first on ${strayQuote.first}. Such cells are shown with their quotes.`;
      notices.push({ code: "stray-quote", severity: "warning", message });
    }
    // In a file of one column, a value may happen to equal the header.
    if (repeatedHeader && this.header.width > 1) {
      const message = `${rows(repeatedHeader)} the header's own cells, first on ${repeatedHeader.first}, as when files are joined end to end. Such rows are kept, and make every column text.`;
      notices.push({ code: "header-repeated", severity: "warning", message });
    }
    if (this.gaps.count > 0) {
      const message = `${rows(this.gaps)} blank lines above, first on ${this.gaps.first}. In a file of one column those may stand for nulls, but they are no rows here, as in Spark and pandas.`;
      notices.push({ code: "blank-lines", severity: "info", message });
    }
    if (complete && this.endsWithTotal) {
      const message = "The last row looks like a total. It is kept as a row, as in Spark and pandas.";
      notices.push({ code: "total-row", severity: "info", message });
    }
    if (this.empty.count > 0) notices.push(this.emptyRowsNotice(rows(this.empty)));
    return notices;
  }

  private emptyRowsNotice(subject: string): Notice {
    const { leftOut, empty } = this;
    const which = leftOut === empty.count || this.emptyRows === "skip" ? "They" : `The last ${formatCount(leftOut)}`;
    const skipped = leftOut > 0 || this.emptyRows === "skip";
    const fate = skipped
      ? `${which} are left out here, though Spark and pandas read them as rows of nulls.`
      : "They are kept as rows of nulls, as in Spark and pandas.";
    return {
      code: "empty-rows",
      severity: "info",
      message: `${subject} delimiters and no values, first on ${empty.first}. ${fate}`,
      alternatives: [
        skipped
          ? { label: "Keep empty rows", options: { emptyRows: "keep" } }
          : { label: "Leave out empty rows", options: { emptyRows: "skip" } },
      ],
    };
  }

  private settlePending(slots: readonly Slot[], keep: boolean): void {
    if (keep) {
      for (const slot of slots) for (let row = 0; row < this.pending; row++) slot.null(0);
      this.rows += this.pending;
    } else this.leftOut += this.pending;
    this.pending = 0;
  }

  private isHeader(bytes: Buffer, start: number): boolean {
    const { stored, width } = this.header;
    if (stored === undefined || this.scanner.count !== width) return false;
    const from = bytes[start] === 0xef && bytes.toString("utf8", start, start + 3) === "\ufeff" ? start + 3 : start;
    for (let at = 0; at < stored.length; at++) if (bytes[from + at] !== stored[at]) return false;
    return (bytes[from + stored.length] ?? 0) < 0x20;
  }

  private lineAt(position: number): string {
    return `line ${formatCount(this.stream.lineAt(position))}`;
  }

  private writeCells(bytes: Buffer, slots: readonly Slot[]): void {
    const { scanner, columns, decimal } = this;
    const { rules } = decimal;
    const { count, starts, ends, forms } = scanner;
    for (let cell = 0; cell < columns.length; cell++) {
      const slot = slots[cell] as Slot;
      const start = starts[cell] as number;
      const end = ends[cell] as number;
      if (cell >= count || (start === end && forms[cell] === CellForm.BARE)) slot.null(0);
      else if ((forms[cell] as number) >= CellForm.ESCAPED) slot.bytes(0, scanner.content(bytes, cell));
      else if (rules[cell] === "keep" || end - start > LONGEST_NUMBER || isDigits(bytes, start, end))
        slot.bytes(0, bytes, start, end);
      else {
        const text = bytes.toString("utf8", start, end);
        const number = decimal.withDecimalPoint(cell, text);
        noteMarks(columns[cell] as CsvColumn, text, number !== undefined);
        if (number === undefined) slot.bytes(0, bytes, start, end);
        else slot.bytes(0, Buffer.from(number));
      }
    }
  }

  /** The cells past the last column, where any of them holds a value. */
  private extraCells(bytes: Buffer): string | undefined {
    const { scanner, columns } = this;
    if (scanner.count <= columns.length) return undefined;
    const cells = Array.from({ length: scanner.count - columns.length }, (_, at) =>
      scanner.text(bytes, columns.length + at),
    );
    return cells.some((cell) => cell !== null) ? JSON.stringify(cells) : undefined;
  }

  private noteWidth(bytes: Buffer): void {
    const { scanner } = this;
    const { count } = scanner;
    const headerWidth = this.header.width;
    this.firstRowWidth ??= count;
    if (count <= headerWidth) return;
    this.longRows ??= { headerWidth, firstRowWidth: this.firstRowWidth, widest: count, hasValues: false };
    this.longRows.widest = Math.max(this.longRows.widest, count);
    for (let cell = headerWidth; cell < count; cell++) this.longRows.hasValues ||= Boolean(scanner.text(bytes, cell));
  }

  private noteOddities(bytes: Buffer, start: number, slots: readonly Slot[]): void {
    const { scanner } = this;
    const { width } = this.header;
    const { count } = scanner;
    const ragged = slots[this.columns.length] as Slot;
    const surplus = slots[this.columns.length + 1] as Slot;
    const line = (): string => this.lineAt(start);
    const extra = this.extraCells(bytes);
    if (count === width) ragged.null(0);
    else ragged.value(0).byte(Number(count > width));
    if (extra === undefined) surplus.null(0);
    else {
      surplus.bytes(0, Buffer.from(extra));
      this.hasExtraCells = true;
    }
    if (count < width) this.short.add(line);
    if (count > width) {
      const stored = (): string => bytes.toString("utf8", scanner.starts[this.columns.length], scanner.ends[count - 1]);
      this.long.add(() => (extra === undefined ? line() : `${line()}, where ${inQuotes(stored())} has no column`));
    }
    if (this.afterBlank) this.gaps.add(line);
    this.afterBlank = false;
  }
}
