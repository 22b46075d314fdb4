import type { ReadOptions } from "../forecast/read/reading";
import { parseDdl, typeToDdl } from "../schema/ddl";
import type { Formula, InputRead, InputStep, NamedFormula } from "../schema/formula";
import { pythonString } from "../schema/quoting";
import { formatSparkType, type SparkField } from "../schema/spark-type";
import type { InputColumn } from "./input";

/** What the options and the schema of the script's own `spark.read` do to a file's columns. */

/** The options that are applied, either here or when the file is opened. */
const FOLLOWED = new Set(
  "header inferschema sep delimiter quote escape multiline mergeschema encoding charset compression nullvalue".split(
    " ",
  ),
);

const isOn = (read: InputRead, key: string): boolean => read.options[key]?.toLowerCase() === "true";

export function forecastOptions(read: InputRead | undefined): ReadOptions {
  if (read === undefined) return {};
  return {
    inferSchema: isOn(read, "inferschema") && read.schema === undefined,
    multiLine: isOn(read, "multiline"),
    escape: read.options.escape,
    mergeSchema: isOn(read, "mergeschema"),
    nullValue: read.options.nullvalue,
  };
}

/** A CSV schema is matched by position. */
export function withCsvOptions(columns: InputColumn[], read: InputRead | undefined): InputColumn[] {
  if (read?.format !== "csv") return columns;
  const declared = read.schema === undefined ? [] : parseDdl(read.schema);
  const nullValue = read.options.nullvalue;
  return columns.map((column, place) => ({ ...column, type: declared[place]?.type ?? column.type, nullValue }));
}

function declaredValue({ type }: SparkField, stored: InputColumn | undefined, format: string): Formula | null {
  const castOf = (operand: Formula): Formula => ({ kind: "cast", operand, type: typeToDdl(type) });
  if (stored === undefined) return castOf({ kind: "constant", type: "void", text: "NULL" });
  const column: Formula = { kind: "column", path: [stored.name] };
  if (formatSparkType(stored.type) === formatSparkType(type)) return column;
  const isNumber = stored.type.kind === "bigint" && /int$|^double$/.test(type.kind);
  return format === "json" && isNumber ? castOf(column) : null;
}

function schemaStep(columns: readonly InputColumn[], format: string, schema: string): InputStep {
  const keys = columns.filter(({ isFolderKey }) => isFolderKey);
  const fields = parseDdl(schema);
  const same = (a: { name: string }, b: { name: string }): boolean =>
    format === "json" ? a.name === b.name : a.name.toLowerCase() === b.name.toLowerCase();
  const named = (field: SparkField, place: number): NamedFormula => {
    const stored = format === "csv" ? columns[place] : columns.find((column) => same(column, field));
    return { name: field.name, value: declaredValue(field, stored, format) };
  };
  // Partition columns come last, whether or not the schema names them.
  const last = keys.map((key) => fields.find((field) => same(field, key)) ?? { ...key, nullable: true });
  const all = [...fields.filter((field) => !last.includes(field)), ...last];
  return { kind: "select", code: "the read's schema", columns: all.map(named) };
}

/** The steps that remain after the columns are read, and the options that are not supported. */
export function readSteps(columns: readonly InputColumn[], read: InputRead | undefined): InputStep[] {
  if (read === undefined) return [];
  const options = Object.entries(read.options).flatMap(([key, value]): InputStep[] => {
    // The read has already applied this. The step exists only so that the result lists it.
    if (key === "nullvalue") return [{ kind: "drop", code: `nullValue=${pythonString(value)}`, columns: [] }];
    const code = `option(${pythonString(key)}, ${pythonString(value)})`;
    const isFollowed = FOLLOWED.has(key) || (key === "mode" && value.toLowerCase() === "permissive");
    return isFollowed ? [] : [{ kind: "other", code, makes: [] }];
  });
  return read.schema === undefined ? options : [...options, schemaStep(columns, read.format, read.schema)];
}

/** The same read in PySpark. `path` is a Python expression. */
export function readCode({ format, options, schema }: InputRead, path: string): string {
  const given = Object.entries(options).map((pair) => `.option(${pair.map(pythonString).join(", ")})`);
  const declared = schema === undefined ? "" : `.schema(${pythonString(schema)})`;
  return `spark.read.format(${pythonString(format)})${given.join("")}${declared}.load(${path})`;
}
