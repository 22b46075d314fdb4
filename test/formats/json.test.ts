import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { formatArrowType } from "../../engine/schema/arrow-type";
import { read, rowsOf, workspace } from "../frames/helpers";

const { write } = workspace();

const RECORDS = [
  '{"id": 9007199254740993, "name": "caf\\u00e9", "tags": [{"2": 1.0, "1": null}]}',
  '{"name": "Straße", "id": -1}',
];
const LINES = `${RECORDS.join("\n")}\n`;

test.each([
  ["lines", "a.jsonl", LINES, true],
  ["CR LF, blank lines and a mark", "a.NDJSON", `\ufeff${RECORDS.join("\r\n\r\n")}`, true],
  ["an array", "a.jsonl", `[\n  ${RECORDS.join(",\n  ")}\n]\n`, false],
  ["records over several lines", "a.json", LINES.replaceAll(", ", ",\n"), true],
  ["UTF-16", "a.json", iconv.encode(LINES, "utf-16le", { addBOM: true }), true],
  ["gzip", "a.jsonl.gz", gzipSync(LINES), true],
  ["another extension", "a.log", LINES, true],
])("%s", async (_, name, content, lines) => {
  const frame = await openFrame(write(name, content));
  expect(frame.schema).toMatchObject({ origin: "json", lines });
  expect(await rowsOf(frame)).toEqual([
    ["9007199254740993", "café", '[{"2":1.0,"1":null}]'],
    ["-1", "Straße", null],
  ]);
});

test.each([
  [["1", "2.5"], "double", ["1.0", "2.5"]],
  [["NaN", "-Infinity", "1e400"], "double", ["NaN", "-Infinity", "Infinity"]],
  [["-9223372036854775808", "-999999999999999"], "int64", ["-9223372036854775808", "-999999999999999"]],
  [["18446744073709551616", "-1"], "decimal128(38, 0)", ["18446744073709551616", "-1"]],
  [["12345678901234567.25", "0.5"], "extension<arrow.json>", ["12345678901234567.25", "0.5"]],
  [["0.1234567890123456789012"], "extension<arrow.json>", ["0.1234567890123456789012"]],
  [["0.10000000000000001", "1.000000000000000056e-01", "2.5000000000000000000"], "double", ["0.1", "0.1", "2.5"]],
  [["9007199254740993", "0.5"], "extension<arrow.json>", ["9007199254740993", "0.5"]],
  [["1", '"a"', '{"b": [1, " "]}'], "extension<arrow.json>", ["1", "a", '{"b":[1," "]}']],
  [['[1, "a", NaN]', "[]"], "list<item: extension<arrow.json>>", ['[1,"a","NaN"]', "[]"]],
  [['"2024-01-15"', '""'], "string", ["2024-01-15", ""]],
  [["null"], "null", [null]],
  [["{}", "null"], "struct<>", ["{}", null]],
  [
    ['{"a": 1, "A": 2, "a": 3}', '{"__proto__": true}'],
    "struct<a: int64, A: int64, __proto__: bool>",
    ['{"a":3,"A":2,"__proto__":null}', '{"a":null,"A":null,"__proto__":true}'],
  ],
])("the values %j are %s", async (values, type, cells) => {
  const frame = await openFrame(write("v.jsonl", values.map((value) => `{"v": ${value}}\n`).join("")));
  expect(formatArrowType(frame.schema.columns[0].type)).toBe(type);
  expect((await rowsOf(frame)).flat()).toEqual(cells);
});

test.each([
  ["lines", "", "\n", ""],
  ["an array", "[", ",", "]"],
])("a field and a kind that come last in %s are kept", async (_, open, between, close) => {
  const records = Array.from({ length: 60_000 }, (_, id) => `{"id": ${id}, "ok": true}`);
  const frame = await openFrame(
    write("late.json", open + [...records, '{"id": "x", "late": 1}'].join(between) + close),
  );
  expect(await rowsOf(frame, { offset: 59_999 })).toEqual([
    ["59999", "true", null],
    ["x", null, "1"],
  ]);
});

test.each([
  ['{"a": {"0": 1, "1": 2}, "b": {"0": 3, "1": 4}}', ["one-object"]],
  ['{\n"page": 1,\n"data": [{"a": 1}]\n}', ["records-span-lines", "one-object"]],
  ['[{\n"a": {"b": 1}\n}]', []],
  ['{"a": 1, "b": [2]}', []],
])("JSON that is no table of lines is said to be: %j", async (content, notices) => {
  expect((await read(write("shape.json", content))).notices).toEqual(notices);
});

test("a record of thousands of values keeps its kinds", async () => {
  const items = Array.from({ length: 3000 }, (_, item) => [item]);
  expect((await read(write("long.jsonl", JSON.stringify({ items })))).rows).toEqual([[JSON.stringify(items)]]);
});

test("short records among thousands of columns are read a piece at a time, and none is lost", async () => {
  const records = Array.from({ length: 9000 }, (_, row) => `{"k${row % 2000}":${row}}`);
  const frame = await openFrame(write("sparse.json", `[${records}]`));
  const rows = await rowsOf(frame, { columns: [0, 999] });
  expect([rows.length, rows[8000], rows[8999]]).toEqual([9000, ["8000", null], [null, "8999"]]);
});

test("an object that is a lookup table stays one value", async () => {
  const lines = Array.from({ length: 3000 }, (_, id) => `{"by": {"user${id}": ${id}}}\n`);
  expect((await read(write("keys.jsonl", lines.join("")))).rows.at(-1)).toEqual(['{"user2999":2999}']);
});

test("any JSON value comes back equal", async () => {
  const values = fc.sample(fc.jsonValue({ maxDepth: 3, stringUnit: "grapheme" }), { seed: 3, numRuns: 300 });
  const lines = [0, "", ...values].map((value) => JSON.stringify({ v: [value] }));
  const { rows } = await read(write("any.jsonl", lines.join("\n")));
  expect(rows.map(([cell]) => `{"v":${cell}}`)).toEqual(lines);
});

test.each([
  ['{"a": 1}\n{"a": 2,}\n', 'line 2 has "}" where JSON needs a name in double quotes'],
  ['{"a": 1}\n{\n"a": "cut', "it is truncated: the JSON stops short on line 3"],
  ['[{"a": 1}', "it is truncated"],
  ['{"a": 1}\n5\n', "where JSON needs a record in braces"],
  ['[{"a": 1}] x', "where JSON needs the end of the file"],
  ["[]", "it holds no records"],
  [`${'{"a":'.repeat(100_000)}`, "nested more than 64 levels deep"],
])("bad JSON %# is refused with its cause", async (content, cause) => {
  await expect(openFrame(write("bad.json", content))).rejects.toThrow(cause);
});
