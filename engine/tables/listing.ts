import { isUtf8 } from "node:buffer";
import { type Dirent, existsSync, readdirSync, realpathSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { LIMITS } from "../formats/limits";
import { cannotRead, explain, type TableFormat, TableFormatError } from "../storage/read-errors";
import type { Work } from "../tasks";
import { breathe } from "../tasks";
import { formatCount } from "../values/words";

export interface Listed {
  /** Within the folder, with forward slashes. */
  name: string;
  /** The `key=value` folders on its way, unescaped. */
  keys: Map<string, string | null>;
}

export const NULL_KEY = "__HIVE_DEFAULT_PARTITION__";

function tableFormatOf(folder: string): TableFormat | undefined {
  if (existsSync(join(folder, "_delta_log"))) return "delta";
  if (existsSync(join(folder, ".hoodie"))) return "hudi";
  try {
    return readdirSync(join(folder, "metadata")).some((name) => /\.metadata\.json(\.gz)?$/.test(name))
      ? "iceberg"
      : undefined;
  } catch {
    return undefined;
  }
}

/** The table that the folder is, or lies within. */
export function enclosingTable(path: string): { format: TableFormat; folder: string } | undefined {
  const start = realpathSync(path);
  for (let folder = start; folder !== dirname(folder); folder = dirname(folder)) {
    const format = tableFormatOf(folder);
    if (format) return { format, folder: folder === start ? path : folder };
  }
  return undefined;
}

/** What Spark leaves out too: markers, checksums, unfinished work. */
function isIgnored(name: string): boolean {
  return (
    name.startsWith(".") || (name.startsWith("_") && !name.includes("=")) || /(\._COPYING_|_\$folder\$)$/.test(name)
  );
}

/** Spark escapes only ASCII, and pyarrow the bytes of UTF-8 too. A percent sign that begins no escape is itself. */
function unescapeKey(text: string): string {
  return text.replace(/(%[0-9a-f]{2})+/gi, (escapes) => {
    const bytes = Buffer.from(escapes.replaceAll("%", ""), "hex");
    return bytes.toString(isUtf8(bytes) ? "utf8" : "latin1");
  });
}

function withKey(keys: Listed["keys"], folderName: string): Listed["keys"] {
  const equals = folderName.indexOf("=");
  if (equals < 1) return keys;
  const value = folderName.slice(equals + 1);
  return new Map(keys).set(unescapeKey(folderName.slice(0, equals)), value === NULL_KEY ? null : unescapeKey(value));
}

/** The data files of a folder that is no part of a table. */
export async function listFolder(path: string, work: Work): Promise<Listed[]> {
  const table = enclosingTable(path);
  if (table) throw new TableFormatError(path, table.format, table.folder);
  return listFiles(path, work);
}

/** The data files under a folder, sorted by path. */
export async function listFiles(path: string, work: Work): Promise<Listed[]> {
  const files: Listed[] = [];
  const visit = async (prefix: string, keys: Listed["keys"], links: readonly string[]): Promise<void> => {
    await breathe(work);
    const folder = join(path, prefix);
    const guarded = <T>(name: string, act: () => T): T => {
      try {
        return act();
      } catch (error) {
        throw explain(join(folder, name), error);
      }
    };
    const entries: Dirent[] = guarded("", () => readdirSync(folder, { withFileTypes: true }));
    const format =
      entries.some(({ name }) => ["_delta_log", ".hoodie", "metadata"].includes(name)) && tableFormatOf(folder);
    if (format) throw new TableFormatError(folder, format, folder);
    for (const entry of entries) {
      const { name } = entry;
      if (isIgnored(name)) continue;
      const isFolder = (
        entry.isSymbolicLink() ? guarded(name, () => statSync(join(folder, name))) : entry
      ).isDirectory();
      const target = isFolder && entry.isSymbolicLink() ? realpathSync(join(folder, name)) : undefined;
      if (target && links.includes(target))
        throw cannotRead(join(folder, name), "it is a link that leads back to itself");
      if (isFolder) await visit(`${prefix}${name}/`, withKey(keys, name), target ? [...links, target] : links);
      else if (files.push({ name: prefix + name, keys }) > LIMITS.files) {
        throw cannotRead(path, `it holds more than ${formatCount(LIMITS.files)} files`);
      }
    }
  };
  await visit("", new Map(), []);
  return files.sort((a, b) => (a.name < b.name ? -1 : 1));
}
