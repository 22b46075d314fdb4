import { ARROW_DOUBLE, ARROW_INT64, ARROW_STRING, type ArrowType, type TimeUnit } from "../../schema/arrow-type";
import { decimalType, UUID_TYPE } from "../../values/arrow-type";
import { clock, MAX_SQL_DIGITS, type Shape, TEXT } from "../../values/shape";
import { Converted, type Element, Logical, Physical, type ThriftStruct } from "./spec";

const BINARY: ArrowType = { kind: "binary", layout: "plain" };
const INT32: ArrowType = { kind: "int", bits: 32, signed: true };
export const UNIT_FIELDS = { ms: "field_1", us: "field_2", ns: "field_3" } as const;

const PHYSICAL_TYPES: Record<number, ArrowType> = {
  [Physical.BOOLEAN]: { kind: "bool" },
  [Physical.INT32]: INT32,
  [Physical.INT64]: ARROW_INT64,
  [Physical.INT96]: { kind: "timestamp", unit: "ns", zone: null, int96: true },
  [Physical.FLOAT]: { kind: "float", bits: 32 },
  [Physical.DOUBLE]: ARROW_DOUBLE,
  [Physical.BYTES]: BINARY,
};

const EDGE_ALGORITHMS = ["spherical", "vincenty", "thomas", "andoyer", "karney"];

const JSON_TYPE: ArrowType = { kind: "extension", name: "arrow.json", storage: ARROW_STRING, metadata: "" };

const CONVERTED_TYPES: Record<number, ArrowType> = {
  [Converted.UTF8]: ARROW_STRING,
  [Converted.ENUM]: ARROW_STRING,
  [Converted.DATE]: { kind: "date", bits: 32 },
  [Converted.TIME_MILLIS]: { kind: "time", unit: "ms" },
  [Converted.TIME_MICROS]: { kind: "time", unit: "us" },
  [Converted.TIMESTAMP_MILLIS]: { kind: "timestamp", unit: "ms", zone: "UTC" },
  [Converted.TIMESTAMP_MICROS]: { kind: "timestamp", unit: "us", zone: "UTC" },
  [Converted.JSON]: JSON_TYPE,
  ...Object.fromEntries(
    ([8, 16, 32, 64] as const).flatMap((bits, step) => [
      [Converted.UINT_8 + step, { kind: "int", bits, signed: false }],
      [Converted.INT_8 + step, { kind: "int", bits, signed: true }],
    ]),
  ),
};

function decimal(precision: unknown, scale: unknown): ArrowType {
  return decimalType(Number(precision), Number(scale ?? 0));
}

function unitOf(union: unknown): TimeUnit {
  return (["ms", "us"] as const).find((unit) => (union as ThriftStruct)[UNIT_FIELDS[unit]]) ?? "ns";
}

const LOGICAL_TYPES: Record<number, (details: ThriftStruct) => ArrowType> = {
  [Logical.STRING]: () => ARROW_STRING,
  [Logical.ENUM]: () => ARROW_STRING,
  [Logical.DECIMAL]: (details) => decimal(details.field_2, details.field_1),
  [Logical.DATE]: () => ({ kind: "date", bits: 32 }),
  [Logical.TIME]: (details) => ({ kind: "time", unit: unitOf(details.field_2) }),
  [Logical.TIMESTAMP]: (details) => ({
    kind: "timestamp",
    unit: unitOf(details.field_2),
    zone: details.field_1 ? "UTC" : null,
  }),
  [Logical.INTEGER]: (details) => ({ kind: "int", bits: details.field_1 as 8, signed: details.field_2 === true }),
  [Logical.NULL]: () => ({ kind: "null" }),
  [Logical.JSON]: () => JSON_TYPE,
  [Logical.UUID]: () => UUID_TYPE,
  [Logical.FLOAT16]: () => ({ kind: "float", bits: 16 }),
};

export function logicalId({ logical }: Element): number | undefined {
  const field = logical && Object.keys(logical)[0];
  return field === undefined ? undefined : Number(field.slice("field_".length));
}

/** A GEOMETRY or GEOGRAPHY leaf, as GeoArrow describes it. Plain pyarrow reads it as binary. */
export function geospatialType(element: Element): ArrowType | undefined {
  const id = logicalId(element);
  if (id !== Logical.GEOMETRY && id !== Logical.GEOGRAPHY) return undefined;
  const { field_1: crs, field_2: algorithm } = (element.logical?.[`field_${id}`] ?? {}) as ThriftStruct;
  const metadata = JSON.stringify({
    crs: crs instanceof Uint8Array && crs.length > 0 ? Buffer.from(crs).toString() : "OGC:CRS84",
    edges: id === Logical.GEOMETRY ? "planar" : EDGE_ALGORITHMS[Number(algorithm ?? 0)],
  });
  return { kind: "extension", name: "geoarrow.wkb", storage: BINARY, metadata };
}

/** A leaf's type by Parquet's own schema. */
export function leafType(element: Element): ArrowType {
  const id = logicalId(element) ?? 0;
  const logical = LOGICAL_TYPES[id]?.(element.logical?.[`field_${id}`] as ThriftStruct);
  if (logical) return logical;
  if (element.converted === Converted.DECIMAL) return decimal(element.precision, element.scale);
  const plain = PHYSICAL_TYPES[element.physical ?? -1] ?? { kind: "fixedBinary", bytes: element.width ?? 0 };
  return CONVERTED_TYPES[element.converted ?? -1] ?? plain;
}

/** How DuckDB is to read a leaf. Where it would refuse or round the leaf as it stands, `inPlace` is false. */
export interface LeafReading {
  shape: Shape;
  inPlace: boolean;
  /** What the leaf's entry becomes in a copy with a new footer. */
  annotation: Partial<Element>;
}

function readTimestamp(
  element: Element,
  type: Extract<ArrowType, { kind: "timestamp" }>,
  bySpark: boolean,
): LeafReading {
  if (type.int96) {
    // DuckDB keeps only microseconds of these, which is all that Spark writes.
    if (bySpark) return { shape: clock("timestamp", "us", "INT96 as TIMESTAMP", "UTC"), inPlace: true, annotation: {} };
    const annotation = { physical: Physical.FIXED, width: 12 };
    return { shape: clock("timestamp", "ns", "INT96 as BLOB", "UTC"), inPlace: false, annotation };
  }
  if (type.unit === "ns") {
    const logical = { [`field_${Logical.TIMESTAMP}`]: { field_1: false, field_2: { [UNIT_FIELDS.ns]: {} } } };
    return {
      shape: clock("timestamp", "ns", "TIMESTAMP_NS", type.zone),
      inPlace: type.zone === null,
      annotation: { logical },
    };
  }
  const storedAs = type.zone !== null && element.logical ? "TIMESTAMPTZ" : "TIMESTAMP";
  const annotation = { logical: element.logical, converted: element.converted };
  return { shape: clock("timestamp", "us", storedAs, type.zone), inPlace: true, annotation };
}

/** The annotation under which DuckDB reads a plain value as this shape. */
export function annotationOf(shape: Shape): Partial<Element> {
  switch (shape.kind) {
    case "int":
      return { converted: (shape.signed ? Converted.INT_8 : Converted.UINT_8) + Math.log2(shape.bits / 8) };
    case "decimal":
      return shape.precision > MAX_SQL_DIGITS
        ? {}
        : { converted: Converted.DECIMAL, precision: shape.precision, scale: shape.scale };
    case "text":
    case "json":
      return { converted: Converted.UTF8 };
    case "uuid":
      return { logical: { [`field_${Logical.UUID}`]: {} } };
    default:
      return {};
  }
}

/** `type` is the leaf's type with any zone or duration from `ARROW:schema`. */
export function readLeaf(element: Element, type: ArrowType, bySpark: boolean): LeafReading {
  const plain = (shape: Shape, inPlace = true): LeafReading => ({ shape, inPlace, annotation: annotationOf(shape) });
  const unannotated = element.logical === undefined && element.converted === undefined;
  switch (type.kind) {
    case "null":
      return { shape: type, inPlace: true, annotation: { logical: element.logical } };
    case "bool":
    case "int":
      return plain(type);
    case "float":
      return { shape: type, inPlace: true, annotation: { logical: element.logical } };
    case "decimal": {
      const { precision, scale } = type;
      return plain(
        { kind: "decimal", precision, scale },
        precision <= MAX_SQL_DIGITS && element.converted === Converted.DECIMAL,
      );
    }
    case "string":
      return plain(TEXT, element.converted === Converted.UTF8 || element.converted === Converted.ENUM);
    case "date":
      return {
        shape: clock("date", "day", "DATE"),
        inPlace: element.converted === Converted.DATE,
        annotation: { converted: Converted.DATE },
      };
    case "time":
      return plain(clock("time", type.unit, element.physical === Physical.INT32 ? "INTEGER" : "BIGINT"), false);
    case "duration":
      return plain(clock("duration", type.unit, "BIGINT"));
    case "timestamp":
      return readTimestamp(element, type, bySpark);
    case "dictionary":
      return readLeaf(element, type.values, bySpark);
    case "extension":
      return logicalId(element) === Logical.UUID ? plain({ kind: "uuid" }) : readLeaf(element, type.storage, bySpark);
    default:
      return plain({ kind: "binary" }, unannotated);
  }
}
