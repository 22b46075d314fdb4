import type { Notice } from "../../frames/frame";
import type { ExcelSchema, SheetChoices } from "../../schema/frame-schema";
import { columnLetters } from "../../schema/sheet-address";
import { counted, formatCount, listed } from "../../values/words";
import { inQuotes } from "../text/quote";
import { filledCells } from "./layout";
import type { SheetScan } from "./scan";

/** What a reader of the grid could not tell about the sheet. */

const MOST_SHEET_LINKS = 5;
const TOTAL =
  /^\s*((grand |sub)?totals?|totale|totaal|sum|summe|gesamt(ergebnis)?|итого|合計|合计|总计)(?![\p{L}\d])/iu;

type Found = Notice | false | undefined;

const info = (code: string, message: string): Notice => ({ code, severity: "info", message });
const warning = (code: string, message: string): Notice => ({ code, severity: "warning", message });

function otherSheets({ sheets, sheet }: ExcelSchema): Found {
  const others = sheets.filter(({ name }) => name !== sheet.name);
  if (others.length === 0) return false;
  const names = others.map(({ name, hidden }) => `"${name}"${hidden ? " (hidden)" : ""}`);
  const notFirst = sheets[0]?.name === sheet.name ? "" : " Without sheet_name, pd.read_excel reads the first.";
  return {
    ...info(
      "other-sheets",
      `This is the sheet "${sheet.name}". The workbook also has ${listed(names, 10)}.${notFirst}`,
    ),
    alternatives: others
      .slice(0, MOST_SHEET_LINKS)
      .map(({ name }) => ({ label: name, options: { dialect: { sheet: name } } })),
  };
}

function layoutNotices(scan: SheetScan, { sheet }: ExcelSchema, chosen: SheetChoices): Found[] {
  const { title, layout, gaps, last, repeatedHeaders } = scan;
  const above = `${counted(sheet.skipLines, "row")} above the table`;
  const label = last && filledCells(last)[0]?.value;
  const emptyRows = gaps.reduce((sum, [start, end]) => sum + end - start, 0);
  return [
    chosen.skipLines === undefined &&
      sheet.skipLines > 0 &&
      info(
        "title-skipped",
        title === undefined
          ? `Left out as empty: ${above}.`
          : `Left out as a title: ${above}, starting ${inQuotes(title)}.`,
      ),
    layout?.verdict === "values" &&
      info("header-guessed", "The first row looks like data, so it was not taken for a header."),
    (layout?.verdict === "numbered" || layout?.verdict === "doubtful") &&
      info("header-guessed", "The first row was taken for a header, though some of its cells look like values."),
    gaps[0] &&
      info(
        "empty-rows",
        `The table has ${counted(emptyRows, "empty row")}, from row ${formatCount(gaps[0][0] + 1)} of the sheet, ` +
          `${sheet.leftOutRows ? "left out here" : "kept as in pandas"}. What follows may be notes or another table.`,
      ),
    repeatedHeaders.count > 0 &&
      warning("header-repeated", `Row ${repeatedHeaders.first} of the sheet repeats the header, and is read as data.`),
    typeof label === "string" &&
      TOTAL.test(label) &&
      info("total-row", `The last row starts with ${inQuotes(label)}. It may be a total, and is read as data.`),
  ];
}

function hiddenNotices({ hiddenRows, reader }: SheetScan, { sheet, columns }: ExcelSchema): Found[] {
  const hiddenColumns = columns
    .map((_, place) => sheet.firstColumn + place)
    .filter((column) => reader.hiddenColumns.some(([first, last]) => column >= first && column <= last));
  const hidden = [
    ...(hiddenRows.count > 0 ? [`${counted(hiddenRows.count, "row")} (from row ${hiddenRows.first})`] : []),
    ...(hiddenColumns.length > 0
      ? [`${counted(hiddenColumns.length, "column")} (${listed(hiddenColumns.map(columnLetters))})`]
      : []),
  ];
  const merged = reader.merged.filter((range) => Number(/\d+$/.exec(range)?.[0]) > sheet.skipLines);
  return [
    hidden.length > 0 &&
      info("hidden-cells", `Excel hides ${listed(hidden)}. Hidden cells are read like the others, as in pandas.`),
    merged.length > 0 &&
      warning(
        "merged-cells",
        `The table has merged cells: ${listed(merged)}. Only the first cell of each has the value, as in pandas.`,
      ),
  ];
}

function cellNotices(scan: SheetScan, { columns, sheet }: ExcelSchema): Found[] {
  const { errors, padded, rounded, reader } = scan;
  const asText = columns.filter((_, place) => scan.columns[sheet.firstColumn + place]?.isTypedAsText());
  const { uncalculated } = reader;
  const mixed = columns.filter(({ classColumns }) => classColumns);
  return [
    uncalculated.count > 0 && {
      ...warning(
        "formulas-not-calculated",
        `No result is saved for ${counted(uncalculated.count, "formula")}, such as ${uncalculated.first}. Those cells ` +
          "are empty here and in pandas. Open the workbook in Excel and save it.",
      ),
      unsettled: true,
    },
    errors.count > 0 &&
      warning(
        "error-cells",
        `The table has ${counted(errors.count, "error cell")}, such as ${errors.first}. Errors are null here and NaN in pandas.`,
      ),
    padded.count > 0 &&
      warning(
        "zeros-in-format",
        `Excel pads numbers such as ${padded.first} with leading zeros. The zeros are only a format, so they are ` +
          "missing here and in pandas.",
      ),
    rounded.count > 0 &&
      warning(
        "digits-rounded",
        `Excel keeps 15 digits of a number, so ${rounded.first} may have lost its last digits when it was entered.`,
      ),
    asText.length > 0 &&
      info(
        "stored-as-text",
        `The numbers or dates in ${listed(asText.map(({ name }) => `"${name}"`))} are stored as text, so they sort and are exported as text.`,
      ),
    mixed.length > 0 &&
      info(
        "mixed-values",
        `No one type fits the cells of ${listed(mixed.map(({ name }) => `"${name}"`))}, so they are shown as text.`,
      ),
  ];
}

export function sheetNotices(scan: SheetScan, schema: ExcelSchema, chosen: SheetChoices): Notice[] {
  return [
    otherSheets(schema),
    ...layoutNotices(scan, schema, chosen),
    ...cellNotices(scan, schema),
    ...hiddenNotices(scan, schema),
  ].flatMap((notice) => notice || []);
}
