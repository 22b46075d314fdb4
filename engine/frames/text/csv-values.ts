import { listed } from "../../forecast/words";
import type { CsvDialect } from "../../schema/frame-schema";
import { type InferredType, inferType, isMissingWord } from "../cells/text-types";
import type { GridColumn, Notice } from "../frame";
import type { Cells } from "./csv-header";

/** How a column's numbers with a comma are shown: as stored, with a point, or also without their grouping marks. */
export type CommaRule = "keep" | "point" | "ungroup";

const COMMA_NUMBER = /^ *[+-]?(\d+|[1-9]\d{0,2}([. \u00a0\u202f]\d{3})+)(,\d+)?([eE][+-]?\d+)? *$/;
/** A thousand and something in one country, and one and a bit in another. */
const TWO_WAYS = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;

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

/** The number with a point, or undefined where the text needs no change or is no number. */
export function withPoint(text: string, rule: CommaRule): string | undefined {
  const changes = rule !== "keep" && (text.includes(",") || (rule === "ungroup" && /\d[.\s]\d/.test(text)));
  return changes && COMMA_NUMBER.test(text) ? text.replace(/(?<=\d)[.\s](?=\d)/g, "").replace(",", ".") : undefined;
}

function isAmbiguousDate(text: string): boolean {
  const [first = 0, second = 0] = text.split(/[/.-]/).map(Number);
  return first <= 12 && second <= 12;
}

export interface Values {
  decimal: CsvDialect["decimal"];
  columns: { rule: CommaRule; kind: GridColumn["kind"] }[];
  notices: Notice[];
}

/** What the first rows say of each column's values. */
export function judgeValues(
  names: readonly string[],
  rows: readonly Cells[],
  delimiter: string,
  chosen: CsvDialect["decimal"] | undefined,
): Values {
  const columns = names.map((name, column) => {
    const cells = rows.map((row) => row[column]?.trim() ?? "").filter((cell) => !isMissingWord(cell));
    const numbers = cells.filter((cell) => COMMA_NUMBER.test(cell));
    const numeric = numbers.length >= 0.8 * cells.length;
    const commas = numeric ? numbers.filter((cell) => cell.includes(",")) : [];
    return {
      name: `"${name}"`,
      cells,
      numeric,
      commas,
      dotted: numeric ? numbers.find((cell) => TWO_WAYS.test(cell)) : undefined,
    };
  });
  const withCommas = columns.filter(({ commas }) => commas.length > 0);
  const certain = withCommas.some(({ commas }) => commas.some((cell) => !TWO_WAYS.test(cell)));
  const likely = delimiter === ";" ? withCommas.length > 0 : delimiter !== "," && certain;
  const decimal = chosen ?? (likely ? "," : ".");

  const notices: Notice[] = [];
  const unsure = certain
    ? columns.filter(({ commas, dotted }) => decimal === "," && commas.length === 0 && dotted)
    : withCommas;
  if (chosen === undefined && unsure[0]) {
    const example = unsure[0].commas[0] ?? unsure[0].dotted ?? "";
    const taken =
      !certain && decimal === "," ? `It is shown as ${withPoint(example, "point")}` : "It is shown as stored";
    const message = `In ${listed(unsure.map(({ name }) => name))}, ${example} could hold a decimal mark or a thousands mark. ${taken}; choose the decimal mark to settle it.`;
    notices.push({ code: "ambiguous-number", severity: "warning", message });
  }
  const dates = columns.filter(
    ({ cells }) =>
      cells.length > 0 &&
      cells.every((cell) => /^\d\d?[/.-]\d\d?[/.-](\d\d){1,2}( |$)/.test(cell) && isAmbiguousDate(cell)),
  );
  if (dates[0]) {
    const message =
      `In ${listed(dates.map(({ name }) => name))}, ${dates[0].cells[0]} could be day first or month first. Such dates are shown as ` +
      "stored, and sort as text unless another row settles the order.";
    notices.push({ code: "ambiguous-date", severity: "warning", message });
  }
  return {
    decimal,
    notices,
    columns: columns.map(({ cells, numeric, commas }) => {
      const rule = decimal === "." || !numeric ? "keep" : commas.length > 0 || chosen ? "ungroup" : "point";
      const type = inferType(rule === "keep" ? cells : cells.map((cell) => withPoint(cell, rule) ?? cell));
      return { rule, kind: type ? GRID_KINDS[type] : "text" };
    }),
  };
}
