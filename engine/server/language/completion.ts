import { type CompletionItem, CompletionItemKind } from "vscode-languageserver/node";
import type { Analysis } from "../../analysis/analyse";
import { type Site, textAt } from "../../analysis/core/site";
import type { ColumnScope } from "../../analysis/core/trace";
import { quoteAt, tokenize } from "../../analysis/syntax/tokens";
import type { DiffField } from "../../schema/diff";
import { sparkIdentifier } from "../../schema/quoting";
import type { Analysed } from "./analyses";
import { fieldsOf, oneLine } from "./text";

/** Calls whose strings are paths, options or new names. */
const NO_COLUMNS =
  /\b(?:print|alias|lit|cast|astype|mode|format|option|save|saveAsTable|csv|json|parquet|to_\w+|\w+View|how ?=)\(?\s*$/;
/** Spark reads a dot in a name as a way into a struct, except in these. */
const PLAIN_NAMES = /\b(?:withColumn|withColumnRenamed|drop|dropDuplicates)\(\s*$/;
const IDENTIFIER = /^[\p{ID_Start}_]\p{ID_Continue}*$/u;

export function columnScopeAt(
  { columnScopes }: Analysis,
  offset: number,
  as: ColumnScope["as"],
): ColumnScope | undefined {
  let best: ColumnScope | undefined;
  for (const scope of columnScopes) {
    const { start, end } = scope.site;
    if (scope.as === as && start <= offset && offset <= end && (!best || start >= best.site.start)) best = scope;
  }
  return best;
}

/** What stands between the quotes of the plain string around an offset. */
export function stringAt({ source, start, end }: Site, offset: number): Site | undefined {
  const token = tokenize(source.text, start, end, true).tokens.find(
    (each) => each.start < offset && offset <= each.end,
  );
  if (token?.text !== "" || (token.kind !== "string" && token.kind !== "openString")) return undefined;
  const quote = quoteAt(source.text, token.start).length;
  const inside = { source, start: token.start + quote, end: token.kind === "string" ? token.end - quote : offset };
  return inside.start <= offset && offset <= inside.end ? inside : undefined;
}

function itemsFor(
  fields: readonly DiffField[],
  replaced: Site,
  { unit }: Analysed,
  format: (name: string) => string,
): CompletionItem[] {
  const { range } = unit.locate(replaced);
  const distinct = [...new Map(fields.map((field) => [field.name, field])).values()];
  return distinct.map(({ name, type }, place) => ({
    label: oneLine(name),
    kind: CompletionItemKind.Field,
    detail: type === "?" ? undefined : oneLine(type),
    sortText: String(place).padStart(6, "0"),
    filterText: name,
    textEdit: { range, newText: format(name) },
  }));
}

/** A name as the inside of a Python string, whichever quote it has. */
function inString(name: string, quote: string): string {
  return JSON.stringify(name).slice(1, -1).replaceAll('\\"', '"').replaceAll(quote, `\\${quote}`);
}

function inText(scope: ColumnScope, offset: number, result: Analysed): CompletionItem[] {
  const inside = stringAt(scope.site, offset);
  if (inside === undefined) return [];
  const { text } = inside.source;
  const before = text.slice(Math.max(0, inside.start - 40), inside.start).replace(/["']+$/, "");
  if (NO_COLUMNS.test(before)) return [];
  const typed = textAt({ ...inside, end: offset }).toLowerCase();
  const parsed = scope.views[0]?.kind === "spark" && !PLAIN_NAMES.test(before);
  const quote = text.charAt(inside.start - 1);
  let fields = scope.views.flatMap(fieldsOf);
  if (!/\W/.test(typed) || fields.some(({ name }) => name.toLowerCase().startsWith(typed))) {
    const rest = /^\w*/.exec(textAt({ ...inside, start: offset }))?.[0].length ?? 0;
    const format = (name: string): string =>
      inString(parsed && /[.`]/.test(name) ? sparkIdentifier(name) : name, quote);
    return itemsFor(fields, { ...inside, end: offset + rest }, result, format);
  }
  // Within an expression, only the last name is completed, and a path leads into a struct.
  const path = (/[\w.]*$/.exec(typed.slice(-200))?.[0] ?? "").split(".");
  for (const part of path.slice(0, -1)) {
    const nested = fields.find(({ name }) => name.toLowerCase() === part)?.nested;
    fields = (nested?.kind === "array" ? nested.fields[0]?.nested : nested)?.fields ?? fields;
  }
  const word = { ...inside, start: offset - (path.at(-1)?.length ?? 0), end: offset };
  return itemsFor(fields, word, result, (name) => inString(sparkIdentifier(name), quote));
}

export function completionsAt(result: Analysed, offset: number): CompletionItem[] {
  const attribute = columnScopeAt(result.analysis, offset, "attribute");
  if (attribute) {
    const fields = attribute.views.flatMap(fieldsOf).filter(({ name }) => IDENTIFIER.test(name));
    return itemsFor(fields, attribute.site, result, (name) => name);
  }
  const scope = columnScopeAt(result.analysis, offset, "text");
  return scope ? inText(scope, offset, result) : [];
}
