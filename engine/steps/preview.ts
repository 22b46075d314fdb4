import { declaredType, holdsText } from "../forecast/formats/registry";
import type { Forecast } from "../forecast/report";
import { valueType } from "../schema/arrow-type";
import type { FrameSchema } from "../schema/frame-schema";
import type { PandasType } from "../schema/pandas-type";
import type { SparkType } from "../schema/spark-type";
import { formatFloat, roundToWidth } from "../values/binary-numbers";
import { formatWallTime, parseClock, SECOND, wholeSeconds } from "../values/clock";
import { isIntegerText } from "../values/numbers";
import { shapeOfColumn } from "../values/shape-of";
import { trimCell } from "../values/text-patterns";
import { zoneNamed } from "../values/zone";
import type { PreviewCell } from "./step";

type Reformat = (text: string) => string;
type ChangeOf = (cell: string | null) => ReturnType<Forecast["changeOf"]>;

const JSON_VALUE = /"(?:[^"\\]|\\.)*":?|[^\s,:[\]{}"]+/g;
/** Each look at a nested cell finds one change, and reads all of it. */
const MOST_CHANGES_IN_A_CELL = 100;
/** These findings put their result in quotes to say that it is text. */
const QUOTED_RESULTS = ["missing-becomes-text", "mixed-objects", "numbers-read-as-text"];

function asFloat(bits: 16 | 32 | 64): Reformat {
  return (text) => {
    const value = Number(text.replace(/^\s*([+-]?)inf(inity)?\s*$/i, "$1Infinity"));
    return Number.isNaN(value) ? text : formatFloat(roundToWidth(value, bits), bits);
  };
}

const asInteger: Reformat = (text) => (isIntegerText(trimCell(text)) ? String(BigInt(text)) : text);
const asBoolean: Reformat = (text) => text.toLowerCase();

/** The time on the session's clock, which is how Spark shows an instant and what `toPandas()` keeps of it. */
function asWallTime(zoneName: string): Reformat {
  const zone = zoneNamed(zoneName);
  return (text) => {
    const nanos = parseClock(text);
    if (nanos === undefined) return text;
    const isInstant = /[T ].*[Z+-]/.test(text);
    return formatWallTime(isInstant ? nanos + BigInt(zone.offsetAt(wholeSeconds(nanos))) * SECOND : nanos);
  };
}

function reformatterOf(type: PandasType | SparkType, zone: string): Reformat | undefined {
  const byKind: Record<string, () => Reformat> = {
    float: () => asFloat("bits" in type ? (type.bits as 32) : 32),
    double: () => asFloat(64),
    bool: () => asBoolean,
    boolean: () => asBoolean,
    int: () => asInteger,
    bigint: () => asInteger,
    datetime: () => asWallTime(zone),
    timestamp: () => asWallTime(zone),
  };
  return byKind[type.kind]?.();
}

function missingMarker(type: PandasType): string {
  if (("masked" in type && type.masked) || type.kind === "string" || type.kind === "arrow") return "<NA>";
  if (["float", "str", "category"].includes(type.kind)) return "NaN";
  return ["datetime", "timedelta", "period"].includes(type.kind) ? "NaT" : "None";
}

function changeNested(cell: string, changeOf: ChangeOf): { text: string; code: string | null } {
  let [text, code]: [string, string | null] = [cell, null];
  for (let round = 0; round < MOST_CHANGES_IN_A_CELL; round++) {
    const change = changeOf(text);
    if (change === null) break;
    code ??= change.code;
    const { before, after } = change;
    const inJson = /^(-?\d+(\.\d+)?(e[+-]\d+)?|null|".*")$/s.test(after) ? after : JSON.stringify(after);
    const changed = text.replace(JSON_VALUE, (token) =>
      token === before || token === JSON.stringify(before) ? inJson : token,
    );
    if (changed === text) break;
    text = changed;
  }
  return { text, code };
}

function isSingle(schema: FrameSchema, column: number): boolean {
  const type = declaredType(schema, column);
  const values = type && valueType(type);
  return values?.kind === "float" && values.bits < 64;
}

/** Gives each cell as it will be after a conversion that does not raise, from its column and its whole text. */
export function previewCells(
  schema: FrameSchema,
  forecast: Forecast,
): (column: number, cell: string | null) => PreviewCell {
  const { to, columns, profile, outcome } = forecast.report;
  const throughArrow = profile.arrow && outcome !== "fallback";
  const results = new Map(columns.map(({ source }, index) => [source, forecast.types[index]]));
  return (column, cell) => {
    const types = results.get(column);
    if (types === undefined) return { text: null, missing: true, changedBy: "column-left-out" };
    const changeOf: ChangeOf = (text) => forecast.changeOf(column, text);
    if (cell !== null && ["list", "map", "struct"].includes(shapeOfColumn(schema, column).kind)) {
      const { text, code } = changeNested(cell, changeOf);
      return { text, missing: false, changedBy: code };
    }
    const change = changeOf(cell);
    const changedBy = change?.code ?? null;
    if (change && QUOTED_RESULTS.includes(change.code))
      return { text: change.after.slice(1, -1), missing: false, changedBy };
    const type = types[to];
    let text = change ? (change.after === "null" ? null : change.after) : cell;
    // Spark's reader takes quoted empty text for null.
    if (text === "" && holdsText(schema)) text = null;
    // NumPy's floats have only NaN for a missing value. Arrow makes it null, and the row path leaves it NaN.
    const numpyFloats = to === "spark" && types.pandas.kind === "float" && !types.pandas.masked;
    if (numpyFloats && change === null && (text ?? "NaN") === "NaN") text = throughArrow ? null : "NaN";
    if (text === null) return { text: to === "pandas" ? missingMarker(types.pandas) : null, missing: true, changedBy };
    // A narrow float's text is the shortest for its own width, and grows when the float does.
    if (type.kind === "double" && change === null && isSingle(schema, column))
      text = formatFloat(Math.fround(Number(text)));
    text = reformatterOf(type, profile.sessionZone)?.(text) ?? text;
    return { text, missing: to === "pandas" && type.kind === "float" && text === "NaN", changedBy };
  };
}
