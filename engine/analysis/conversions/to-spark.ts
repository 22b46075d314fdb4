import type { Forecast } from "../../forecast/report";
import { once } from "../../once";
import { isText } from "../../schema/pandas-type";
import { formatSparkType, type SparkField, type SparkType, sparkField } from "../../schema/spark-type";
import { isUtc } from "../../values/zone";
import type { Call } from "../core/context";
import { type Lineage, newColumnId, type TracedSparkColumn, UNKNOWN_SHAPE } from "../core/shape";
import type { Value } from "../core/value";
import { isAbsent, isSequence, textsOf } from "../core/values";
import { nullsOnly } from "../lineage/changes";
import { PandasFrame } from "../pandas/frame";
import { type FrameColumn, hasMissing } from "../pandas/table";
import { checkReadThroughPandas, directReadOf } from "../rules/read-through-pandas";
import { schemaFields, sparkFrame } from "../spark";
import { UNTYPED } from "../spark/types/basic";
import { recordConversion, untouched } from "./conversion-call";
import { ArrowTable } from "./from-spark";
import { type ConversionCallInput, forecastOf } from "./input";

function lineageAfter(source: FrameColumn, type: SparkType, result: Forecast, name: string): Lineage | undefined {
  if (!untouched(result, name) || !untouched(result, source.name)) return undefined;
  const from = source.type;
  const instants = from.kind === "datetime" && (from.zone !== null || isUtc(result.report.profile.sessionZone));
  const same =
    (from.kind === "int" && type.kind.endsWith("int")) ||
    (from.kind === "float" && type.kind === (from.bits === 64 ? "double" : "float")) ||
    (from.kind === "bool" && type.kind === "boolean") ||
    (isText(from) && type.kind === "string") ||
    (instants && type.kind === "timestamp");
  return same ? source.lineage : nullsOnly(source.lineage);
}

/** The types that are the same with and without Arrow, since an unknown column may cause a fallback. */
function certainTypes(input: ConversionCallInput, result: Forecast, seesAll: boolean): SparkType[] {
  const types = result.types.map(({ spark }) => spark);
  const { profile } = input.request;
  const mayFallBack =
    !seesAll || result.report.findings.some(({ code, certain }) => code === "arrow-fallback" && !certain);
  if (!mayFallBack || !profile.arrow || !profile.fallback) return types;
  const other = forecastOf({
    ...input,
    request: { ...input.request, profile: { ...profile, arrow: false } },
  }).types;
  return types.map((type, index) =>
    formatSparkType(type) === formatSparkType(other[index]?.spark ?? UNTYPED) ? type : UNTYPED,
  );
}

/** A value that Spark cannot hold may become null. */
function mayLoseValues({ report }: Forecast, name: string): boolean {
  return report.findings.some(
    ({ column, code }) => column === name && /^(?:integer-overflow|value-replaced)$/.test(code),
  );
}

function declaredColumn({ name, type, nullable }: SparkField, call: Call): TracedSparkColumn {
  return { name, type, nullable, id: newColumnId(), madeAt: call.nameSite };
}

/** The columns that `reset_index()` would put first. */
function indexFields(input: ConversionCallInput, index: readonly FrameColumn[]): SparkField[] {
  const schema = { origin: "pandas" as const, columns: index.map(({ name, type }) => ({ name, type })), index: [] };
  const request = { ...input.request, schema, target: undefined };
  const types = forecastOf({
    ...input,
    request,
    columns: index.map(({ lineage, full }) => ({ lineage, full })),
  }).codeContext.conversion.naturalTypes?.();
  return index.map(({ name }, place) =>
    sparkField(name || (index.length > 1 ? `level_${place}` : "index"), types?.[place] ?? UNTYPED),
  );
}

/** `createDataFrame` of a pandas frame or an Arrow table. Undefined for any other data. */
export function createFromPandas(call: Call): Value | undefined {
  const data = call.argument(0, "data");
  const schema = call.get(1, "schema");
  const frame = data?.value;
  if (frame instanceof ArrowTable && isAbsent(schema)) return sparkFrame(frame.shape);
  if (!(frame instanceof PandasFrame) || data === undefined) return undefined;
  const { table } = frame;
  const { columns, rows, complete, index } = table;
  const names = isSequence(schema) ? textsOf(schema) : undefined;
  const fields = schema && !names && !isAbsent(schema) ? schemaFields(schema) : undefined;
  // A schema is matched by position, so it says nothing of columns whose places are not known.
  const matched = isAbsent(schema) || (complete && (names ?? fields) !== undefined);
  const known = matched ? columns : [];
  const input: ConversionCallInput = {
    request: {
      schema: {
        origin: "pandas",
        columns: known.map(({ name, type }) => ({ name, type })),
        index: index?.map(({ name }) => name || null) ?? [],
      },
      to: "spark",
      profile: call.context.profile,
      target: matched ? (names ?? fields) : undefined,
    },
    columns: known.map((column) => ({
      lineage: column.lineage,
      full: column.full || (!column.lineage && hasMissing(column) === false),
    })),
    rows,
    complete: complete && matched,
    into: "spark",
    direct: once(() => directReadOf(call, table, data.site)?.edits),
    index: () => indexFields(input, index ?? []),
  };
  const result = recordConversion(call, input);
  checkReadThroughPandas(call, frame.table, data.site, result.report);
  if (!matched) {
    const declared = fields ?? names?.map((name) => ({ name, type: UNTYPED, nullable: true }));
    return sparkFrame({
      ...UNKNOWN_SHAPE,
      rows,
      columns: declared?.map((each) => declaredColumn(each, call)) ?? [],
      complete: fields !== undefined,
    });
  }
  const types = fields
    ? []
    : certainTypes(input, result, complete && columns.every(({ type }) => type.kind !== "unknown"));
  const made = (fields ?? result.report.columns).map(({ name }, place): TracedSparkColumn => {
    const type = fields?.[place]?.type ?? types[place] ?? UNTYPED;
    const source = columns[place];
    const full = input.columns[place]?.full === true && source?.type.kind !== "unknown" && !mayLoseValues(result, name);
    const column = declaredColumn({ name, type, nullable: !full && fields?.[place]?.nullable !== false }, call);
    return source
      ? { ...column, id: source.id, madeAt: source.madeAt, lineage: lineageAfter(source, type, result, name) }
      : column;
  });
  return sparkFrame({ columns: made, complete, rows });
}
