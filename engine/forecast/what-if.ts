import { formatPandasType, objectOf } from "../schema/pandas-type";
import { inSparkSql, pythonList, pythonString } from "../schema/quoting";
import { sparkInteger } from "../schema/spark-type";
import { ARROW_KEY } from "./code/combine";
import type { FilterExpression } from "./code/condition/expression";
import { sparkCondition } from "./code/condition/spark-condition";
import type { Edit, Fix } from "./code/fix";
import { FixCheck } from "./code/fix-check";
import { picksOwnRows } from "./code/recipe";
import { otherLibrary, recipeOf, whyNoCode, writeScript } from "./code/script";
import type { ConvertedColumn } from "./conversion";
import { convert } from "./convert";
import type { Facts } from "./facts/facts";
import { largestFraction, sampleStep, withinLimits } from "./memory/limits";
import { estimateMemory, memoryOf, shareOf } from "./memory/memory";
import { howMany } from "./memory/size";
import { sparkInput } from "./read/read";
import { fitsBits, integerExtent } from "./read/reading";
import type { Direction, ForecastRequest, WhatIf, WhatIfReport } from "./report";
import { type FindingDraft, raises } from "./rule";

/** A column is worth making a category where each value repeats at least this often. */
const LEAST_REPEATS = 2;

/** A column after a change that makes it smaller, with the edit that does it. */
interface SmallerColumn {
  column: ConvertedColumn;
  edit?: Edit;
}

function asCategory(column: ConvertedColumn, to: Direction): SmallerColumn | undefined {
  const { spark, pandas, values } = column;
  if (spark.kind !== "string" || pandas.kind === "category") return undefined;
  const [count, distinct] = [howMany(values.present()), values.present().distinct()];
  if (!count || !distinct || distinct.value * LEAST_REPEATS > count.value) return undefined;
  const categories = pandas.kind === "object" ? objectOf({ kind: "str" }) : pandas;
  const astype = (series: string): string => `${series}.astype("category")`;
  return {
    column: {
      ...column,
      pandas: { kind: "category", categories, ordered: false },
      objects: undefined,
      sortedCategories: true,
    },
    edit: { at: values, [to === "pandas" ? "after" : "before"]: astype },
  };
}

/** `facts` are about every row that the code could meet. */
function narrowed(column: ConvertedColumn, to: Direction, facts: Facts): SmallerColumn | undefined {
  const { pandas, values } = column;
  if (pandas.kind !== "int" || !pandas.signed) return undefined;
  const extent = values.stored === "integer" ? integerExtent(values.among(facts)) : undefined;
  const bits = extent && ([8, 16, 32] as const).find((each) => each < pandas.bits && fitsBits(extent, each));
  if (!bits) return undefined;
  const [spark, dtype] = [sparkInteger(bits), { ...pandas, bits }];
  const before = (each: string): string =>
    to === "pandas" ? `${each}.cast("${spark.kind}")` : `${each}.astype("${formatPandasType(dtype)}")`;
  return { column: { ...column, spark, pandas: dtype }, edit: { at: values, before, type: spark } };
}

function stepsOf(whatIf: WhatIf, dropped: string[], to: Direction): string[] {
  return [
    ...(dropped.length === 0
      ? []
      : [to === "pandas" ? `.drop(${dropped.map(pythonString).join(", ")})` : `.drop(columns=${pythonList(dropped)})`]),
    ...(whatIf.fraction < 1 ? [sampleStep(whatIf.fraction, to)] : []),
  ];
}

/** The call that selects the same rows as the condition does in the grid, or the reason why there is none. */
function filterCall(
  condition: string,
  parsed: FilterExpression | undefined,
  { to, schema, profile }: ForecastRequest,
  facts: Facts,
): { call: string } | { reason: string } {
  if (to === "spark" || schema.origin === "pandas") return { reason: "pandas cannot filter by SQL" };
  const names = schema.columns.map(({ name }) => name);
  const found = parsed
    ? sparkCondition(parsed, schema, sparkInput(schema, { facts: facts.ofSource ?? facts, profile, options: {} }))
    : { sql: inSparkSql(condition, names) };
  return "sql" in found ? { call: `.where(${pythonString(found.sql)})` } : found;
}

/** The fixes without which the code would raise. A column that is dropped needs only to be read. */
function requiredFixes(drafts: readonly FindingDraft[], check: FixCheck, dropped: ReadonlySet<number>): Fix[] {
  return drafts.filter(raises).flatMap(({ at, fix }) => {
    const workable = check.workable(fix);
    if (!workable || workable.direct) return [];
    return at && dropped.has(at.source) ? { conf: workable.conf, readOptions: workable.readOptions } : workable;
  });
}

/**
 * The size of a conversion after some changes. `facts` are about the rows that pass the filter; `parsed` is its tree.
 */
export function forecastWhatIf(
  original: ForecastRequest,
  whatIf: WhatIf,
  facts: Facts,
  parsed?: FilterExpression,
): WhatIfReport {
  const { to } = original;
  const profile = { ...original.profile, arrow: whatIf.arrow || original.profile.connect };
  const request = { ...original, profile, target: undefined };
  const conversion = convert(request, facts);
  const dropped = new Set(whatIf.dropped);
  const isKept = ({ values }: ConvertedColumn): boolean => !dropped.has(values.source);
  // A measured size is that of every row.
  const columns = conversion.pandasColumns
    .filter(isKept)
    .map((column) => (whatIf.filter === null ? column : { ...column, measured: undefined }));
  const possibleRows = (picksOwnRows(recipeOf(request), otherLibrary(to)) && facts.ofSource) || facts;
  const kept = columns.map(
    (column): SmallerColumn =>
      (whatIf.categories && asCategory(column, to)) ||
      (whatIf.narrow && narrowed(column, to, possibleRows)) || { column },
  );
  const refused = conversion.refusals().some(({ at, holds }) => holds && !dropped.has(at?.source ?? -1));
  const path = profile.arrow && !refused ? "arrow" : "rows";
  const rows = facts.get({ ask: "rows" });
  const sizing = estimateMemory(
    kept.map(({ column }) => column),
    to,
    path,
    { rows, profile },
  );
  // Categories are made after toPandas(), so the peak is that of the text.
  const peak =
    to === "pandas" && whatIf.categories ? estimateMemory(columns, to, path, { rows, profile }).load : sizing.load;
  const sampled = peak && shareOf(peak, whatIf.fraction);
  const bytes = sizing.memory.bytes === null ? null : Math.round(sizing.memory.bytes * whatIf.fraction);
  const filter = whatIf.filter === null ? undefined : filterCall(whatIf.filter, parsed, request, facts);
  const noCode = (filter && "reason" in filter ? filter.reason : null) ?? whyNoCode(request, otherLibrary(to));
  const check = new FixCheck(request, conversion, facts);
  const required = requiredFixes(conversion.drafts, check, dropped);
  const fix: Fix = {
    remark:
      whatIf.fraction < 1 && to === "pandas" ? "The number of rows in Spark's sample varies a little." : undefined,
    conf: profile.arrow === original.profile.arrow ? {} : { [ARROW_KEY]: String(profile.arrow) },
    filter: filter && "call" in filter ? filter.call : undefined,
    edits: kept.flatMap(({ edit }) => edit ?? []),
    steps: () =>
      stepsOf(
        whatIf,
        conversion.pandasColumns.filter((column) => !isKept(column)).map(({ values }) => values.column),
        to,
      ),
  };
  return {
    rows: rows ? Math.round(rows.value * whatIf.fraction) : null,
    columns: kept.map(({ column }, index) => {
      const size = sizing.columns[index];
      return {
        source: column.values.source,
        name: column.name,
        pandas: formatPandasType(column.pandas),
        bytes: size ? Math.round(size.value * whatIf.fraction) : null,
      };
    }),
    memory: {
      ...sizing.memory,
      ...(sampled && memoryOf(sampled, sizing.memory.exact && whatIf.fraction === 1, to, path, profile)),
      bytes,
    },
    fits: sampled ? withinLimits(sampled, to, path, profile) : null,
    largestFraction: peak ? largestFraction(peak, to, path, profile) : null,
    code: noCode === null ? writeScript([fix], { request, conversion, required, arrowFixes: () => [] }, "whole") : null,
    noCode,
  };
}
