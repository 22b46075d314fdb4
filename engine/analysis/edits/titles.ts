import type { Fix } from "../../forecast/code/fix";
import { listed } from "../../values/words";

/** What a finding's fix achieves, by its code. `%` stands for the columns. */
const FIX_GOALS: Record<string, string> = {
  "all-null-column": "Give % a type",
  "ambiguous-name": "Give each column a unique name",
  "arrow-fallback": "Make % compatible with Arrow",
  "arrow-off": "Turn Arrow on",
  "arrow-refused": "Make % compatible with Arrow",
  "boolean-becomes-object": "Make % a nullable boolean",
  "category-order-lost": "Add a column with the category order of %",
  "column-left-out": "Keep %",
  "dotted-name": "Rename % without dots",
  "driver-zone-used": "Make % independent of the driver's time zone",
  "empty-frame": "Give the empty frame a schema",
  "float-precision-lost": "Keep every digit of %",
  "fraction-cut": "Keep the fractions of %",
  "index-becomes-column": "Drop %",
  "index-dropped": "Keep the index as columns",
  "instants-merged": "Keep % in UTC",
  "integer-becomes-float": "Keep % as integers",
  "integer-overflow": "Give % a type that holds its values",
  "integer-precision-lost": "Keep every digit of %",
  "leading-zeros-lost": "Keep the leading zeros of %",
  "missing-becomes-nan": "Keep the nulls of %",
  "missing-becomes-text": "Keep the nulls of %",
  "mixed-objects": "Send % as text",
  "nan-null-merged": "Keep NaN and null apart in %",
  "nanoseconds-lost": "Keep the nanoseconds of %",
  "null-not-allowed": "Allow nulls in %",
  "numbers-read-as-text": "Cast % to numbers",
  "quotes-garbled": "Read the quoted cells correctly",
  "ragged-rows": "Handle the rows that are longer than the header",
  "read-fails": "Make % readable",
  "repeated-hour": "Keep the repeated hour in % as it is",
  "rows-left-out": "Read all the rows",
  "rows-misread": "Read the rows correctly",
  "schema-by-position": "Put the schema in the frame's order",
  "schema-mismatch": "Make the schema fit %",
  "skipped-hour": "Keep the skipped hour in % as it is",
  "text-read-as-missing": "Keep text such as NA in %",
  "time-out-of-range": "Convert % to a type that can hold its range",
  "type-changed": "Keep the type of %",
  "types-cannot-merge": "Give % one type",
  "unsupported-type": "Convert % to a supported type",
  "zone-assumed": "Keep the local times of %",
  "zone-dropped": "Keep the time zone of %",
};

/** How it does that, where the user should know before choosing it. */
function methodOfFix(
  code: string,
  { readOptions = {}, readAsText, conf = {}, needsArrow, direct, readAgain }: Fix,
  arrow: boolean,
): string {
  if (direct && !readAgain) return "read the file with no conversion";
  if (readAsText?.length) return "read as text";
  const options = Object.entries(readOptions).map(([name, value]) => (value.length > 16 ? name : `${name}=${value}`));
  if (options.length > 0) return `read with ${options.join(", ")}`;
  if (Object.keys(conf).length > 0) return `set ${Object.keys(conf).join(" and ")}`;
  return needsArrow && !arrow && code !== "arrow-off" ? "turns Arrow on" : "";
}

export function titleOf(code: string, columns: readonly string[], fix: Fix, arrow: boolean): string {
  const share = /=([\d.e-]+)/.exec(fix.steps?.("")[0] ?? "")?.[1];
  if (code.startsWith("over-") && share)
    return `Take a random sample of ${Number((Number(share) * 100).toPrecision(2))}% of the rows`;
  const names = listed(columns.filter(Boolean).map((name) => `"${name}"`)) || "the frame";
  const goal = (FIX_GOALS[code] ?? "Keep the values of %").replace("%", () => names);
  const means = methodOfFix(code, fix, arrow);
  return means ? `${goal} (${means})` : goal;
}
