import type { Notice } from "../../frames/frame";
import type { CsvColumn, CsvDialect } from "../../schema/frame-schema";
import { listed } from "../../values/words";

/** How a column's numbers with a comma are shown: as stored, with a point, or also without their grouping marks. */
export type CommaRule = "keep" | "point" | "ungroup";

const COMMA_NUMBER = /^ *[+-]?(\d+|[1-9]\d{0,2}([. \u00a0\u202f]\d{3})+)(,\d+)?([eE][+-]?\d+)? *$/;
/** A number such as 1,234, whose mark may separate thousands or decimals. */
const TWO_WAYS = /^ *[+-]?[1-9]\d{0,2}[.,]\d{3} *$/;
const WITH_POINT = /^[+-]?\d*\.\d+$/;
const COMMAS_BETWEEN_THOUSANDS = /^[+-]?[1-9]\d{0,2}((,\d{3}){2,}|(,\d{3})+\.\d+)$/;
const DIGITS_AND_MARKS = /^ *[+-]?\d+([.\s]\d+)+[.,]?\d* *$/;
const LIST_OF_NUMBERS = /^\d+(,\d+){2,}$/;

function seemsNumeric(cells: readonly string[]): boolean {
  const numbers = cells.filter((cell) => COMMA_NUMBER.test(cell)).length;
  return (
    numbers >= 0.8 * cells.length &&
    !cells.some((cell) => COMMAS_BETWEEN_THOUSANDS.test(cell) || LIST_OF_NUMBERS.test(cell))
  );
}

function withPoint(number: string): string {
  return number.replace(/(?<=\d)[.\s](?=\d)/g, "").replace(",", ".");
}

/** Records in a column how one of its cells is stored, so that code which reads the file can treat it alike. */
export function noteMarks(column: CsvColumn, text: string, changed: boolean): void {
  if (!changed) {
    column.keepsMarks ||= DIGITS_AND_MARKS.test(text);
    return;
  }
  column.onlyPoints = (column.onlyPoints || !column.decimalComma) && WITH_POINT.test(text.trim());
  column.decimalComma = true;
  const mark = /\d([.\s])\d/.exec(text)?.[1];
  if (mark !== undefined && !column.thousands?.includes(mark)) column.thousands = (column.thousands ?? "") + mark;
}

/** Finds a file's decimal mark, and shows its numbers with a point. Where the first rows have no fraction, a later one decides. */
export class DecimalMark {
  readonly rules: readonly CommaRule[];
  mark: CsvDialect["decimal"];
  private readonly chosen: CsvDialect["decimal"] | undefined;
  /** Whether some comma can only be a decimal mark. */
  private certain: boolean;
  /** For each column, its first number that could be read two ways. */
  private readonly doubts = new Map<number, string>();

  /** `samples` has each column's first cells, trimmed, without the missing ones. */
  constructor(
    samples: readonly (readonly string[])[],
    delimiter: string,
    { decimal, pointsGroup }: Pick<Partial<CsvDialect>, "decimal" | "pointsGroup">,
  ) {
    const chosen = decimal ?? (pointsGroup ? "," : undefined);
    this.chosen = chosen;
    const commas = samples.map((cells) =>
      seemsNumeric(cells) ? cells.filter((cell) => cell.includes(",") && COMMA_NUMBER.test(cell)) : undefined,
    );
    const anyComma = commas.some((cells) => cells?.length);
    this.certain = commas.some((cells) => cells?.some((cell) => !TWO_WAYS.test(cell)));
    this.mark = chosen ?? ((delimiter === ";" ? anyComma : delimiter !== "," && this.certain) ? "," : ".");
    const provesPoint = (cell: string): boolean =>
      COMMAS_BETWEEN_THOUSANDS.test(cell) || (WITH_POINT.test(cell) && !TWO_WAYS.test(cell));
    const open = chosen === undefined && delimiter === ";" && !samples.some((cells) => cells.some(provesPoint));
    this.rules = commas.map((cells) => {
      if (cells === undefined || (this.mark === "." && !open)) return "keep";
      return cells.length > 0 || (chosen && pointsGroup !== false) ? "ungroup" : "point";
    });
    for (const [column, cells] of commas.entries()) if (cells?.[0] && !this.certain) this.doubts.set(column, cells[0]);
  }

  /** The number with a point, or undefined where the text needs no change or is no number. */
  withDecimalPoint(column: number, text: string): string | undefined {
    const rule = this.rules[column];
    if (rule === "keep" || !COMMA_NUMBER.test(text)) return undefined;
    const hasComma = text.includes(",");
    if (rule === "point" && TWO_WAYS.test(text) && !(hasComma && this.certain) && !this.doubts.has(column))
      this.doubts.set(column, text.trim());
    if (hasComma) this.mark = ",";
    if (hasComma && !this.certain) this.certain = !TWO_WAYS.test(text);
    return hasComma || (rule === "ungroup" && /\d[.\s]\d/.test(text)) ? withPoint(text) : undefined;
  }

  notices(names: readonly string[]): Notice[] {
    const doubts = [...this.doubts].filter(([, cell]) => !(this.certain && this.mark === "," && cell.includes(",")));
    const example = doubts[0]?.[1];
    if (this.chosen !== undefined || example === undefined) return [];
    const hasComma = example.includes(",");
    const [asFraction, asThousands] = [example.replace(",", "."), example.replace(/[.,]/, "")];
    const shown = hasComma && this.mark === "." ? "it is stored" : asFraction;
    const message =
      `In ${listed(doubts.map(([column]) => `"${names[column]}"`))}, ${example} could mean ${asFraction} or ` +
      `${asThousands}. It is shown as ${shown}. Choose the decimal mark or the thousands mark.`;
    const fraction: Partial<CsvDialect> = hasComma ? { decimal: "," } : { decimal: this.mark, pointsGroup: false };
    const thousands: Partial<CsvDialect> = hasComma ? { decimal: "." } : { decimal: ",", pointsGroup: true };
    const alternatives = [
      { label: `Read it as ${asFraction}`, options: { dialect: fraction } },
      { label: `Read it as ${asThousands}`, options: { dialect: thousands } },
    ];
    return [{ code: "ambiguous-number", severity: "warning", message, alternatives, unsettled: true }];
  }
}
