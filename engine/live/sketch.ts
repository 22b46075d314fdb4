import { datumOfCell } from "../forecast/facts/datum";
import type { Bin, Sketch } from "../frames/frame";
import { frequent, histogram } from "../query/sketch";
import type { Cell } from "../values/cell";
import { parseClock } from "../values/clock-cells";
import { gridKind, INT64, PRINTED, type Shape } from "../values/shape";

/** How many rows a header histogram uses, and the length at which their cells are truncated. */
export const SKETCH_ROWS = 4000;
export const SKETCH_CELL_LENGTH = 80;

function startOf(cell: Exclude<Cell, null>): string {
  return typeof cell === "string" ? cell : cell.start;
}

function binsOf(cells: Exclude<Cell, null>[], shape: Shape): Bin[] {
  const texts = cells.map(startOf);
  if (shape.kind === "clock")
    return histogram(
      texts.map((text) => Number(parseClock(text, shape))),
      shape,
    );
  if (gridKind(shape) === "number") return histogram(texts.map(Number), shape);
  if (gridKind(shape) !== "nested") return frequent(texts);
  // The items of a truncated list cannot be counted.
  if (shape.kind === "struct" || cells.some((cell) => typeof cell !== "string")) return [];
  const anyList = { kind: "list", element: PRINTED } as const;
  return histogram(
    texts.map((text) => (datumOfCell(text, anyList) as unknown[]).length),
    INT64,
  );
}

export function sketchOf(cells: readonly Cell[], shape: Shape, exact: boolean): Sketch {
  const present = cells.filter((cell) => cell !== null);
  const nullShare = cells.length === 0 ? null : 1 - present.length / cells.length;
  return { bins: binsOf(present, shape), nullShare, exact };
}
