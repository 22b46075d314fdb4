import { execFileSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { commandLine } from "../cli/run";
import { inputFolder } from "../frames/helpers";
import { NEWEST, pythonProgram } from "../setup/python.mjs";

const { write, place } = inputFolder();
const { run } = commandLine();

const WRITE = `
import sys, pyarrow as pa, pyarrow.parquet as pq
rows = int(sys.argv[2])
table = pa.table({"n": range(rows), "s": ["x" * 3000 + str(n) for n in range(rows - 1)] + ["needle"]})
pq.write_table(table, sys.argv[1], compression="none", use_dictionary=False, write_statistics=["n"],
               write_page_checksum=True, data_page_version=sys.argv[3], write_batch_size=50)
`;

test.each([
  ["small", 100, "1.0"],
  ["large", 6000, "2.0"],
])("a %s file with a wrong checksum is converted only when asked", (name, rows, version) => {
  const [good, out] = [place(`${name}.parquet`), place(`${name}.arrow`)];
  execFileSync(pythonProgram(NEWEST), ["-c", WRITE, good, String(rows), version]);
  expect(JSON.parse(run("convert", good, place(`${name}.csv`), "--json").stdout)).toMatchObject({ rows, losses: [] });
  const bytes = readFileSync(good);
  bytes.write("noodle", bytes.indexOf("needle"));
  const bad = write(`bad-${name}.parquet`, bytes);
  const cause = `A page does not match its checksum in ${bad} (column "s", within rows 1 to`;
  for (const flags of [[], ["--sample", "0.5"]])
    expect(run("convert", bad, out, ...flags)).toMatchObject({ status: 2, stderr: expect.stringContaining(cause) });
  expect(existsSync(out)).toBe(false);
  expect(run("convert", bad, out, "--allow-loss").stdout).toContain(`Loss: ${cause}`);
  expect(run("head", bad, "--limit", "1").stdout.includes(cause)).toBe(name === "small");
});
