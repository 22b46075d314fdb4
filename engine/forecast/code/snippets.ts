import { toDdl } from "../../schema/ddl";
import type { FileSchema } from "../../schema/frame-schema";
import { formatPandasType } from "../../schema/pandas-type";
import { pythonString } from "../../schema/quoting";
import { containsType, type SparkField, type SparkType, sparkField } from "../../schema/spark-type";
import type { ConvertedColumn } from "../conversion";
import { Facts } from "../facts/facts";
import { fileOf, modelOf } from "../formats/registry";
import type { ResolvedProfile } from "../profile";
import { withoutQuirks } from "../read/quirks";
import type { ForecastRequest, Snippets } from "../report";
import { type FindingDraft, raises } from "../rule";
import { rowsLeftOut } from "../rules/rows-left-out";
import { rowsMisread } from "../rules/rows-misread";
import { isSafeFix } from "./combine";
import type { CodeContext } from "./conversion-call";
import { pythonDict, withImports } from "./python";
import { pandasReadCall, sparkRead } from "./read-calls";
import { otherLibrary, recipeOf, whyNoCode, writeScript } from "./script";

const PLAIN_CLASSES: Partial<Record<SparkType["kind"], string>> = {
  void: "Null",
  boolean: "Boolean",
  tinyint: "Byte",
  smallint: "Short",
  int: "Integer",
  bigint: "Long",
  float: "Float",
  double: "Double",
  string: "String",
  binary: "Binary",
  date: "Date",
  timestamp: "Timestamp",
  timestamp_ntz: "TimestampNTZ",
  variant: "Variant",
  interval: "CalendarInterval",
};

const INTERVAL_FIELDS = { year: 0, month: 1, day: 0, hour: 1, minute: 2, second: 3 };

function structFields(fields: readonly SparkField[]): string[] {
  return fields.map(
    ({ name, type, nullable }) =>
      `T.StructField(${pythonString(name)}, ${typeConstructor(type)}${nullable ? "" : ", False"})`,
  );
}

function typeConstructor(type: SparkType): string {
  switch (type.kind) {
    case "decimal":
      return `T.DecimalType(${type.precision}, ${type.scale})`;
    case "char":
    case "varchar":
      return `T.${type.kind === "char" ? "Char" : "Varchar"}Type(${type.length})`;
    case "time":
      return `T.TimeType(${type.precision})`;
    case "daytime":
    case "yearmonth":
      return `T.${type.kind === "daytime" ? "DayTime" : "YearMonth"}IntervalType(${INTERVAL_FIELDS[type.from]}, ${INTERVAL_FIELDS[type.to]})`;
    case "array":
      return `T.ArrayType(${typeConstructor(type.element)})`;
    case "map":
      return `T.MapType(${typeConstructor(type.key)}, ${typeConstructor(type.value)})`;
    case "struct":
      return `T.StructType([${structFields(type.fields).join(", ")}])`;
    default:
      return `T.${PLAIN_CLASSES[type.kind]}Type()`;
  }
}

function schemaSnippets(columns: readonly ConvertedColumn[]): Pick<Snippets, "structType" | "ddl" | "pandasDtypes"> {
  const fields = columns.map(({ name, spark }) => sparkField(name, spark));
  const writable = !fields.some(({ type }) =>
    containsType(type, (part) => part.kind === "unknown" || part.kind === "opaque"),
  );
  const dtypes = columns.map(({ values, pandas }) => [values.column, formatPandasType(pandas)] as const);
  return {
    structType: writable
      ? withImports(["T.StructType([", ...structFields(fields).map((field) => `    ${field},`), "])"])
      : null,
    ddl: writable ? toDdl(fields) : null,
    pandasDtypes: dtypes.some(([, dtype]) => dtype === null)
      ? null
      : pythonDict(dtypes.map(([name, dtype]) => [name, pythonString(dtype ?? "")])),
  };
}

/** The reads that keep every cell as it is stored. */
function exactReads(
  file: FileSchema,
  facts: Facts,
  profile: ResolvedProfile,
): Pick<Snippets, "sparkRead" | "pandasRead"> {
  // Only what is known already is used: these calls are not worth a scan of their own.
  const reading = { facts: new Facts((question) => facts.peek(question)), profile, options: {} };
  const options = modelOf(file).exactReadOptions?.(file, reading);
  return {
    sparkRead: withImports(sparkRead(file, profile, options?.spark)),
    pandasRead: pandasReadCall(file, options?.pandas),
  };
}

function assumedRead(file: FileSchema, { to, profile }: ForecastRequest): string | null {
  const model = modelOf(file);
  if (model.types === "declared") return null;
  return to === "pandas"
    ? model.sparkCall(file, {}, profile)
    : model.pandasCall(file.joined ? "path" : pythonString(file.path), file, {});
}

export const NO_SNIPPETS: Snippets = {
  conversion: null,
  assumedRead: null,
  noCode: null,
  safeConversion: null,
  structType: null,
  ddl: null,
  pandasDtypes: null,
  sparkRead: null,
  pandasRead: null,
};

export function snippetsOf(context: CodeContext, drafts: readonly FindingDraft[], facts: Facts): Snippets {
  const { request } = context;
  const file = fileOf(recipeOf(request).source);
  const fixable = drafts.filter(({ rule, fix }) => fix && isSafeFix(rule.code, fix));
  const needed = fixable.flatMap((draft) => draft.fix ?? []);
  const misreads = ({ rule, holds }: FindingDraft): boolean =>
    holds === true && (rule === rowsLeftOut.doc || rule === rowsMisread.doc);
  const unfixable = drafts.some((draft) => (raises(draft) || misreads(draft)) && !draft.fix);
  return {
    conversion: writeScript([], context, "plain"),
    assumedRead: file ? assumedRead(withoutQuirks(file), request) : null,
    noCode: whyNoCode(request, otherLibrary(request.to)),
    safeConversion: unfixable
      ? null
      : writeScript(
          needed,
          context,
          needed.length === 0 && context.required.length === 0 && !request.noIndex ? "plain" : "whole",
        ),
    ...schemaSnippets(context.conversion.columns),
    ...(file ? exactReads(file, facts.ofSource ?? facts, request.profile) : { sparkRead: null, pandasRead: null }),
  };
}
