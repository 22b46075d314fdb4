import { isUtf8 } from "node:buffer";
import type { ListedFile } from "../formats/format";
import { LIMITS } from "../formats/limits";
import { cannotRead, explain } from "../storage/read-errors";
import { statExisting } from "../storage/source-file";
import type { Storage } from "../storage/storage";
import type { TaskContext } from "../task-context";
import { yieldToEventLoop } from "../tasks";
import { formatCount } from "../values/words";
import { enclosingTable, TableFormatError, tableFormatOf } from "./table-formats";

export const NULL_KEY = "__HIVE_DEFAULT_PARTITION__";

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

function withKey(keys: ListedFile["keys"], folderName: string): ListedFile["keys"] {
  const equals = folderName.indexOf("=");
  if (equals < 1) return keys;
  const value = folderName.slice(equals + 1);
  return new Map(keys).set(unescapeKey(folderName.slice(0, equals)), value === NULL_KEY ? null : unescapeKey(value));
}

/** The data files of a folder that is no part of a table. */
export async function listFolder(storage: Storage, path: string, work: TaskContext): Promise<ListedFile[]> {
  const table = await enclosingTable(storage, path);
  if (table) throw new TableFormatError(path, table.format, table.folder);
  return listFiles(storage, path, work);
}

/** The data files under a folder, sorted by path. */
export async function listFiles(storage: Storage, path: string, work: TaskContext): Promise<ListedFile[]> {
  const files: ListedFile[] = [];
  const visit = async (prefix: string, keys: ListedFile["keys"], links: readonly string[]): Promise<void> => {
    await yieldToEventLoop(work);
    const folder = storage.join(path, prefix);
    const entries = await storage.list(folder).catch((error) => {
      throw explain(folder, error);
    });
    const format = await tableFormatOf(storage, folder, entries);
    if (format) throw new TableFormatError(folder, format, folder);
    for (const { name, kind } of entries.filter((entry) => !isIgnored(entry.name))) {
      const link = kind === "link" ? storage.join(folder, name) : undefined;
      const isFolder = (link ? (await statExisting(storage, link)).kind : kind) === "folder";
      const target = link && isFolder ? await storage.realPath(link) : undefined;
      if (link && target && links.includes(target)) throw cannotRead(link, "it is a link that leads back to itself");
      if (isFolder) await visit(`${prefix}${name}/`, withKey(keys, name), target ? [...links, target] : links);
      else if (files.push({ name: prefix + name, keys }) > LIMITS.files) {
        throw cannotRead(path, `it holds more than ${formatCount(LIMITS.files)} files`);
      }
    }
  };
  await visit("", new Map(), []);
  return files.sort((a, b) => (a.name < b.name ? -1 : 1));
}
