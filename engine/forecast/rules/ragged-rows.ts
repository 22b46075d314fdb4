import type { LongRows } from "../../schema/frame-schema";
import { calling, type Fix, READ_DIRECTLY } from "../code/fix";
import type { Fact } from "../facts/question";
import type { Direction } from "../report";
import { type Case, defineRule } from "../rule";

const NO_INDEX = { index_col: "False" };

/** The options with which `pd.read_csv` reads rows whose extra fields are all empty. */
export function trailingDelimiterOptions(long: LongRows | undefined): Record<string, string> | undefined {
  if (long === undefined || long.hasValues) return undefined;
  const { headerWidth, firstRowWidth, widest } = long;
  return widest > Math.max(headerWidth, firstRowWidth) ? { ...NO_INDEX, usecols: `range(${headerWidth})` } : NO_INDEX;
}

type Result = Pick<Case, "holds" | "effect" | "message" | "fix">;

function inSpark({ hasValues, headerWidth }: LongRows, columns: number): Result {
  return {
    holds: hasValues,
    message: "Spark drops the extra fields of rows that are longer than the header.",
    // Where most rows are longer, there is nothing to correct.
    fix: columns > headerWidth ? READ_DIRECTLY : { readOptions: { mode: '"FAILFAST"' } },
  };
}

function inPandas(long: LongRows, columns: number): Result {
  const { headerWidth, firstRowWidth, widest, hasValues } = long;
  const keepsRows: Fix = { readOptions: trailingDelimiterOptions(long) };
  const warning: Fix = { readOptions: { ...NO_INDEX, on_bad_lines: '"warn"' } };
  if (widest > Math.max(headerWidth, firstRowWidth)) {
    const message = "pd.read_csv raises an error on a row that is longer than the header.";
    return { holds: true, effect: "fails", message, fix: hasValues ? warning : keepsRows };
  }
  const shift = "so pd.read_csv makes the first column the index and shifts the others to the left";
  if (!hasValues) return { holds: true, message: `Rows end with a delimiter, ${shift}.`, fix: keepsRows };
  if (columns === headerWidth)
    return { holds: true, message: `The first row is longer than the header, ${shift}.`, fix: warning };
  const fix = { ...calling(".reset_index()"), target: null };
  return {
    holds: true,
    message: `Rows have more fields than the header, ${shift}. Spark does not get the index.`,
    fix,
  };
}

export const raggedRows = defineRule(
  {
    code: "ragged-rows",
    title: "Rows have more fields than the header",
    effect: "values",
    about:
      "Spark silently drops the extra fields. `pd.read_csv` raises an error. If the first row has extra fields, as " +
      "with a trailing delimiter or row names, it instead uses the first column as the index and shifts the others.",
    avoid:
      "For a trailing delimiter, read with `index_col=False`. For row names, call `reset_index()`. Otherwise correct " +
      "the file: the suggested code makes the reader fail or warn on each such row.",
  },
  (count: Fact<number> | undefined, long: LongRows | undefined, columns: number, to: Direction) =>
    long && count?.value !== 0
      ? { at: null, rows: count?.exact ? count.value : null, ...(to === "pandas" ? inSpark : inPandas)(long, columns) }
      : null,
);
