import { exactly, UNKNOWN_ROWS } from "../../core/shape";
import type { Site } from "../../core/site";
import { BIGINT } from "../types/basic";
import { type Relation, relationOf } from "./relation";

/** The frame of `range(end)` or `range(start, end, step)`. A bound is undefined where it is not known. */
export function rangeOf(bounds: readonly (number | undefined)[], site: Site): Relation {
  const [start, end, step] =
    bounds.length === 1 ? [0, bounds[0], 1] : [bounds[0], bounds[1], bounds.length > 2 ? bounds[2] : 1];
  const known = start !== undefined && end !== undefined && step;
  const rows = known ? exactly(Math.max(0, Math.ceil((end - start) / step))) : UNKNOWN_ROWS;
  return relationOf([{ name: "id", type: BIGINT, nullable: false }], site, rows);
}
