import type { FrameSchema } from "../schema/frame-schema";
import { shapeOfColumn } from "../values/shape-of";
import { datumOfCell, textOf } from "./facts/datum";
import { selectedIn } from "./facts/evaluate";
import type { Change, Effect, Finding, Forecast } from "./report";
import { effectOf, type FindingDraft } from "./rule";

const EFFECT_ORDER: Effect[] = ["fails", "values", "cost", "type"];

/** Certain findings first, then possible ones, each sorted by severity. */
export function bySeverity(drafts: readonly FindingDraft[]): FindingDraft[] {
  const rank = (draft: FindingDraft): number =>
    EFFECT_ORDER.indexOf(effectOf(draft)) + (draft.holds ? 0 : EFFECT_ORDER.length);
  return drafts.toSorted((a, b) => rank(a) - rank(b));
}

function exampleOf({ example, hits, after }: FindingDraft): Change | null {
  if (example) return example;
  const before = after && hits?.any() ? hits.first() : undefined;
  const result = before === undefined ? null : (after?.(before) ?? null);
  return result === null ? null : { before: before ?? "null", after: result };
}

function rowsOf(draft: FindingDraft): number | null {
  if (draft.rows !== undefined) return draft.rows;
  const count = draft.hits?.count();
  return count?.exact ? count.value.rows : null;
}

export function toFinding(draft: FindingDraft, fix: string | null): Finding {
  const { rule, at } = draft;
  return {
    code: rule.code,
    column: at?.column ?? null,
    effect: effectOf(draft),
    certain: draft.holds === true,
    rows: rowsOf(draft),
    message: draft.message,
    example: exampleOf(draft),
    fix,
    title: rule.title,
    field: at?.nested ? at.label : null,
    selection: draft.hits?.selection ?? null,
  };
}

/** Marks the cells that a certain finding changes or fails on. A type change alone marks no cells. */
export function cellMarker(schema: FrameSchema, drafts: readonly FindingDraft[]): Forecast["changeOf"] {
  const marking = new Map<number, FindingDraft[]>();
  for (const draft of drafts) {
    const column = draft.hits?.selection?.column;
    if (column === undefined || !draft.holds || !draft.after || effectOf(draft) === "type") continue;
    marking.set(column, [...(marking.get(column) ?? []), draft]);
  }
  return (column, cell) => {
    const candidates = marking.get(column);
    if (!candidates) return null;
    const shape = shapeOfColumn(schema, column);
    const datum = datumOfCell(cell, shape);
    for (const { hits, after, rule } of candidates) {
      const [found] = hits?.selection ? selectedIn(datum, shape, hits.selection) : [];
      const result = found === undefined ? null : (after?.(textOf(found)) ?? null);
      if (found !== undefined && result !== null)
        return { code: rule.code, before: textOf(found) ?? "null", after: result };
    }
    return null;
  };
}
