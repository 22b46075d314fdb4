import type { SourceFix } from "./core/problem";
import { type PythonSource, type Site, textAt } from "./core/site";
import type { Diagnostic } from "./core/trace";
import { lineOf, lineSite, positionAt } from "./lines";
import { blocksOf, statementAt } from "./syntax/enclosing";
import { parse } from "./syntax/parse";

const DIRECTIVE = /#\s*framelens:\s*ignore(-file)?(?![\w-])(?:\s*\[([^\]]*)\])?/i;

interface Silence {
  start: number;
  end: number;
  /** Empty for every code. */
  codes: string[];
}

/** A comment after code covers its line, and after the first or last line of a statement, all of it. */
function coveredBy(comment: Site): { start: number; end: number } {
  const { source } = comment;
  let line = lineOf(comment);
  const code = source.text.slice(line.start, comment.start).trimEnd();
  if (code === "") line = lineSite(source, positionAt(source, comment.start).line + 1);
  const indent = textAt(line).search(/\S|$/);
  const statement = statementAt(parse(source).body, line.start + indent);
  if (statement === undefined || blocksOf(statement).length > 0) return line;
  return statement.start >= line.start || statement.end <= line.end ? statement : line;
}

function silencesIn(source: PythonSource): Silence[] {
  return parse(source).comments.flatMap((comment) => {
    const [directive, wholeFile, codes = ""] = DIRECTIVE.exec(textAt(comment)) ?? [];
    if (directive === undefined) return [];
    const { start, end } = wholeFile ? { start: 0, end: source.text.length } : coveredBy(comment);
    return [{ start, end, codes: codes.match(/[\w-]+/g) ?? [] }];
  });
}

export function withoutSilenced(
  source: PythonSource,
  diagnostics: Diagnostic[],
  ignored: readonly string[],
): Diagnostic[] {
  const silences = diagnostics.length > 0 ? silencesIn(source) : [];
  return diagnostics.filter(
    ({ code, site }) =>
      !ignored.includes(code) &&
      !silences.some(
        ({ start, end, codes }) =>
          start <= site.start && site.start <= end && (codes.length === 0 || codes.includes(code)),
      ),
  );
}

/** Silences a code with a comment above the statement, where no string or backslash can be in its way. */
export function silencingFix({ code, site }: Diagnostic): SourceFix {
  const { source } = site;
  const statement = statementAt(parse(source).body, site.start);
  const line = lineOf(statement && blocksOf(statement).length === 0 ? statement : site);
  const title = `Ignore ${code} here`;
  const above = lineSite(source, Math.max(0, positionAt(source, line.start).line - 1));
  if (/^\s*#\s*framelens:\s*ignore\[[^\]]*\]$/.test(textAt(above))) {
    return { title, edits: [{ site: { source, start: above.end - 1, end: above.end - 1 }, text: `, ${code}` }] };
  }
  const indent = /^[ \t]*/.exec(textAt(line))?.[0] ?? "";
  return { title, edits: [{ site: { ...line, end: line.start }, text: `${indent}# framelens: ignore[${code}]\n` }] };
}
