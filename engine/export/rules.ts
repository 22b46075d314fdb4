import type { Test } from "../forecast/facts/question";
import { PYTHON_YEARS } from "../forecast/time/moves";
import type { SqlValue } from "../query/shape-sql";
import { allTicks } from "../query/text";
import { ARROW_STRING, type ArrowType, type TimeUnit } from "../schema/arrow-type";
import { decimalType } from "../values/arrow-type";
import { integerBounds } from "../values/numbers";
import { MAX_SQL_DIGITS, NANOSECONDS } from "../values/shape";
import type { ColumnPath } from "./column-path";

/** Maps a scalar type to the closest one that a format or reader supports, and records the change. */
export type ExportTypeRule = (type: ArrowType, site: ColumnPath) => ArrowType;

type Of<Kind extends ArrowType["kind"]> = ArrowType & { kind: Kind };
type TimeType = Of<"time" | "duration" | "timestamp">;

const WIDEST_DECIMAL = 76;
const FLOAT: ArrowType = { kind: "float", bits: 32 };
const SUB_MICROSECOND: Test = { is: "subMicrosecond" };

function outside([low, high]: readonly [bigint | string, bigint | string]): Test {
  return { is: "not", test: { is: "within", ranges: [[String(low), String(high)]] } };
}

export const OUTSIDE_PYTHON = outside(PYTHON_YEARS.bounds);

function outsideUnit(unit: TimeUnit): Test {
  const [low, high] = integerBounds(64);
  return outside([low * NANOSECONDS[unit], high * NANOSECONDS[unit]]);
}

export function asText(site: ColumnPath, reason: string): ArrowType {
  site.note(`is written as text, since ${reason}`);
  return ARROW_STRING;
}

function inUnit(type: TimeType, unit: TimeUnit, site: ColumnPath, reader: string): ArrowType {
  if (type.unit === "ns") site.loseWhere(SUB_MICROSECOND, `has nanoseconds, and ${reader} keeps only microseconds`);
  if (type.kind !== "time" && NANOSECONDS[type.unit] > NANOSECONDS[unit])
    site.loseWhere(outsideUnit(unit), `has values too large for ${reader}, which would become null`);
  return { ...type, unit };
}

function inDays(site: ColumnPath): ArrowType {
  const partOfDay = ({ sql, shape }: SqlValue): string =>
    shape.kind === "clock" && shape.unit === "ms" ? `${allTicks(sql, shape)} % 86400000 != 0` : "false";
  site.loseWhere(partOfDay, "has dates with a time of day, which would be dropped");
  return { kind: "date", bits: 32 };
}

/** With a scale from 0 to the precision. */
function usualDecimal({ precision, scale }: Of<"decimal">): Of<"decimal"> {
  return decimalType(Math.max(precision - Math.min(scale, 0), scale), Math.max(scale, 0)) as Of<"decimal">;
}

/** INT96 has a wider range than nanosecond timestamps, and more precision than microsecond ones. */
export function fromInt96(type: ArrowType, site: ColumnPath): ArrowType {
  if (type.kind !== "timestamp") return type;
  const instant: TimeType = { kind: "timestamp", unit: "ns", zone: type.int96 ? "UTC" : type.zone };
  const wide = ({ shape }: SqlValue): boolean => shape.kind === "clock" && shape.storedAs === "DECIMAL(38,0)";
  if (!type.int96 && !wide(site.value)) return type;
  if (!site.has(SUB_MICROSECOND)) return { ...instant, unit: "us" };
  if (!site.has(outsideUnit("ns"))) return instant;
  return inUnit(instant, "us", site, "a timestamp with this range of years");
}

export const forParquet: ExportTypeRule = (type, site) => {
  switch (type.kind) {
    case "timestamp":
    case "time":
      return type.unit === "s" ? inUnit(type, "ms", site, "Parquet") : type;
    case "date":
      return type.bits === 64 ? inDays(site) : type;
    case "interval":
      return asText(site, "Parquet does not support this interval type");
    case "decimal": {
      const usual = usualDecimal(type);
      if (usual.precision > WIDEST_DECIMAL) return asText(site, "it has too many digits for a Parquet decimal");
      return usual.precision === type.precision && type.bits >= 128 ? type : usual;
    }
    case "fixedBinary":
      return type.bytes === 0 ? { kind: "binary", layout: "plain" } : type;
    default:
      return type;
  }
};

/** Narrows a decimal to Spark's 38 digits where its values allow it. */
function sparkDecimal(type: Of<"decimal">, site: ColumnPath): ArrowType {
  const usual = usualDecimal(type);
  if (usual.precision <= MAX_SQL_DIGITS) return usual;
  const digits = (value: SqlValue, pattern: string): string =>
    `strlen(regexp_extract(${site.text(value)}, '${pattern}', 1))`;
  const whole = (value: SqlValue): string => digits(value, "^-?0*(\\d*)");
  const places = (value: SqlValue): string => digits(value, "\\.(\\d*[1-9])");
  const longest = site.greatest(whole);
  if (longest === undefined) return usual;
  const scale = Math.max(0, Math.min(usual.scale, MAX_SQL_DIGITS - longest));
  const tooLong = (value: SqlValue): string => `(${whole(value)} > ${MAX_SQL_DIGITS} OR ${places(value)} > ${scale})`;
  if (site.loseWhere(tooLong, "needs more than Spark's 38 digits, and would become text")) return ARROW_STRING;
  site.note(`is written as decimal(38,${scale}), which holds all its values`);
  return decimalType(MAX_SQL_DIGITS, scale);
}

export const forSpark: ExportTypeRule = (type, site) => {
  switch (type.kind) {
    case "null":
      return ARROW_STRING;
    case "int":
      if (type.signed) return type;
      return type.bits === 64 ? decimalType(20, 0) : { kind: "int", bits: (type.bits * 2) as 16, signed: true };
    case "float":
      return type.bits === 16 ? FLOAT : type;
    case "decimal":
      return sparkDecimal(type, site);
    case "string":
    case "binary":
      return { kind: type.kind, layout: "plain" };
    case "fixedBinary":
      return { kind: "binary", layout: "plain" };
    case "date":
      return type.bits === 64 ? inDays(site) : type;
    case "time":
      return asText(site, "Spark cannot read a time of day from a file");
    case "interval":
      return asText(site, "Spark cannot read this interval type from a file");
    case "timestamp":
    case "duration":
      return type.unit === "us" ? type : inUnit(type, "us", site, "Spark");
    default:
      return type;
  }
};

/** A top-level column can be given an exact dtype. Nested values go through NumPy and Python objects. */
function nestedForPandas(type: ArrowType, site: ColumnPath): ArrowType {
  const inArray = site.within === "element";
  const beyondPython = (): boolean =>
    site.loseWhere(OUTSIDE_PYTHON, "has years outside Python's range of 1 to 9999, and would become text");
  switch (type.kind) {
    case "int":
      if (!site.hasNulls()) return type;
      if (type.bits === 64 && site.has({ is: "roundedBy", bits: 64 })) {
        site.note("is written as decimals, since its nulls would make pandas round it to floats");
        return decimalType(20, 0);
      }
      site.note("has nulls, so pandas reads it as floats, with no digit lost");
      return type;
    case "fixedBinary":
      return { kind: "binary", layout: "plain" };
    case "float":
      if (inArray && site.has({ is: "nan" }) && site.hasNulls())
        site.lose("has both NaN and null, which pandas cannot tell apart in a list");
      return type;
    case "date":
      return beyondPython() ? ARROW_STRING : type;
    case "timestamp":
    case "duration":
    case "time":
      if (inArray && type.kind !== "time") return type;
      if (type.kind === "timestamp" && type.unit !== "ns" && beyondPython()) return ARROW_STRING;
      return type.unit === "ns" ? inUnit(type, "us", site, "a nested value in pandas") : type;
    default:
      return type;
  }
}

export const forPandas: ExportTypeRule = (type, site) => {
  if (type.kind === "interval") return asText(site, "pandas does not support this interval type");
  if (type.kind === "decimal" && type.bits < 128) return usualDecimal(type);
  const widened = type.kind === "float" && type.bits === 16 ? FLOAT : type;
  return site.within === undefined ? widened : nestedForPandas(widened, site);
};
