import { columnIndex, columnLetters } from "../../schema/sheet-address";
import { Unreadable } from "../../storage/read-errors";
import { isoCell, numberCell, type SheetCell, textCell } from "./cells";
import { isOn, type Sheet, type Workbook } from "./workbook";
import { type Attributes, parseXml, RichText, type XmlHandler } from "./xml";

/** A row that has at least one value. Rows and columns count from 0. */
export interface SheetRow {
  index: number;
  /** Sparse. */
  cells: (SheetCell | undefined)[];
  hidden: boolean;
}

const MOST_COLUMNS = 18_278;
/** Merged ranges and hidden columns past this many are not recorded. */
const MOST_RANGES = 10_000;

/** Streams a sheet's rows. The size that the sheet declares is ignored, since many programs write a wrong one. */
export class SheetRows implements XmlHandler {
  /** The rows that have been parsed and not yet taken. */
  rows: SheetRow[] = [];
  bytesRead = 0;
  final = false;
  /** Such as `A1:C1`. Known at the end. */
  readonly merged: string[] = [];
  readonly hiddenColumns: [first: number, last: number][] = [];
  /** The formulas that have no saved result. */
  readonly uncalculated = { count: 0, first: "" };

  private readonly steps: AsyncGenerator<number>;
  private readonly rich = new RichText();
  private row: SheetRow = { index: -1, cells: [], hidden: false };
  private column = -1;
  private cell: Attributes | undefined;
  private stored: string | undefined;
  private inValue = false;
  private isFormula = false;

  constructor(
    private readonly workbook: Workbook,
    private readonly sheet: Sheet,
  ) {
    this.steps = parseXml(workbook.unpack(sheet.entry), this);
  }

  /** The share of the sheet that has been read. */
  get done(): number {
    return this.bytesRead / Math.max(1, this.sheet.entry.uncompressedSize);
  }

  async more(): Promise<void> {
    const step = await this.steps.next();
    if (step.done) this.final = true;
    else this.bytesRead += step.value;
  }

  stop(): void {
    this.steps.return(undefined).catch(() => {});
  }

  open(name: string, attributes: () => Attributes): void {
    if (name === "c") this.startCell(attributes());
    else if (name === "v" && this.cell) [this.inValue, this.stored] = [true, ""];
    else if (name === "f") this.isFormula = true;
    else if (this.cell) this.rich.open(name);
    else if (name === "row") this.startRow(attributes());
    else if (name === "mergeCell" && this.merged.length < MOST_RANGES) this.merged.push(attributes().ref ?? "");
    else if (name === "col" && isOn(attributes().hidden) && this.hiddenColumns.length < MOST_RANGES)
      this.hiddenColumns.push([Number(attributes().min) - 1, Number(attributes().max) - 1]);
  }

  text(text: string): void {
    if (this.inValue) this.stored += text;
    else this.rich.text(text);
  }

  close(name: string): void {
    this.inValue = false;
    if (name === "c" && this.cell) this.endCell(this.cell);
    else if (name === "row" && this.row.cells.length > 0) this.rows.push(this.row);
    else this.rich.close(name);
  }

  private startRow({ r, hidden }: Attributes): void {
    const index = r === undefined ? this.row.index + 1 : Number(r) - 1;
    if (!Number.isSafeInteger(index) || index <= this.row.index)
      throw new Unreadable(`it is a damaged workbook: row ${r} comes after row ${this.row.index + 1}`);
    this.row = { index, cells: [], hidden: isOn(hidden) };
    this.column = -1;
  }

  private startCell(attributes: Attributes): void {
    this.column = attributes.r === undefined ? this.column + 1 : columnIndex(attributes.r);
    if (this.column < 0 || this.column >= MOST_COLUMNS)
      throw new Unreadable(`it is a damaged workbook: row ${this.row.index + 1} has a cell outside the sheet`);
    this.cell = attributes;
    this.stored = undefined;
    this.isFormula = false;
  }

  private endCell({ t: type = "n", s: style }: Attributes): void {
    const cell = this.valueOf(type, Number(style ?? 0));
    this.cell = undefined;
    if (cell) this.row.cells[this.column] = cell;
    // A formula whose result is empty text has the type `str`.
    else if (this.isFormula && (type !== "str" || this.stored === undefined) && this.uncalculated.count++ === 0)
      this.uncalculated.first = `${columnLetters(this.column)}${this.row.index + 1}`;
  }

  private valueOf(type: string, style: number): SheetCell | undefined {
    const { stored, workbook } = this;
    const inline = this.rich.take();
    if (type === "inlineStr") return textCell(inline);
    if (!stored) return undefined;
    switch (type) {
      case "n":
        return numberCell(stored, workbook.formats[style] ?? "number", workbook.from1904);
      case "s": {
        const text = workbook.strings[Number(stored)];
        if (text === undefined) throw new Unreadable("it is a damaged workbook: a cell's text is missing");
        return textCell(text);
      }
      case "b":
        return { kind: "bool", value: isOn(stored.trim()) };
      case "e":
        return { kind: "error", value: stored };
      case "d":
        return isoCell(stored);
      default:
        return textCell(stored);
    }
  }
}
