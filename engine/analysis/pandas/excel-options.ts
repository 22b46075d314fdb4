import type { ExcelSchema, SheetChoices } from "../../schema/frame-schema";
import { columnIndex } from "../../schema/sheet-address";
import { Call } from "../core/context";
import type { Value } from "../core/value";
import { entriesOf, int, isAbsent, list, numberOf, textOf, UNKNOWN } from "../core/values";

/** The arguments of `pd.read_excel` that the other readers lack, or take in another sense. */

/** Arguments that name columns, which pandas matches against labels of any type. */
const BY_LABEL = ["dtype", "converters", "na_values", "usecols", "parse_dates"];

function sheetOf(call: Call): string | number | undefined {
  const given = call.get(1, "sheet_name") ?? int(0);
  return given.kind === "int" ? numberOf(given) : textOf(given);
}

/** `sheet_name=None` and a list of sheets give a dict of frames. */
export function readsOneSheet(call: Call): boolean {
  const given = call.get(1, "sheet_name");
  return given === undefined || ["int", "str", "unknown"].includes(given.kind);
}

/** Undefined where the sheet or its header cannot be told. */
export function sheetChoicesOf(call: Call): SheetChoices | undefined {
  const [sheet, given, skipped] = [sheetOf(call), call.get(-1, "header") ?? int(0), call.get(-1, "skiprows")];
  const header = given.kind !== "none";
  const [above, skipLines] = [header ? numberOf(given) : 0, isAbsent(skipped) ? 0 : numberOf(skipped)];
  if (sheet === undefined || above === undefined || skipLines === undefined) return undefined;
  return { sheet, header, skipLines: skipLines + above, allColumns: true };
}

/** Letters such as `A,C:E` as a list of positions. */
function positionsOf(letters: string | undefined): Value {
  const ranges = letters?.split(",").map((range) => range.split(":").map((end) => end.trim()));
  if (!ranges?.every((ends) => ends.length <= 2 && ends.every((end) => /^[A-Z]{1,3}$/i.test(end)))) return UNKNOWN;
  const positions = ranges.flatMap((ends) => {
    const [first = 0, last = first] = ends.map(columnIndex);
    return Array.from({ length: last - first + 1 }, (_, at) => first + at);
  });
  return list([...new Set(positions)].map((position) => int(position)));
}

/** The call with `usecols` as `pd.read_csv` takes it. Beside `names`, which are those of the result, it is left out. */
export function withColumnPositions(call: Call): Call {
  const { context, site, nameSite, positional, receiverSite, morePositional, moreKeywords } = call;
  const keywords = new Map(call.keywords);
  const chosen = keywords.get("usecols");
  if (keywords.has("names") && !isAbsent(keywords.get("names")?.value)) keywords.delete("usecols");
  else if (chosen?.value.kind === "str")
    keywords.set("usecols", { ...chosen, value: positionsOf(textOf(chosen.value)) });
  return new Call(context, site, nameSite, positional, keywords, receiverSite, morePositional, moreKeywords);
}

/** Whether the arguments that name columns can be matched with the sheet's. */
export function matchesLabels(call: Call, { sheet }: ExcelSchema): boolean {
  const has = (keyword: string): boolean => !isAbsent(call.get(-1, keyword));
  const dtype = call.get(-1, "dtype");
  const byPosition = dtype?.kind === "dict" && entriesOf(dtype)?.some(([key]) => key.kind === "int");
  if (byPosition && has("usecols")) return false;
  // A list of index columns is filled downwards.
  if (has("index_col") && !["int", "str"].includes(call.get(-1, "index_col")?.kind ?? "")) return false;
  return sheet.hasTextLabels || !sheet.header || has("names") || !BY_LABEL.some(has);
}
