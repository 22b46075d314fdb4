import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { exportFrame } from "../../engine/export/export";
import { openFrame } from "../../engine/frames/open";
import { encodingNamed } from "../../engine/schema/encodings";
import { profileWith } from "../forecast/check";
import { read, rowsOf, workspace } from "../frames/helpers";

const { place, parquet, write } = workspace();

const listIn = (encoding, words) =>
  write("list.csv", iconv.encode(`id,name\n${words.map((word, id) => `${id},${word}\n`).join("")}`, encoding));
let exports = 0;
const exported = async (path, dialect = undefined) =>
  exportFrame(
    await openFrame(path, { dialect }),
    { path: place(`out-${exports++}.parquet`) },
    { profile: profileWith({}) },
  );

describe("code pages", () => {
  test.each([
    ["windows-1250", "Łódź Kraków Gdańsk Wrocław"],
    ["windows-1250", "Dvořák Plzeň Budějovice Přerov Šumperk"],
    ["windows-1250", "Győr Hódmezővásárhely Pécs"],
    ["windows-1251", "город Москва Казань Иван"],
    ["windows-1251", "Київ Львів Одеса"],
    ["shift_jis", "商品 数量 ポット 竹かご ポスター"],
    ["shift_jis", "東京 大阪 名前"],
    ["gbk", "北京 上海 姓名 城市 数量 张三 李四"],
    ["euc-kr", "이름 도시 서울 부산 김철수"],
    ["big5", "台北 高雄 姓名 城市 數量"],
    ["windows-1252", "Zürich Köln São Málaga Ñuñoa ¿Qué"],
    ["windows-1252", "café crème Århus Tromsø cœur Forlì it’s 5€ m³"],
  ])("%s is guessed from %s", async (encoding, text) => {
    const frame = await openFrame(listIn(encoding, text.split(" ")));
    expect([(await rowsOf(frame, { columns: [1] })).join(" "), frame.schema.dialect.encoding]).toEqual([
      text,
      encoding,
    ]);
  });

  test.each([
    ["windows-1253", "Αθήνα Θεσσαλονίκη Πάτρα Ηράκλειο"],
    ["windows-1254", "İstanbul Muğla Eskişehir Diyarbakır"],
    ["windows-1255", "ירושלים חיפה אילת נתניה"],
    ["koi8-r", "город Москва Казань Иван"],
  ])("%s is read where it is chosen, and is not exported on a guess", async (encoding, text) => {
    const path = listIn(encoding, text.split(" "));
    await expect(exported(path)).rejects.toThrow("choose its encoding");
    const { rows } = await read((await exported(path, { encoding })).path);
    expect(rows.map(([, word]) => word).join(" ")).toBe(text);
  });

  test("a character may lie across two chunks, and end in a delimiter's byte", async () => {
    const text = `a|b\n${"ポx|ポ\n".repeat(100_000)}`;
    const { rows } = await read(write("long.psv", iconv.encode(text, "shift_jis")), { encoding: "shift_jis" });
    expect(new Set(rows.map(String))).toEqual(new Set(["ポx,ポ"]));
  });

  test("an encoding goes by any of its usual names", () => {
    const names = ["Shift-JIS", "cp932", "latin1", "CP1251", "gb2312", "euc_kr", "utf8", "utf-16be", "klingon"];
    expect(names.map(encodingNamed).join()).toBe(
      "shift_jis,shift_jis,windows-1252,windows-1251,gbk,euc-kr,utf-8,utf-16be,",
    );
  });
});

describe("delimiters", () => {
  const ROWS = [
    ["1", "a|b", null],
    ["2", "x", "5"],
  ];

  test.each(["||", "~|~", "::", "§", "^"])("%s is detected, and can be chosen", async (delimiter) => {
    const lines = [["id", "name", "n"], ["1", '"a|b"', ""], ROWS[1]].map((row) => row.join(delimiter));
    const path = write("people.txt", lines.join("\n"));
    for (const dialect of [undefined, { delimiter }])
      expect(await read(path, dialect)).toEqual({ columns: ["id", "name", "n"], rows: ROWS, notices: [] });
  });

  test("a backslash keeps a delimiter or a line break inside a cell with no quotes", async () => {
    const path = write("dump.csv", "id,name,n\n1,Smith\\, Ann,\\N\n2,two\\\nlines,5\n3,C:\\\\,6\n");
    for (const dialect of [undefined, { escape: "\\" }]) {
      expect((await read(path, dialect)).rows).toEqual([
        ["1", "Smith, Ann", "\\N"],
        ["2", "two\nlines", "5"],
        ["3", "C:\\", "6"],
      ]);
    }
  });

  test("a path that ends in a backslash escapes nothing", async () => {
    expect((await read(write("paths.csv", "path,n\nC:\\a\\,1\nC:\\b\\,2\n"))).rows[1]).toEqual(["C:\\b\\", "2"]);
  });

  test("a .tsv file has tabs unless its first row has none", async () => {
    expect((await read(write("a.tsv", "id\tname\tcity\n1\tLee, Ann\n2\tKim, Bo\n"))).rows[0]).toEqual([
      "1",
      "Lee, Ann",
      null,
    ]);
    expect((await read(write("b.tsv", "id,name\n1,Lee\n"))).columns).toEqual(["id", "name"]);
  });

  test.each(["FEA1", "ORC", "PAR1", "GIF89a"])("a header may begin with %s", async (word) => {
    expect((await read(write("signed.txt", `${word}\tb\n1\t2\n`))).columns).toEqual([word, "b"]);
  });
});

test("a number that reads two ways offers both, and is not exported before one is chosen", async () => {
  const path = write("towns.csv", "town;people;area\nAalen;68.816;1,5\n");
  await expect(exported(path)).rejects.toThrow("68.816 could mean 68.816 or 68816");
  const [{ alternatives }] = (await openFrame(path)).notices();
  const results = [];
  for (const { label, options } of alternatives)
    results.push([label, ...(await read((await exported(path, options.dialect)).path)).rows[0]]);
  expect(results).toEqual([
    ["Read it as 68.816", "Aalen", "68.816", "1.5"],
    ["Read it as 68816", "Aalen", "68816", "1.5"],
  ]);
});

test.each(['{"a": 3, "b": "cu', '{"a": 3, "b": "cu\n', "{"])(
  "a log that ends in %j shows its whole records",
  async (end) => {
    const path = write("log.jsonl", `{"a": 1}\n{"a": 2}\n${end}`);
    expect(await read(path)).toEqual({ columns: ["a"], rows: [["1"], ["2"]], notices: ["last-line-cut"] });
    await expect(exported(path)).rejects.toThrow("Line 3, the last one");
  },
);

describe("a folder", () => {
  test.each([
    ["csv", "n\tt\n1\tx\n"],
    ["json", '{"n": 1, "t": "x"}\n'],
  ])("of %s parts needs no extensions", async (name, text) => {
    for (const part of ["000000_0", "000001_0"]) write(`${name}/${part}`, text);
    write(`${name}/README`, "What these are.");
    expect((await read(place(name))).rows.join(" ")).toBe("1,x 1,x");
  });

  test("may have a part of no bytes", async () => {
    await parquet("sales/part-0.parquet", "SELECT 1 AS n");
    write("sales/part-1.parquet", "");
    expect(await read(place("sales"))).toEqual({ columns: ["n"], rows: [["1"]], notices: ["empty-files"] });
  });
});
