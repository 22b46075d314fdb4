import type { Callbacks } from "../../frames/query/callbacks";
import type { Value } from "../../frames/query/shape-sql";
import { quoteText } from "../../frames/query/sql";
import { jsonObject, jsonOf, textOf } from "../../frames/query/text";
import { castTo } from "../cast";
import type { Plan } from "../plan";
import { asSpreadsheetText, isFormula } from "../spreadsheet";
import { copyTo, type FileWriter } from "./writer";

export interface TextOptions {
  delimiter: string;
  gzip: boolean;
}

/** Excel takes a file without this mark for the machine's own code page. */
const BYTE_ORDER_MARK = "\ufeff";

/** RFC 4180. Empty text is quoted to tell it from null, and any usual delimiter so that no reader guesses another. */
function csvCell(text: string): string {
  const needsQuotes = `regexp_matches(${text}, '["\\r\\n,;|\\t]|^[ ''#\\x{feff}]| $|^$')`;
  return `CASE WHEN ${needsQuotes} THEN '"' || replace(${text}, '"', '""') || '"' ELSE ${text} END`;
}

function csvLines(plan: Plan, values: readonly Value[], delimiter: string, callbacks: Callbacks): [string, string] {
  const forSpreadsheet = plan.target === "spreadsheet";
  const line = (cells: readonly string[]): string => {
    // A blank line would be no row.
    const filled = cells.map((cell) => `coalesce(${cell}, '${cells.length === 1 ? '""' : ""}')`);
    const joined = `concat_ws(${quoteText(delimiter)}, ${filled.join(", ")})`;
    return forSpreadsheet ? `${joined} || chr(13)` : joined;
  };
  const cells = values.map((value) => {
    const text = textOf(value, callbacks);
    const guarded = forSpreadsheet ? `CASE WHEN ${isFormula(text)} THEN '''' || ${text} ELSE ${text} END` : text;
    return ["text", "json", "list", "map", "struct"].includes(value.shape.kind) ? csvCell(guarded) : guarded;
  });
  const names = plan.columns.map(({ name }) => csvCell(quoteText(forSpreadsheet ? asSpreadsheetText(name) : name)));
  return [`${quoteText(forSpreadsheet ? BYTE_ORDER_MARK : "")} || ${line(names)}`, line(cells)];
}

/** CSV and JSON Lines, with each value spelled as the grid shows it. DuckDB is given whole lines to write. */
export function textWriter(plan: Plan, { delimiter, gzip }: TextOptions, callbacks: Callbacks): FileWriter {
  const forSpark = plan.target === "spark";
  const values = plan.columns.map(({ value, type }) =>
    castTo(value, type, { callbacks, distinctKeys: forSpark, clocksAsHeld: !forSpark }),
  );
  const [header, line] =
    plan.format === "csv"
      ? csvLines(plan, values, delimiter, callbacks)
      : [undefined, jsonObject(values.map((value, at) => [plan.columns[at]?.name ?? "", jsonOf(value, callbacks)]))];
  const options = `FORMAT csv, HEADER false, QUOTE '', ESCAPE '', COMPRESSION ${gzip ? "gzip" : "none"}`;
  const query = (relation: string): string =>
    `${header === undefined ? "" : `SELECT ${header} UNION ALL `}SELECT ${line} FROM ${relation}`;
  return (table, range, path, work) => copyTo({ table, range, path, plan }, query, options, work);
}
