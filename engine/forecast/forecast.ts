import { isSparkInteger, UNKNOWN } from "../schema/spark-type";
import type { CodeContext } from "./code/conversion-call";
import type { Fix } from "./code/fix";
import { FixCheck } from "./code/fix-check";
import { writeScript } from "./code/script";
import { NO_SNIPPETS, snippetsOf } from "./code/snippets";
import type { Conversion, ConvertedColumn } from "./conversion";
import { convert } from "./convert";
import type { Facts } from "./facts/facts";
import { bySeverity, cellMarker, toFinding } from "./findings";
import { limitFindings } from "./memory/limits";
import { estimateMemory } from "./memory/memory";
import { resultPartitionsOf } from "./memory/partitions";
import type { Size } from "./memory/size";
import { notChecked } from "./not-checked";
import type { ColumnForecast, Direction, Forecast, ForecastRequest, Outcome } from "./report";
import { effectOf, type FindingDraft, raises } from "./rule";
import { arrowFallback } from "./rules/arrow-fallback";
import { incompatiblePackages } from "./rules/incompatible-packages";
import { integerBecomesFloat } from "./rules/integer-becomes-float";
import { integerPrecisionLost } from "./rules/integer-precision-lost";
import { raggedRows } from "./rules/ragged-rows";
import { type Nested, typeRowOf } from "./type-rows";
import { verdictOf } from "./verdict";

/** A fix can name every column, so in a very wide frame only the most severe findings get their fix as code. */
const MOST_FIX_CHARACTERS = 2_000_000;

function fixWriter(context: CodeContext): (fix: Fix | null) => string | null {
  const scripts = new Map<Fix, string | null>();
  let written = 0;
  return (fix) => {
    if (!fix || context.request.withoutCode || written > MOST_FIX_CHARACTERS) return null;
    const script = scripts.get(fix) ?? writeScript([fix], context, "fix");
    scripts.set(fix, script);
    written += script?.length ?? 0;
    return script;
  };
}

function outcomeOf(drafts: readonly FindingDraft[], { fellBack }: Conversion): Outcome {
  if (drafts.some(raises)) return "fails";
  // A read that goes through pandas can fall back too.
  return fellBack || drafts.some(({ rule, holds }) => rule === arrowFallback.doc && holds) ? "fallback" : "ok";
}

/** A call that raises changes nothing, so what it would otherwise do is only possible. */
function afterFailure(draft: FindingDraft): FindingDraft {
  return raises(draft) || effectOf(draft) === "cost" ? draft : { ...draft, holds: undefined };
}

function columnsOf(
  request: ForecastRequest,
  conversion: Conversion,
  sizes: Size[],
  drafts: readonly FindingDraft[],
): ColumnForecast[] {
  const toFloats = drafts.filter(
    ({ rule, holds }) => holds && (rule === integerBecomesFloat.doc || rule === integerPrecisionLost.doc),
  );
  const nested: Nested = {
    path: request.to === "pandas" ? conversion.path : "arrow",
    floats: new Set(toFloats.map(({ at }) => at?.label ?? "")),
  };
  const failing = new Set(drafts.filter(raises).map(({ at }) => at?.source));
  return conversion.columns.map((column, index) => {
    const { values } = column;
    const nulls = values.missing().count();
    const bytes = sizes[index];
    const noResult = failing.has(values.source) && { [request.to]: null };
    return {
      ...typeRowOf(column, request.schema, nested),
      ...noResult,
      source: values.source,
      nulls: nulls?.exact ? nulls.value.rows : null,
      bytes: bytes ? Math.round(bytes.value) : null,
    };
  });
}

/** Whether the dtype after `toPandas()` depends on nulls that have not been counted. */
function undecided({ spark, values }: ConvertedColumn, to: Direction): boolean {
  return to === "pandas" && (isSparkInteger(spark) || spark.kind === "boolean") && values.missing().any() === undefined;
}

/** What a conversion will do. It is pure, and works with whatever facts there are: `facts.wanted()` lists the rest. */
export function forecast(request: ForecastRequest, facts: Facts): Forecast {
  const { schema, to, profile } = request;
  const rows = facts.get({ ask: "rows" });
  const conversion = convert(request, facts);
  const sizing = estimateMemory(conversion.pandasColumns, to, conversion.path, { rows, profile });
  const all = [
    ...incompatiblePackages(profile),
    ...conversion.drafts,
    ...limitFindings(sizing, rows, to, conversion.path, profile),
  ];
  const outcome = outcomeOf(all, conversion);
  const check = new FixCheck(request, conversion, facts);
  const drafts = bySeverity(outcome === "fails" ? all.map(afterFailure) : all).map((draft) => ({
    ...draft,
    // Fixes for shifted columns would do harm once the read is corrected.
    fix: conversion.shifted && draft.rule !== raggedRows.doc ? null : check.workable(draft.fix),
  }));
  const context: CodeContext = {
    request,
    conversion,
    required: drafts.filter(raises).flatMap((draft) => draft.fix ?? []),
    arrowFixes: check.arrowFixes,
  };
  const writeFix = fixWriter(context);

  const figures = {
    to,
    rows: rows?.exact ? rows.value : null,
    profile,
    outcome,
    columns: columnsOf(request, conversion, sizing.columns, all),
    findings: drafts.map((draft) => toFinding(draft, writeFix(draft.fix))),
    memory: sizing.memory,
    resultPartitions: to === "spark" && sizing.load ? resultPartitionsOf(sizing.load, conversion, profile) : null,
    notChecked: notChecked(request, conversion),
    snippets: request.withoutCode ? NO_SNIPPETS : snippetsOf(context, drafts, facts),
  };
  if (conversion.shifted && !request.withoutCode) {
    const { safeConversion, pandasRead } = forecast({ ...request, noIndex: true }, facts).report.snippets;
    figures.snippets = { ...figures.snippets, safeConversion, pandasRead };
  }
  const report = { ...figures, settled: [facts, facts.ofSource].every((each) => !each?.wanted().length) };
  return {
    report: { ...report, verdict: verdictOf(report) },
    types: conversion.columns.map((column) => ({
      spark: column.spark,
      pandas: undecided(column, to) ? UNKNOWN : column.pandas,
    })),
    fixes: drafts.map((draft) => draft.fix),
    codeContext: context,
    changeOf: cellMarker(schema, drafts),
  };
}
