import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { workspace } from "../frames/helpers";
import { commandLine } from "./run";

const { parquet, place, write } = workspace();
const { run } = commandLine();
const IDS = "FROM (VALUES (9007199254740993), (NULL)) t(id)";

function inspect(...args) {
  const { status, stdout, stderr } = run("inspect", ...args, "--json");
  expect([status, stderr]).toEqual([0, ""]);
  return JSON.parse(stdout);
}

test("prints the documented JSON", async () => {
  expect(inspect(await parquet("ids.parquet", IDS))).toMatchObject({
    rows: 2,
    partitions: 1,
    profile: { spark: "4.3", pandas: 3, arrow: true, sessionZone: "UTC" },
    outcome: "ok",
    columns: [{ name: "id", spark: "bigint", pandas: "float64", arrow: "int64", nulls: 1, bytes: 16 }],
    findings: [
      {
        code: "integer-precision-lost",
        column: "id",
        effect: "values",
        certain: true,
        rows: 1,
        example: { before: "9007199254740993", after: "9007199254740992" },
        fix: expect.stringContaining("Int64"),
      },
    ],
    memory: { bytes: 16, peakLow: expect.any(Number), peakHigh: expect.any(Number), exact: true },
  });
});

test("takes the direction, the schema and the profile from flags", async () => {
  const path = await parquet("large.parquet", "SELECT 3000000000 AS n");
  const flags = ["--to", "spark", "--schema", "n int", "--arrow", "on"];
  expect(inspect(path, ...flags, "--spark", "4.0")).toMatchObject({
    outcome: "ok",
    findings: [{ example: { after: "-1294967296" } }],
  });
  expect(inspect(path, ...flags, "--spark", "4.1").outcome).toBe("fails");
  expect(inspect(path, "--driver-tz", "Asia/Tokyo", "--connect", "--python-version", "3.12").profile).toMatchObject({
    sessionZone: "Asia/Tokyo",
    connect: true,
    python: "3.12",
  });
});

test("keeps every key in a forecast of failure", async () => {
  const report = inspect(await parquet("nanos.parquet", "SELECT '2024-01-01'::TIMESTAMP_NS AS t"));
  expect(report).toMatchObject({
    outcome: "fails",
    columns: [{ name: "t", spark: null, pandas: null, arrow: "timestamp[ns]", nulls: 0, bytes: null }],
    memory: { bytes: null, peakLow: null, peakHigh: null, exact: false },
  });
});

test("reports for a person, and lets no name or value steer the terminal", async () => {
  const { stdout } = run("inspect", await parquet("escape.parquet", IDS.replace("t(id)", 't("\x1b[31mid")')));
  expect(stdout).toContain('"\\u001b[31mid" changes values. Needs 16 bytes.');
  expect(stdout).toContain("9007199254740993 → 9007199254740992");
  expect(stdout).not.toContain("\x1b");
});

test("refuses bad input with one line that names the cause", async () => {
  const good = await parquet("good.parquet", IDS);
  const cases = [
    [[place("missing.parquet")], /missing\.parquet/],
    [[write("empty.parquet", "")], /empty\.parquet.*empty/],
    [[write("cut.parquet", readFileSync(good).subarray(0, 60))], /cut\.parquet/],
    [[good, "--spark", "2.4"], /--spark.*2\.4/],
    [[good, "--session-tz", "Mars/Olympus"], /Mars\/Olympus.*not a time zone/],
    [[good, "--to", "spark", "--schema", "id integr"], /integr/],
    [[good, "--schema", "id int"], /--to spark/],
    [[], /source/],
  ];
  for (const [args, cause] of cases) {
    const { status, stdout, stderr } = run("inspect", ...args, "--json");
    expect([status, stdout, stderr.split("\n").length]).toEqual([2, "", 2]);
    expect(stderr).toMatch(cause);
  }
});
