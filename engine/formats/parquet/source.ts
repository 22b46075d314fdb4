import { basename } from "node:path";
import { isDeepStrictEqual } from "node:util";
import type { Place } from "../../forecast/facts/question";
import { ARROW_STRING } from "../../schema/arrow-type";
import type { FileGroup, ParquetColumn } from "../../schema/frame-schema";
import { addQuirk, type Quirks } from "../../schema/quirks";
import type { SourceFile } from "../../storage/source-file";
import { SharedTask, yieldToEventLoop } from "../../tasks";
import { gridKind, type Shape } from "../../values/shape";
import { queried, unify } from "../../values/unify";
import type { DataFile, ListedFile, Opening } from "../format";
import { keyColumn, keyNames, keyNotices, keyValues } from "../many-files/folder-keys";
import { schemaNotices } from "../many-files/schema-drift";
import type { Part, PartLayout, Source, Statistics } from "../source";
import { checksumNotices } from "./checksums";
import { dictionaryOf, openParquetFile, type ParquetFile, partitionOf, partsOf } from "./file";
import { calendarNotices } from "./notices";
import type { ParquetField, ParquetReading } from "./schema";
import { allNull, footerStatistics, mergeStatistics } from "./statistics";

/** The checksums of a larger source are checked only before an export. */
const CHECKED_AT_ONCE_BYTES = 16 * 2 ** 20;

type Member = ParquetFile & ListedFile;

/** The stored columns of all files, matched by name, and where each schema has them. */
interface Merged {
  columns: ParquetColumn[];
  shapes: Shape[];
  fields: Map<ParquetReading, (ParquetField | undefined)[]>;
}

function mergeColumns(members: readonly Member[], keys: readonly string[]): Merged {
  const merged: Merged = { columns: [], shapes: [], fields: new Map() };
  const places = new Map<string, number>();
  for (const reading of new Set(members.map((member) => member.reading))) {
    const fields: (ParquetField | undefined)[] = [];
    const seen = new Map<string, number>();
    for (const [index, field] of reading.fields.entries()) {
      // As in Spark, a folder's key stands in for a stored column of its name.
      if (keys.includes(field.name)) continue;
      seen.set(field.name, (seen.get(field.name) ?? 0) + 1);
      const identity = `${seen.get(field.name)} ${field.name}`;
      const place = places.get(identity) ?? merged.columns.push(reading.columns[index] as ParquetColumn) - 1;
      places.set(identity, place);
      merged.shapes[place] = unify(merged.shapes[place] ?? { kind: "null" }, queried(field.shape));
      fields[place] = field;
    }
    merged.fields.set(reading, fields);
  }
  return merged;
}

function groupBySchema(members: readonly Member[]): FileGroup[] {
  const byColumns = new Map<string, FileGroup>();
  const byReading = new Map<ParquetReading, FileGroup>();
  for (const { reading, name, rows } of members) {
    let group = byReading.get(reading);
    if (group === undefined) {
      const key = JSON.stringify(reading.columns);
      group = byColumns.get(key) ?? { files: [], rows: 0, columns: reading.columns };
      byColumns.set(key, group);
      byReading.set(reading, group);
    }
    group.files.push(name);
    group.rows += rows;
  }
  return [...byColumns.values()];
}

function statisticsAt({ column, steps }: Place, members: readonly Member[], merged: Merged): Statistics | undefined {
  const shape = merged.shapes[column];
  if (shape === undefined) return undefined;
  for (const fields of merged.fields.values()) {
    const field = fields[column];
    if (field && !isDeepStrictEqual(queried(field.shape), shape)) return undefined;
  }
  let gathered = allNull(0);
  for (const { reading, groups, rows } of members) {
    const field = merged.fields.get(reading)?.[column];
    gathered = mergeStatistics(
      gathered,
      field ? footerStatistics(field, steps, groups) : allNull(steps.length ? 0 : rows),
    );
  }
  return { ...gathered, bounds: gathered.bounds ?? undefined };
}

function keyStatistics(key: string, members: readonly Member[]): Statistics {
  const total = (weigh: (value: string | null) => number): number =>
    members.reduce((sum, { keys, rows }) => sum + rows * weigh(keys.get(key) ?? null), 0);
  return {
    nulls: total((value) => Number(value === null)),
    bytes: { value: total((value) => Buffer.byteLength(value ?? "")), exact: true },
  };
}

function keyField(name: string, members: readonly Member[]): ParquetColumn {
  const partitionValues = keyValues(name, members);
  const outside = partitionValues.includes(null) && !members.some(({ keys }) => keys.get(name) === null);
  return {
    name,
    type: ARROW_STRING,
    parquetType: ARROW_STRING,
    nullable: true,
    partitionValues,
    ...(outside && { noNullFolder: true }),
  };
}

async function parquetSource(
  path: string,
  members: readonly Member[],
  isFolder: boolean,
  { scratch, work }: Opening,
): Promise<Source> {
  const keys = keyNames(members);
  const merged = mergeColumns(members, keys);
  const layouts = new Map<ParquetReading, PartLayout>();
  for (const [reading, fields] of merged.fields) {
    layouts.set(reading, [...merged.columns.map((_, column) => fields[column]), ...keys.map((_, key) => ({ key }))]);
  }
  const parts: Part[] = [];
  let rows = 0;
  for (const member of members) {
    const start = {
      first: rows,
      layout: layouts.get(member.reading) ?? [],
      keys: keys.map((key) => member.keys.get(key) ?? null),
    };
    for (const part of partsOf(member, start, scratch)) parts.push(part);
    rows += member.rows;
  }
  const groups = isFolder ? groupBySchema(members) : null;
  const metadata = members[0]?.metadata ?? new Map<string, string>();
  const stored = [...merged.fields.keys()].flatMap(({ fields }) => fields.map(({ name }) => name));
  const quirks: Quirks = {};
  // pyarrow makes a key a dictionary, and merges that only with another.
  const clash = groups?.[0]?.columns.find(({ name, type }) => keys.includes(name) && type.kind !== "dictionary");
  if (clash) addQuirk(quirks, "keyStoredToo", () => `"${clash.name}"`);
  const notices = [...keyNotices(keys, members, stored), ...schemaNotices(groups ?? []), ...calendarNotices(members)];
  const bytes = members.reduce((sum, member) => sum + member.file.size, 0);
  const damage = new SharedTask((inner) => checksumNotices(members, inner));
  if (bytes <= CHECKED_AT_ONCE_BYTES) await damage.get({ signal: work.signal });
  return {
    schema: {
      origin: "parquet",
      path,
      bytes,
      columns: [...merged.columns, ...keys.map((key) => keyField(key, members))],
      writer: members[0]?.writer,
      metadata: Object.fromEntries(metadata),
      chunks: members.flatMap((member) => member.groups.map((group) => group.rows)),
      groups,
      ...(clash && { quirks }),
    },
    columns: [
      ...merged.shapes.map((shape, column) => ({
        name: merged.columns[column]?.name ?? "",
        shape,
        kind: gridKind(shape),
      })),
      ...keys.map((key) => keyColumn(key, members)),
    ],
    readsInPlace: members.flatMap(({ reading, file }) => (reading.inPlace && file.localPath) || []),
    rows: () => rows,
    parts: async () => parts,
    statistics: (place) => {
      const key = keys[place.column - merged.columns.length];
      if (key === undefined) return statisticsAt(place, members, merged);
      return place.steps.length === 0 ? keyStatistics(key, members) : undefined;
    },
    categories: async (column) => {
      const leafIn = (member: Member): number | undefined => merged.fields.get(member.reading)?.[column]?.leaf?.index;
      const member = members.find((each) => each.rows > 0 && leafIn(each) !== undefined);
      return member ? dictionaryOf(member, leafIn(member) ?? 0) : [];
    },
    notices: () => [...(damage.value ?? []), ...notices],
    verify: (inner) => damage.get(inner),
    partitions: async () => members.map((member) => partitionOf(member, member.name)),
  };
}

export async function openParquet(file: SourceFile, opening: Opening): Promise<Source> {
  const member = { ...(await openParquetFile(file, new Map())), name: basename(file.path), keys: new Map() };
  return parquetSource(file.path, [member], false, opening);
}

export async function openParquetFiles(path: string, files: readonly DataFile[], opening: Opening): Promise<Source> {
  const { work } = opening;
  const readings = new Map<string, ParquetReading>();
  const members: Member[] = [];
  for (const [index, { name, keys, open }] of files.entries()) {
    members.push({ ...(await openParquetFile(await open(), readings)), name, keys });
    if (index % 100 === 0) work.onProgress?.(index / files.length);
    await yieldToEventLoop(work);
  }
  return parquetSource(path, members, true, opening);
}
