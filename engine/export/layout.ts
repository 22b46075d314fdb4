import { mkdirSync } from "node:fs";
import { join } from "node:path";
import type { DuckDBBlobValue } from "@duckdb/node-api";
import { LIMITS } from "../formats/limits";
import { copyRows } from "../query/copy";
import { ROW, type RowRange } from "../query/relation";
import type { Table } from "../query/table";
import { textOf } from "../query/text";
import { valueType } from "../schema/arrow-type";
import { evenRanges } from "../steps/ranges";
import { NULL_KEY } from "../tables/listing";
import type { TaskContext } from "../task-context";
import { formatCount } from "../values/words";
import { castTo } from "./cast";
import { cannotWrite } from "./errors";
import { escapeName, keyFormatterOf, percentEncoded } from "./folder-keys";
import type { ExportPlan } from "./plan";

/** The rows of one partition folder. They are adjacent after sorting by the partition columns. */
export interface Folder {
  /** Each level's `key=value`. */
  names: string[];
  range: RowRange;
}

const NO_KEYS = ["list", "fixedList", "map", "struct", "union", "binary", "fixedBinary"];

function keyTexts({ keys, target }: ExportPlan, table: Table): string[] {
  const { callbacks } = table.database;
  return keys.map(({ value, type }) =>
    textOf(castTo(value, type, { callbacks, keepTimeUnits: target !== "spark" }), callbacks),
  );
}

/** Lists the partition folders in the order of `sortByKey`, and records any values that their names would lose. */
export async function findFolders(
  table: Table,
  plan: ExportPlan,
  { path, sessionZone }: { path: string; sessionZone: string },
  work: TaskContext,
): Promise<Folder[]> {
  for (const { name, type, value } of plan.keys) {
    if (name === "") throw cannotWrite(path, "a partition column must have a name");
    if (NO_KEYS.includes(valueType(type).kind) && value.shape.kind !== "uuid")
      throw cannotWrite(path, `"${name}" has nested or binary values, so it cannot be a partition column`);
  }
  const texts = keyTexts(plan, table);
  const keys = texts.map((_, index) => `key${index}`);
  const groups = await table.scan(
    { columns: plan.keys.map(({ column }) => column), priority: "view" },
    work,
    (relation) => {
      const formatted = `SELECT ${texts.map((text, index) => `${text} AS ${keys[index]}`).join(", ")} FROM ${relation}`;
      const counted = `SELECT count(*), ${keys.map((key) => `encode(${key})`).join(", ")} FROM (${formatted})`;
      return `${counted} GROUP BY ${keys.join(", ")} ORDER BY ${keys.join(", ")} LIMIT ${LIMITS.files + 1}`;
    },
  );
  if (groups.length > LIMITS.files)
    throw cannotWrite(path, `the partition columns would create more than ${formatCount(LIMITS.files)} folders`);
  const levels = plan.keys.map((key, index) => {
    const values = groups.map(({ [index + 1]: value }) =>
      value ? Buffer.from((value as DuckDBBlobValue).bytes).toString() : null,
    );
    const formatKey = keyFormatterOf(key, values, plan.target, sessionZone);
    return values.map((value) => `${escapeName(key.name)}=${value === null ? NULL_KEY : formatKey(value)}`);
  });
  let end = 0;
  return groups.map(([rows], index) => {
    const start = end;
    end += Number(rows);
    return { names: levels.map((names) => names[index] ?? ""), range: [start, end] };
  });
}

export async function sortByKey(table: Table, plan: ExportPlan, work: TaskContext): Promise<Table> {
  return (await copyRows(table, { order: `ORDER BY ${[...keyTexts(plan, table), ROW].join(", ")}` }, work)).table;
}

/** On a case-insensitive file system, `a` and `A` are the same name, so the second is percent-encoded. */
function makeFolder(parent: string, name: string): string {
  const encoded = name.replace(
    /(?<==.*)(%..)|(?<==.*)./gsu,
    (character, already) => already ?? percentEncoded(character),
  );
  try {
    mkdirSync(join(parent, name));
    return join(parent, name);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST" || encoded === name) throw error;
    return makeFolder(parent, encoded);
  }
}

/** Creates the folders, and assigns row ranges to files. */
export function layOut(
  root: string,
  folders: readonly Folder[],
  { count, extension }: { count: number; extension: string },
): { path: string; range: RowRange }[] {
  mkdirSync(root);
  const made = new Map<string, string>();
  const files = new Map<string, number>();
  return folders.flatMap(({ names, range }) => {
    const folder = names.reduce((parent, name) => {
      const path = made.get(join(parent, name)) ?? makeFolder(parent, name);
      made.set(join(parent, name), path);
      return path;
    }, root);
    // Two values can share a folder if the user allowed the loss.
    const first = files.get(folder) ?? 0;
    const ranges = evenRanges(range, names.length === 0 ? count : Math.min(count, range[1] - range[0]));
    files.set(folder, first + ranges.length);
    const digits = Math.max(5, String(count - 1).length);
    return ranges.map((each, index) => ({
      path: join(folder, `part-${String(first + index).padStart(digits, "0")}.${extension}`),
      range: each,
    }));
  });
}
