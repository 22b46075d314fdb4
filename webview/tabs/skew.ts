import type { Partition } from "../../engine/protocol";

export interface SizedPart {
  name: string;
  rows: number;
  bytes: number;
}

export type PieceMeasure = "rows" | "bytes";

/** A piece with this many times the median stands out. */
export const SKEWED = 3;

/** Every row group of every file, named by its file where there are several. */
export function groupsOf(files: readonly Partition[], noun: string): SizedPart[] {
  return files.flatMap((file) =>
    file.groups.map((group, place) => ({
      ...group,
      name: `${files.length > 1 ? `${file.name}, ` : ""}${noun} ${place}`,
    })),
  );
}

export function spreadOf(
  pieces: readonly SizedPart[],
  measure: PieceMeasure,
): { median: number; most: number; total: number } {
  const amounts = pieces.map((piece) => piece[measure]).sort((a, b) => a - b);
  const middle = (amounts.length - 1) / 2;
  return {
    median: ((amounts[Math.floor(middle)] ?? 0) + (amounts[Math.ceil(middle)] ?? 0)) / 2,
    most: amounts.at(-1) ?? 0,
    total: amounts.reduce((sum, amount) => sum + amount, 0),
  };
}

/**
 * At most `bars` pieces, in order. Where neighbours share a bar the largest stands for them, so no outlier is averaged
 * away.
 */
export function thinned(pieces: readonly SizedPart[], measure: PieceMeasure, bars: number): SizedPart[] {
  const run = Math.ceil(pieces.length / bars);
  return Array.from({ length: Math.ceil(pieces.length / run) }, (_, bar) =>
    pieces
      .slice(bar * run, (bar + 1) * run)
      .reduce((largest, piece) => (piece[measure] > largest[measure] ? piece : largest)),
  );
}

/** What fits under a bar: the values of a file's partition keys, or else the number in its name. */
export function shortName({ name }: SizedPart): string {
  const keys = [...name.matchAll(/=([^/\\]*)[/\\]/g)].map(([, value]) => value);
  return keys.length > 0 ? keys.join("/") : (/\d+/.exec(name)?.[0] ?? name);
}
