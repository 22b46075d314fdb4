import { isDeepStrictEqual } from "node:util";
import { listed } from "../forecast/words";
import { ARROW_STRING, type ArrowField } from "../schema/arrow-type";
import type { FileSchema } from "../schema/frame-schema";
import { typeOfShape } from "./cells/arrow-type";
import { gridKind } from "./cells/shape";
import { cannotRead } from "./faults";
import type { Notice, Partition, Work } from "./frame";
import type { Listed } from "./parquet/listing";
import { keyColumn } from "./parquet/source";
import { unify } from "./query/unify";
import type { Layout, Part, Source, SourceColumn } from "./source";
import { breathe, phase } from "./work";

/** Opens one of a folder's files. Each after the first is given the first, to be read as that was. */
export type OpenMember = (name: string, first: Source | undefined, work: Work) => Promise<Source>;

interface Member extends Listed {
  source: Source;
  parts: readonly Part[];
}

function namesOf({ columns }: Source): string[] {
  return columns.map(({ name }) => name);
}

/** A JSON file has only the fields that its records use. In any other format, files that differ are no one table. */
function mergeColumns(path: string, members: readonly Member[], keys: readonly string[]): SourceColumn[] {
  const [first] = members as [Member];
  const { origin } = first.source.schema;
  const merged = new Map<string, SourceColumn>();
  for (const { name, source } of members) {
    const names = namesOf(source);
    const alike = origin === "json" || isDeepStrictEqual(names, namesOf(first.source));
    if (source.schema.origin !== origin || !alike)
      throw cannotRead(path, `${name} does not have the columns of ${first.name}`);
    if (new Set(names).size < names.length) throw cannotRead(path, `${name} has two columns of one name`);
    for (const column of source.columns.filter((each) => !keys.includes(each.name))) {
      const earlier = merged.get(column.name) ?? column;
      const shape = unify(earlier.shape, column.shape);
      merged.set(column.name, shape === earlier.shape ? earlier : { ...column, shape, kind: gridKind(shape) });
    }
  }
  return [...merged.values()];
}

function schemaOf(
  path: string,
  members: readonly Member[],
  columns: readonly SourceColumn[],
  keys: readonly string[],
): FileSchema {
  const schemas = members.map(({ source }) => source.schema);
  const [first] = schemas as [FileSchema];
  const whole = { path, bytes: schemas.reduce((bytes, schema) => bytes + schema.bytes, 0) };
  if (first.origin === "csv") {
    const added = keys.map((name) => ({ name, header: name, decimalComma: false }));
    return { ...first, ...whole, columns: [...first.columns.filter(({ name }) => !keys.includes(name)), ...added] };
  }
  const declared = new Map<string, ArrowField | undefined>();
  for (const field of schemas.flatMap((schema) => schema.columns as ArrowField[])) {
    const agrees = !declared.has(field.name) || isDeepStrictEqual(declared.get(field.name), field);
    declared.set(field.name, agrees ? field : undefined);
  }
  const fields = [
    ...columns.map(({ name, shape }) => declared.get(name) ?? { name, type: typeOfShape(shape), nullable: true }),
    ...keys.map((name) => ({ name, type: ARROW_STRING, nullable: true })),
  ];
  if (first.origin === "parquet") throw new Error("A folder of Parquet files is read in place.");
  if (first.origin === "json") return { ...first, ...whole, columns: fields };
  const chunks = schemas.flatMap((schema) => (schema.origin === "arrow" && schema.chunks) || []);
  return { ...first, ...whole, columns: fields, chunks };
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

/** A folder of CSV, JSON or Arrow files as one source. Text files are read to their ends, since that numbers the rows. */
export async function openJoined(
  path: string,
  entries: readonly Listed[],
  open: OpenMember,
  notices: readonly Notice[],
  work: Work,
): Promise<Source> {
  const members: Member[] = [];
  for (const [index, entry] of entries.entries()) {
    const share = phase(work, index / entries.length, (index + 1) / entries.length);
    const source = await open(entry.name, members[0]?.source, { signal: work.signal });
    const parts = await source.parts(Number.POSITIVE_INFINITY, share).finally(() => source.close?.());
    members.push({ ...entry, source, parts });
    await breathe(work);
  }
  const keys = [...new Set(entries.flatMap((entry) => [...entry.keys.keys()]))];
  const stored = mergeColumns(path, members, keys);
  const schema = schemaOf(path, members, stored, keys);
  const hidden = schema.origin === "csv" ? (members[0]?.source.hidden ?? []) : [];
  const layouts = new Map<string, Layout>();
  const parts: Part[] = [];
  const partitions: Partition[] = [];
  let rows = 0;
  for (const { name, source, parts: own, keys: values } of members) {
    const places = new Map(namesOf(source).map((each, place) => [each, place]));
    const old = own[0]?.layout ?? [];
    const mapped: Layout = [
      ...stored.map((column) => old[places.get(column.name) ?? -1]),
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
  const columns = [...stored, ...keys.map((key) => keyColumn(key, members)[1])];
  const ragged = members.some(({ source }) => source.extraCells?.() !== undefined);
  const all = [...notices, ...noticesOf(members)];
  return {
    schema,
    columns,
    hidden,
    extraCells: () => (ragged ? columns.length + 1 : undefined),
    readsInPlace: [],
    rows: () => rows,
    parts: async () => parts,
    categories: async (column) =>
      members[0]?.source.categories?.(namesOf(members[0].source).indexOf(columns[column]?.name ?? "")) ?? [],
    notices: () => all,
    partitions: async () => partitions,
  };
}
