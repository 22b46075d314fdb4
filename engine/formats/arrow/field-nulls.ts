import type { ArrowField } from "../../schema/arrow-type";
import type { Batch } from "./messages";
import type { StoredField } from "./schema";

/** A field and those inside it, in the order of a batch's nodes. A dictionary's values have their nodes elsewhere. */
function inNodeOrder(stored: StoredField): StoredField[] {
  return [stored, ...(stored.dictionary ? [] : stored.children.flatMap(inNodeOrder))];
}

/** The nested fields that store a null of their own, which the batches' headers tell. */
export function fieldsWithNulls(columns: readonly StoredField[], batches: readonly Batch[]): ArrowField[] {
  const top = new Set(columns);
  const hasNulls = (node: number): boolean =>
    batches.some(({ header }) => node < header.nodesLength() && Number(header.nodes(node)?.nullCount()) > 0);
  return columns
    .flatMap(inNodeOrder)
    .flatMap((stored, node) => (!top.has(stored) && hasNulls(node) ? stored.field : []));
}
