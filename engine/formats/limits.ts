import { Unreadable } from "../storage/read-errors";
import type { Shape } from "../values/shape";
import { formatCount } from "../values/words";

const MEGABYTE = 2 ** 20;

/** What a source may not exceed. docs/settings.md states these. */
export const LIMITS = {
  columns: 100_000,
  nesting: 64,
  /** Lists and maps inside one another. DuckDB takes twice as long to read a column for each such level. */
  listNesting: 16,
  /** One line or record of a text file. */
  recordBytes: 256 * MEGABYTE,
  /** The names and values of one JSON record, each of which takes 16 bytes while it is parsed. */
  recordValues: 20_000_000,
  footerBytes: 512 * MEGABYTE,
  /** A workbook's shared strings or styles, unpacked. They are kept in memory. */
  workbookPartBytes: 512 * MEGABYTE,
  /** A sheet's rows times its columns, empty cells included. */
  sheetCells: 500_000_000,
  files: 200_000,
};

export const TOO_MANY_COLUMNS = `it has more than ${formatCount(LIMITS.columns)} columns and nested fields`;
export const TOO_DEEP = `its values are nested more than ${LIMITS.nesting} levels deep`;

function listDepth(shape: Shape): number {
  if (shape.kind === "list") return 1 + listDepth(shape.element);
  if (shape.kind === "map") return 1 + Math.max(listDepth(shape.key), listDepth(shape.value));
  return shape.kind === "struct" ? shape.fields.reduce((most, field) => Math.max(most, listDepth(field.shape)), 0) : 0;
}

export function checkListNesting(columns: readonly { name: string; shape: Shape }[]): void {
  for (const { name, shape } of columns) {
    const depth = listDepth(shape);
    if (depth > LIMITS.listNesting)
      throw new Unreadable(
        `"${name}" has lists or maps nested ${depth} levels deep, and the limit is ${LIMITS.listNesting}`,
      );
  }
}

export const RECORD_LIMIT = `${LIMITS.recordBytes / MEGABYTE} MB`;
