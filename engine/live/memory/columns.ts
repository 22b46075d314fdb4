import { shapeOf } from "../../formats/arrow/shapes";
import type { ArrowSchema, PandasSchema } from "../../schema/frame-schema";
import type { PandasType, PythonType } from "../../schema/pandas-type";
import { clock, DOUBLE, INT64, type Shape, TEXT } from "../../values/shape";
import { pandasTypeOf } from "../layout";
import type { PandasLayout } from "../probe/requests";

/** A column of a pandas or Arrow frame, or a level of its index. */
export interface MemoryColumn {
  name: string;
  /** Only as far as alignment and sketches depend on it. */
  shape: Shape;
  /** Held as Arrow, so that its cells and facts come from an excerpt, just as a file's would. */
  arrow: boolean;
  /** Whether a NaN in it is a float, and not the marker of a missing text or category. */
  floats: boolean;
  index?: true;
}

const LIST: Shape = { kind: "list", element: TEXT };

const CLASS_SHAPES: Partial<Record<PythonType["kind"], Shape>> = {
  bool: { kind: "bool" },
  int: INT64,
  float: DOUBLE,
  decimal: DOUBLE,
  bytes: { kind: "binary" },
  date: clock("date", "day", "INTEGER"),
  time: clock("time", "us", "BIGINT"),
  timedelta: clock("duration", "us", "BIGINT"),
  list: LIST,
  tuple: LIST,
  ndarray: LIST,
  dict: { kind: "struct", fields: [] },
};

function shapeOfClasses(holds: readonly PythonType[]): Shape {
  const [only, ...others] = holds;
  if (others.length > 0) return holds.every(({ kind }) => kind === "int" || kind === "float") ? DOUBLE : TEXT;
  if (only?.kind === "datetime") return clock("timestamp", "ns", "BIGINT", only.zone);
  return (only && CLASS_SHAPES[only.kind]) ?? TEXT;
}

function shapeOfDtype(type: PandasType): Shape {
  switch (type.kind) {
    case "bool":
    case "int":
    case "float":
      return type;
    case "datetime":
      return clock("timestamp", type.unit, "BIGINT", type.zone);
    case "timedelta":
      return clock("duration", type.unit, "BIGINT");
    case "category":
      return shapeOfDtype(type.categories);
    case "arrow":
      return shapeOf(type.type);
    default:
      return type.kind === "object" ? shapeOfClasses(type.holds ?? []) : TEXT;
  }
}

function ofPandas(name: string, type: PandasType): MemoryColumn {
  const floats = type.kind === "float" || type.kind === "object";
  return { name, shape: shapeOfDtype(type), arrow: type.kind === "arrow", floats };
}

export function columnsOf(schema: PandasSchema | ArrowSchema, levels: PandasLayout["levels"]): MemoryColumn[] {
  if (schema.origin === "arrow") {
    return schema.columns.map(({ name, type }) => ({ name, shape: shapeOf(type), arrow: true, floats: false }));
  }
  // These are the names that reset_index() gives.
  const unnamed = (level: number): string => (levels.length === 1 ? "index" : `level_${level}`);
  return [
    ...schema.columns.map(({ name, type }) => ofPandas(name, type)),
    ...levels.map(({ name, type }, level) => ({
      ...ofPandas(name ?? unnamed(level), pandasTypeOf(type)),
      index: true as const,
    })),
  ];
}
