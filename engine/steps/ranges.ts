import type { RowRange } from "../query/relation";

/** Runs of rows whose lengths differ by one at most. */
export function evenRanges([start, end]: RowRange, count: number): RowRange[] {
  const [each, spare] = [Math.floor((end - start) / count), (end - start) % count];
  const edge = (index: number): number => start + index * each + Math.min(index, spare);
  return Array.from({ length: count }, (_, index) => [edge(index), edge(index + 1)]);
}

export function rangesOf(partitions: readonly { rows: number }[]): RowRange[] {
  let end = 0;
  return partitions.map(({ rows }) => {
    end += rows;
    return [end - rows, end];
  });
}
