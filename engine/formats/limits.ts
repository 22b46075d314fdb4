import { formatCount } from "../values/words";

const MEGABYTE = 2 ** 20;

/** What a source may not exceed. docs/settings.md states these. */
export const LIMITS = {
  columns: 100_000,
  nesting: 64,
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
export const RECORD_LIMIT = `${LIMITS.recordBytes / MEGABYTE} MB`;
