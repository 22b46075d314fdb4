import { isSparkInteger, type SparkField, type SparkType } from "../../../schema/spark-type";
import type { Value } from "../../core/value";
import { bool, dict, float, int, list, str, UNKNOWN } from "../../core/values";
import { isFloating } from "../types/basic";
import { FrameRow } from "./row";

export function rowOf(fields: readonly SparkField[], complete: boolean): Value {
  return new FrameRow(
    fields.map(({ name, type }) => ({ name, value: pythonValueOf(type) })),
    complete,
  );
}

/** What Python is given for a value of this type that is not null. */
export function pythonValueOf(type: SparkType): Value {
  if (isSparkInteger(type)) return int();
  if (isFloating(type)) return float();
  switch (type.kind) {
    case "string":
      return str();
    case "boolean":
      return bool();
    case "date":
      return { kind: "scalar", type: { kind: "date" }, text: undefined };
    case "decimal":
      return { kind: "scalar", type: { kind: "decimal", scale: type.scale }, text: undefined };
    case "timestamp":
    case "timestamp_ntz":
      return { kind: "scalar", type: { kind: "datetime", zone: null }, text: undefined };
    case "array":
      return list([pythonValueOf(type.element)], false);
    case "map":
      return dict([[pythonValueOf(type.key), pythonValueOf(type.value)]], false);
    case "struct":
      return rowOf(type.fields, true);
    default:
      return UNKNOWN;
  }
}
