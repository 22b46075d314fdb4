import { ARROW_DOUBLE, ARROW_INT64, ARROW_STRING, type ArrowType } from "../../schema/arrow-type";
import type { CellClass, ExcelColumn } from "../../schema/frame-schema";
import { formatFloat } from "../../values/binary-numbers";
import { inferType } from "../../values/text-types";
import type { Slot } from "../parquet/writer";
import { type SheetCell, textOfCell } from "./cells";

const DAY = 86_400_000;
const SAMPLE_CELLS = 100;

/** What one column of a sheet holds. */
export class ColumnContents {
  readonly classes = new Set<CellClass>();
  /** Its first cells as text, which decide how a column of mixed types is aligned. */
  readonly sample: string[] = [];
  values = 0;
  errors = 0;
  private unrecognizedDates = 0;
  private escapes = false;
  private showsTime = false;
  private fitsInt64 = true;
  private fitsDouble = true;

  add(cell: SheetCell): void {
    if (cell.kind === "error") return void this.errors++;
    this.values++;
    this.classes.add(cell.kind);
    if (this.sample.length < SAMPLE_CELLS) this.sample.push(textOfCell(cell));
    if (cell.kind === "str") this.escapes ||= cell.stored !== undefined;
    else if (typeof cell.value === "bigint") {
      this.fitsInt64 &&= BigInt.asIntN(64, cell.value) === cell.value;
      this.fitsDouble &&= BigInt(Number(cell.value)) === cell.value;
    } else if ("unrecognized" in cell || "showsTime" in cell) {
      this.showsTime ||= cell.showsTime === true;
      if (cell.unrecognized) this.unrecognizedDates++;
    }
  }

  /** The one type that keeps every value, or undefined if there is none. */
  commonType(): ArrowType | undefined {
    switch ([...this.classes].sort().join()) {
      case "":
      case "str":
        return ARROW_STRING;
      case "bool":
        return { kind: "bool" };
      case "int":
        return this.fitsInt64 ? ARROW_INT64 : this.fitsDouble ? ARROW_DOUBLE : undefined;
      case "float":
      case "float,int":
        return this.fitsDouble ? ARROW_DOUBLE : undefined;
      case "date":
      case "datetime":
        return this.showsTime ? { kind: "timestamp", unit: "us", zone: null } : { kind: "date", bits: 32 };
      case "time":
        return { kind: "time", unit: "us" };
      case "timedelta":
        return { kind: "duration", unit: "us" };
      default:
        return undefined;
    }
  }

  looksNumeric(): boolean {
    return /integer|double/i.test(inferType(this.sample) ?? "");
  }

  /** Whether it is all text that stands for numbers or dates. Codes such as 00501 are meant to be text. */
  isTypedAsText(): boolean {
    const type = [...this.classes].join() === "str" ? inferType(this.sample) : undefined;
    return type !== undefined && !["code", "longInteger", "boolean"].includes(type);
  }

  describe(name: string): ExcelColumn {
    return {
      name,
      type: this.commonType() ?? ARROW_STRING,
      nullable: true,
      classes: [...this.classes],
      ...(this.errors > 0 && { hasErrors: true }),
      ...(this.escapes && { hasEscapes: true }),
      ...(this.unrecognizedDates > 0 && { unrecognizedDates: this.unrecognizedDates === this.values ? "all" : "some" }),
    };
  }
}

/** What Python's `str` gives for a header cell, which is the column's name in Spark. */
function labelOf(cell: SheetCell): string {
  if (cell.kind === "bool") return cell.value ? "True" : "False";
  if (cell.kind === "float") return formatFloat(cell.value);
  if (cell.kind === "datetime") return textOfCell({ ...cell, showsTime: true }).replace("T", " ");
  return cell.kind === "error" ? "nan" : textOfCell(cell);
}

/** Names columns as pandas does: `Unnamed: 2` under an empty cell, and `.1`, `.2` and so on after duplicates. */
export function columnNames(header: readonly (SheetCell | undefined)[] | undefined, width: number): string[] {
  if (header === undefined) return Array.from({ length: width }, (_, column) => String(column));
  const labels = Array.from({ length: width }, (_, column) => {
    const cell = header[column];
    return cell ? labelOf(cell) : `Unnamed: ${column}`;
  });
  const [stored, taken, copies] = [new Set(labels), new Set<string>(), new Map<string, number>()];
  return labels.map((label) => {
    let name = label;
    while (taken.has(name) || (name !== label && stored.has(name))) {
      copies.set(label, (copies.get(label) ?? 0) + 1);
      name = `${label}.${copies.get(label)}`;
    }
    taken.add(name);
    return name;
  });
}

/** Writes a cell to a column whose type fits it. An error is null, as in pandas. */
export function writeCell(slot: Slot, cell: SheetCell | undefined): void {
  const { shape } = slot;
  if (cell === undefined || cell.kind === "error") slot.null(0);
  else if (shape.kind === "text") slot.bytes(0, Buffer.from(textOfCell(cell)));
  else if (shape.kind === "bool") slot.value(0).byte(Number(cell.value));
  else if (shape.kind === "clock" && shape.shows === "date") slot.value(0).int32(Number(cell.value) / DAY);
  else {
    const sink = slot.value(0);
    const at = sink.claim(8);
    if (shape.kind === "float") sink.bytes.writeDoubleLE(Number(cell.value), at);
    else sink.bytes.writeBigInt64LE(BigInt(cell.value) * (shape.kind === "clock" ? 1000n : 1n), at);
  }
}
