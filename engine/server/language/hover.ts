import { basename } from "node:path";
import { type Hover, MarkupKind } from "vscode-languageserver/node";
import { URI } from "vscode-uri";
import type { FrameView, TracedColumn } from "../../analysis/core/shape";
import { type Site, textAt } from "../../analysis/core/site";
import type { ConversionCall, TracedStep } from "../../analysis/core/trace";
import { nameAt } from "../../analysis/cursor";
import { isFullyKnown } from "../../analysis/kernel-frames";
import { lineOf, placeAt } from "../../analysis/lines";
import { quickFixes } from "../../analysis/quick-fixes";
import { describeProfile } from "../../forecast/profile";
import type { Finding } from "../../forecast/report";
import { SHOW_FIXES } from "../../protocol";
import { diffSchemas } from "../../schema/diff";
import { formatPandasType, type PandasType } from "../../schema/pandas-type";
import { formatSparkType } from "../../schema/spark-type";
import { counted, formatBytes, formatCount, listed } from "../../values/words";
import type { Analysed } from "./analyses";
import { columnScopeAt, stringAt } from "./completion";
import { sizeText } from "./hints";
import { aligned, diffLines, escaped, fenced, fieldsOf, KIND_NAMES, oneLine, rowsText, shortened } from "./text";

const MAX_LINES = 24;
const MAX_CONVERTED = 12;
const MAX_FINDINGS = 5;
const MAX_LINKED_FILES = 2;
const MAX_CELL = 72;

function firstLines<Line>(lines: readonly Line[], format: (shown: readonly Line[]) => string[]): string[] {
  const shown = lines.length > MAX_LINES ? lines.slice(0, MAX_LINES - 4) : lines;
  return [
    ...format(shown),
    ...(shown.length < lines.length ? [`… and ${formatCount(lines.length - shown.length)} more`] : []),
  ];
}

function table(rows: readonly string[][]): string[] {
  return firstLines(rows, (shown) => aligned(shown.map((row) => row.map((cell) => shortened(cell, MAX_CELL)))));
}

function where(site: Site, { analysis }: Analysed): string {
  const { line, cell } = placeAt(site.source, site.start);
  const file = site.source === analysis.source ? "" : ` of ${escaped(basename(site.source.path))}`;
  // An editor sends only a notebook's code cells, and so they are what is counted.
  return `line ${line + 1}${cell === undefined ? "" : ` of ${file ? "cell" : "code cell"} ${cell}`}${file}`;
}

function heading({ kind, shape }: FrameView): string {
  const count = counted(shape.columns.length, "column");
  const columns = shape.complete
    ? count
    : shape.columns.length > 0
      ? `${count} known, perhaps more`
      : "columns unknown";
  return [`**${KIND_NAMES[kind]}**`, columns, rowsText(shape.rows)].filter(Boolean).join(" · ");
}

function changesIn({ site, view, from }: TracedStep, result: Analysed): string[] {
  if (from === undefined || view.shape.columns.length === 0) return [];
  // A frame that is not complete may still have a column that it does not list.
  const changes = diffSchemas(fieldsOf(from.view), fieldsOf(view)).filter(
    (each) => from.view.shape.complete || each.change !== "added" || each.type !== "?",
  );
  const own = from.by === site;
  if (changes.length === 0) return own && view.shape.complete ? ["This step does not change the schema."] : [];
  // A selection from a wide frame removes many columns, which must not push out what it makes.
  const ranked = changes.toSorted((a, b) => Number(a.change === "removed") - Number(b.change === "removed"));
  const diff = fenced(
    "diff",
    firstLines(ranked, (shown) => diffLines(shown, MAX_CELL)),
  );
  return own ? [diff] : [`Changed on ${where(from.by, result)}:`, diff];
}

function stepText(step: TracedStep, result: Analysed): string[] {
  const { view } = step;
  const levels = view.kind === "spark" ? [] : (view.shape.index ?? []);
  const index = levels.map(({ name, type }) => [`${name} (index)`.trim(), formatPandasType(type) ?? "?"]);
  const rows = [...index, ...fieldsOf(view).map(({ name, type }) => [name, type])];
  const changes = changesIn(step, result);
  const schema = rows.length > 0 ? [fenced("text", table(rows))] : [];
  return [heading(view), ...changes, ...(changes.length > 0 ? ["---"] : []), ...schema];
}

/** Of a wide frame, the columns that have findings are listed first, and the rest are only counted. */
function typeTable({ into, report, site, complete }: ConversionCall, { analysis }: Analysed): string {
  if (report.columns.length === 0) return "The columns are unknown.";
  const made = analysis.steps.findLast((step) => step.site === site);
  const after = made && fieldsOf(made.view);
  const rows = report.columns.map(({ name, spark, pandas }, place) => {
    const type = after?.[place]?.type ?? "?";
    if (into === "spark") return [name, pandas ?? "?", `→ ${type}`];
    if (into !== "pandas") return [name, spark ?? "?"];
    // The dtype is undecided only where the column may or may not have nulls.
    const open = type === "?" && pandas && `${pandas}, or ${pandas === "bool" ? "object" : "float64"} with a null`;
    return [name, spark ?? "?", `→ ${open || type}`];
  });
  const rank = ([name]: string[]): number => {
    const at = report.findings.findIndex(({ column }) => column === name);
    return at < 0 ? report.findings.length : at;
  };
  const first = new Set(rows.toSorted((a, b) => rank(a) - rank(b)).slice(0, MAX_CONVERTED - 1));
  const shown = rows.length > MAX_CONVERTED ? rows.filter((row) => first.has(row)) : rows;
  const more = shown.length < rows.length ? [`… and ${formatCount(rows.length - shown.length)} more`] : [];
  return fenced("text", [...table(shown), ...more, ...(complete ? [] : ["… perhaps more"])]);
}

/** One line for each kind of finding. The diagnostics have the whole message. */
function findingList(findings: readonly Finding[]): string[] {
  const kinds = new Map<string, Finding[]>();
  for (const each of findings) {
    const key = `${each.certain ? "" : "Possible: "}${each.title.replaceAll("`", "")}`;
    kinds.set(key, [...(kinds.get(key) ?? []), each]);
  }
  const items = [...kinds].slice(0, MAX_FINDINGS).map(([title, group]) => {
    const names = listed(group.flatMap(({ field, column }) => field ?? column ?? []));
    const [{ certain, effect, example }] = group as [Finding];
    const sample = certain && effect === "values" && example ? ` (${example.before} → ${example.after})` : "";
    return `- ${certain ? `**${escaped(title)}**` : escaped(title)}${names && `: ${escaped(shortened(names + sample, MAX_CELL))}`}`;
  });
  if (kinds.size > MAX_FINDINGS) items.push(`- and ${formatCount(kinds.size - MAX_FINDINGS)} more`);
  return items.length > 0 ? [items.join("\n")] : [];
}

function commandLink(text: string, command: string, ...args: unknown[]): string {
  // VS Code decodes the query twice, and a bracket would end the link, so JSON's own escapes stand for these.
  const json = JSON.stringify(args).replace(/[%()]/g, (mark) => `\\u00${mark.charCodeAt(0).toString(16)}`);
  const query = encodeURIComponent(json);
  return `[${escaped(text)}](command:${command}?${query})`;
}

function conversionLinks({ site, columns }: ConversionCall, { analysis, unit }: Analysed): string[] {
  const { uri, range } = unit.locate(site);
  const here = analysis.diagnostics.filter((each) => each.site.start === site.start);
  const paths = new Set(columns.flatMap(({ lineage }) => lineage?.source.path ?? []));
  return [
    ...(quickFixes(here, analysis).length > 0 ? [commandLink("Fix…", SHOW_FIXES, uri, range.start)] : []),
    ...[...paths]
      .slice(0, MAX_LINKED_FILES)
      .map((path) => commandLink(`Inspect ${basename(path)}`, "framelens.inspect", URI.file(path).toString())),
  ];
}

function conversionText(conversion: ConversionCall, result: Analysed): string[] {
  const { into, report, site, complete } = conversion;
  const { peakLow, peakHigh } = report.memory;
  const whole = complete && (into === "pandas" || into === "spark");
  const peak =
    whole && peakLow && peakHigh ? `Peak memory: about ${formatBytes(peakLow)} to ${formatBytes(peakHigh)} · ` : "";
  return [
    [`**${escaped(textAt(site))}()**`, sizeText(conversion), ...conversionLinks(conversion, result)].join(" · "),
    typeTable(conversion, result),
    ...findingList(report.findings),
    `${peak}${escaped(describeProfile(report.profile))}`,
  ];
}

function columnText(column: TracedColumn, result: Analysed): string[] {
  const type =
    "nullable" in column ? formatSparkType(column.type) : (formatPandasType(column.type as PandasType) ?? "?");
  const line = shortened(oneLine(textAt(lineOf(column.madeAt)).trim()), 2 * MAX_CELL);
  const file = column.lineage?.source.path;
  return [
    fenced("text", [
      `${oneLine(column.name)}: ${type === "?" ? "type unknown" : shortened(oneLine(type), 10 * MAX_CELL)}`,
    ]),
    `${file ? `Read from ${escaped(basename(file))}` : "Made"} on ${where(column.madeAt, result)}:`,
    fenced("python", [line]),
  ];
}

function innermost<Each extends { site: Site }>(all: readonly Each[], offset: number): Each | undefined {
  let best: Each | undefined;
  for (const each of all) {
    const { start, end } = each.site;
    if (start <= offset && offset < end && (!best || end - start <= best.site.end - best.site.start)) best = each;
  }
  return best;
}

/** A string that gives a new column its name, as in `withColumn("tip")` or `alias("tip")`. */
function namingAt({ analysis }: Analysed, offset: number): { site: Site; column: TracedColumn } | undefined {
  const errors = analysis.diagnostics.filter(({ code }) => code === "unknown-column");
  const reach = innermost(errors, offset) ? undefined : columnScopeAt(analysis, offset, "text");
  const site = reach && stringAt(reach.site, offset);
  const made = site && analysis.steps.findLast((step) => step.site.end === reach.site.start);
  const column = made?.view.shape.columns.find(({ name }) => site && name === textAt(site));
  return site && column && { site, column };
}

/** The variable's current value in the kernel, which may differ from its value at this line. */
function kernelText({ analysis, kernel }: Analysed, offset: number): { site: Site; paragraphs: string[] } | undefined {
  const found = kernel && nameAt(analysis, offset);
  if (!kernel || !found || found.inFunction || !Object.hasOwn(kernel.frames, found.name.id)) return undefined;
  const schema = kernel.frames[found.name.id];
  if (schema?.origin !== "spark" && schema?.origin !== "pandas") return undefined;
  const rows =
    schema.origin === "spark"
      ? schema.columns.map(({ name, type }) => [name, formatSparkType(type)])
      : schema.columns.map(({ name, type }) => [name, formatPandasType(type) ?? "?"]);
  const title = `**${KIND_NAMES[schema.origin]}** · ${counted(rows.length, "column")} · current value in the kernel`;
  return { site: found.name, paragraphs: [title, fenced("text", table(rows))] };
}

export function hoverAt(result: Analysed, offset: number): Hover | null {
  const { analysis, unit } = result;
  const show = (site: Site, paragraphs: string[]): Hover => ({
    range: unit.locate(site).range,
    contents: { kind: MarkupKind.Markdown, value: paragraphs.join("\n\n") },
  });
  const conversion = innermost(analysis.conversions, offset);
  if (conversion) return show(conversion.site, conversionText(conversion, result));
  const step = innermost(analysis.steps, offset);
  const mention = innermost(analysis.mentions, offset) ?? namingAt(result, offset);
  const isNarrower = step && mention && step.site.end - step.site.start < mention.site.end - mention.site.start;
  if (mention && !isNarrower) return show(mention.site, columnText(mention.column, result));
  const fromKernel = isFullyKnown(step?.view) ? undefined : kernelText(result, offset);
  if (fromKernel) return show(fromKernel.site, fromKernel.paragraphs);
  if (step === undefined) return null;
  const first = analysis.steps.find(
    ({ site, inPlace }) => site.start === step.site.start && site.end === step.site.end && inPlace === step.inPlace,
  );
  const schemaKey = ({ view }: TracedStep): string =>
    fieldsOf(view)
      .map(({ name, type }) => `${name} ${type}`)
      .join();
  const repeats = first && first !== step && schemaKey(first) !== schemaKey(step);
  return show(step.site, [
    ...stepText(step, result),
    ...(repeats ? ["_This code runs more than once. This is the last run._"] : []),
  ]);
}
