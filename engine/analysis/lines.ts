import type { PythonSource, Site } from "./core/site";
import { isNotebook } from "./notebook";

/** From 0, with characters in UTF-16 units. */
export interface Position {
  line: number;
  character: number;
}

const starts = new WeakMap<PythonSource, number[]>();

function lineStarts(source: PythonSource): number[] {
  let found = starts.get(source);
  if (found === undefined) {
    found = [0];
    for (const match of source.text.matchAll(/\r\n?|\n/g)) found.push(match.index + match[0].length);
    starts.set(source, found);
  }
  return found;
}

export function positionAt(source: PythonSource, offset: number): Position {
  const lines = lineStarts(source);
  let [low, high] = [0, lines.length - 1];
  while (low < high) {
    const middle = (low + high + 1) >> 1;
    if ((lines[middle] ?? 0) <= offset) low = middle;
    else high = middle - 1;
  }
  return { line: low, character: offset - (lines[low] ?? 0) };
}

/** A line, without its line break. */
export function lineSite(source: PythonSource, line: number): Site {
  const lines = lineStarts(source);
  const start = lines[line] ?? source.text.length;
  let end = lines[line + 1] ?? source.text.length;
  while (end > start && "\r\n".includes(source.text.charAt(end - 1))) end--;
  return { source, start, end };
}

/** The line on which a site starts. */
export function lineOf(site: Site): Site {
  return lineSite(site.source, positionAt(site.source, site.start).line);
}

/** A position in a file, or in one cell of a notebook. */
export interface DocumentPlace extends Position {
  cell: number | undefined;
}

export function placeAt(source: PythonSource, offset: number): DocumentPlace {
  const { line, character } = positionAt(source, offset);
  const cell = isNotebook(source) ? source.cells.findLast(({ start }) => start <= offset) : undefined;
  return { line: cell ? line - positionAt(source, cell.start).line : line, character, cell: cell?.number };
}
