import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync, readFileSync, renameSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test, vi } from "vitest";
import { commandLine } from "../cli/run";
import { read, runLimited, workspace } from "../frames/helpers";

const { parquet, place, write } = workspace();
const temporary = place("temporary");
mkdirSync(temporary);
const cli = commandLine({ TMPDIR: temporary, TEMP: temporary });
const { script, env, run } = cli;

const ORDERS = write(
  "orders.csv",
  `id,"a,b",zip\n${Array.from({ length: 1000 }, (_, id) => `${id},${id % 2},00501\n`).join("")}`,
);

test("prints one JSON document, or a report", () => {
  const { status, stdout, stderr } = run(
    "convert",
    ORDERS,
    place("keyed"),
    "--json",
    "--partition-by",
    "a,b",
    "--for",
    "pandas",
  );
  expect([status, stderr]).toEqual([0, ""]);
  expect(JSON.parse(stdout)).toMatchObject({ format: "parquet", rows: 1000, files: 2, losses: [] });
  expect(run("convert", ORDERS, place("orders.arrow")).stdout).toMatch(
    /^Wrote 1,000 rows and 3 columns to .*orders\.arrow \(/,
  );
});

test("one seed draws one sample", async () => {
  const samples = [];
  for (const seed of ["7", "7", "8"]) {
    run("convert", ORDERS, place("sample.jsonl"), "--sample", "0.1", "--seed", seed, "--overwrite");
    samples.push((await read(place("sample.jsonl"))).rows);
  }
  expect(samples[0].length).toBeGreaterThan(60);
  expect(samples[0].length).toBeLessThan(140);
  expect(samples[1]).toEqual(samples[0]);
  expect(samples[2]).not.toEqual(samples[0]);
});

test.each([
  [[ORDERS, "--overwrite"], /orders\.csv: it is the source/],
  [[write("taken.csv", "old")], /taken\.csv: it exists already\. Pass --overwrite/],
  [[place("x"), "--partition-by", "id,nope"], /no column "nope"/],
  [[place("x"), "--sample", "1.5"], /fraction from 0 to 1/],
  [[place("x"), "--partition-by", "zip", "--for", "pandas"], /"zip" has 00501.* Pass --allow-loss/],
])("a bad call %# gets status 2 and one line", (args, cause) => {
  const { status, stdout, stderr } = run("convert", ORDERS, ...args, "--json");
  expect([status, stdout]).toEqual([2, ""]);
  expect(stderr).toMatch(/^framelens: [^\n]+\n$/);
  expect(stderr).toMatch(cause);
});

describe.skipIf(process.platform === "win32")("the old output stays", () => {
  const long = (rows) => parquet("long.parquet", `SELECT range AS n, hash(range) AS h FROM range(${rows})`);

  async function stopped(folder, signal) {
    const path = write(`${folder}/out.arrow`, "old");
    const child = spawn(process.execPath, [script, "convert", await long(3_000_000), path, "--overwrite"], { env });
    const written = () => readdirSync(place(folder), { recursive: true }).filter((name) => name.includes("unfinished"));
    await vi.waitFor(() => expect(written()).not.toEqual([]), { timeout: 30_000, interval: 5 });
    child.kill(signal);
    const [status] = await once(child, "exit");
    expect(readFileSync(path, "utf8")).toBe("old");
    return status;
  }

  test("after Ctrl+C, with nothing beside it", async () => {
    expect(await stopped("interrupted", "SIGINT")).toBe(130);
    expect([readdirSync(place("interrupted")), readdirSync(temporary)]).toEqual([["out.arrow"], []]);
  });

  test("after a kill, even halfway through replacing it, and the next export tidies up", async () => {
    await stopped("killed", "SIGKILL");
    const [stage] = readdirSync(place("killed")).filter((name) => name.startsWith("."));
    renameSync(place("killed/out.arrow"), place(join("killed", stage, "replaced/out.arrow")));
    expect(run("convert", ORDERS, place("killed/next.csv")).status).toBe(0);
    expect([readdirSync(place("killed")), readdirSync(temporary)]).toEqual([["next.csv", "out.arrow"], []]);
    expect(readFileSync(place("killed/out.arrow"), "utf8")).toBe("old");
  });

  test.each(["parquet", "arrow", "csv"])("when there is no room for a .%s file", async (extension) => {
    const path = write(`full-${extension}/out.${extension}`, "old");
    const { status, stderr } = runLimited(cli, ["-f 400"], "convert", await long(200_000), path, "--overwrite");
    expect([status, stderr]).toEqual([2, `framelens: Cannot write ${path}: it would exceed the maximum file size.\n`]);
    expect([readdirSync(place(`full-${extension}`)), readFileSync(path, "utf8")]).toEqual([
      [`out.${extension}`],
      "old",
    ]);
  });
});
