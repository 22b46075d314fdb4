import type { Analysis } from "./analyse";
import type { FrameView } from "./core/shape";
import { contains, type Site, textAt } from "./core/site";
import { lineOf } from "./lines";
import { type AnyNode, enclosing, extentOf } from "./syntax/enclosing";
import { parse } from "./syntax/parse";
import type { Name } from "./syntax/tree";

export interface Variable {
  site: Site;
  /** Undefined where the code does not show that it is a frame. */
  view: FrameView | undefined;
  statement: AnyNode;
  topLevel: Site;
  indent: string;
  /** Whether the statement gives it its value. */
  assigns: boolean;
  inFunction: boolean;
}

const STATEMENTS = new Set<AnyNode["type"]>([
  "expression",
  "assign",
  "update",
  "return",
  "raise",
  "assert",
  "if",
  "while",
  "for",
  "with",
  "match",
]);

function viewAt({ steps }: Analysis, site: Site): FrameView | undefined {
  return steps.findLast((step) => step.site.start === site.start && step.site.end === site.end)?.view;
}

function targetsOf(statement: AnyNode): Name[] {
  const targets = statement.type === "assign" ? statement.targets : [];
  return targets
    .flatMap((each) => (each.type === "display" ? each.items : each))
    .filter((each) => each.type === "name");
}

/** The name that a chain of calls, attributes and subscripts starts from. */
function headOf(node: AnyNode | undefined): Name | undefined {
  if (node?.type === "name") return node;
  if (node?.type === "call") return headOf(node.callee);
  if (node?.type === "attribute" || node?.type === "subscript") return headOf(node.owner);
  return node?.type === "expression" || node?.type === "assign" ? headOf(node.value) : undefined;
}

/** The variable that stands at an offset, where one does. */
export function nameAt(analysis: Analysis, offset: number): { name: Name; inFunction: boolean } | undefined {
  const path = enclosing(parse(analysis.source), offset);
  const [parent, name] = [path.at(-2), path.at(-1)];
  if (name?.type !== "name" || (parent?.type === "attribute" && parent.name === name)) return undefined;
  if (parent?.type === "call" && parent.callee === name) return undefined;
  return { name, inFunction: path.some(({ type }) => type === "function") };
}

/** The nodes down to the statement that is meant. In a line's indentation or its comment, that is the line's own. */
function pathToStatement({ source }: Analysis, cursor: number): { offset: number; path: AnyNode[] } {
  const line = lineOf({ source, start: cursor, end: cursor });
  const codeStart = line.end - textAt(line).trimStart().length;
  const offset = Math.max(cursor, codeStart);
  const pathTo = (at: number): AnyNode[] => {
    const path = enclosing(parse(source), at);
    return path.slice(0, path.findLastIndex(({ type }) => STATEMENTS.has(type)) + 1);
  };
  const isSimple = (path: AnyNode[]): boolean => path.length > 0 && !("body" in (path.at(-1) ?? {}));
  return { offset, path: [pathTo(offset), pathTo(codeStart)].find(isSimple) ?? pathTo(offset) };
}

/**
 * The variable that the user means by putting the cursor here: the frame that it is on, else the one that the statement
 * assigns, else the one that the statement works on. Where none is known to be a frame, the first of those names.
 */
export function variableAt(analysis: Analysis, cursor: number): Variable | undefined {
  const { offset, path } = pathToStatement(analysis, cursor);
  const [topLevel, statement] = [path[0], path.at(-1)];
  if (topLevel === undefined || statement === undefined) return undefined;

  const targets = targetsOf(statement);
  const read = analysis.steps.filter(
    ({ site }) => contains(statement, site) && nameAt(analysis, site.start)?.name === site,
  );
  const names = [nameAt(analysis, offset)?.name, ...targets, headOf(statement)].filter((name) => name !== undefined);
  const others = "body" in statement ? [] : read.map(({ site }) => site);
  const site = [...names, ...others].find((name) => viewAt(analysis, name)) ?? names[0];
  if (site === undefined) return undefined;
  return {
    site,
    view: viewAt(analysis, site),
    statement,
    topLevel: extentOf(topLevel),
    indent: /^\s*/.exec(textAt(lineOf(statement)))?.[0] ?? "",
    assigns: targets.some(({ id }) => id === textAt(site)),
    inFunction: path.some(({ type }) => type === "function"),
  };
}
