import { checkedZone, type Profile, type ProfileLayer, type ProfileOrigin } from "./profile";

type Setter = (value: string) => Partial<Profile> | undefined;

const SIZE_UNITS = "bkmgtp";

function flag(key: "arrow" | "fallback" | "safeCasts" | "ansi"): Setter {
  return (value) => (/^(true|false)$/i.test(value) ? { [key]: value.toLowerCase() === "true" } : undefined);
}

function count(key: "batchRows" | "parallelism"): Setter {
  return (value) => (/^-?\d+$/.test(value) ? { [key]: Number(value) } : undefined);
}

function size(key: "maxResultBytes" | "driverMemoryBytes", bareUnit: string): Setter {
  return (value) => {
    const [, digits, unit = bareUnit] = /^(\d+)(?:([bkmgtp])b?)?$/.exec(value.toLowerCase()) ?? [];
    return digits === undefined ? undefined : { [key]: Number(digits) * 1024 ** SIZE_UNITS.indexOf(unit) };
  };
}

function sessionZone(value: string): Partial<Profile> | undefined {
  try {
    return { sessionZone: checkedZone(value.replace(/^(?:GMT|UTC)([+-])(\d\d?)(?::(\d\d))?$/, formatOffset)) };
  } catch {
    return undefined;
  }
}

function formatOffset(_whole: string, sign: string, hours: string, minutes = "00"): string {
  return `${sign}${hours.padStart(2, "0")}:${minutes}`;
}

function master(value: string): Partial<Profile> {
  const match = /^local(?:\[(\d+)(?:,\s*\d+)?\])?$/.exec(value);
  return match ? { parallelism: Number(match[1] ?? 1) } : {};
}

// Where two keys set the same thing, the later one here wins, as it does in Spark.
const SETTERS: [key: string, set: Setter][] = [
  ["spark.sql.execution.arrow.enabled", flag("arrow")],
  ["spark.sql.execution.arrow.pyspark.enabled", flag("arrow")],
  ["spark.sql.execution.arrow.fallback.enabled", flag("fallback")],
  ["spark.sql.execution.arrow.pyspark.fallback.enabled", flag("fallback")],
  ["spark.sql.execution.pandas.convertToArrowArraySafely", flag("safeCasts")],
  ["spark.sql.execution.arrow.maxRecordsPerBatch", count("batchRows")],
  ["spark.sql.ansi.enabled", flag("ansi")],
  ["spark.sql.session.timeZone", sessionZone],
  ["spark.driver.maxResultSize", size("maxResultBytes", "b")],
  ["spark.driver.memory", size("driverMemoryBytes", "m")],
  ["spark.master", master],
  ["spark.default.parallelism", count("parallelism")],
  ["spark.remote", () => ({ connect: true })],
  ["spark.api.mode", (value) => ({ connect: value.toLowerCase() === "connect" })],
];

/** Settings that change a conversion and that are not in the profile, with the value that forecasts assume. */
const ASSUMED: Record<string, string> = {
  "spark.sql.timestampType": "TIMESTAMP_LTZ",
  "spark.sql.execution.pandas.structHandlingMode": "legacy",
  "spark.sql.execution.pandas.inferPandasDictAsMap": "false",
  "spark.sql.pyspark.inferNestedDictAsStruct.enabled": "false",
};

export const SPARK_CONF_KEYS = [...SETTERS.map(([key]) => key), ...Object.keys(ASSUMED)];

/** Builds a profile layer from Spark settings. */
export function layerFromSparkConf(origin: ProfileOrigin, conf: ReadonlyMap<string, string>): ProfileLayer {
  const settings: Partial<Profile> = {};
  const notes: string[] = [];
  for (const [key, set] of SETTERS) {
    const value = conf.get(key)?.trim();
    if (value === undefined) continue;
    const setting = set(value);
    if (setting) Object.assign(settings, setting);
    else notes.push(`${key} is set to "${value}", which could not be read and is ignored.`);
  }
  for (const [key, assumed] of Object.entries(ASSUMED)) {
    const value = conf.get(key)?.trim() ?? assumed;
    if (value.toLowerCase() !== assumed.toLowerCase())
      notes.push(`${key} is set to "${value}", but the forecast assumes "${assumed}".`);
  }
  return { origin, settings, notes };
}

/** Reads the text of `spark-defaults.conf`, where white space, `=` or `:` follows a key. */
export function parseSparkDefaults(text: string): Map<string, string> {
  const conf = new Map<string, string>();
  for (const line of text.replace(/\\\r?\n\s*/g, "").split(/\r?\n/)) {
    const [, key, value] = /^\s*([^\s=:#!]+)\s*[=:\s]\s*(.*)$/.exec(line) ?? [];
    if (key !== undefined && value !== undefined) conf.set(key, value.trim());
  }
  return conf;
}
