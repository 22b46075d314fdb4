import { join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";

/** The findings that say that a library reads other rows than the grid shows. */
const ABOUT_ROWS = /^(rows-left-out|rows-misread|ragged-rows|quotes-garbled|read-fails|value-replaced)$/;
const READ_INTO = { pandas: "df", spark: "pdf" };
const RESULT_IN = { pandas: "pdf", spark: "df" };

const sorted = (rows) => rows.map((row) => JSON.stringify(Object.entries(row).sort())).sort();

function inPython(referee, call: string, ...given: string[]) {
  const texts = given.map((each) => JSON.stringify(each)).join(", ");
  return referee.evaluate("import awkward_files", `awkward_files.${call}(${texts}${call === "read" ? ", spark" : ""})`);
}

export function fixedAwkwardCases(referee): Promise<string[]> {
  return inPython(referee, "fixed_cases");
}

async function shownRows(frame) {
  const names = frame.schema.columns.map(({ name }) => name);
  const request = { view: { filters: [], sort: [] }, offset: 0, limit: 100, columns: names.map((_, at) => at) };
  const { rows } = await frame.window(request);
  return rows.map((row) => Object.fromEntries(names.map((name, at) => [name, row[at]])));
}

/** No fix restores the header's place above row names, or tells empty text from null. */
function keepsEveryCell(result, shown): boolean {
  const cells = (rows) => rows.map((row) => JSON.stringify(Object.values(row).filter(Boolean).sort())).sort();
  return result.rows !== undefined && isDeepStrictEqual(cells(result.rows), cells(shown));
}

async function judgeRead(referee, frame, shown, to: string): Promise<string[]> {
  const { report } = await new ForecastRunner(frame).exact({ schema: frame.schema, to, profile: referee.profile() });
  const { conversion, safeConversion } = report.snippets;
  const findings = report.findings.filter(({ code }) => ABOUT_ROWS.test(code));
  const plain = await inPython(referee, "read", conversion.split("\n").slice(0, -1).join("\n"), READ_INTO[to], "");
  // The grid has no column for the extra fields of a few long rows.
  const same =
    plain.rows !== undefined &&
    isDeepStrictEqual(sorted(plain.rows), sorted(shown)) &&
    !frame.schema.longRows?.hasValues;
  const mayFail = findings.some(({ effect, message }) => effect === "fails" || /raise|split/.test(message));
  const faults = [
    !same && findings.length === 0 && "the rows differ in silence",
    same && findings.some(({ certain }) => certain) && "a certain finding is false",
    plain.error && findings.length > 0 && !mayFail && "no finding says that it raises",
    !plain.error && report.outcome === "fails" && "it does not fail",
  ].filter(Boolean);
  // Long rows with values in them can only be reported, and no code can tell what a stray quote was meant to be.
  const mendable = findings.every(({ certain, fix }) => certain && fix && !/FAILFAST|on_bad_lines/.test(fix));
  const safe =
    safeConversion &&
    findings.length > 0 &&
    mendable &&
    (await inPython(referee, "read", safeConversion, RESULT_IN[to], "with its index"));
  if (safe && !keepsEveryCell(safe, shown))
    faults.push(`the safe conversion gives ${JSON.stringify(safe)}\n${safeConversion}`);
  const details = [conversion, ...findings.map(({ message }) => message), JSON.stringify(plain), JSON.stringify(shown)];
  return faults.map((fault) => [`to ${to}: ${fault}`, ...details].join("\n    "));
}

/** Makes a file or a folder, reads it with real Spark and pandas, and lists where the forecast is wrong about its rows. */
export async function judgeAwkward(referee, name: string): Promise<string[]> {
  const [path, traits] = await inPython(referee, "make", join(referee.folder, name.replace(/\W+/g, "-")), name);
  const frame = await openFrame(path, { emptyRows: "keep" });
  const shown = await shownRows(frame);
  const faults = [
    ...(await judgeRead(referee, frame, shown, "pandas")),
    ...(await judgeRead(referee, frame, shown, "spark")),
  ];
  await frame.close();
  return faults.map((fault) => `${name} (${traits}), ${fault}`);
}
