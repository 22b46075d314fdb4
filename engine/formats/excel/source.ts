import { InputError } from "../../errors";
import type { OpenOptions } from "../../frames/frame";
import type { CellClass, ExcelColumn, ExcelSchema, SheetChoices } from "../../schema/frame-schema";
import { Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { gridKind, TEXT, UNTYPED_TEXT } from "../../values/shape";
import { shapeOfArrow } from "../../values/shape-of";
import { listed } from "../../values/words";
import type { Opening } from "../format";
import type { Slot } from "../parquet/writer";
import type { Source, SourceColumn } from "../source";
import { type RecordStream, TextPieces } from "../text/pieces";
import { ColumnContents, columnNames, writeCell } from "./columns";
import { firstColumn } from "./layout";
import { sheetNotices } from "./notices";
import { SheetScan } from "./scan";
import { SheetRows } from "./sheet-rows";
import { openWorkbook, type Sheet, type Workbook } from "./workbook";

/** A name wins over a position, which counts from 0 as `sheet_name` does. */
function chosenSheet({ sheets }: Workbook, wanted: string | number): Sheet {
  const position = /^\d+$/.test(String(wanted)) ? Number(wanted) : -1;
  const sheet = sheets.find(({ name }) => name === wanted) ?? sheets[position];
  if (sheet) return sheet;
  const names = sheets.map(({ name }) => `"${name}"`);
  throw new Unreadable(`it has no sheet ${JSON.stringify(wanted)}, only ${listed(names, 20)}`);
}

/** Scans the chosen sheet, or else the first that has cells, visible ones before hidden ones. */
async function scanSheet(workbook: Workbook, chosen: SheetChoices, work: TaskContext): Promise<SheetScan> {
  const { sheet: wanted, skipLines = 0 } = chosen;
  if (!Number.isSafeInteger(skipLines) || skipLines < 0)
    throw new InputError("The rows to skip must be a whole number, 0 or more.");
  const candidates =
    wanted === undefined
      ? workbook.sheets.toSorted((a, b) => Number(a.hidden) - Number(b.hidden))
      : [chosenSheet(workbook, wanted)];
  for (const sheet of candidates) {
    const scan = await new SheetScan(workbook, sheet, chosen).run(work);
    if (scan.layout) return scan;
    if (scan.width > 0) throw new Unreadable(`the sheet "${sheet.name}" has no rows after those that are skipped`);
    if (scan.reader.uncalculated.count > 0)
      throw new Unreadable(`the sheet "${sheet.name}" has only formulas with no saved result. Save it in Excel`);
  }
  throw new Unreadable(
    candidates.length > 1 ? "all its sheets are empty" : `the sheet "${candidates[0]?.name}" is empty`,
  );
}

function schemaOf(file: SourceFile, workbook: Workbook, scan: SheetScan, options: OpenOptions): ExcelSchema {
  const { header, layout, width } = scan;
  const used = [
    ...Object.keys(scan.columns).map(Number),
    ...(header ? [firstColumn(header), header.cells.length - 1] : []),
  ];
  const [first, end] = options.dialect?.allColumns ? [0, width] : [Math.min(...used), Math.max(...used) + 1];
  const names = columnNames(layout?.header ? (header?.cells ?? []) : undefined, end).slice(first);
  let nextHidden = names.length;
  const columns = names.map((name, place): ExcelColumn => {
    const contents = scan.columns[first + place] ?? new ColumnContents();
    const column = contents.describe(name);
    if (contents.commonType()) return column;
    return { ...column, classColumns: Object.fromEntries(column.classes.map((each) => [each, nextHidden++])) };
  });
  const hasTextLabels =
    layout?.header === true && (header?.cells ?? []).every((cell) => cell?.kind === "str" && !cell.stored);
  return {
    origin: "excel",
    path: file.path,
    bytes: file.size,
    columns,
    sheets: workbook.sheets.map(({ name, hidden }) => ({ name, hidden })),
    sheet: {
      name: scan.sheet.name,
      skipLines: layout?.skipLines ?? 0,
      header: layout?.header ?? false,
      firstColumn: first,
      width,
      hasTextLabels,
      ...(options.emptyRows === "skip" && scan.gaps.length > 0 && { leftOutRows: scan.gaps }),
    },
    ...(workbook.from1904 && { from1904: true }),
    ...(workbook.unusualLayout && { needsEngine: true }),
    ...(workbook.strict && { strict: true }),
  };
}

/** The second reading of a sheet, which writes its rows to pieces. */
class SheetStream implements RecordStream {
  private next: number;

  constructor(
    readonly file: SourceFile,
    private readonly reader: SheetRows,
    private readonly schema: ExcelSchema,
    start: number,
  ) {
    this.next = start;
  }

  get done(): number {
    return this.reader.done;
  }

  get consumed(): number {
    return this.reader.bytesRead;
  }

  get final(): boolean {
    return this.reader.final;
  }

  get bytes(): { length: number } {
    return this.reader.rows;
  }

  more(): Promise<void> {
    return this.reader.more();
  }

  close(): void {
    this.reader.stop();
  }

  write(slots: readonly Slot[], most: number): number {
    const { rows } = this.reader;
    const { columns, sheet } = this.schema;
    let [written, taken] = [0, 0];
    for (let row = rows[0]; row && written < most; row = rows[taken]) {
      if (sheet.leftOutRows) this.next = Math.max(this.next, row.index);
      if (row.index <= this.next) taken++;
      if (row.index < this.next) continue;
      const cells = row.index === this.next ? row.cells : [];
      for (const [place, { classColumns }] of columns.entries()) {
        const cell = cells[sheet.firstColumn + place];
        writeCell(slots[place] as Slot, cell);
        for (const kind in classColumns)
          writeCell(slots[classColumns[kind as CellClass] ?? -1] as Slot, cell?.kind === kind ? cell : undefined);
      }
      this.next++;
      written++;
    }
    rows.splice(0, taken);
    return written;
  }
}

export async function openSheet(file: SourceFile, { options, scratch, work }: Opening): Promise<Source> {
  const chosen = options.dialect ?? {};
  const workbook = await openWorkbook(file, work);
  const scan = await scanSheet(workbook, chosen, work);
  const schema = schemaOf(file, workbook, scan, options);
  const columns = schema.columns.map(({ name, type, classColumns }, place): SourceColumn => {
    const shape = classColumns ? UNTYPED_TEXT : shapeOfArrow(type);
    const isNumeric = classColumns && scan.columns[schema.sheet.firstColumn + place]?.looksNumeric();
    return { name, shape, kind: isNumeric ? "number" : gridKind(shape) };
  });
  const hidden = schema.columns.flatMap(({ classColumns = {} }) => Object.keys(classColumns).map(() => TEXT));
  const stream = new SheetStream(file, new SheetRows(workbook, scan.sheet), schema, scan.start);
  const shapes = [...columns.map(({ shape }) => shape), ...hidden];
  const pieces = new TextPieces(stream, shapes, scratch, (slots, most) => stream.write(slots, most));
  const leftOut = schema.sheet.leftOutRows?.reduce((sum, [start, end]) => sum + end - start, 0) ?? 0;
  const rows = scan.end - scan.start - leftOut;
  const notices = sheetNotices(scan, schema, chosen);
  return {
    schema,
    columns,
    hidden,
    readsInPlace: [],
    rows: () => rows,
    parts: (end, partsWork) => pieces.parts(end, partsWork),
    notices: () => notices,
    partitions: (partitionsWork) => pieces.partitions(partitionsWork),
    close: () => pieces.close(),
  };
}
