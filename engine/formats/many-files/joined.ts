import { isDeepStrictEqual } from "node:util";
import type { Notice, Partition } from "../../frames/frame";
import type { FileSchema } from "../../schema/frame-schema";
import { addQuirk, mergeQuirks } from "../../schema/quirks";
import { cannotRead } from "../../storage/read-errors";
import type { TaskContext } from "../../task-context";
import { phase, yieldToEventLoop } from "../../tasks";
import { gridKind } from "../../values/shape";
import { unify } from "../../values/unify";
import { listed } from "../../values/words";
import type { DataFile, ListedFile } from "../format";
import type { Part, PartLayout, Source, SourceColumn } from "../source";
import { dialectDrift } from "./dialect-drift";
import { joinedFiles, keyColumn, keyNames, keyNotices } from "./folder-keys";
import { differences } from "./schema-drift";

/** What a format adds to the joining of its files. */
export interface JoinRules<Schema extends FileSchema> {
  /** Each file after the first is given the first one's schema, to be read as that was. */
  open(file: DataFile, first: Schema | undefined, work: TaskContext): Promise<Source>;
  /** The parts of the first file's schema that all the files and the folder keys change. */
  merge(schemas: readonly Schema[], columns: readonly SourceColumn[], keys: readonly string[]): Partial<Schema>;
  notices?(schemas: readonly Schema[]): Notice[];
  /** What to tell the user where a file has other columns than the first. */
  advice?(sharesNames: boolean): string;
}

interface Member extends ListedFile {
  source: Source;
  parts: readonly Part[];
}

function namesOf({ columns }: Source): string[] {
  return columns.map(({ name }) => name);
}

/** Files with other columns than the first are no one table. */
function checkAlike(path: string, first: Member, { name, source }: Member, advice: JoinRules<never>["advice"]): void {
  const [names, { origin }] = [namesOf(source), first.source.schema];
  if (new Set(names).size < names.length) throw cannotRead(path, `${name} has two columns of one name`);
  if (source.schema.origin !== origin) throw cannotRead(path, `${name} is not in the format of ${first.name}`);
  if (isDeepStrictEqual(names, namesOf(first.source))) return;
  const changes = listed(differences(first.source.columns, source.columns)) || "they are in another order";
  const cause = `${name} does not have the columns of ${first.name} (${changes})`;
  const sharesNames = names.some((each) => namesOf(first.source).includes(each));
  throw cannotRead(path, advice ? `${cause}; ${advice(sharesNames)}` : cause);
}

function mergeColumns(members: readonly Member[], keys: readonly string[]): SourceColumn[] {
  const merged = new Map<string, SourceColumn>();
  for (const { source } of members) {
    for (const column of source.columns.filter((each) => !keys.includes(each.name))) {
      const earlier = merged.get(column.name) ?? column;
      const shape = unify(earlier.shape, column.shape);
      merged.set(column.name, shape === earlier.shape ? earlier : { ...column, shape, kind: gridKind(shape) });
    }
  }
  return [...merged.values()];
}

/** The first notice of each kind, with the files that have one. */
function noticesOf(members: readonly Member[]): Notice[] {
  const byCode = new Map<string, { notice: Notice; names: string[] }>();
  for (const { name, source } of members) {
    for (const notice of source.notices()) {
      if (byCode.get(notice.code)?.names.push(name) === undefined) byCode.set(notice.code, { notice, names: [name] });
    }
  }
  return [...byCode.values()].map(({ notice, names: [name, ...others] }) => ({
    ...notice,
    message: `${name}: ${notice.message}${others.length > 0 ? ` See also ${listed(others)}.` : ""}`,
  }));
}

/** Files that are read one by one, as one source. Text files are read to their ends, since that numbers the rows. */
export async function openJoined<Schema extends FileSchema>(
  path: string,
  entries: readonly DataFile[],
  work: TaskContext,
  rules: JoinRules<Schema>,
): Promise<Source> {
  const members: Member[] = [];
  for (const [index, entry] of entries.entries()) {
    const share = phase(work, index / entries.length, (index + 1) / entries.length);
    const source = await rules.open(entry, members[0]?.source.schema as Schema | undefined, { signal: work.signal });
    const parts = await source.parts(Number.POSITIVE_INFINITY, share).finally(() => source.close?.());
    const member = { ...entry, source, parts };
    checkAlike(path, members[0] ?? member, member, rules.advice);
    members.push(member);
    await yieldToEventLoop(work);
  }
  const keys = keyNames(entries);
  const stored = mergeColumns(members, keys);
  const schemas = members.map(({ source }) => source.schema as Schema);
  const bytes = schemas.reduce((sum, each) => sum + each.bytes, 0);
  const quirks = mergeQuirks(members.map(({ name, source }) => ({ name, quirks: source.schema.quirks })));
  const drift = dialectDrift(members.map(({ name, source }) => ({ name, schema: source.schema })));
  if (drift) addQuirk(quirks, "differentDialects", () => drift);
  const schema = {
    ...(schemas[0] as Schema),
    path,
    bytes,
    joined: joinedFiles(members),
    quirks,
    ...rules.merge(schemas, stored, keys),
  };
  const [{ source: first }] = members as [Member];
  const { hidden = [] } = first;
  const places = new Map(namesOf(first).map((name, place) => [name, place]));
  const placeOf = (column: number): number => places.get(stored[column]?.name as string) ?? -1;
  const layouts = new Map<string, PartLayout>();
  const parts: Part[] = [];
  const partitions: Partition[] = [];
  let rows = 0;
  for (const { name, source, parts: own, keys: values } of members) {
    const old = own[0]?.layout ?? [];
    const mapped: PartLayout = [
      ...stored.map((_, column) => old[placeOf(column)]),
      ...keys.map((_, key) => ({ key })),
      ...hidden.map((_, place) => old[places.size + place]),
    ];
    const layout = layouts.get(JSON.stringify(mapped)) ?? mapped;
    layouts.set(JSON.stringify(mapped), layout);
    const shared = { layout, keys: keys.map((key) => values.get(key) ?? null), excerpt: undefined };
    for (const part of own) parts.push({ ...part, ...shared, first: rows + part.first });
    for (const partition of await source.partitions(work)) partitions.push({ ...partition, name });
    rows += source.rows() ?? 0;
  }
  const columns = [...stored, ...keys.map((key) => keyColumn(key, members))];
  const ragged = members.some(({ source }) => source.extraCells?.() !== undefined);
  const all = [
    ...keyNotices(keys, members, namesOf(first)),
    ...(rules.notices?.(schemas) ?? []),
    ...noticesOf(members),
  ];
  return {
    schema,
    columns,
    hidden,
    marksRaggedRows: first.marksRaggedRows,
    extraCells: () => (ragged ? columns.length + 1 : undefined),
    readsInPlace: [],
    rows: () => rows,
    parts: async () => parts,
    asJson: (column) => {
      const place = first.asJson?.(placeOf(column));
      return place && place - places.size + columns.length;
    },
    categories: async (column) => first.categories?.(placeOf(column)) ?? [],
    notices: () => all,
    partitions: async () => partitions,
  };
}
