const LONGEST = 60;

/** A user's text in quotes, cut to fit a sentence. */
export function inQuotes(text: string): string {
  return `"${text.length > LONGEST ? `${text.slice(0, LONGEST)}…` : text}"`;
}
