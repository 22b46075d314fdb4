import { InputError } from "../errors";
import { type Profile, sparkAtLeast } from "../forecast/profile";
import { pythonString, sparkIdentifier } from "../schema/quoting";
import { containsType, formatSparkType, type SparkType } from "../schema/spark-type";
import { listed } from "../values/words";
import type { Loaded } from "./messages";
import type { UdfCall, UdfKind } from "./types";

/** Resolves a function's arguments and keys to columns, as Spark's analyzer does. */

export interface InputTable {
  name: string;
  columns: readonly { name: string; type: SparkType }[];
}

/** A computed argument gets a column of its own. `code` is its Python expression. */
export type Argument = string | { name: string; place: number; code: string };

export type ColumnCall = Omit<UdfCall, "args"> & { args?: Argument[] };

export interface BoundColumn {
  /** As it was written, without backticks. */
  name: string;
  /** The column and field names on its path, in the frame's letter case. */
  stored: string[];
  /** The column's position, then each nested field's. */
  path: number[];
  type: SparkType;
  /** Its Python expression, if it is computed. */
  code?: string;
}

export interface UdfBinding {
  frames: { args: BoundColumn[]; keys: BoundColumn[] }[];
  grouped: boolean;
  /** The grouping keys that the result includes. */
  keys: BoundColumn[];
  resultName: string;
  columns: { name: string; spark: string }[];
  /** The error that Spark raises for the call before it reads a row. */
  refusal: { type: string; message: string } | undefined;
}

const OF_COLUMNS: UdfKind[] = ["scalar", "iterator", "aggregate", "plain"];
const NEEDS_KEYS: UdfKind[] = ["applyInPandas", "applyInArrow", "cogrouped"];
const PART = /`((?:[^`]|``)*)`|[^.`]+/g;

export function takesColumns(kind: UdfKind): boolean {
  return OF_COLUMNS.includes(kind);
}

function placesOf(name: string, fields: InputTable["columns"]): number[] {
  return fields.flatMap((field, place) => (field.name.toLowerCase() === name.toLowerCase() ? place : []));
}

/** The names in `a.b`, without their backticks. */
export function namePath(written: string): string[] {
  return [...written.matchAll(PART)].map(([plain, quoted]) => quoted?.replaceAll("``", "`") ?? plain);
}

export function noColumn(written: string, table: { name: string; columns: readonly { name: string }[] }): InputError {
  const names = listed(
    table.columns.flatMap(({ name }) => name || []),
    12,
  );
  return new InputError(`${table.name} has no column "${written}". It has ${names || "none"}.`);
}

function resolved(written: Argument, table: InputTable): BoundColumn {
  if (typeof written !== "string") {
    const { name, place, code } = written;
    return { name, code, stored: [name], path: [place], type: table.columns[place]?.type ?? { kind: "unknown" } };
  }
  // Spark requires backticks around a name with a dot, but the meaning is clear without them.
  const parts = placesOf(written, table.columns).length > 0 ? [written] : namePath(written);
  const bound: BoundColumn = { name: parts.join("."), stored: [], path: [], type: { kind: "unknown" } };
  let fields = table.columns;
  for (const part of parts.length > 0 ? parts : [written]) {
    const [place = -1, ...others] = placesOf(part, fields);
    const field = fields[place];
    if (others.length > 0) throw new InputError(`"${written}" is ambiguous in ${table.name}: Spark ignores case.`);
    if (field === undefined) throw noColumn(written, table);
    bound.stored.push(field.name);
    bound.path.push(place);
    bound.type = field.type;
    fields = field.type.kind === "struct" ? field.type.fields : [];
  }
  return bound;
}

function argumentsOf({ name, parameters, kind }: Loaded, call: ColumnCall, table: InputTable): BoundColumn[] {
  const every = table.columns.map((each, place) => ({ ...each, stored: [each.name], path: [place] }));
  const isKindGuessed = call.kind === undefined && call.returns !== undefined;
  if (call.args && (takesColumns(kind) || !isKindGuessed)) return call.args.map((each) => resolved(each, table));
  if (!takesColumns(kind)) return every;
  const required = parameters.filter((each) => each.required);
  if (required.every((each) => placesOf(each.name, table.columns).length === 1)) {
    if (parameters.length === 0 || required.length > 0) return required.map((each) => resolved(each.name, table));
  }
  if (every.length === 1) return every;
  throw new InputError(`Choose the columns of ${table.name} to pass to ${name} (--args).`);
}

function applyRefusal({ name, kind }: Loaded, profile: Profile): UdfBinding["refusal"] {
  const cause =
    kind === "plain"
      ? `${name} is a plain UDF`
      : `By its type hints ${name} is ${kind === "aggregate" ? "an aggregate" : "a scalar"} UDF`;
  return {
    type: sparkAtLeast(profile, "4.0") ? "PySparkTypeError" : "ValueError",
    message: `${cause}, which groupBy().apply() does not accept. Remove the decorator, and pass the function and the schema to applyInPandas.`,
  };
}

function analysisRefusal(loaded: Loaded, frames: UdfBinding["frames"], profile: Profile): string | undefined {
  const [{ args, keys } = { args: [], keys: [] }, other] = frames;
  const unordered = keys.find(({ type }) => containsType(type, ({ kind }) => kind === "map"));
  if (unordered && !sparkAtLeast(profile, "4.0"))
    return `Spark ${profile.spark} cannot group by "${unordered.name}", a map.`;
  if (other && other.keys.length !== keys.length) return "The two frames of a cogroup need the same number of keys.";
  if (keys.length === 0 || !takesColumns(loaded.kind) || loaded.kind === "aggregate") return undefined;
  const loose = args.find(({ path, code }) => !code && !keys.some((key) => String(key.path) === String(path)));
  return (
    loose && `${loaded.name} is not an aggregate, and "${loose.name}" is not among the keys (MISSING_AGGREGATION).`
  );
}

export function bind(loaded: Loaded, call: ColumnCall, tables: readonly InputTable[], profile: Profile): UdfBinding {
  const { kind, name } = loaded;
  if ((kind === "cogrouped") !== (tables.length === 2)) {
    throw new InputError(
      `${name} is run as ${kind}, which takes ${kind === "cogrouped" ? "two frames" : "one frame"}.`,
    );
  }
  if (kind.startsWith("map") && call.keys?.length) throw new InputError(`${kind} takes no keys.`);
  const isApplied = takesColumns(kind) && (call.isApplied || (kind !== "aggregate" && call.keys?.length && !call.args));
  const frames = tables.map((table, side) => ({
    args: isApplied ? [] : argumentsOf(loaded, side === 0 ? call : {}, table),
    keys: ((side === 1 ? call.otherKeys : undefined) ?? call.keys ?? []).map((each) => resolved(each, table)),
  }));
  const [{ args, keys: given } = { args: [], keys: [] }] = frames;
  const lastPart = (key: BoundColumn): string => key.name.slice(-(key.stored.at(-1)?.length ?? 0));
  const keys = takesColumns(kind) ? given.map((key) => ({ ...key, name: lastPart(key) })) : [];
  const resultName = `${name}(${args.map((each) => each.name).join(", ")})`;
  const own = takesColumns(kind) ? [{ name: resultName, spark: loaded.returns }] : loaded.fields;
  const message = analysisRefusal(loaded, frames, profile);
  return {
    frames,
    grouped: kind === "aggregate" || NEEDS_KEYS.includes(kind) || given.length > 0,
    keys,
    resultName: takesColumns(kind) ? resultName : name,
    columns: [...keys.map((key) => ({ name: key.name, spark: formatSparkType(key.type) })), ...own],
    refusal: isApplied
      ? applyRefusal(loaded, profile)
      : message === undefined
        ? undefined
        : { type: "AnalysisException", message },
  };
}

function columnList(columns: readonly BoundColumn[]): string {
  const quotedName = (name: string): string => (/[.`*]/.test(name) ? sparkIdentifier(name) : name);
  return columns
    .map(
      ({ name, stored, code }) =>
        code ?? pythonString(stored.length > 1 ? stored.map(quotedName).join(".") : quotedName(name)),
    )
    .join(", ");
}

/** The call in PySpark. The names are Python expressions, and `tables` says which columns need no `select`. */
export function callCode(
  kind: UdfKind,
  { frames }: UdfBinding,
  tables: readonly InputTable[],
  names: { function: string; schema: string; frames: [string, string] },
): string {
  const [first = "", second = ""] = frames.map(({ args, keys }, side) => {
    const isWhole =
      takesColumns(kind) || String(args.map(({ path }) => path)) === String([...(tables[side]?.columns.keys() ?? [])]);
    const frame = `${names.frames[side]}${isWhole ? "" : `.select(${columnList(args)})`}`;
    return keys.length > 0 || kind === "aggregate" || NEEDS_KEYS.includes(kind)
      ? `${frame}.groupBy(${columnList(keys)})`
      : frame;
  });
  const applied = `${names.function}, ${names.schema}`;
  if (kind === "cogrouped") return `${first}.cogroup(${second}).applyInPandas(${applied})`;
  if (!takesColumns(kind)) return `${first}.${kind}(${applied})`;
  const method = first === names.frames[0] ? "select" : "agg";
  return `${first}.${method}(${names.function}(${columnList(frames[0]?.args ?? [])}))`;
}
