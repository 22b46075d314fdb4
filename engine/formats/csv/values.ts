import type { GridColumn, Notice } from "../../frames/frame";
import type { CsvDialect } from "../../schema/frame-schema";
import { trimCell } from "../../values/text-patterns";
import { type InferredType, inferType, isMissingWord } from "../../values/text-types";
import { listed } from "../../values/words";
import { DecimalMark } from "./decimals";
import type { Cells } from "./header";

const GRID_KINDS: Record<InferredType, GridColumn["kind"]> = {
  integer: "number",
  longInteger: "number",
  code: "text",
  double: "number",
  grouped: "number",
  boolean: "boolean",
  date: "time",
  wallTime: "time",
  instant: "time",
  localDate: "time",
  namedMonth: "time",
};

function isAmbiguousDate(text: string): boolean {
  const [, first, second] = /^(\d\d?)[/.-](\d\d?)[/.-](?:\d\d){1,2}(?: |$)/.exec(text) ?? [];
  return Number(first) <= 12 && Number(second) <= 12;
}

function dateNotices(names: readonly string[], samples: readonly string[][]): Notice[] {
  const columns = samples.flatMap((cells, column) => (cells.length > 0 && cells.every(isAmbiguousDate) ? column : []));
  if (columns[0] === undefined) return [];
  const message =
    `In ${listed(columns.map((column) => `"${names[column]}"`))}, ${samples[columns[0]]?.[0]} could be day first or ` +
    "month first. Such dates are shown as stored, and sort as text unless another row settles the order.";
  return [{ code: "ambiguous-date", severity: "warning", message }];
}

export interface SampledValues {
  decimal: DecimalMark;
  kinds: GridColumn["kind"][];
  notices(): Notice[];
}

/** What the first rows say of each column's values. */
export function judgeValues(
  names: readonly string[],
  rows: readonly Cells[],
  delimiter: string,
  chosen: Pick<Partial<CsvDialect>, "decimal" | "pointsGroup">,
): SampledValues {
  const samples = names.map((_, column) =>
    rows.map((row) => trimCell(row[column] ?? "")).filter((cell) => !isMissingWord(cell)),
  );
  const decimal = new DecimalMark(samples, delimiter, chosen);
  const kinds = samples.map((cells, column) => {
    const type = inferType(cells.map((cell) => decimal.withDecimalPoint(column, cell) ?? cell));
    return type ? GRID_KINDS[type] : "text";
  });
  const dates = dateNotices(names, samples);
  return { decimal, kinds, notices: () => [...decimal.notices(names), ...dates] };
}
