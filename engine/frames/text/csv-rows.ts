import { counted, formatCount } from "../../forecast/words";
import type { CsvColumn } from "../../schema/frame-schema";
import type { Notice } from "../frame";
import type { Slot } from "../parquet/writer";
import { CellForm, type CsvScanner, INCOMPLETE } from "./csv-scanner";
import { type CommaRule, withPoint } from "./csv-values";
import { inQuotes } from "./quote";
import type { TextStream } from "./stream";

const LONGEST_NUMBER = 64;

/** A kind of odd row: how many there are, and where the first is. */
class Tally {
  count = 0;
  first = "";

  add(describe: () => string): void {
    if (this.count++ === 0) this.first = describe();
  }
}

/** Writes a CSV file's records as rows, and keeps count of the odd ones. No row is ever dropped. */
export class CsvRows {
  private rows = 0;
  private readonly short = new Tally();
  private readonly long = new Tally();
  private readonly stray = new Tally();
  private readonly empty = new Tally();

  /** `width` is the header's, which rows are measured against. */
  constructor(
    private readonly stream: TextStream,
    private readonly scanner: CsvScanner,
    private readonly columns: readonly CsvColumn[],
    private readonly rules: readonly CommaRule[],
    private readonly width: number,
  ) {}

  read(slots: readonly Slot[]): number {
    const { stream, scanner } = this;
    const { bytes, final } = stream;
    const before = this.rows;
    let at = 0;
    while (at < bytes.length) {
      const end = scanner.scan(bytes, at, final);
      if (end === INCOMPLETE) break;
      if (!scanner.isBlank(bytes)) {
        this.writeCells(bytes, slots);
        this.noteOddities(bytes, at, slots[this.columns.length] as Slot);
        this.rows++;
      }
      at = end;
    }
    stream.consume(at);
    return this.rows - before;
  }

  notices(complete: boolean): Notice[] {
    const notices: Notice[] = [];
    const rows = ({ count }: Tally): string =>
      `${complete ? "" : "At least "}${counted(count, "row")} ${count === 1 ? "has" : "have"}`;
    const ragged = [
      this.short.count > 0 &&
        `${rows(this.short)} fewer than ${this.width} cells, first on ${this.short.first}; the rest are shown as null.`,
      this.long.count > 0 &&
        `${rows(this.long)} more than ${counted(this.width, "cell")}, first on ${this.long.first}.`,
    ].filter(Boolean);
    if (ragged.length > 0)
      notices.push({ code: "ragged-rows", severity: "warning", message: ragged.join(" "), filter: { kind: "ragged" } });
    if (this.stray.count > 0) {
      const message = `${rows(this.stray)} a quote that opens a cell but does not close it, first on ${this.stray.first}. Such cells are shown with their quotes.`;
      notices.push({ code: "stray-quote", severity: "warning", message });
    }
    if (this.empty.count > 0) {
      const message = `${rows(this.empty)} delimiters and no values, first on ${this.empty.first}. They are kept, as Spark and pandas keep them.`;
      notices.push({ code: "empty-rows", severity: "info", message });
    }
    return notices;
  }

  private writeCells(bytes: Buffer, slots: readonly Slot[]): void {
    const { scanner, columns, rules } = this;
    const { count, starts, ends, forms } = scanner;
    for (let cell = 0; cell < columns.length; cell++) {
      const slot = slots[cell] as Slot;
      const start = starts[cell] as number;
      const end = ends[cell] as number;
      if (cell >= count || (start === end && forms[cell] === CellForm.BARE)) slot.null(0);
      else if (forms[cell] === CellForm.ESCAPED) slot.bytes(0, scanner.content(bytes, cell));
      else if (rules[cell] === "keep" || end - start > LONGEST_NUMBER) slot.bytes(0, bytes, start, end);
      else {
        const number = withPoint(bytes.toString("utf8", start, end), rules[cell] as CommaRule);
        if (number === undefined) slot.bytes(0, bytes, start, end);
        else {
          slot.bytes(0, Buffer.from(number));
          (columns[cell] as CsvColumn).decimalComma = true;
        }
      }
    }
  }

  private noteOddities(bytes: Buffer, start: number, ragged: Slot): void {
    const { scanner, width } = this;
    const { count } = scanner;
    const line = (): string => `line ${formatCount(this.stream.lineAt(start))}`;
    if (count === width) ragged.null(0);
    else ragged.value(0).byte(Number(count > width));
    if (count < width) this.short.add(line);
    if (count > width) {
      this.long.add(() => {
        const unshown = bytes.toString(
          "utf8",
          scanner.starts[Math.min(this.columns.length, count - 1)],
          scanner.ends[count - 1],
        );
        return count > this.columns.length && unshown !== ""
          ? `${line()}, where ${inQuotes(unshown)} has no column and is not shown`
          : line();
      });
    }
    if (scanner.strayQuote) this.stray.add(line);
    if (count > 1 && scanner.ends[count - 1] === start + count - 1) this.empty.add(line);
  }
}
