import type { SheetChoices } from "../../schema/frame-schema";
import { columnLetters } from "../../schema/sheet-address";
import { Unreadable } from "../../storage/read-errors";
import type { TaskContext } from "../../task-context";
import { yieldToEventLoop } from "../../tasks";
import { formatCount } from "../../values/words";
import { LIMITS } from "../limits";
import type { SheetCell } from "./cells";
import { ColumnContents } from "./columns";
import { filledCells, findLayout, type Layout, SAMPLE_ROWS } from "./layout";
import { type SheetRow, SheetRows } from "./sheet-rows";
import type { Sheet, Workbook } from "./workbook";

/** Excel rounds a longer number to 15 digits when it is typed in. */
const SIXTEEN_DIGITS = 1e15;

/** How often something occurs in a sheet, and where first. */
export class Occurrences {
  count = 0;
  first = "";

  add(where: () => string): void {
    if (this.count++ === 0) this.first = where();
  }
}

/** The first reading of a sheet. It sees every cell before any is shown, since the last may change a column's type. */
export class SheetScan {
  layout: Layout | undefined;
  header: SheetRow | undefined;
  /** Sparse, by the sheet's own columns. */
  readonly columns: (ColumnContents | undefined)[] = [];
  /** The first text above the table. */
  title: string | undefined;
  /** The widest row of the whole sheet, title included, which is how many columns pandas reads. */
  width = 0;
  /** The table's last row that has a value. */
  last: SheetRow | undefined;
  /** The runs of empty rows inside the table. */
  readonly gaps: [start: number, end: number][] = [];
  readonly errors = new Occurrences();
  readonly padded = new Occurrences();
  readonly rounded = new Occurrences();
  readonly hiddenRows = new Occurrences();
  readonly repeatedHeaders = new Occurrences();
  readonly reader: SheetRows;
  private sample: SheetRow[] = [];

  constructor(
    workbook: Workbook,
    readonly sheet: Sheet,
    private readonly chosen: SheetChoices,
  ) {
    this.reader = new SheetRows(workbook, sheet);
  }

  /** The sheet's row at which the data starts. */
  get start(): number {
    return (this.layout?.skipLines ?? 0) + Number(this.layout?.header ?? 0);
  }

  get end(): number {
    return this.last ? this.last.index + 1 : this.start;
  }

  async run(work: TaskContext): Promise<this> {
    const { reader } = this;
    try {
      while (!reader.final) {
        await reader.more();
        for (const row of reader.rows.splice(0)) this.add(row);
        await yieldToEventLoop(work);
        work.onProgress?.(reader.done);
      }
    } finally {
      reader.stop();
    }
    if (!this.layout && this.sample.length > 0) this.settleLayout();
    return this;
  }

  private add(row: SheetRow): void {
    this.width = Math.max(this.width, row.cells.length);
    if (this.width * (row.index + 1) > LIMITS.sheetCells) {
      const corner = `${columnLetters(this.width - 1)}${row.index + 1}`;
      throw new Unreadable(
        `the sheet "${this.sheet.name}" reaches ${corner}, which is more than ${formatCount(LIMITS.sheetCells)} cells`,
      );
    }
    if (this.layout) this.observe(row);
    else if (row.index >= (this.chosen.skipLines ?? 0) && this.sample.push(row) === SAMPLE_ROWS) this.settleLayout();
  }

  private settleLayout(): void {
    this.layout = findLayout(this.sample, this.chosen);
    for (const row of this.sample) {
      if (row.index >= this.start) this.observe(row);
      else if (row.index === this.layout.skipLines) this.header = row;
      else this.title ??= String(filledCells(row)[0]?.value);
    }
    this.sample = [];
  }

  private observe(row: SheetRow): void {
    if (row.index > this.end) this.gaps.push([this.end, row.index]);
    this.last = row;
    const number = (): string => formatCount(row.index + 1);
    if (row.hidden) this.hiddenRows.add(number);
    const names = this.header?.cells;
    if (names && names.length > 1 && names.every((cell, at) => cell?.value === row.cells[at]?.value))
      this.repeatedHeaders.add(number);
    row.cells.forEach((cell, column) => {
      this.columns[column] ??= new ColumnContents();
      this.columns[column].add(cell as SheetCell);
      if (cell?.kind === "error" || cell?.kind === "int") this.noteCell(cell, row.index, column);
    });
  }

  private noteCell(cell: SheetCell & { kind: "error" | "int" }, row: number, column: number): void {
    const where = (): string => `${cell.value} in ${columnLetters(column)}${row + 1}`;
    if (cell.kind === "error") this.errors.add(where);
    else if (cell.padded) this.padded.add(where);
    else if (cell.value >= SIXTEEN_DIGITS && Number(Number(cell.value).toPrecision(15)) === Number(cell.value))
      this.rounded.add(where);
  }
}
