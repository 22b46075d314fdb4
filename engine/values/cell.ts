/** A cell's exact text, null, or the start of a long one. */
export type Cell = string | null | { start: string; length: number };

export function cutCell(text: string | null, maxLength: number | undefined): Cell {
  if (text === null || maxLength === undefined || text.length <= maxLength) return text;
  const splitsPair = (text.codePointAt(maxLength - 1) ?? 0) > 0xffff;
  return { start: text.slice(0, splitsPair ? maxLength - 1 : maxLength), length: text.length };
}
