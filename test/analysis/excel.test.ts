import { expect, test } from "vitest";
import { commandLine } from "../cli/run";
import { STYLE, styled, workbook } from "../formats/workbook";
import { withData } from "./edits/with-data";

const cli = commandLine();
const { files, fix } = withData();
const { write } = files;

const BOOK = workbook({
  Years: [
    ["region", 2024],
    ["n", "01"],
  ],
  Orders: [
    ["Orders"],
    [],
    [null, "zip", "n", "day"],
    [null, "00501", 1, styled(45293, STYLE.date)],
    [null, "10001", null, styled(45294, STYLE.date)],
  ],
});

function run(command: string, lines: string[]) {
  write("book.xlsx", BOOK);
  const script = write(`${command}.py`, ["import pandas as pd", ...lines].join("\n"));
  return JSON.parse(cli.run(command, script, "--json").stdout);
}

const ORDERS = '"book.xlsx", "Orders", skiprows=2';
const ALL = "Unnamed: 0 float64, zip int64, n float64, day datetime64[us]";
const READS = {
  '"book.xlsx"': "region str, 2024 int64",
  [ORDERS]: ALL,
  'io="book.xlsx", sheet_name=1, header=2, engine="openpyxl"': ALL,
  '"book.xlsx", sheet_name="Orders", skiprows=1, header=1': ALL,
  [`${ORDERS}, usecols="B,C:C", dtype={"zip": str, "n": "Int64"}`]: "zip str, n Int64",
  [`${ORDERS}, usecols=["day", "zip"]`]: "zip int64, day datetime64[us]",
  [`${ORDERS}, usecols=[1, 3], index_col=0`]: "day datetime64[us]",
  [`${ORDERS}, usecols="B:C", names=["a", "b"]`]: "a ?, b ?",
  [`${ORDERS}, usecols="B:C", skipfooter=1`]: "zip ?, n ?",
  [`${ORDERS}, usecols="B:C", engine="calamine"`]: "zip ?, n ?",
  '"book.xlsx", "Orders", skiprows=3, header=None, usecols="B"': "1 int64",
  '"book.xlsx", dtype={2024: str}': "…",
  '"book.xlsx", "Orders", skiprows=[0, 1]': "…",
  '"book.xlsx", "Orders", header=[2, 3]': "…",
  [`${ORDERS}, comment="#"`]: "…",
  '"book.xlsx", "Missing"': "…",
  '"book.xlsx", sheet_name=chosen()': "…",
};

test("a frame has the columns that the arguments of pd.read_excel give it, or else unknown ones", () => {
  const lines = Object.keys(READS).map((args) => `pdf = pd.read_excel(${args})`);
  const { frames } = run("schema", [...lines, 'all = pd.read_excel("book.xlsx", sheet_name=None)']);
  const described = frames.map(({ columns, complete }) =>
    [...columns.map(({ name, type }) => `${name} ${type ?? "?"}`), ...(complete ? [] : ["…"])].join(", "),
  );
  expect(Object.fromEntries(described.map((text, at) => [Object.keys(READS)[at], text]))).toEqual(READS);
});

test("check reports what the read changes and a wrong name, and nothing once the read is fixed", () => {
  const { diagnostics } = run("check", [
    `pdf = pd.read_excel(${ORDERS}, usecols="B")`,
    'pdf["zap"]',
    `fixed = pd.read_excel(${ORDERS}, usecols="B", dtype={"zip": str})`,
    'years = pd.read_excel("book.xlsx", usecols="A:B")[2024]',
    'sheet = pd.read_excel("book.xlsx", sheet_name=None)["Orders"]',
  ]);
  expect(diagnostics.map(({ line, code }) => `${line} ${code}`)).toEqual(["2 leading-zeros-lost", "3 unknown-column"]);
});

test("a quick fix changes the read's arguments, and none is offered where no argument helps", async () => {
  write("book.xlsx", BOOK);
  write(
    "flags.xlsx",
    workbook({
      S: [
        ["ok", "n"],
        [true, 1],
        [null, 2],
      ],
    }),
  );
  const read = (args) => `import pandas as pd\npdf = pd.read_excel(${args})\n`;
  expect(await fix(read(`${ORDERS}, usecols="B"`), "")).toBe(read(`${ORDERS}, usecols="B", dtype={"zip": str}`));
  for (const args of ['"book.xlsx"', '"flags.xlsx"']) expect(await fix(read(args), "")).toBeUndefined();
});
