import { isDeepStrictEqual } from "node:util";
import type { Notice, Partition } from "../../frames/frame";
import { unify } from "../../query/unify";
import { ARROW_STRING, type ArrowField } from "../../schema/arrow-type";
import type { CsvSchema, FileSchema } from "../../schema/frame-schema";
import { cannotRead } from "../../storage/read-errors";
import type { Listed } from "../../tables/listing";
import type { Work } from "../../tasks";
import { breathe, phase } from "../../tasks";
import { typeOfShape } from "../../values/arrow-type";
import { gridKind } from "../../values/shape";
import { listed } from "../../values/words";
import type { Layout, Part, Source, SourceColumn } from "../source";
import { joinedFiles, keyColumn, keyNames, keyNotices } from "./folder-keys";
import { differences, schemaNotices } from "./schema-drift";

/** Opens one of a folder's files. Each after the first is given the first, to be read as that was. */
export type OpenMember = (name: string, first: Source | undefined, work: Work) => Promise<Source>;

interface Member extends Listed {
  source: Source;
  parts: readonly Part[];
}

function namesOf({ columns }: Source): string[] {
  return columns.map(({ name }) => name);
}

/** Files with other columns than the first are no one table. */
function checkAlike(path: string, first: Member, { name, source }: Member): void {
  const [names, { origin }] = [namesOf(source), first.source.schema];
  if (new Set(names).size < names.length) throw cannotRead(path, `${name} has two columns of one name`);
  if (source.schema.origin !== origin) throw cannotRead(path, `${name} is not in the format of ${first.name}`);
  if (isDeepStrictEqual(names, namesOf(first.source))) return;
  const changes = listed(differences(first.source.columns, source.columns)) || "they are in another order";
  const cause = `${name} does not have the columns of ${first.name} (${changes})`;
  if (origin !== "csv") throw cannotRead(path, cause);
  const related = names.some((each) => namesOf(first.source).includes(each));
  const advice = related ? "Spark would match them by place, not by name" : "if the files have no header, choose that";
  throw cannotRead(path, `${cause}; ${advice}`);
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

function schemaOf(
  path: string,
  members: readonly Member[],
  columns: readonly SourceColumn[],
  keys: readonly string[],
): FileSchema {
  const schemas = members.map(({ source }) => source.schema);
  const [first] = schemas as [FileSchema];
  const whole: Pick<FileSchema, "path" | "bytes" | "joined"> = {
    path,
    bytes: schemas.reduce((bytes, schema) => bytes + schema.bytes, 0),
    joined: joinedFiles(members),
  };
  if (first.origin === "csv") {
    const files = schemas as CsvSchema[];
    const own = first.columns.flatMap((column, place) =>
      keys.includes(column.name)
        ? []
        : {
            ...column,
            decimalComma: files.some((file) => file.columns[place]?.decimalComma),
            thousands: [...new Set(files.map((file) => file.columns[place]?.thousands ?? "").join(""))].join(""),
            keepsMarks: files.some((file) => file.columns[place]?.keepsMarks),
          },
    );
    const added = keys.map((name) => ({ name, header: name, decimalComma: false }));
    // A file of plain ASCII or of whole numbers says nothing of these.
    const encoding = files.find(({ dialect }) => dialect.encoding !== "utf-8")?.dialect.encoding ?? "utf-8";
    const decimal = files.some(({ dialect }) => dialect.decimal === ",") ? "," : ".";
    const total = (fate: "kept" | "leftOut"): number =>
      files.reduce((sum, file) => sum + (file.emptyRows?.[fate] ?? 0), 0);
    const emptyRows = { kept: total("kept"), leftOut: total("leftOut") };
    return {
      ...first,
      ...whole,
      dialect: { ...first.dialect, encoding, decimal },
      emptyRows,
      columns: [...own, ...added],
    };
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
  return { ...first, ...whole, columns: fields, chunks, fieldsWithNulls: undefined };
}

/** Only an Arrow file declares types of its own. */
function typeNotices(members: readonly Member[]): Notice[] {
  const groups = new Map<string, { files: string[]; columns: ArrowField[] }>();
  for (const { name, source } of members) {
    if (source.schema.origin !== "arrow") continue;
    const { columns } = source.schema;
    const spelling = JSON.stringify(columns);
    if (groups.get(spelling)?.files.push(name) === undefined) groups.set(spelling, { files: [name], columns });
  }
  return schemaNotices([...groups.values()]);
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
    const member = { ...entry, source, parts };
    checkAlike(path, members[0] ?? member, member);
    members.push(member);
    await breathe(work);
  }
  const keys = keyNames(entries);
  const stored = mergeColumns(members, keys);
  const schema = schemaOf(path, members, stored, keys);
  const [{ source: first }] = members as [Member];
  const { hidden = [] } = first;
  const places = new Map(namesOf(first).map((name, place) => [name, place]));
  const placeOf = (column: number): number => places.get(stored[column]?.name as string) ?? -1;
  const layouts = new Map<string, Layout>();
  const parts: Part[] = [];
  const partitions: Partition[] = [];
  let rows = 0;
  for (const { name, source, parts: own, keys: values } of members) {
    const old = own[0]?.layout ?? [];
    const mapped: Layout = [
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
    ...notices,
    ...keyNotices(keys, members, namesOf(first)),
    ...typeNotices(members),
    ...noticesOf(members),
  ];
  return {
    schema,
    columns,
    hidden,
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
