import type { Fact } from "../facts/question";
import type { Hits } from "../facts/values";

/** A number of bytes or items; undefined if it is unknown. */
export type Size = Fact<number> | undefined;

export function exactly(value: number): Size {
  return { value, exact: true };
}

export function roughly(value: number): Size {
  return { value, exact: false };
}

export function sumOf(...sizes: Size[]): Size {
  return totalOf(sizes);
}

export function totalOf(sizes: readonly Size[]): Size {
  let total = exactly(0);
  for (const size of sizes)
    total = total && size && { value: total.value + size.value, exact: total.exact && size.exact };
  return total;
}

export function scaled(size: Size, by: number | ((value: number) => number)): Size {
  return size && { value: typeof by === "number" ? size.value * by : by(size.value), exact: size.exact };
}

/** How many values there are. */
export function howMany(hits: Hits): Size {
  const count = hits.count();
  return count && { value: count.value.values, exact: count.exact };
}

/** Treats an unknown size as roughly 0, for parts that are usually 0, so that the total stays known. */
export function orNothing(size: Size): Size {
  return size ?? roughly(0);
}
