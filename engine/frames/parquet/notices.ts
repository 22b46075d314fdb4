import { listed } from "../../forecast/words";
import { formatArrowType } from "../../schema/arrow-type";
import type { FileGroup, ParquetColumn } from "../../schema/frame-schema";
import type { Notice } from "../frame";

function differences(first: readonly ParquetColumn[], other: readonly ParquetColumn[]): string[] {
  const typesOf = (columns: readonly ParquetColumn[]): Map<string, string> =>
    new Map(columns.map(({ name, type }) => [name, formatArrowType(type)]));
  const [before, after] = [typesOf(first), typesOf(other)];
  const changes = [...after].flatMap(([name, type]) => {
    if (!before.has(name)) return [`"${name}" is added`];
    return before.get(name) === type ? [] : [`"${name}" is ${type} instead of ${before.get(name)}`];
  });
  return [...changes, ...[...before.keys()].filter((name) => !after.has(name)).map((name) => `"${name}" is missing`)];
}

export function schemaNotices([first, ...others]: readonly FileGroup[]): Notice[] {
  if (first === undefined) return [];
  return others.slice(0, 20).flatMap(({ files, columns }): Notice[] => {
    const changes = differences(first.columns, columns);
    if (changes.length === 0) return [];
    const message = `The schema of ${listed(files)} differs from that of ${first.files[0]}: ${listed(changes)}.`;
    return [{ code: "schemas-differ", severity: "warning", message }];
  });
}

export function calendarNotices(metadata: ReadonlyMap<string, string>): Notice[] {
  if (!metadata.has("org.apache.spark.legacyDateTime") && !metadata.has("org.apache.spark.legacyINT96")) return [];
  const message =
    "Spark wrote this in its legacy calendar. Values are shown as stored, as pyarrow reads them; Spark itself " +
    "moves dates before 1582 and times before 1900 as it reads.";
  return [{ code: "legacy-calendar", severity: "info", message }];
}
