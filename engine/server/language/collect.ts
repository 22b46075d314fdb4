import type { SourceEdit } from "../../analysis/core/problem";
import { variableAt } from "../../analysis/cursor";
import { collectingIn, insertBeside, newCell, replaceCall } from "../../analysis/edits/collect";
import { COLLECTED, type PlaceCollection, type PlacedCollection } from "../../protocol";
import type { Analysed } from "./analyses";

export function placeCollection({ unit, analysis }: Analysed, request: PlaceCollection): PlacedCollection | null {
  const { uri, at, collection, frame, result } = request;
  const placement = { ...collection, placeholder: COLLECTED, frame, result, loops: collection.way === "batches" };
  const located = (edits: SourceEdit[]): PlacedCollection["edits"] =>
    edits.map(({ site, text }) => ({ ...unit.locate(site), text }));
  if ("cell" in at) {
    const above = unit.parts.findLast(({ cell = 0 }) => cell <= at.cell);
    const { text, edits } = newCell(unit.source, above ? above.start + above.document.getText().length : -1, placement);
    return { edits: located(edits), cell: text };
  }
  const offset = unit.offsetAt(uri, at) ?? 0;
  const variable = variableAt(analysis, offset);
  if (variable === undefined) return null;
  const { statement, assigns } = variable;
  const collecting = collectingIn(statement, offset);
  const edits = collecting
    ? replaceCall(statement, collecting, placement)
    : insertBeside(statement, assigns, placement);
  return { edits: located(edits), cell: null };
}
