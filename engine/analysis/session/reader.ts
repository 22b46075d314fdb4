import { Facts } from "../../forecast/facts/facts";
import { type ReadResult, readInSpark } from "../../forecast/read/standalone";
import type { Finding } from "../../forecast/report";
import { once } from "../../once";
import type { SparkSchema } from "../../schema/frame-schema";
import { formatSparkType, type SparkField, sparkField } from "../../schema/spark-type";
import { MutableCell } from "../core/cell";
import type { Call, Context } from "../core/context";
import type { KnownFile } from "../core/host";
import { type Methods, methodOf } from "../core/library";
import {
  fewer,
  type Lineage,
  newColumnId,
  type SparkShape,
  type TracedSparkColumn,
  UNKNOWN_ROWS,
  UNKNOWN_SHAPE,
} from "../core/shape";
import { Model, type Value } from "../core/value";
import { isAbsent, str, textOf, UNKNOWN } from "../core/values";
import { changesRows, openData, reportRead, rowsIn, uncertainLineage } from "../data-files";
import { castOrDropped } from "../edits/later-steps";
import { sparkReadWriter } from "../edits/reads";
import { sessionAt } from "../edits/settings";
import { pathOf } from "../python/paths";
import { schemaFields, sparkFrame } from "../spark";
import { withOrigin } from "../spark/plan/origins";
import {
  dialectOf,
  FORMAT,
  hasKnownLayout,
  isOn,
  type Options,
  readOptionsOf,
  SCHEMA,
  textOption,
  UNREADABLE,
  uncertaintiesOf,
} from "./read-options";

const ONE_FILE = /\.(?:csv|tsv|txt|json|jsonl|ndjson|parquet|orc|avro|gz|bz2)$/i;
/** The findings that are about a column's type or presence, which the next step can fix. */
const UNDONE_BY_A_STEP = /^(?:numbers-read-as-text|index-becomes-column)$/;

function open(call: Call, format: string, path: Value | undefined, options: Options): KnownFile | undefined {
  const dialect = format === "csv" ? dialectOf(options) : undefined;
  if (!hasKnownLayout(options) || !(dialect || format === "parquet" || format === "json")) return undefined;
  const file = openData(call, path, dialect);
  if (file?.schema.origin !== format) return undefined;
  const { schema } = file;
  if (schema.origin === "json" && schema.lines === isOn(options, "multiline")) return undefined;
  return schema.origin === "csv" && schema.dialect.encoding !== "utf-8" && !textOption(options, "encoding", "charset")
    ? undefined
    : file;
}

function column(call: Call, { name, type }: SparkField, lineage?: Lineage): TracedSparkColumn {
  return { name, type, nullable: true, id: newColumnId(), madeAt: call.nameSite, lineage };
}

/** Whether `DROPMALFORMED` may drop a row: one with too many cells or too few, or with one that does not fit its type. */
function mayDropRows(file: KnownFile, read: ReadResult<SparkSchema>, declared: SparkField[] | undefined): boolean {
  if (file.schema.origin !== "csv" || declared) return true;
  const last = { column: read.places.length - 1, steps: [], where: { is: "null" as const } };
  return file.facts({ ask: "longRows" })?.value !== 0 || file.facts({ ask: "exists", of: last })?.value !== false;
}

/** Undefined where an option may change the names. */
function fromFile(
  call: Call,
  file: KnownFile,
  options: Options,
  declared: SparkField[] | undefined,
): SparkShape | undefined {
  const given = readOptionsOf(call, options, declared);
  const read = readInSpark(file.schema, call.context.profile, new Facts(file.facts), given);
  const { columns: fields } = read.schema;
  const isCsv = file.schema.origin === "csv";
  const inferred = !declared && (!isCsv || given.inferSchema === true);
  const uncertainties = uncertaintiesOf(options, file);
  const drops = textOption(options, "mode")?.toUpperCase() === "DROPMALFORMED" && mayDropRows(file, read, declared);
  const quoting = read.findings.flatMap(({ code, certain }, index) =>
    certain && code === "quotes-garbled" ? (read.fixes[index] ?? []) : [],
  );
  const placeOf = (index: number): number => read.places[index] ?? index;
  const doubtful = fields.map(
    ({ type }, index) =>
      uncertainties.rows || uncertainties.cells(placeOf(index)) || uncertainties.times(placeOf(index), type, inferred),
  );
  /** The column of the file that a declared one holds as it is. */
  const storedAs = (field: SparkField, place: number): number => {
    const index = isCsv ? place : fields.findIndex(({ name }) => name === field.name);
    return fields[index] && formatSparkType(fields[index].type) === formatSparkType(field.type) ? index : -1;
  };
  const source = { facts: read.facts, path: file.path };
  const keys =
    file.schema.origin === "parquet"
      ? file.schema.columns.filter((each) => each.partitionValues).map(({ name }) => name)
      : [];

  const handled = once(() => castOrDropped(call.nameSite));
  const indexOf = (finding: Finding): number => fields.findIndex(({ name }) => name === finding.column);
  const isRead = (finding: Finding): boolean => {
    if (!declared || finding.column === null || keys.includes(finding.column)) return true;
    const place = declared.findIndex(({ name }) => name === finding.column);
    return declared[place] !== undefined && (isCsv || storedAs(declared[place], place) >= 0);
  };
  const retyped = inferred && fields.some((_, index) => uncertainties.cells(placeOf(index)));
  reportRead(call, read, {
    applies: (finding) =>
      isRead(finding) && !(UNDONE_BY_A_STEP.test(finding.code) && handled().has(finding.column ?? "")),
    isSure: (finding) => !drops && !uncertainties.rows && !doubtful[indexOf(finding)],
    lazy: true,
    write: sparkReadWriter({
      site: call.nameSite,
      session: sessionAt(call),
      names: new Map(fields.map(({ name }, index) => [placeOf(index), name])),
      fields: declared ?? (retyped || options.has(SCHEMA) ? undefined : fields),
      quoting,
      source,
      places: read.places,
      takes: (keywords) => keywords.every((keyword) => call.get(-1, keyword) === undefined),
      hasInt96:
        file.schema.origin === "parquet" &&
        file.schema.columns.some(({ type }) => type.kind === "timestamp" && type.int96),
    }),
  });
  if (uncertainties.names || read.findings.some(changesRows)) return undefined;

  const garbled = quoting.length > 0;
  const columnOf = (field: SparkField, index: number): TracedSparkColumn => {
    if (index < 0) return column(call, field);
    if (!garbled && !doubtful[index])
      return column(call, field, { source, column: index, holds: drops ? "some" : "all" });
    const lineage = isOn(options, "primitivesasstring") ? undefined : uncertainLineage(field.type, source, index);
    return column(call, inferred ? { ...field, type: { kind: "unknown" } } : field, lineage);
  };
  const rows = garbled ? UNKNOWN_ROWS : drops || uncertainties.rows ? fewer(rowsIn(file)) : rowsIn(file);
  const found = fields.map(columnOf);
  if (declared === undefined)
    return {
      columns: found,
      complete: !read.findings.some(({ effect, certain }) => certain && effect === "fails"),
      rows,
    };
  const columns = declared.map((field, place) => columnOf(field, storedAs(field, place)));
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
  const file = streaming ? undefined : open(call, format, path, options);
  if ((schema && !declared) || options.has(UNREADABLE)) {
    // What the file would lose is still possible.
    if (file) fromFile(call, file, new Map([...options, [UNREADABLE, UNKNOWN]]), declared);
    return { ...UNKNOWN_SHAPE, columns: declared?.map((field) => column(call, field)) ?? [] };
  }
  const shape = file && fromFile(call, file, options, declared);
  if (shape) return withOrigin(shape, { read: { path: file.path, format, options, schema: declared } });
  // A folder that we cannot see may add its keys to the columns that were declared.
  const complete = declared !== undefined && ONE_FILE.test(pathOf(path) ?? "") && !options.has("basepath");
  return { columns: declared?.map((field) => column(call, field)) ?? [], complete, rows: UNKNOWN_ROWS };
}

/** `spark.read` and `spark.readStream`. */
export class Reader extends Model {
  readonly options = new MutableCell<Options>(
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
