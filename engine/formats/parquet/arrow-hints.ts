import { type ArrowType, formatArrowType } from "../../schema/arrow-type";

/** The type of the values that an `ARROW:schema` entry describes, under any extension. */
export function storageOf(hint: ArrowType | undefined): ArrowType | undefined {
  return hint?.kind === "extension" ? storageOf(hint.storage) : hint;
}

function restoreStorage(found: ArrowType, hint: ArrowType): ArrowType {
  if (found.kind === "timestamp" && hint.kind === "timestamp") {
    return found.zone !== null && hint.zone !== null ? { ...found, zone: hint.zone } : found;
  }
  if (hint.kind === "duration") return found.kind === "int" && found.bits === 64 ? hint : found;
  if (found.kind === "string" || found.kind === "binary") {
    if (hint.kind === "dictionary") return { ...hint, values: found };
    return hint.kind === found.kind ? hint : found;
  }
  if (found.kind === "decimal" && hint.kind === "decimal") return { ...found, bits: hint.bits };
  if (found.kind === "list" && (hint.kind === "list" || hint.kind === "fixedList"))
    return { ...hint, element: found.element };
  return found;
}

/** What pyarrow makes of a Parquet type, given the Arrow type that the writer noted. Its children are restored already. */
export function restore(found: ArrowType, hint: ArrowType | undefined): ArrowType {
  if (hint === undefined) return found;
  if (hint.kind !== "extension") return restoreStorage(found, hint);
  const storage = restore(found.kind === "extension" ? found.storage : found, hint.storage);
  const nameOf = (type: ArrowType): string => formatArrowType(type).replaceAll("<element:", "<item:");
  return nameOf(storage) === nameOf(hint.storage) ? { ...hint, storage } : storage;
}
