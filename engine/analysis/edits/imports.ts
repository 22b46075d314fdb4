import { importLine, LIBRARIES, type LibraryName, renameLibraries } from "../../forecast/code/python";
import type { SourceEdit } from "../core/problem";
import { type PythonSource, type Site, textAt } from "../core/site";
import { lineOf, lineSite, positionAt } from "../lines";
import { blocksOf, enclosing, extentOf } from "../syntax/enclosing";
import { parse } from "../syntax/parse";
import type { Statement } from "../syntax/tree";
import { type Binding, scopesAt } from "./bindings";

/** Comments that must stay above the code: a shebang, an encoding, and the headers of cells in a script. */
const HEADER = /^#(?:!|.*coding[:=]|\s*(?:Databricks notebook source|COMMAND -|DBTITLE|MAGIC|%%|In\[|\/\/\/))/;
/** An import above one of these fails, or is undone by it. */
const SETS_UP_PYTHON = /^(?:findspark\.init\(|dbutils\.library\.restartPython\(|[%!]\s*(?:pip|conda)\s)/;

function dottedName(library: LibraryName): string {
  const found = LIBRARIES[library];
  return "from" in found ? `${found.from}.${found.module}` : found.module;
}

function isPreamble(statement: Statement, index: number): boolean {
  if (statement.type === "expression")
    return index === 0 && statement.value.type === "constant" && statement.value.value.kind === "str";
  return statement.type === "import" || statement.type === "from" || /^%%/.test(textAt(statement));
}

/** The start of a statement's line, or of the comments that stand directly above it. */
export function aboveComments(site: Site): number {
  const { source } = site;
  const top = source.cells?.findLast(({ start }) => start <= site.start)?.start ?? 0;
  let { line } = positionAt(source, site.start);
  for (; lineSite(source, line).start > top; line--) {
    const above = textAt(lineSite(source, line - 1)).trimStart();
    if (!above.startsWith("#") || HEADER.test(above)) break;
  }
  return lineSite(source, line).start;
}

/** Puts lines below the imports that open the module or its first cell, or else above its first statement. */
function insertion(source: PythonSource, before: number, lines: readonly string[]): SourceEdit {
  const { body } = parse(source);
  const setUp = body.findLastIndex((each) => each.end <= before && SETS_UP_PYTHON.test(textAt(each)));
  const rest = body.slice(setUp + 1);
  const cellEnd = source.cells?.find(({ end }) => end >= (rest[0]?.end ?? 0))?.end ?? source.text.length;
  const firstCode = rest.findIndex((each, index) => !isPreamble(each, index) || each.end > Math.min(before, cellEnd));
  const next = rest[firstCode];
  const lineEnd = ({ end }: Site): number => lineOf({ source, start: end, end }).end;
  const last = (next ? rest.slice(0, firstCode) : rest).at(-1);
  const at = (offset: number, text: string): SourceEdit => ({ site: { source, start: offset, end: offset }, text });
  if (last && next && next.start < lineEnd(last)) return at(last.end, `; ${lines.join("; ")}`);
  if (last) return at(lineEnd(last), `\n${lines.join("\n")}`);
  return at(next ? aboveComments(extentOf(next)) : before, `${lines.join("\n")}\n`);
}

/** Fits generated code to the imports of the file or notebook that it goes into, and adds those that are missing. */
export class Imports {
  private readonly scopes: Binding[][];
  /** The statements that have certainly run when the code is reached. */
  private readonly earlier: Set<unknown>;
  private readonly added = new Map<LibraryName, string>();

  /** `offset` is where the code goes. */
  constructor(
    private readonly source: PythonSource,
    private readonly offset: number,
  ) {
    const program = parse(source);
    this.scopes = scopesAt(source, offset);
    const inner = enclosing(program, offset).flatMap((node) => ("body" in node ? blocksOf(node) : []));
    const around = inner.filter((block) => block.some(({ start, end }) => start <= offset && offset <= end));
    this.earlier = new Set([...program.body, ...around.flat()].filter(({ end }) => end <= offset));
  }

  /** The name under which the code can use a library: the user's own, or one that `edits` will import. */
  nameOf(library: LibraryName): string {
    const wanted = dottedName(library);
    const holders = (name: string): Binding[] =>
      this.scopes.findLast((scope) => scope.some((each) => each.name === name))?.filter((each) => each.name === name) ??
      [];
    const isOnlyThat = (name: string): boolean => holders(name).every(({ imports }) => imports === wanted);
    const own = this.scopes
      .flat()
      .find(({ name }) => isOnlyThat(name) && holders(name).some(({ by }) => this.earlier.has(by)));
    if (own) return own.name;
    // A function that imports a name further down cannot use the module's before that line.
    const isFree = (name: string): boolean =>
      isOnlyThat(name) && !this.scopes.slice(1).some((scope) => scope.some((each) => each.name === name));
    let name: string = isFree(library) ? library : wanted.replaceAll(".", "_");
    while (!isFree(name)) name += "_";
    this.added.set(library, name);
    return name;
  }

  /** Generated code, which says `F`, `pd` and so on, with the names that hold here. Give it none of the user's own code. */
  adapt(code: string): string {
    return renameLibraries(code, (library) => this.nameOf(library));
  }

  /** Adds what `nameOf` and `adapt` found missing. List these before any other edit that starts at the same place. */
  edits(): SourceEdit[] {
    const lines = (Object.keys(LIBRARIES) as LibraryName[]).flatMap((library) =>
      this.added.has(library) ? importLine(library, this.added.get(library)) : [],
    );
    return lines.length > 0 ? [insertion(this.source, this.offset, lines)] : [];
  }
}
