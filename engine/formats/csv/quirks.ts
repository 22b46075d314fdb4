import type { QuirkName } from "../../schema/quirks";
import { CellForm, type CsvScanner, type Punctuation } from "./scanner";

const [NUL, LF, SPACE, BACKSLASH] = [0x00, 0x0a, 0x20, 0x5c];

/** Finds what Spark or pandas reads in another way in the scanner's latest record. */
export class QuirkFinder {
  private bytes: Buffer | undefined;
  /** Where the next backslash, NUL and line feed are, so that a file without any is searched once and not for each record. */
  private nextBackslash = 0;
  private nextNul = 0;
  private nextLf = 0;
  private readonly doublesQuotes: boolean;
  private readonly longDelimiter: boolean;

  constructor(
    private readonly scanner: CsvScanner,
    private readonly punctuation: Punctuation,
  ) {
    this.doublesQuotes = punctuation.escape !== "\\";
    this.longDelimiter = [...punctuation.delimiter].length > 1;
  }

  /** The record lies from `start` to `end`. */
  find(bytes: Buffer, start: number, end: number): Set<QuirkName> | undefined {
    const { scanner } = this;
    if (bytes !== this.bytes) [this.bytes, this.nextBackslash, this.nextNul, this.nextLf] = [bytes, -1, -1, -1];
    if (this.nextBackslash < start) this.nextBackslash = bytes.indexOf(BACKSLASH, start) >>> 0;
    if (this.nextNul < start) this.nextNul = bytes.indexOf(NUL, start) >>> 0;
    let found: Set<QuirkName> | undefined;
    const add = (name: QuirkName): void => {
      found = (found ?? new Set<QuirkName>()).add(name);
    };
    if (scanner.strayQuote) add("strayQuote");
    if (this.nextNul < end) add("nulCharacter");
    if (scanner.hasQuotes) {
      this.inQuotedCells(bytes, add);
      if (this.nextLf < start) this.nextLf = bytes.indexOf(LF, start) >>> 0;
      if (this.nextLf < end - 1) add("lineBreakInQuotes");
    }
    if (this.nextBackslash < end) this.inBackslashes(bytes, add);
    return found;
  }

  private inQuotedCells(bytes: Buffer, add: (name: QuirkName) => void): void {
    const { count, starts, ends, forms } = this.scanner;
    if (this.longDelimiter) add("quotesWithLongDelimiter");
    for (let cell = 0; cell < count; cell++) {
      if (forms[cell] !== CellForm.QUOTED && forms[cell] !== CellForm.ESCAPED) continue;
      if (forms[cell] === CellForm.ESCAPED) add("escapedQuote");
      if (this.punctuation.delimiter.includes(" ")) continue;
      if (bytes[(starts[cell] as number) - 2] === SPACE) add("spaceBeforeQuote");
      if (bytes[(ends[cell] as number) + 1] === SPACE) add("spaceAfterQuote");
    }
  }

  private inBackslashes(bytes: Buffer, add: (name: QuirkName) => void): void {
    const { count, starts, ends, forms } = this.scanner;
    const { quote } = this.punctuation;
    for (let cell = 0; cell < count; cell++) {
      const stored = bytes.toString("latin1", starts[cell], ends[cell]);
      if (!stored.includes("\\")) continue;
      const isQuoted = forms[cell] === CellForm.QUOTED || forms[cell] === CellForm.ESCAPED;
      if (this.doublesQuotes) {
        if (isQuoted && (stored.includes("\\\\") || `${stored}${quote}`.includes(`\\${quote}`)))
          add("backslashInQuotes");
        continue;
      }
      if (forms[cell] === CellForm.ESCAPED_BARE) add("escapeOutsideQuotes");
      // pandas drops every backslash that no other one escapes.
      const kept = (text: string): number => text.split("\\").length;
      if (kept(stored.replace(/\\(.?)/gs, "$1")) !== kept(this.scanner.content(bytes, cell).toString("latin1")))
        add("loneBackslash");
    }
  }
}
