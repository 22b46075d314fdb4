import { describeProfile } from "../forecast/profile";
import type { Change, Finding, Report } from "../forecast/report";
import * as rules from "../forecast/rules";
import { counted, formatBytes, formatCount } from "../values/words";
import { noticeLine, type PlainNotice } from "./notices";
import { formatTable, printable } from "./terminal";

const MOST_COLUMNS = 60;
const MOST_FINDINGS = 40;
const WIDEST_TYPE = 48;
const WIDEST_EXAMPLE = 80;

const PEAK_BELOW_SIZE =
  "The range is wide, and can start below the frame's size, which counts shared strings in every row.";
const ADVICE = new Map(Object.values(rules).map(({ doc }) => [doc.code, doc.avoid]));
const LABELS = { fails: "FAILS", values: "VALUES", type: "type", cost: "cost" };

function shortened(text: string, most: number): string {
  return text.length > most ? `${text.slice(0, most - 1)}…` : text;
}

function andMore(total: number, shown: number, noun: string): string[] {
  return total > shown ? [`… and ${counted(total - shown, `more ${noun}`)}; --json lists them all.`] : [];
}

function columnLines({ columns, to }: Report): string[] {
  const [from, into] = to === "pandas" ? (["spark", "pandas"] as const) : (["pandas", "spark"] as const);
  const titles = { spark: "Spark", pandas: "pandas" };
  const rows = columns
    .slice(0, MOST_COLUMNS)
    .map((column) => [
      column.name,
      shortened(column[from] ?? "?", WIDEST_TYPE),
      shortened(column[into] ?? "?", WIDEST_TYPE),
      column.nulls === null ? "?" : formatCount(column.nulls),
      column.bytes === null ? "?" : formatBytes(column.bytes),
    ]);
  return [
    ...formatTable(
      [["column", titles[from], titles[into], "nulls", "in pandas"], ...rows],
      [false, false, false, true, true],
    ),
    ...andMore(columns.length, MOST_COLUMNS, "column"),
  ];
}

function exampleLine({ before, after }: Change): string {
  const result = after === "raises" ? "raises an error" : `→ ${shortened(after, WIDEST_EXAMPLE)}`;
  return `${shortened(before, WIDEST_EXAMPLE)} ${result}`;
}

/** The advice is the same for every finding with one code, so it is printed only for the first. */
function findingLines(
  { effect, certain, code, rows, message, example }: Finding,
  index: number,
  all: Finding[],
): string[] {
  const details = [certain ? [] : "possible", rows === null ? [] : counted(rows, "row"), code].flat().join(", ");
  const isFirst = all.findIndex((other) => other.code === code) === index;
  const below = [...(example ? [exampleLine(example)] : []), ...(isFirst ? [`Fix: ${ADVICE.get(code)}`] : [])];
  return [`${LABELS[effect].padEnd(7)}${message} (${details})`, ...below.map((line) => `       ${line}`)].map(
    printable,
  );
}

function memoryLines({ memory, resultPartitions, to }: Report): string[] {
  if (memory.bytes === null || memory.peakLow === null || memory.peakHigh === null) return [];
  return [
    `Memory: ${formatBytes(memory.bytes)} in pandas (${memory.exact ? "from exact counts" : "an estimate"}); ` +
      `during the conversion, Python's memory grows by an estimated ${formatBytes(memory.peakLow)} to ${formatBytes(memory.peakHigh)}.`,
    ...(to === "pandas" && memory.peakLow < memory.bytes ? [PEAK_BELOW_SIZE] : []),
    ...(resultPartitions === null ? [] : [`The Spark frame will have ${counted(resultPartitions, "partition")}.`]),
  ];
}

/** The forecast for a person at a terminal. */
export function reportLines(
  source: string,
  report: Report,
  partitions: number | null,
  notices: readonly PlainNotice[],
): string[] {
  const { findings, profile, snippets } = report;
  const size = `${report.rows === null ? "? rows" : counted(report.rows, "row")} × ${counted(report.columns.length, "column")}`;
  const safe =
    snippets.safeConversion !== snippets.conversion && findings.length <= MOST_FINDINGS && snippets.safeConversion;
  const sections = [
    [
      `${printable(source)}  ${size}${partitions === null ? "" : `  ${counted(partitions, "partition")}`}`,
      `${report.to === "pandas" ? "toPandas()" : "createDataFrame()"}  ${printable(describeProfile(profile))}`,
      ...(snippets.assumedRead ? [`Read with ${printable(snippets.assumedRead)}`] : []),
    ],
    [printable(report.verdict.text)],
    columnLines(report),
    [...findings.slice(0, MOST_FINDINGS).flatMap(findingLines), ...andMore(findings.length, MOST_FINDINGS, "finding")],
    [...notices.map(noticeLine), ...profile.notes.map((note) => `Note: ${note}`)].map(printable),
    memoryLines(report),
    safe ? ["A safe conversion:", ...safe.split("\n").map((line) => `    ${printable(line)}`)] : [],
  ];
  return sections.filter((lines) => lines.length > 0).flatMap((lines, index) => (index === 0 ? lines : ["", ...lines]));
}
