import type { Shape } from "../../values/shape";
import type { MissingMarker } from "./question";
import { shapeAfter, storedKind } from "./steps";

/**
 * A value in memory. A scalar is the text that the grid would show for it. A list, or a struct by position, is an
 * array; a map is an array of [key, value] arrays.
 */
export type Datum = string | null | Datum[] | PythonObject | Missing;

/** A value in an object column, with the `kind` of its `PythonType`. Needed only where classes are mixed. */
export interface PythonObject {
  python: string;
  value: Datum;
}

/**
 * A missing value of a pandas frame, where NaN is missing too. A bare null stands for the marker that the column's
 * dtype uses, or None.
 */
export interface Missing {
  missing: MissingMarker;
}

const JSON_TOKEN = /"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]|[^\s,:[\]{}"]+/g;

/** Reads a cell's text. `JSON.parse` will not do for nested ones: it rounds numbers, and merges and reorders keys. */
export function datumOfCell(cell: string | null, shape: Shape): Datum {
  if (cell === null || !["list", "map", "struct"].includes(storedKind(shape))) return cell;
  const tokens = cell.match(JSON_TOKEN) ?? [];
  let next = 0;
  const read = (expected: Shape): Datum => {
    const token = tokens[next++] ?? "null";
    if (token !== "[" && token !== "{") {
      return token.startsWith('"') ? JSON.parse(token) : token === "null" ? null : token;
    }
    const items: Datum[] = [];
    while (next < tokens.length && tokens[next] !== "]" && tokens[next] !== "}") {
      if (token === "[") {
        items.push(read(shapeAfter(expected, { to: "element" })));
      } else if (expected.kind === "map") {
        const key = read(expected.key);
        items.push([typeof key === "string" ? datumOfCell(key, expected.key) : key, read(expected.value)]);
      } else {
        next++;
        items.push(read(shapeAfter(expected, { to: "field", index: items.length })));
      }
    }
    next++;
    return items;
  };
  return read(shape);
}

export function isMissing(datum: Datum): datum is null | Missing {
  return datum === null || (typeof datum === "object" && "missing" in datum);
}

/** The value without its Python class. */
export function bare(datum: Datum): string | Datum[] | null {
  if (isMissing(datum)) return null;
  return typeof datum === "object" && "python" in datum ? bare(datum.value) : datum;
}

/** A value as one line of text, for an example. */
export function textOf(datum: Datum): string | null {
  const value = bare(datum);
  return Array.isArray(value) ? `[${value.map((item) => textOf(item) ?? "null").join(", ")}]` : value;
}
