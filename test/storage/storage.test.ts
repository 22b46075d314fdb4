import { readdirSync, readFileSync, statSync } from "node:fs";
import { join, posix, sep } from "node:path";
import { setImmediate } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import type { Storage } from "../../engine/storage/storage";
import { rowsOf, sql, workspace } from "../frames/helpers";

const { folder, parquet, write } = workspace();

/** A storage that DuckDB cannot read from, and whose answers really come later. */
function inMemory(root: string) {
  const files = new Map<string, Buffer>();
  for (const name of readdirSync(root, { recursive: true, encoding: "utf8" })) {
    if (statSync(join(root, name)).isFile())
      files.set(`/memory/${name.replaceAll(sep, "/")}`, readFileSync(join(root, name)));
  }
  const below = (path) => [...files.keys()].filter((name) => name.startsWith(posix.join(path, "/")));
  const storage: Storage = {
    async stat(path) {
      const bytes = await setImmediate(files.get(path));
      if (bytes) return { kind: "file", size: bytes.length, version: String(bytes.length) };
      return below(path).length > 0 ? { kind: "folder", size: 0, version: "" } : undefined;
    },
    async list(path) {
      const names = new Set(below(path).map((name) => posix.relative(path, name).split("/")[0]));
      return [...names].map((name) => ({ name, kind: files.has(posix.join(path, name)) ? "file" : "folder" }));
    },
    read: (path, position, length) =>
      setImmediate(Buffer.from(Uint8Array.from(files.get(path).subarray(position, position + length)).buffer)),
    join: posix.join,
    parent: posix.dirname,
    realPath: async (path) => path,
  };
  return { files, open: (name) => openFrame(`/memory/${name}`, {}, {}, storage) };
}

describe("a storage that is not the local disk", () => {
  test.each(["orders.parquet", "stock.arrow", "customers.csv", "events.jsonl", "readings"])(
    "gives the rows of %s",
    async (name) => {
      const [remote, local] = [await inMemory("examples").open(name), await openFrame(join("examples", name))];
      const rows = await rowsOf(local);
      expect(rows.length).toBeGreaterThan(2);
      expect(await rowsOf(remote)).toEqual(rows);
    },
  );

  test("gives a folder of gzipped text, with its keys", async () => {
    write("text/day=1/a.csv.gz", gzipSync("n,city\n1,Oslo\n"));
    write("text/day=2/a.csv.gz", gzipSync("n,city\n2,Lima\n"));
    const frame = await inMemory(folder).open("text");
    expect(await rowsOf(frame, { filters: [sql("day = 2")] })).toEqual([["2", "Lima", "2"]]);
  });

  test("refuses a table's folder, a missing file and one that changes", async () => {
    await parquet("table/part-0.parquet", "SELECT 1 AS n");
    write("table/_delta_log/0.json", "{}");
    const { files, open } = inMemory(folder);
    await expect(open("table")).rejects.toThrow("it is a Delta table");
    await expect(open("absent.csv")).rejects.toThrow("Cannot read /memory/absent.csv: there is no such file");
    const frame = await open("table/part-0.parquet");
    expect(frame.notices().map(({ code }) => code)).toEqual(["part-of-table"]);
    files.set("/memory/table/part-0.parquet", Buffer.from("PAR1"));
    await expect(rowsOf(frame)).rejects.toThrow("it was changed after it was opened");
  });
});
