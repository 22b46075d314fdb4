import {
  type DayTimeUnit,
  isSparkInteger,
  type SparkType,
  sparkArray,
  sparkMap,
  type YearMonthUnit,
} from "../../../schema/spark-type";
import type { Call } from "../../core/context";
import { Native } from "../../core/library";
import type { Value } from "../../core/value";
import { isAbsent, itemsOf, list, numberOf, UNKNOWN } from "../../core/values";
import { decimal, isFloating, isNested, isNumeric, UNTYPED } from "../types/basic";

import { fieldFrom, PLAIN_CLASSES, Struct, TypeClass, typeOf, typeValue } from "./data-types";

/** The classes of `pyspark.sql.types`. */

function numberOr(call: Call, position: number, name: string, fallback?: number): number | undefined {
  const value = call.get(position, name);
  return isAbsent(value) ? fallback : numberOf(value);
}

function sized(kind: "char" | "varchar", call: Call): SparkType {
  const length = numberOr(call, 0, "length");
  return length === undefined ? UNTYPED : { kind, length };
}

function unitsOf<Unit>(call: Call, units: Unit[]): { from: Unit; to: Unit } | undefined {
  const start = numberOr(call, 0, "startField", 0);
  const end = numberOr(call, 1, "endField", isAbsent(call.get(0, "startField")) ? units.length - 1 : start);
  const [from, to] = [units[start ?? -1], units[end ?? -1]];
  return from && to ? { from, to } : undefined;
}

const SIZED_CLASSES: Record<string, [kind: SparkType["kind"], make: (call: Call) => SparkType]> = {
  ArrayType: ["array", (call) => sparkArray(typeOf(call.get(0, "elementType")))],
  MapType: ["map", (call) => sparkMap(typeOf(call.get(0, "keyType")), typeOf(call.get(1, "valueType")))],
  CharType: ["char", (call) => sized("char", call)],
  VarcharType: ["varchar", (call) => sized("varchar", call)],
  DecimalType: [
    "decimal",
    (call) => {
      const [precision, scale] = [numberOr(call, 0, "precision", 10), numberOr(call, 1, "scale", 0)];
      return precision === undefined || scale === undefined ? UNTYPED : decimal(precision, scale);
    },
  ],
  TimeType: [
    "time",
    (call) => {
      const precision = numberOr(call, 0, "precision", 6);
      return precision === undefined ? UNTYPED : { kind: "time", precision };
    },
  ],
  DayTimeIntervalType: [
    "daytime",
    (call) => {
      const units = unitsOf<DayTimeUnit>(call, ["day", "hour", "minute", "second"]);
      return units ? { kind: "daytime", ...units } : UNTYPED;
    },
  ],
  YearMonthIntervalType: [
    "yearmonth",
    (call) => {
      const units = unitsOf<YearMonthUnit>(call, ["year", "month"]);
      return units ? { kind: "yearmonth", ...units } : UNTYPED;
    },
  ],
};

const FAMILIES: Record<string, (type: SparkType) => boolean> = {
  DataType: () => true,
  AtomicType: (type) => !isNested(type) && type.kind !== "void",
  NumericType: isNumeric,
  IntegralType: isSparkInteger,
  FractionalType: (type) => isFloating(type) || type.kind === "decimal",
};

function makeStruct(call: Call): Value {
  const fields = call.get(0, "fields");
  if (isAbsent(fields)) return new Struct(list([]));
  return new Struct(fields?.kind === "list" ? fields : list(itemsOf(fields) ?? [], itemsOf(fields) !== undefined));
}

function classes<Entry>(
  table: Record<string, Entry>,
  make: (name: string, entry: Entry) => Value,
): Record<string, Value> {
  return Object.fromEntries(Object.entries(table).map(([name, entry]) => [name, make(name, entry)]));
}

export const TYPE_CLASSES: Record<string, Value> = {
  ...classes(PLAIN_CLASSES, (name, kind) => {
    // An argument, such as a collation, makes it another type.
    const make = (call: Call): Value => typeValue(call.positional.length + call.keywords.size > 0 ? UNTYPED : { kind });
    return new TypeClass(name, make, (type) => type.kind === kind);
  }),
  ...classes(
    SIZED_CLASSES,
    (name, [kind, make]) =>
      new TypeClass(
        name,
        (call) => typeValue(make(call)),
        (type) => type.kind === kind,
      ),
  ),
  ...classes(FAMILIES, (name, holds) => new TypeClass(name, () => UNKNOWN, holds)),
  StructType: new TypeClass("StructType", makeStruct, (type) => type.kind === "struct"),
  StructField: new Native("StructField", (call) => fieldFrom(call, "dataType")),
  _parse_datatype_string: new Native("_parse_datatype_string", (call) => typeValue(typeOf(call.get(0)))),
};
