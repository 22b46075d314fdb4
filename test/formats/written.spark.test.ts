import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { ascending, read, rowsOf, sql, workspace } from "../frames/helpers";
import { PYTHON_SOURCES } from "../referee/process";
import { NEWEST, pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";

const { folder, place } = workspace();

beforeAll(() => {
  const script = fileURLToPath(new URL("write_with_spark.py", import.meta.url));
  const env = { ...process.env, ...SPARK_VARIABLES, PYTHONPATH: PYTHON_SOURCES };
  execFileSync(pythonProgram(NEWEST), [script, folder], { cwd: folder, env, stdio: "pipe" });
});

test.each(["keyed", "legacy"])("the %s folder has the values that Spark was given", async (name) => {
  const frame = await openFrame(place(name));
  expect(await rowsOf(frame, { sort: [ascending(0)] })).toEqual([
    ["1", "1500-01-01T00:00:00.000001Z", '[{"at":"2024-01-01T00:00:00Z"}]', '{"a":1.50}', "007"],
    ["2", "9999-12-31T23:59:59.999999Z", "[]", '{"b":null}', "a/b: 100%"],
    ["3", null, null, null, null],
  ]);
  expect(frame.notices()).toEqual([]);
  expect(await frame.rowCount([sql(`"at" < '1600-01-01' AND events[1].at = '2024-01-01'`)])).toBe(1);
});

test("lists with no middle level", async () => {
  expect((await read(place("two-level"))).rows).toEqual([['[{"a":1}]', "[[1,2]]"]]);
});

test("Hadoop's LZ4, in pages of several blocks", async () => {
  expect(await (await openFrame(place("lz4"))).rowCount([sql("hash = sha256(id::VARCHAR)")])).toBe(60_000);
});

test("a variant is shown as its JSON", async () => {
  expect((await read(place("variant"))).rows).toEqual([["1", "[1]"]]);
});
