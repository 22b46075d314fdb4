import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdirSync, readdirSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { runLimited, workspace } from "../frames/helpers";
import { commandLine } from "./run";

const { parquet, place, write } = workspace();
const temporary = place("temporary");
mkdirSync(temporary);
const cli = commandLine({ TMPDIR: temporary, TEMP: temporary });
const head = (...args) => cli.run("head", ...args);

const ORDERS = write("orders.csv", 'id,"a:desc",note\n1,b,"\x1b[31m"\n2,a,""\n3,b,\n10,a,null\n');

test("prints one JSON document, sorted, filtered and paged", () => {
  const { status, stdout, stderr } = head(
    ORDERS,
    "--json",
    "--sort",
    "a:desc",
    "--sort",
    "id:desc",
    "--filter",
    "id > 1",
    "--offset",
    "1",
    "--spark",
    "3.5",
  );
  expect([status, stderr]).toEqual([0, ""]);
  expect(JSON.parse(stdout)).toEqual({
    columns: ["id", "a:desc", "note"],
    rows: [
      ["2", "a", ""],
      ["3", "b", null],
    ],
  });
});

test("prints twenty rows unless told otherwise", async () => {
  expect(JSON.parse(head(await parquet("n.parquet", "FROM range(30)"), "--json").stdout).rows).toHaveLength(20);
});

test("prints a table in which null, empty text and escapes are told apart", () => {
  expect(head(ORDERS).stdout.split("\n")).toEqual([
    "   id  a:desc  note",
    "0   1  b       \\u001b[31m",
    '1   2  a       ""',
    "2   3  b       null",
    '3  10  a       "null"',
    "",
  ]);
});

test("says what it guessed, and takes flags in place of guesses", () => {
  const path = write("bare.csv", "1\t2\n3\t4\n");
  expect(head(path).stdout).toContain("Note: The first row looks like data");
  expect(JSON.parse(head(path, "--json").stdout).notices).toMatchObject([{ code: "header-guessed" }]);
  expect(JSON.parse(head(path, "--json", "--header", "yes", "--delimiter", "tab").stdout)).toEqual({
    columns: ["1", "2"],
    rows: [["3", "4"]],
  });
});

test.each([
  [[place("absent.parquet")], "absent.parquet: there is no such file"],
  [[ORDERS, "--sort", "price"], 'orders.csv: it has no column "price"'],
  [[ORDERS, "--filter", "true; SELECT 1"], "orders.csv: the filter must be one condition"],
  [[ORDERS, "--limit", "-1"], "whole number"],
])("bad call %# ends with status 2 and one line", (args, cause) => {
  const { status, stdout, stderr } = head(...args, "--json");
  expect([status, stdout, stderr.split("\n").length]).toEqual([2, "", 2]);
  expect(stderr).toContain(cause);
});

test.skipIf(process.platform === "win32")("a disk that fills up is named as the cause, and is left clean", async () => {
  const text = write("long.csv", `n\n${"123456789\n".repeat(100_000)}`);
  const rows = await parquet("rows.parquet", "SELECT hash(range) AS n FROM range(100000)");
  for (const path of [text, rows]) {
    // A cap on the size of files makes writes fail as a full disk does, with no need to be the superuser.
    const { status, stderr } = runLimited(cli, ["-f 500"], "head", path, "--sort", "n", "--offset", "90000");
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining(`${path}: the temporary folder ${temporary} is full`),
    ]);
    expect(readdirSync(temporary)).toEqual([]);
  }
});

test.skipIf(process.platform === "win32")("Ctrl-C stops a long query and leaves no temporary file", async () => {
  const path = write("slow.csv", `n\n${"123456789\n".repeat(1_000_000)}`);
  const child = spawn(
    process.execPath,
    [cli.script, "head", path, "--filter", "levenshtein(repeat(n::VARCHAR, 60), repeat('x', 300)) = 0"],
    { env: cli.env },
  );
  await vi.waitFor(() => expect(readdirSync(temporary, { recursive: true }).length).toBeGreaterThan(3), {
    timeout: 30_000,
  });
  child.kill("SIGINT");
  expect(await once(child, "exit")).toEqual([130, null]);
  expect(readdirSync(temporary)).toEqual([]);
});
