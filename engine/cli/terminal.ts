const NAMED_ESCAPES: Record<string, string> = { "\n": "\\n", "\r": "\\r", "\t": "\\t" };
const BAR_WIDTH = 30;

/** Escapes every control character in the user's text, so that the terminal does not act on it. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Zl}\p{Zp}\u202a-\u202e\u2066-\u2069]/gu,
    (character) => NAMED_ESCAPES[character] ?? `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

/** JSON escapes only the first 32 control characters, but a terminal acts on others too. */
export function printJson(document: unknown): void {
  process.stdout.write(`${printable(JSON.stringify(document))}\n`);
}

export function printLines(lines: readonly string[]): void {
  process.stdout.write(`${lines.join("\n")}\n`);
}

/** The library adds a fifth to a short command's run time, so it is not loaded for Latin text and our own symbols. */
function stringWidth(text: string): number {
  if (/^[ -~\u00a0-\u00ac\u00ae-\u02ff\u2010-\u2027\u2190-\u2193]*$/.test(text)) return text.length;
  return (require("string-width") as typeof import("string-width")).default(text);
}

/** Lines of aligned columns. The cells are made printable here. */
export function formatTable(rows: readonly (readonly string[])[], alignRight: readonly boolean[] = []): string[] {
  const cells = rows.map((row) => row.map(printable));
  const widths: number[] = [];
  for (const row of cells) {
    for (const [index, cell] of row.entries()) widths[index] = Math.max(widths[index] ?? 0, stringWidth(cell));
  }
  const pad = (cell: string, index: number): string => {
    const space = " ".repeat((widths[index] ?? 0) - stringWidth(cell));
    return alignRight[index] ? space + cell : cell + space;
  };
  return cells.map((row) => row.map(pad).join("  ").trimEnd());
}

/** Runs the work with a progress bar on standard error, where that is a terminal and `shown` is true. */
export async function withProgress<T>(
  label: string,
  shown: boolean,
  work: (onProgress: (done: number) => void) => Promise<T>,
): Promise<T> {
  if (!shown || !process.stderr.isTTY) return work(() => {});
  try {
    return await work((done) => {
      const bar = "█".repeat(Math.round(done * BAR_WIDTH)).padEnd(BAR_WIDTH, "░");
      process.stderr.write(`\r${label} ${bar} ${Math.floor(done * 100)}%\x1b[K`);
    });
  } finally {
    process.stderr.write("\r\x1b[K");
  }
}
