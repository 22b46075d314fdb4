/** Converts the probe's description of a frame and its session to the engine's types. */

import {
  checkedZone,
  driverZoneOf,
  type MachineZone,
  type Profile,
  type ProfileLayer,
  resolveProfile,
} from "../forecast/profile";
import { layerFromSparkConf, SPARK_CONF_KEYS } from "../forecast/spark-conf";
import { layerFromPackages } from "../forecast/versions";
import { decodeSchemaMessage } from "../formats/arrow/schema";
import { parseSparkType } from "../schema/ddl";
import type { ArrowSchema, PandasSchema, SparkSchema } from "../schema/frame-schema";
import type { PandasField, PandasType } from "../schema/pandas-type";
import type { SparkField, SparkType } from "../schema/spark-type";
import type { ArrowLayout, PandasLayout, Session, SparkLayout, SparkTypeTree } from "./probe/requests";

/** Not needed: the session reports whether it uses Connect, and its address may contain a token. */
export const SESSION_KEYS = SPARK_CONF_KEYS.filter((key) => key !== "spark.remote" && key !== "spark.api.mode");

function sparkTypeOf(tree: SparkTypeTree): SparkType {
  if (typeof tree === "string") {
    try {
      return parseSparkType(tree);
    } catch {
      return { kind: "opaque", name: tree };
    }
  }
  if ("element" in tree) return { kind: "array", ...tree, element: sparkTypeOf(tree.element) };
  if ("key" in tree) return { kind: "map", ...tree, key: sparkTypeOf(tree.key), value: sparkTypeOf(tree.value) };
  return { kind: "struct", fields: tree.fields.map((field) => ({ ...field, type: sparkTypeOf(field.type) })) };
}

/** The columns, and then the levels of the index. */
export function sparkFieldsOf(layout: SparkLayout): SparkField[] {
  const type = sparkTypeOf(layout.type);
  return type.kind === "struct" ? type.fields : [];
}

export function sparkSchemaOf(layout: SparkLayout): SparkSchema {
  const fields = sparkFieldsOf(layout);
  return { origin: "spark", columns: fields.slice(0, fields.length - layout.levels) };
}

export function arrowSchemaOf({ schema, chunks, bytes }: ArrowLayout, variable: string): ArrowSchema {
  const { fields, metadata } = decodeSchemaMessage(Buffer.from(schema, "base64"));
  const stored = { path: variable, bytes, stream: true, chunks };
  return { origin: "arrow", variable, columns: fields, metadata: Object.fromEntries(metadata), ...stored };
}

function isZone(name: string): boolean {
  try {
    return checkedZone(name) === name;
  } catch {
    return false;
  }
}

export function pandasTypeOf(type: PandasType): PandasType {
  if (type.kind === "category") return { ...type, categories: pandasTypeOf(type.categories) };
  if (!("schema" in type)) return type;
  const [field] = decodeSchemaMessage(Buffer.from(String(type.schema), "base64")).fields;
  return field ? { kind: "arrow", type: field.type } : { kind: "unknown" };
}

export function pandasFieldsOf(fields: readonly PandasField[]): PandasField[] {
  return fields.map((field) => ({ ...field, type: pandasTypeOf(field.type) }));
}

export function pandasSchemaOf({ columns, levels }: PandasLayout): PandasSchema {
  return { origin: "pandas", columns: pandasFieldsOf(columns), index: levels.map(({ name }) => name) };
}

function layerOf(conf: Record<string, string | null>): ProfileLayer {
  const set = Object.entries(conf).filter((entry): entry is [string, string] => entry[1] !== null);
  return layerFromSparkConf("session", new Map(set));
}

function sameZone(a: string, b: string): boolean {
  const canonical = (zone: string): string =>
    /^[+-]/.test(zone) ? zone : new Intl.DateTimeFormat("en-US", { timeZone: zone }).resolvedOptions().timeZone;
  return a === b || canonical(a) === canonical(b);
}

/**
 * The profile settings of a running Python. A setting that is only at its known default is omitted, so that it still
 * changes when the user chooses another version or time zone.
 */
export function layersOf({ packages, zone, spark, unread }: Session, machineZone: MachineZone): ProfileLayer[] {
  const usual = driverZoneOf(machineZone);
  const driverZone = zone !== null && isZone(zone) ? zone : usual;
  const installed = layerFromPackages(packages);
  const own: ProfileLayer = { origin: "session", settings: sameZone(driverZone, usual) ? {} : { driverZone } };
  const notes = unread === null ? [] : [`The Spark session's settings could not be read: ${unread}.`];
  if (spark === null) return [installed, { ...own, notes }];
  const [given, effective] = [layerOf(spark.given), layerOf(spark.effective)];
  const defaults = resolveProfile([installed, own], machineZone);
  const isDefault = (key: keyof Profile, value: unknown): boolean =>
    key === "sessionZone" ? sameZone(String(value), defaults.sessionZone) : defaults[key] === value;
  const settings = Object.entries(effective.settings).filter(
    ([key, value]) => key in given.settings || !isDefault(key as keyof Profile, value),
  );
  const { connect, parallelism } = spark;
  return [
    installed,
    own,
    {
      ...effective,
      settings: { ...Object.fromEntries(settings), connect, ...(parallelism !== null && { parallelism }) },
    },
  ];
}
