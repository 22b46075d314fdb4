import { relative } from "node:path";
import type { Finding } from "../forecast/report";
import type { UdfError, UdfResult, UdfUnit } from "../udf/types";
import type { Cell } from "../values/cell";
import { counted, formatBytes, formatMilliseconds } from "../values/words";
import { shownCell } from "./head";
import { formatTable, printable } from "./terminal";

const SHOWN_UNITS = 3;

function placeOf({ file, line }: { file: string; line: number }): string {
  const near = relative(".", file);
  return `${near.startsWith("..") ? file : near}:${line}`;
}

function batchOf({ batch }: UdfError): string {
  return batch
    ? `, on ${batch.firstRow === null ? "the group " : ""}${batch.label} (${counted(batch.rows, "row")})`
    : "";
}

export function jsonReport(result: UdfResult, preview: Cell[][], out: string | null): object {
  const { outcome, kind, rows, columns, findings, error, file: _file, argumentColumns: _count, ...rest } = result;
  return {
    outcome,
    kind,
    rows,
    columns,
    preview,
    findings: findings.map(({ selection: _, ...finding }) => finding),
    error: error && { ...error, replay: undefined, where: `${placeOf(error)}${batchOf(error)}` },
    out,
    ...rest,
  };
}

function errorLines(error: UdfError): string[] {
  return [
    `Fails at ${placeOf(error)}${batchOf(error)}${error.certain ? "" : ", on rows that your code may never pass to it"}.`,
    ...error.trace.flatMap((frame) => [`  ${placeOf(frame)}, in ${frame.function}`, `    ${frame.code}`]),
    ...`${error.type}: ${error.message}`.split("\n"),
  ];
}

function findingLines({ effect, code, message, rows, example, fix }: Finding): string[] {
  const details = [
    rows === null ? [] : counted(rows, "row"),
    example ? `${example.before} → ${example.after}` : [],
  ].flat();
  return [
    `${effect}: ${message} [${code}]`,
    ...(details.length > 0 ? [`  ${details.join("; ")}`] : []),
    ...(fix?.split("\n").map((line) => `    ${line}`) ?? []),
  ];
}

function unitLines({ units, unit, unitCount }: UdfResult): string[] {
  const row = ({ label, rowsIn, bytesIn, milliseconds }: UdfUnit): string[] => [
    `  ${label}`,
    counted(rowsIn, "row"),
    formatBytes(bytesIn),
    formatMilliseconds(milliseconds),
  ];
  const slowest = units.toSorted((a, b) => b.milliseconds - a.milliseconds).slice(0, SHOWN_UNITS);
  if (unitCount < 2) return [];
  return [
    "",
    `The slowest of ${counted(unitCount, unit)}:`,
    ...formatTable(slowest.map(row), [false, true, true, true]),
  ];
}

function inputLines({ appliedSteps, skippedSteps, error }: UdfResult): string[] {
  const later = error?.laterFilters ?? [];
  return [
    ...(later.length > 0 ? [`Spark may drop rows first, by pushing down a later filter: ${later.join(", ")}`] : []),
    ...(appliedSteps.length > 0 ? [`Applied first, as in the code: ${appliedSteps.join(", ")}`] : []),
    ...(skippedSteps.length > 0
      ? [`Not applied, so your code may pass different rows: ${skippedSteps.join(", ")}`]
      : []),
  ];
}

function callLines({ calls }: UdfResult): string[] {
  if (!calls?.checks) return [];
  const counts = `${counted(calls.run + calls.checks, "time")}: ${calls.run} for the result, and ${calls.checks} to check it`;
  return [`The function was called ${counts}. --no-recheck skips the checks.`];
}

export function reportLines(result: UdfResult, preview: Cell[][], out: string | null): string[] {
  const { code, error, columns, rows, versions } = result;
  const heading = [
    ...(code === null ? [] : [code]),
    `Spark ${versions.spark} · pandas ${versions.pandas}`,
    ...inputLines(result),
    "",
  ];
  const table = [
    columns.map(({ name }) => name),
    columns.map(({ spark }) => spark),
    ...preview.map((row) => row.map(shownCell)),
  ];
  const alignRight = columns.map(({ spark }) => /^(\w*int|float|double|decimal\(.*)$/.test(spark));
  const summary = `${counted(rows ?? 0, "row")} in ${formatMilliseconds(result.milliseconds)}${out === null ? "" : `, written to ${out}`}.`;
  const findings = result.findings.filter(({ message }) => message !== error?.message).flatMap(findingLines);
  return [
    ...heading,
    ...(error
      ? errorLines(error)
      : [...formatTable(table, alignRight), "", summary, ...callLines(result), ...unitLines(result)]),
    ...(findings.length > 0 ? ["", ...findings] : []),
  ].map(printable);
}
