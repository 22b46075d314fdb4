const SHOWN = 3;

/** The first few of a list that may be long. */
export function some(items: readonly string[], separator = ", "): string {
  const more = items.length - SHOWN;
  return items.slice(0, SHOWN).join(separator) + (more > 0 ? ` and ${more.toLocaleString("en-US")} more` : "");
}

export function counted(count: number, one: string, many: string): string {
  return `${count.toLocaleString("en-US")} ${count === 1 ? one : many}`;
}

/** A user's text in quotes, cut to fit a sentence. */
export function excerpt(text: string): string {
  return `"${text.length > 60 ? `${text.slice(0, 60)}…` : text}"`;
}
