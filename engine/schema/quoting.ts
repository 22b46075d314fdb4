/** Writes users' text into generated Python and Spark SQL so that it stays text. */

const PYTHON_ESCAPES: Record<string, string> = { "\\": "\\\\", '"': '\\"', "\n": "\\n", "\r": "\\r", "\t": "\\t" };

/** A Python string literal. Control, format and line-separator characters are escaped, so none can hide code. */
export function pythonString(text: string): string {
  const body = text.replace(/[\\"\p{Cc}\p{Cf}\p{Cs}\p{Zl}\p{Zp}]/gu, (character) => {
    const hex = (character.codePointAt(0) ?? 0).toString(16);
    return PYTHON_ESCAPES[character] ?? (hex.length > 4 ? `\\U${hex.padStart(8, "0")}` : `\\u${hex.padStart(4, "0")}`);
  });
  return `"${body}"`;
}

export function pythonList(texts: readonly string[]): string {
  return `[${texts.map(pythonString).join(", ")}]`;
}

/** A name in backticks, so that it cannot be mistaken for a keyword. */
export function quotedName(name: string): string {
  return `\`${name.replaceAll("`", "``")}\``;
}

/** A name as Spark SQL, DDL and `F.col` need it. */
export function sparkIdentifier(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : quotedName(name);
}

/** A Spark SQL string literal. Before 4.0 Spark drops a doubled quote, and it fills in a `${…}` even inside quotes. */
export function sparkString(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&").replaceAll("${", "\\u0024{")}'`;
}

/**
 * A condition is Spark SQL, but two forms of standard SQL are translated, because Spark would silently
 * misread them: a column's name in double quotes, and a doubled quote inside text.
 */
export function inSparkSql(condition: string, names: readonly string[]): string {
  const known = new Set(names.map((name) => name.toLowerCase()));
  return condition.replace(
    /`[^`]*`|'((?:[^'\\]|\\.|'')*)'|"((?:[^"\\]|\\.|"")*)"/gs,
    (token, text?: string, quoted?: string) => {
      if (text !== undefined) return `'${text.replace(/\\.|''/gs, (part) => (part === "''" ? "\\'" : part))}'`;
      const name = quoted?.replaceAll('""', '"');
      return name !== undefined && known.has(name.toLowerCase()) ? sparkIdentifier(name) : token;
    },
  );
}
