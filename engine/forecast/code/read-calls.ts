import { toDdl } from "../../schema/ddl";
import type { ArrowSchema, CsvSchema, FileSchema, Joined } from "../../schema/frame-schema";
import { pythonList, pythonString } from "../../schema/quoting";
import { sparkField } from "../../schema/spark-type";
import type { SparkColumn } from "../conversion";
import type { Values } from "../facts/values";
import { type Profile, sparkAtLeast } from "../profile";
import { pandasCsvNames } from "../read/csv-in-pandas";
import { quotingOptions } from "../read/csv-in-spark";
import type { Direction } from "../report";
import type { Fix } from "./fix";
import { assignment, confLine, pythonCall, pythonDict } from "./python";

const PYTHON_ENCODINGS = { "utf-8": undefined, "utf-16le": "utf-16", "utf-16be": "utf-16", "windows-1252": "cp1252" };

type Options = Record<string, string | false | undefined>;

function given(options: Options): Record<string, string> {
  return Object.fromEntries(
    Object.entries(options).filter((entry): entry is [string, string] => typeof entry[1] === "string"),
  );
}

function sparkCsvOptions({ dialect }: CsvSchema): Options {
  const wide = dialect.encoding.startsWith("utf-16");
  return {
    header: dialect.header && "True",
    inferSchema: "True",
    sep: dialect.delimiter !== "," && pythonString(dialect.delimiter),
    quote: dialect.quote !== '"' && pythonString(dialect.quote),
    encoding: dialect.encoding !== "utf-8" && pythonString(wide ? "utf-16" : dialect.encoding),
    // Without it, Spark splits UTF-16 at a single byte.
    multiLine: wide && "True",
  };
}

function pandasCsvOptions({ dialect, columns }: CsvSchema): Options {
  const encoding = PYTHON_ENCODINGS[dialect.encoding];
  return {
    sep: dialect.delimiter !== "," && pythonString(dialect.delimiter),
    decimal: dialect.decimal === "," && '","',
    quotechar: dialect.quote !== '"' && pythonString(dialect.quote),
    escapechar: dialect.escape !== dialect.quote && pythonString(dialect.escape),
    encoding: encoding && pythonString(encoding),
    skiprows: dialect.skipLines > 0 && String(dialect.skipLines),
    header: !dialect.header && "None",
    // pandas would label the columns with integers, and the fixes name them as text.
    names: !dialect.header && `[str(place) for place in range(${columns.length})]`,
  };
}

/** pandas drops the mark in every column, and would make the date 01.02.2024 the number 1022024. */
function thousands(schema: CsvSchema, { dtype }: Record<string, string>): Options {
  const [mark] = schema.columns.map((column) => column.thousands ?? "").join("");
  if (mark === undefined) return {};
  const texts = pandasCsvNames(schema).filter(
    (_, at) => schema.columns[at]?.keepsMarks && !schema.columns[at].thousands,
  );
  const dtypes = [texts.length > 0 && pythonDict(texts.map((name) => [name, "str"])), dtype].filter(Boolean);
  return {
    thousands: mark === "\u00a0" ? '"\\u00a0"' : pythonString(mark),
    // The default parser takes only a mark of one byte.
    engine: mark > "\x7f" && '"python"',
    dtype: dtypes.length > 0 && dtypes.join(" | "),
  };
}

/** Spark takes a path for a pattern. */
export function sparkPath(path: string): string {
  return pythonString(path.replace(/[*?[\]{}]/g, "\\$&"));
}

/** Whether pandas gets the rows from a pyarrow table, since it has no reader for them. */
export function readsAsTable(schema: FileSchema): boolean {
  return schema.origin === "arrow" && (schema.stream || schema.variable !== undefined);
}

function arrowTable({ stream, variable }: Pick<ArrowSchema, "stream" | "variable">, path: string): string {
  return variable ?? `pa.ipc.open_${stream ? "stream" : "file"}(${path}).read_all()`;
}

/** The path of the file that `eachFile` has come to. */
function memberPath(folder: string): string {
  return `${pythonString(folder.replace(/\/?$/, "/"))} + name`;
}

/** A comprehension's loop over a folder's files. A key is a number only where none of its values would change. */
function eachFile({ keys, files, textKeys }: Joined): string {
  if (keys.length === 0) return `for name in ${pythonList(files.map(([name]) => name))}`;
  const isWhole = (text: string | null | undefined): boolean => /^(0|-?[1-9]\d{0,17})$/.test(text ?? "");
  const numeric = keys.map((name, key) => !textKeys?.includes(name) && files.every((file) => isWhole(file[key + 1])));
  const spell = (text: string | null, key: number): string =>
    text === null ? "None" : numeric[key] ? text : pythonString(text);
  const items = files.map(([name, ...values]) => `(${[pythonString(name), ...values.map(spell)].join(", ")})`);
  return `for name, *keys in [${items.join(", ")}]`;
}

export function wholeTable(schema: Pick<ArrowSchema, "path" | "stream" | "variable" | "joined">): string {
  const { path, joined } = schema;
  if (joined === undefined) return arrowTable(schema, pythonString(path));
  const keyed = joined.keys.map(
    (key, place) => `.append_column(${pythonString(key)}, pa.repeat(keys[${place}], len(table)))`,
  );
  const tables = `table${keyed.join("")} ${eachFile(joined)} for table in [${arrowTable(schema, memberPath(path))}]`;
  return `pa.concat_tables([${tables}], promote_options="permissive")`;
}

/** Spark's reader cannot skip lines, so a file that has some above its header is cut into records for it. */
function recordsBelowTitle({ path, dialect }: CsvSchema): string {
  const bytes = /\.gz$/i.test(path) ? "gzip.decompress(file[1])" : "file[1]";
  const text = `${bytes}.decode(${pythonString(PYTHON_ENCODINGS[dialect.encoding] ?? "utf-8")})`;
  const body = `re.split(r"\\r\\n?|\\n", ${text}, maxsplit=${dialect.skipLines})[-1]`;
  const [quote, escapedBy] = [dialect.quote, dialect.escape].map((mark) => mark.replace(/[\\^$.*+?()[\]{}|-]/, "\\$&"));
  const inside = quote === escapedBy ? `[^${quote}]` : `(?:${escapedBy}.|[^${quote}])`;
  const record = quote ? `(?:${quote}${inside}*${quote}|[^\r\n])+` : "[^\r\n]+";
  return `spark.sparkContext.binaryFiles(${sparkPath(path)}).flatMap(lambda file: re.findall(${pythonString(record)}, ${body}))`;
}

function sparkReadCall(schema: FileSchema, profile: Profile, extra: Record<string, string> = {}): string {
  const path = sparkPath(schema.path);
  switch (schema.origin) {
    case "parquet":
      return pythonCall("spark.read.parquet", path, extra);
    case "json":
      return pythonCall("spark.read.json", path, given({ multiLine: !schema.lines && "True", ...extra }));
    case "arrow":
      return `spark.createDataFrame(${wholeTable(schema)}${profile.spark === "3.5" ? ".to_pandas()" : ""})`;
    case "csv": {
      const options = {
        ...sparkCsvOptions(schema),
        ...extra,
        ...("schema" in extra && { inferSchema: undefined }),
      };
      if (schema.dialect.skipLines === 0) return pythonCall("spark.read.csv", path, given(options));
      return pythonCall("spark.read.csv", recordsBelowTitle(schema), given({ ...options, encoding: undefined }));
    }
  }
}

/** The lines that read a file in Spark, into a variable where one is named. */
export function sparkRead(
  file: FileSchema,
  profile: Profile,
  extra: Record<string, string> = {},
  variable?: string,
): string[] {
  // From 4.0 Spark takes only six charsets unless told otherwise.
  const rare = file.origin === "csv" && file.dialect.encoding === "windows-1252" && file.dialect.skipLines === 0;
  return [
    ...(rare && sparkAtLeast(profile, "4.0") ? [confLine("spark.sql.legacy.javaCharsets", "true")] : []),
    `${variable ? `${variable} = ` : ""}${sparkReadCall(file, profile, extra)}`,
  ];
}

function pandasCallOn(path: string, schema: FileSchema, extra: Record<string, string>): string {
  switch (schema.origin) {
    case "parquet":
      return pythonCall("pd.read_parquet", path, extra);
    case "json":
      return pythonCall("pd.read_json", path, given({ lines: schema.lines && "True", ...extra }));
    case "arrow":
      return readsAsTable(schema)
        ? `${arrowTable(schema, path)}.to_pandas(${extra.dtype_backend ? "types_mapper=pd.ArrowDtype" : ""})`
        : pythonCall("pd.read_feather", path, extra);
    case "csv":
      return pythonCall(
        "pd.read_csv",
        path,
        given({ ...pandasCsvOptions(schema), ...extra, ...thousands(schema, extra) }),
      );
  }
}

/** Joins the files of a folder that pandas has no reader for. `read` is given Python for one file's path. */
export function joinedInPandas(folder: string, joined: Joined, read: (path: string) => string): string {
  const { keys } = joined;
  const keyed = keys.length > 0 ? assignment(keys.map((key, place) => [key, `keys[${place}]`])) : "";
  return `pd.concat([${read(memberPath(folder))}${keyed} ${eachFile(joined)}], ignore_index=True)`;
}

/** The call that reads a file or a folder in pandas. */
export function pandasReadCall(schema: FileSchema, extra: Record<string, string> = {}): string {
  const read = (path: string): string => pandasCallOn(path, schema, extra);
  return schema.joined ? joinedInPandas(schema.path, schema.joined, read) : read(pythonString(schema.path));
}

/** Spark has no option for one column's type, so the whole schema is given. */
export function sparkTextOptions(fix: Fix, columns: readonly SparkColumn[]): Record<string, string> {
  if (!fix.readAsText?.length) return {};
  const texts = new Set(fix.readAsText);
  const fields = columns.map(({ type, values }) =>
    sparkField(values.column, texts.has(values.source) || type.kind === "unknown" ? { kind: "string" } : type),
  );
  return { schema: pythonString(toDdl(fields)) };
}

export function pandasTextOptions(fix: Fix, columns: readonly { values: Values }[]): Record<string, string> {
  const [texts, integers] = [new Set(fix.readAsText), new Set(fix.readAsIntegers)];
  const dtypes = columns
    .filter(({ values }) => texts.has(values.source) || integers.has(values.source))
    .map(({ values }): [string, string] => [values.column, texts.has(values.source) ? "str" : '"Int64"']);
  return dtypes.length > 0 ? { dtype: pythonDict(dtypes) } : {};
}

/** What the library that is to hold the frame needs in order to read the file itself with nothing lost. */
export function directReadOptions(file: FileSchema, fix: Fix, library: Direction): Record<string, string> {
  if (library === "pandas") return { dtype_backend: '"pyarrow"' };
  return {
    ...(fix.readOptions?.mergeSchema && { mergeSchema: "True" }),
    ...(file.origin === "csv" && quotingOptions(file)),
  };
}

/** pyarrow gives INT96 instants as naive times in UTC. */
export function zoneLines(file: FileSchema): string[] {
  const instants =
    file.origin === "parquet" ? file.columns.filter(({ type }) => type.kind === "timestamp" && type.int96) : [];
  return instants.map(({ name }) => `pdf[${pythonString(name)}] = pdf[${pythonString(name)}].dt.tz_localize("UTC")`);
}
