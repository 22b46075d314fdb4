import type { Scratch } from "../../storage/scratch";
import type { SourceFile } from "../../storage/source-file";
import type { Part } from "../source";
import { rewriteGroups } from "./rewrite";
import type { Element, RowGroup } from "./spec";

/** Below this many column chunks, DuckDB gets through a footer quickly enough. */
const LONG_FOOTER_CHUNKS = 1000;
const LARGEST_EXCERPT_BYTES = 32 * 2 ** 20;

interface Excerpt {
  elements: Element[];
  groups: RowGroup[];
  /** The file's row at which it starts. */
  first: number;
}

function hasLongFooter(groups: readonly RowGroup[]): boolean {
  return groups.length * (groups[0]?.chunks.length ?? 0) >= LONG_FOOTER_CHUNKS;
}

/** The schema with only the named columns, and the places of their leaves. */
export function keepColumns(
  elements: readonly Element[],
  names: ReadonlySet<string>,
  rename = (name: string): string => name,
): { kept: Element[]; leaves: number[] } {
  const kept: Element[] = [{ name: "excerpt", children: names.size }];
  const leaves: number[] = [];
  let [awaited, leaf, wanted] = [0, 0, false];
  for (const element of elements.slice(1)) {
    const isColumn = awaited === 0;
    if (isColumn) wanted = names.has(element.name);
    awaited = Math.max(awaited - 1, 0) + (element.children ?? 0);
    if (wanted) kept.push(isColumn ? { ...element, name: rename(element.name) } : element);
    if (wanted && !element.children) leaves.push(leaf);
    if (!element.children) leaf++;
  }
  return { kept, leaves };
}

/**
 * The chunks that hold some rows of some columns, where they are a small part of the file. DuckDB walks a whole footer
 * for every query, which for one window takes longer than copying these out.
 */
function planExcerpt(
  elements: readonly Element[],
  groups: readonly RowGroup[],
  names: ReadonlySet<string>,
  start: number,
  end: number,
): Excerpt | undefined {
  const { kept, leaves } = keepColumns(elements, names);
  const excerpt: Excerpt = { elements: kept, groups: [], first: 0 };
  let row = 0;
  for (const { rows, chunks } of groups) {
    if (row + rows <= start) excerpt.first = row + rows;
    else if (row < end && rows > 0) excerpt.groups.push({ rows, chunks: leaves.flatMap((leaf) => chunks[leaf] ?? []) });
    row += rows;
  }
  const chunks = excerpt.groups.flatMap((group) => group.chunks);
  const small = chunks.length * 4 < groups.length * (groups[0]?.chunks.length ?? 0);
  return chunks.length > 0 && small && chunks.reduce((bytes, chunk) => bytes + chunk.bytes, 0) <= LARGEST_EXCERPT_BYTES
    ? excerpt
    : undefined;
}

/** Copies a few row groups out of a file, where its footer is so long that this is quicker than reading it. */
export function excerptsOf(
  file: () => Promise<SourceFile>,
  { elements, groups }: Pick<Excerpt, "elements" | "groups">,
  { first, layout }: Pick<Part, "first" | "layout">,
  scratch: Scratch,
): Part["excerpt"] {
  if (!hasLongFooter(groups)) return undefined;
  return async (columns, [from, to], work) => {
    const places = columns.map((column) => layout[column]);
    const names = new Set(places.flatMap((place) => (place && "stored" in place ? place.stored : [])));
    const plan = planExcerpt(elements, groups, names, from - first, to - first);
    // Without temporary space the file itself will do, and any error of its own comes up again there.
    const located =
      plan &&
      (await file()
        .then((opened) => rewriteGroups(opened, plan.elements, plan.groups, scratch, work))
        .catch(() => undefined));
    const rows = plan?.groups.reduce((sum, group) => sum + group.rows, 0) ?? 0;
    return plan && located ? { located, first: first + plan.first, rows } : undefined;
  };
}
