/** Splits the lists that flags take. */

/** A comma inside backticks is part of a name. */
export function columnList(text: string, earlier: string[] = []): string[] {
  return [...earlier, ...(text.match(/(?:`[^`]*`|[^,])+/g) ?? []).map((name) => name.trim())];
}

/** A comma inside quotes or brackets is part of an expression. */
export function expressionList(text: string): string[] {
  const items = [""];
  let depth = 0;
  for (const piece of text.match(/`[^`]*`|'(?:\\.|[^'])*'|"(?:\\.|[^"])*"|./gs) ?? []) {
    depth += Number(piece === "(") - Number(piece === ")");
    if (piece === "," && depth <= 0) items.push("");
    else items[items.length - 1] += piece;
  }
  return items.map((item) => item.trim()).filter((item) => item !== "");
}
