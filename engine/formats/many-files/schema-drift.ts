import type { Notice } from "../../frames/frame";
import { type ArrowType, formatArrowType } from "../../schema/arrow-type";
import { listed } from "../../values/words";

const MOST_NOTICES = 20;

/** A CSV file's columns have no type. */
type Columns = readonly { name: string; type?: ArrowType }[];

export function differences(first: Columns, other: Columns): string[] {
  const typesOf = (columns: Columns): Map<string, string | undefined> =>
    new Map(columns.map(({ name, type }) => [name, type && formatArrowType(type)]));
  const [before, after] = [typesOf(first), typesOf(other)];
  const changes = [...after].flatMap(([name, type]) => {
    if (!before.has(name)) return [`"${name}" is added`];
    return before.get(name) === type ? [] : [`"${name}" is ${type} instead of ${before.get(name)}`];
  });
  return [...changes, ...[...before.keys()].filter((name) => !after.has(name)).map((name) => `"${name}" is missing`)];
}

/** Each group is the files of a folder that share one schema. */
export function schemaNotices([first, ...others]: readonly { files: string[]; columns: Columns }[]): Notice[] {
  if (first === undefined) return [];
  return others.slice(0, MOST_NOTICES).flatMap(({ files, columns }): Notice[] => {
    const changes = differences(first.columns, columns);
    if (changes.length === 0) return [];
    const message = `The schema of ${listed(files)} differs from that of ${first.files[0]}: ${listed(changes)}.`;
    return [{ code: "schemas-differ", severity: "warning", message }];
  });
}
