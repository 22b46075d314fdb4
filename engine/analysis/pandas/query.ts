import type { Call } from "../core/context";
import { contains } from "../core/site";
import { resolve } from "./names";
import type { PandasTable } from "./table";

/** Text, a name in backticks, or a word with the signs around it that make it no column. */
const TOKEN =
  /"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|`((?:[^`]|``)*)`|([@.]\s*)?([\p{L}\p{N}_]+)(?=(\s*\(|\s*=(?!=)|["'])|)/gu;
const NO_COLUMN =
  /^(?:\d.*|and|or|not|in|is|if|else|True|False|None|index|columns|[ic]level_\d+|inf|Inf|Timestamp|datetime|list|tuple)$/;

/** Checks the names in the condition of `query`. */
export function checkQuery(table: PandasTable, call: Call): void {
  const given = call.argument(0, "expr");
  if (given?.value.kind !== "str" || call.keywords.has("resolvers") || call.moreKeywords) return;
  const { value: text, site: written } = given.value;
  if (text === undefined || text.includes("#")) return;
  for (const { 1: quoted, 2: before, 3: word, 4: after, index } of text.matchAll(TOKEN)) {
    const name = quoted ?? word;
    if (name === undefined || before || after !== undefined || name.includes("`") || NO_COLUMN.test(name)) continue;
    const start = (written?.start ?? 0) + index + Number(quoted !== undefined);
    // A fix could put in a name that needs backticks.
    const plain = quoted !== undefined || table.columns.every((column) => /^[A-Za-z_]\w*$/.test(column.name));
    const here = written !== undefined && contains(given.site, written);
    const site = here ? { source: written.source, start, end: start + name.length } : given.site;
    resolve(table, { name, site, literal: here && plain }, call.context, true);
  }
}
