import type { ArrowSchema, PandasSchema } from "../../schema/frame-schema";
import type { PandasType } from "../../schema/pandas-type";
import { DOUBLE, type Shape, TEXT } from "../../values/shape";
import { shapeOfArrow, shapeOfPandas } from "../../values/shape-of";
import { pandasTypeOf } from "../layout";
import type { PandasLayout } from "../probe/requests";

/** A column of a pandas or Arrow frame, or a level of its index. */
export interface MemoryColumn {
  name: string;
  shape: Shape;
  /** Backed by Arrow. Its cells and facts come from a temporary file (an excerpt), like those of any other file. */
  arrow: boolean;
  /** Whether a NaN in it is a float, and not the marker of a missing text or category. */
  floats: boolean;
  index?: true;
}

/** A column of mixed Python classes is shown as numbers if all of them are numeric, and otherwise as text. */
function shapeOfDtype(type: PandasType): Shape {
  const shape = shapeOfPandas(type);
  if (shape.kind === "decimal" && type.kind !== "arrow") return DOUBLE;
  if (shape.kind !== "struct" || shape.union !== "of Python classes") return shape;
  return shape.fields.every(({ name }) => name === "int" || name === "float") ? DOUBLE : TEXT;
}

function ofPandas(name: string, type: PandasType): MemoryColumn {
  const floats = type.kind === "float" || type.kind === "object";
  return { name, shape: shapeOfDtype(type), arrow: type.kind === "arrow", floats };
}

export function columnsOf(schema: PandasSchema | ArrowSchema, levels: PandasLayout["levels"]): MemoryColumn[] {
  if (schema.origin === "arrow") {
    return schema.columns.map(({ name, type }) => ({ name, shape: shapeOfArrow(type), arrow: true, floats: false }));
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
