import type { NamePart } from "../../core/names";
import type { Site } from "../../core/site";
import type { Environment } from "../environment";
import type { Attribute, Relation } from "../plan/relation";
import { type Expression, SOME_COLUMN } from "./expression";

const PART = /`((?:[^`]|``)*)`|[^.`]+/y;

/** Text from the program. `exact` says that `site` holds it letter for letter. */
export interface SourceText {
  text: string;
  site: Site;
  exact: boolean;
}

export function siteWithin({ site, exact }: SourceText, start: number, end: number): Site {
  return exact ? { source: site.source, start: site.start + start, end: site.start + end } : site;
}

/** A name that is taken as it stands, dots and all. */
export function plainName({ text, site, exact }: SourceText): NamePart {
  return { name: text, site, as: exact ? "plain" : "elsewhere" };
}

/** Reads what `col()` is given: parts between dots, each perhaps in backticks, and perhaps a last star. */
export function reference(written: SourceText): Expression {
  const { text } = written;
  if (/^\w+$/.test(text)) {
    const as = written.exact ? "reference" : "elsewhere";
    return { kind: "name", parts: [{ name: text, site: written.site, as }] };
  }
  const parts: NamePart[] = [];
  for (let start = 0; start <= text.length; start = PART.lastIndex + 1) {
    if (text.slice(start) === "*") return { kind: "star", parts };
    PART.lastIndex = start;
    const match = PART.exec(text);
    if (!match || (text[PART.lastIndex] ?? ".") !== ".") return SOME_COLUMN;
    parts.push({
      name: match[1]?.replaceAll("``", "`") ?? match[0],
      site: siteWithin(written, start, PART.lastIndex),
      as: written.exact ? "reference" : "elsewhere",
    });
  }
  return { kind: "name", parts };
}

export interface Match {
  /** More than one is ambiguous. */
  columns: Attribute[];
  /** How many parts of the name they stand for. The rest are fields. */
  used: number;
}

function distinct(columns: Attribute[]): Attribute[] {
  return columns.length < 2 ? columns : [...new Map(columns.map((column) => [column.attribute, column])).values()];
}

export function hasQualifier(column: Attribute, parts: readonly NamePart[], environment: Environment): boolean {
  const tail = column.qualifier?.slice(-parts.length);
  return tail?.length === parts.length && tail.every((name, index) => environment.same(name, parts[index]?.name ?? ""));
}

/** As Spark does, tries the longest qualifier first and no qualifier last. */
export function match(
  columns: readonly Attribute[],
  parts: readonly NamePart[],
  environment: Environment,
  shortestQualifier = 0,
): Match | undefined {
  for (let length = parts.length - 1; length >= shortestQualifier; length--) {
    const name = parts[length]?.name ?? "";
    const qualifier = parts.slice(0, length);
    const found = columns.filter(
      (column) => environment.same(column.name, name) && (length === 0 || hasQualifier(column, qualifier, environment)),
    );
    if (found.length > 0) return { columns: distinct(found), used: length + 1 };
  }
  return undefined;
}

export function matchIn(relation: Relation, parts: readonly NamePart[], environment: Environment): Match | undefined {
  return match(relation.columns, parts, environment) ?? match(relation.hidden ?? [], parts, environment, 1);
}

/**
 * Whether a filter or sort can get at a column that an earlier step dropped. Past a grouping, that takes an
 * aggregate function, or a column that the keys were made from.
 */
export function reachesBelow(
  relation: Relation,
  inAggregate: boolean,
  find: (columns: readonly Attribute[]) => boolean,
): boolean {
  const seen = new Set([relation]);
  for (const { below = [], keyInputs } of seen) {
    if (keyInputs && !inAggregate) {
      if (!keyInputs.complete || find(keyInputs.columns)) return true;
      continue;
    }
    for (const earlier of below) {
      if (!earlier.complete || find(earlier.columns) || find(earlier.hidden ?? [])) return true;
      seen.add(earlier);
    }
  }
  return false;
}
