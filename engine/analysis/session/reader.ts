import { Facts } from "../../forecast/facts/facts";
import type { ReadOptions } from "../../forecast/read/reading";
import { readInSpark } from "../../forecast/read/standalone";
import type { CsvDialect } from "../../schema/frame-schema";
import { formatSparkType, type SparkField, sparkField } from "../../schema/spark-type";
import { Cell } from "../core/cell";
import type { Call, Context } from "../core/context";
import { type Methods, methodOf } from "../core/library";
import { fewer, newColumnId, type SparkColumn, type SparkShape, UNKNOWN_ROWS, UNKNOWN_SHAPE } from "../core/shape";
import { textAt } from "../core/site";
import { Model, type Value } from "../core/value";
import { isAbsent, str, textOf, UNKNOWN } from "../core/values";
import type { DataFile } from "../host";
import { shown } from "../python/formatting";
import { pathOf } from "../python/paths";
import { schemaFields, sparkFrame } from "../spark";
import { withOrigin } from "../spark/plan/origins";
import { openData, reportRead, rowsIn } from "./files";

/** By their names in lower case. The format and the schema are kept among them. */
type Options = ReadonlyMap<string, Value>;

const FORMAT = " format";
const SCHEMA = " schema";
const UNREADABLE = " unreadable";

const names = (text: string): Set<string> => new Set([FORMAT, SCHEMA, ...text.split(" ")]);
/** Options whose effect is modelled, or that have none on the schema. */
const UNDERSTOOD = names(
  "path header inferschema sep delimiter quote escape multiline mergeschema encoding charset compression",
);
/** Options that leave the names as they are, though they may change types and values. */
const RETYPING = names(
  "mode nullvalue nanvalue emptyvalue dateformat timestampformat timestampntzformat preferdate samplingratio locale timezone primitivesasstring prefersdecimal",
);
const ONE_FILE = /\.(?:csv|tsv|txt|json|jsonl|ndjson|parquet|orc|avro|gz|bz2)$/i;

function textOption(options: Options, ...keys: string[]): string | undefined {
  const value = keys.map((key) => options.get(key)).find((each) => each !== undefined);
  return value && shown(value);
}

function isOn(options: Options, key: string): boolean {
  return textOption(options, key)?.toLowerCase() === "true";
}

function dialectOf(options: Options): Partial<CsvDialect> | undefined {
  const delimiter = (textOption(options, "sep", "delimiter") ?? ",").replace("\\t", "\t");
  const quote = textOption(options, "quote") ?? '"';
  if (delimiter.length !== 1 || quote.length !== 1) return undefined;
  return { delimiter, quote, header: isOn(options, "header"), skipLines: 0, decimal: "." };
}

function open(call: Call, format: string, path: Value | undefined, options: Options): DataFile | undefined {
  const readable = [...options].every(
    ([key, value]) => key === SCHEMA || ((UNDERSTOOD.has(key) || RETYPING.has(key)) && shown(value) !== undefined),
  );
  const dialect = format === "csv" ? dialectOf(options) : undefined;
  if (!readable || !(dialect || format === "parquet" || format === "json")) return undefined;
  const file = openData(call, path, dialect);
  if (file?.schema.origin !== format) return undefined;
  const { schema } = file;
  if (schema.origin === "json" && schema.lines === isOn(options, "multiline")) return undefined;
  return schema.origin === "csv" && schema.dialect.encoding !== "utf-8" && !textOption(options, "encoding", "charset")
    ? undefined
    : file;
}

function column(call: Call, { name, type }: SparkField): SparkColumn {
  return { name, type, nullable: true, id: newColumnId(), madeAt: call.nameSite };
}

function fromFile(call: Call, file: DataFile, options: Options, declared: SparkField[] | undefined): SparkShape {
  const given: ReadOptions = {
    inferSchema: isOn(options, "inferschema") || declared !== undefined,
    multiLine: isOn(options, "multiline"),
    escape: textOption(options, "escape"),
    mergeSchema: isOn(options, "mergeschema"),
  };
  const read = readInSpark(file.schema, call.context.profile, new Facts(file.facts), given);
  const retyped = [...options.keys()].some((key) => !UNDERSTOOD.has(key));
  const garbled = read.findings.some(({ code, certain }) => certain && code === "quotes-garbled");
  const source = { facts: read.facts, path: file.path };
  const found = read.schema.columns.map((field, index): SparkColumn => {
    if (!retyped && !garbled) return { ...column(call, field), lineage: { source, column: index, holds: "all" } };
    const inferred = file.schema.origin !== "csv" || given.inferSchema;
    return column(call, inferred ? { ...field, type: { kind: "unknown" } } : field);
  });
  const rows = garbled ? UNKNOWN_ROWS : options.has("mode") ? fewer(rowsIn(file)) : rowsIn(file);
  if (declared === undefined) {
    const takesOptions = ["csv", "parquet", "json", "load"].includes(textAt(call.nameSite));
    if (!retyped) reportRead(call, read, () => true, { lazy: true, takesOptions });
    return {
      columns: found,
      complete: !read.findings.some(({ effect, certain }) => certain && effect === "fails"),
      rows,
    };
  }
  const keys =
    file.schema.origin === "parquet"
      ? file.schema.columns.filter((each) => each.partitionValues).map(({ name }) => name)
      : [];
  const columns = declared.map((field, index) => {
    const stored = file.schema.origin === "csv" ? found[index] : found.find(({ name }) => name === field.name);
    const same = stored && formatSparkType(stored.type) === formatSparkType(field.type);
    return { ...column(call, field), lineage: same ? stored.lineage : undefined };
  });
  // The keys of folders come last, whether or not the schema names them.
  const last = keys.flatMap((key) => [...columns, ...found].find(({ name }) => name === key) ?? []);
  return { columns: [...columns.filter(({ name }) => !keys.includes(name)), ...last], complete: true, rows };
}

function shapeOf(call: Call, options: Options, path: Value | undefined, streaming: boolean): SparkShape {
  const format = textOption(options, FORMAT)?.toLowerCase() ?? (options.has(FORMAT) ? "" : "parquet");
  const schema = options.get(SCHEMA);
  const declared = schema
    ? schemaFields(schema)
    : format === "text"
      ? [sparkField("value", { kind: "string" })]
      : undefined;
  if ((schema && !declared) || options.has(UNREADABLE)) {
    return { ...UNKNOWN_SHAPE, columns: declared?.map((field) => column(call, field)) ?? [] };
  }
  const file = streaming ? undefined : open(call, format, path, options);
  if (file)
    return withOrigin(fromFile(call, file, options, declared), {
      read: { path: file.path, format, options, schema: declared },
    });
  // A folder that we cannot see may add its keys to the columns that were declared.
  const complete = declared !== undefined && ONE_FILE.test(pathOf(path) ?? "") && !options.has("basepath");
  return { columns: declared?.map((field) => column(call, field)) ?? [], complete, rows: UNKNOWN_ROWS };
}

/** `spark.read` and `spark.readStream`. */
export class Reader extends Model {
  readonly options = new Cell<Options>(
    new Map(),
    (a, b) => new Map([...a, ...b].map(([key, value]) => [key, a.get(key) === b.get(key) ? value : UNKNOWN])),
  );

  constructor(readonly streaming: boolean) {
    super();
  }

  set(call: Call, entries: readonly (readonly [string, Value | undefined])[]): this {
    const options = new Map(this.options.content);
    for (const [key, value] of entries) if (value && !isAbsent(value)) options.set(key.toLowerCase(), value);
    call.context.write(this.options, options);
    return this;
  }

  override attribute(name: string): Value | undefined {
    return methodOf(READER_METHODS, this, name);
  }

  override escape(context: Context): void {
    context.write(this.options, new Map([[UNREADABLE, UNKNOWN]]));
  }
}

function keywordsOf(call: Call): [string, Value][] {
  const given = [...call.keywords].map(([key, { value }]): [string, Value] => [
    key === "schema" ? SCHEMA : key === "format" ? FORMAT : key,
    value,
  ]);
  return call.moreKeywords ? [...given, [UNREADABLE, UNKNOWN]] : given;
}

/** `positions` names the arguments that may follow the path. */
function load(format: string | undefined, ...positions: string[]): Methods<Reader>[string] {
  return (self, call) => {
    const more = call.morePositional || call.positional.length > positions.length + 1;
    self.set(call, [
      [FORMAT, format === undefined ? undefined : str(format)],
      ...positions.map((key, index) => [key, call.positional[index + 1]?.value] as const),
      ...keywordsOf(call),
    ]);
    const options = self.options.content;
    return sparkFrame(shapeOf(call, options, more ? undefined : (call.get(0) ?? options.get("path")), self.streaming));
  };
}

const READER_METHODS: Methods<Reader> = {
  format: (self, call) => self.set(call, [[FORMAT, call.get(0, "source")]]),
  schema: (self, call) => self.set(call, [[SCHEMA, call.get(0, "schema")]]),
  option: (self, call) => self.set(call, [[textOf(call.get(0, "key")) ?? UNREADABLE, call.get(1, "value")]]),
  options: (self, call) => self.set(call, keywordsOf(call)),
  load: load(undefined, FORMAT, SCHEMA),
  csv: load("csv", SCHEMA, "sep"),
  json: load("json", SCHEMA),
  xml: load("xml", "rowTag", SCHEMA),
  parquet: load("parquet"),
  orc: load("orc"),
  text: load("text"),
  jdbc: () => sparkFrame(UNKNOWN_SHAPE),
  table: (_, { context, positional, keywords, site }) =>
    context.call(
      context.attribute(context.session, "table", site),
      [(positional[0] ?? keywords.get("tableName"))?.value ?? UNKNOWN],
      site,
    ),
};
