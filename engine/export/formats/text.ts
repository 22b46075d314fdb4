import type { Callbacks } from "../../query/callbacks";
import type { SqlValue } from "../../query/shape-sql";
import { quoteText } from "../../query/sql";
import { jsonObject, jsonOf, textOf } from "../../query/text";
import { castTo } from "../cast";
import type { ExportPlan } from "../plan";
import { asSpreadsheetText, isFormula } from "../spreadsheet";
import { computed, copyTo, type FileWriter, plannedValue } from "./writer";

export interface TextOptions {
  delimiter: string;
  gzip: boolean;
}

type Query = (relation: string) => string;

/** Without a byte order mark, Excel reads the file in the machine's code page. */
const BYTE_ORDER_MARK = "\ufeff";

/** RFC 4180. Quotes an empty string, to tell it from null, and any common delimiter, so that readers detect ours. */
function csvCell(text: string): string {
  const needsQuotes = `regexp_matches(${text}, '["\\r\\n,;|\\t]|^[ ''#\\x{feff}]| $|^$')`;
  return `CASE WHEN ${needsQuotes} THEN '"' || replace(${text}, '"', '""') || '"' ELSE ${text} END`;
}

function csvLine(cells: readonly string[], delimiter: string, forSpreadsheet: boolean): string {
  // Readers would skip a blank line.
  const filled = cells.map((cell) => `coalesce(${cell}, '${cells.length === 1 ? '""' : ""}')`);
  return `concat_ws(${quoteText(delimiter)}, ${filled.join(", ")})${forSpreadsheet ? " || chr(13)" : ""}`;
}

function csvQuery(plan: ExportPlan, values: readonly SqlValue[], delimiter: string, callbacks: Callbacks): Query {
  const forSpreadsheet = plan.target === "spreadsheet";
  const cells = values.map(({ sql, shape }) => {
    const guarded = forSpreadsheet ? `CASE WHEN ${isFormula(sql)} THEN '''' || ${sql} ELSE ${sql} END` : sql;
    return ["text", "json", "list", "map", "struct"].includes(shape.kind) ? csvCell(guarded) : guarded;
  });
  const names = plan.columns.map(({ name }) => csvCell(quoteText(forSpreadsheet ? asSpreadsheetText(name) : name)));
  const [header, line] = [names, cells].map((each) => csvLine(each, delimiter, forSpreadsheet));
  const texts = values.map((value) => textOf(value, callbacks));
  const mark = quoteText(forSpreadsheet ? BYTE_ORDER_MARK : "");
  return (relation) => `SELECT ${mark} || ${header} UNION ALL SELECT ${line} FROM ${computed(plan, texts, relation)}`;
}

function jsonQuery({ columns }: ExportPlan, values: readonly SqlValue[], callbacks: Callbacks): Query {
  const line = jsonObject(values.map((value, at) => [columns[at]?.name ?? "", jsonOf(value, callbacks)]));
  return (relation) => `SELECT ${line} FROM ${relation}`;
}

/** Writes CSV and JSON Lines, with values formatted as in the grid. The complete lines are built in SQL. */
export function textWriter(plan: ExportPlan, { delimiter, gzip }: TextOptions, callbacks: Callbacks): FileWriter {
  const forSpark = plan.target === "spark";
  const casting = { callbacks, distinctKeys: forSpark, keepTimeUnits: !forSpark };
  const casts = plan.columns.map((column) => castTo(plannedValue(column), column.type, casting));
  const values = plan.columns.map((column, at) => ({ ...(casts[at] as SqlValue), sql: plannedValue(column).sql }));
  const lines =
    plan.format === "csv" ? csvQuery(plan, values, delimiter, callbacks) : jsonQuery(plan, values, callbacks);
  const query: Query = (relation) =>
    lines(
      computed(
        plan,
        casts.map(({ sql }) => sql),
        relation,
      ),
    );
  const options = `FORMAT csv, HEADER false, QUOTE '', ESCAPE '', COMPRESSION ${gzip ? "gzip" : "none"}`;
  return (table, range, path, work) => copyTo({ table, range, path, plan }, query, options, work);
}
