import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { read, rowsOf, workspace } from "../frames/helpers";
import { NEWEST, pythonProgram } from "../setup/python.mjs";

const { folder, place, write } = workspace();
const NAMES = ["bz2", "xz", "zst", "deflate", "snappy", "lz4"].map((end) => `rows.csv.${end}`).concat("rows.zip");
let plain: string;

beforeAll(async () => {
  execFileSync(pythonProgram(NEWEST), [join(import.meta.dirname, "write_compressed.py")], { cwd: folder });
  plain = JSON.stringify(await read(place("plain.csv")));
});

test.each([...NAMES, "misnamed.csv"])("%s has the rows of the plain file", async (name) => {
  expect(JSON.stringify(await read(place(name))) === plain).toBe(true);
});

test.each(NAMES)("%s is refused where it is cut short", async (name) => {
  const cut = write(`cut-${name}`, readFileSync(place(name)).subarray(0, -1000));
  await expect(read(cut)).rejects.toThrow(/truncated/);
});

test("an xz file that is half read holds up no other", async () => {
  const first = await openFrame(place("rows.csv.xz"));
  expect((await read(place("log.jsonl.xz"))).rows).toEqual([["1"], ["2"]]);
  expect((await rowsOf(first, { offset: 119_999 }))[0][0]).toBe("119999");
});

test("a ZIP archive of several files is refused with their names", async () => {
  await expect(read(place("two.zip"))).rejects.toThrow("several files (a.csv and b.csv)");
});
