/** Checks whether a folder contains only what an export or Spark wrote. */

import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { EXPORT_EXTENSIONS } from "./request";

const FORMATS = [...Object.values(EXPORT_EXTENSIONS).flat(), "orc", "avro"].join("|");
const BINARY_FORMATS = [...EXPORT_EXTENSIONS.parquet, ...EXPORT_EXTENSIONS.arrow].join("|");
const CODEC = "(\\.(gz|snappy|zstd?|lz4(raw|hadoop)?|lzo|br|bz2|deflate|zlib))?";
const WRITTEN_FILES = [
  // Our part files, and Spark's, which add the job's UUID and a counter.
  new RegExp(`^part-(r-)?\\d{5,}([-_.]([0-9a-f]+|tid))*${CODEC}\\.(${FORMATS})${CODEC}$`),
  // pyarrow's part files. A text file with such a short number could be the user's own.
  new RegExp(`^part-\\d+\\.(${BINARY_FORMATS})$`),
  /^_(SUCCESS|(common_)?metadata|(started|committed)_(vacuum)?\d+)$/,
  // A file manager leaves these in any folder that it has shown.
  /^(\.DS_Store|Thumbs\.db)$/,
];
const CHECKSUM = /^\.(.+)\.crc$/;
const PARTITION_FOLDER = /^[^=]+=/;
const TABLE_LOGS = { _delta_log: "a Delta table", _spark_metadata: "a stream's output", ".hoodie": "a Hudi table" };

/** The folder's file count, or the relative path of the first entry that no export wrote. */
export type FolderContents = { files: number } | { foreign: string };

export function contentsOf(root: string): FolderContents {
  let files = 0;
  const pending = [""];
  for (const folder of pending) {
    for (const entry of readdirSync(join(root, folder), { withFileTypes: true })) {
      const name = entry.name.replace(CHECKSUM, "$1");
      if (entry.isDirectory() && PARTITION_FOLDER.test(entry.name)) pending.push(join(folder, entry.name));
      else if (entry.isFile() && WRITTEN_FILES.some((pattern) => pattern.test(name))) files++;
      else return { foreign: join(folder, entry.name) };
    }
  }
  return { files };
}

function tableAt(folder: string): string | undefined {
  const logged = Object.entries(TABLE_LOGS).find(([log]) => existsSync(join(folder, log)))?.[1];
  if (logged) return logged;
  try {
    const isIceberg = readdirSync(join(folder, "metadata")).some((name) => /\.metadata\.json(\.gz)?$/.test(name));
    return isIceberg ? "an Iceberg table" : undefined;
  } catch {
    return undefined;
  }
}

/** The table format that a path belongs to, if any. Its files look like an export's, but its log refers to them. */
export function tableAround(path: string): string | undefined {
  const isPart = (name: string): boolean =>
    PARTITION_FOLDER.test(name) || name in TABLE_LOGS || name === "data" || name === "metadata";
  let table = tableAt(path);
  for (let folder = dirname(path); table === undefined; folder = dirname(folder)) {
    table = tableAt(folder);
    if (!isPart(basename(folder))) break;
  }
  return table;
}
