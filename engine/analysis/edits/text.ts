import type { SourceEdit } from "../core/problem";
import type { PythonSource } from "../core/site";

export function insertAt(source: PythonSource, offset: number, text: string): SourceEdit {
  return { site: { source, start: offset, end: offset }, text };
}

/** A source after several rounds of edits, which can be given as one list of edits to the original. */
export class Revision {
  /** Sorted and apart, with sites in the original. */
  private constructor(
    readonly original: PythonSource,
    readonly edits: readonly SourceEdit[],
    readonly source: PythonSource,
  ) {}

  static of(source: PythonSource): Revision {
    return new Revision(source, [], source);
  }

  /** The new offset of a place in the original. Text inserted exactly there comes before it. */
  moved(offset: number): number {
    return offset + growth(this.edits.filter(({ site }) => site.end <= offset));
  }

  /** `later` are edits to `source` that do not overlap. Those that start at one place keep their order. */
  with(later: readonly SourceEdit[]): Revision {
    const { original } = this;
    const edits = later
      .toSorted((a, b) => a.site.start - b.site.start)
      .reduceRight((merged, edit) => withEdit(original, merged, edit), this.edits);
    const cells = original.cells?.map((cell) => ({
      ...cell,
      start: cell.start + growth(edits.filter(({ site }) => site.start < cell.start)),
      end: cell.end + growth(edits.filter(({ site }) => site.start <= cell.end)),
    }));
    return new Revision(original, edits, { ...original, text: applied(original.text, edits), ...(cells && { cells }) });
  }
}

function growth(edits: readonly SourceEdit[]): number {
  return edits.reduce((sum, { site, text }) => sum + text.length - (site.end - site.start), 0);
}

function applied(text: string, edits: readonly SourceEdit[]): string {
  return edits.reduceRight((all, { site, text }) => all.slice(0, site.start) + text + all.slice(site.end), text);
}

/** Adds an edit to the edited text, merged with the earlier edits that it touches. */
function withEdit(source: PythonSource, edits: readonly SourceEdit[], { site, text }: SourceEdit): SourceEdit[] {
  let shift = 0;
  const placed = edits.map((edit) => {
    const start = edit.site.start + shift;
    shift += growth([edit]);
    return { edit, start, end: start + edit.text.length };
  });
  const before = placed.filter(({ end }) => end < site.start).map(({ edit }) => edit);
  const after = placed.filter(({ start }) => start > site.end).map(({ edit }) => edit);
  const touched = placed.slice(before.length, placed.length - after.length);
  const start = Math.min(site.start, touched[0]?.start ?? site.start);
  const end = Math.max(site.end, touched.at(-1)?.end ?? site.end);
  const now = applied(source.text, edits);
  const merged = {
    site: { source, start: start - growth(before), end: end - growth(edits) + growth(after) },
    text: now.slice(start, site.start) + text + now.slice(site.end, end),
  };
  return [...before, merged, ...after];
}
