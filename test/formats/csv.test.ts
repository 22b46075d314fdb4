import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import iconv from "iconv-lite";
import { describe, expect, test } from "vitest";
import { CsvScanner, INCOMPLETE } from "../../engine/formats/csv/scanner";
import { openFrame } from "../../engine/frames/open";
import { ascending, descending, read, rowsOf, SAMPLES, sql, windowOf, workspace } from "../frames/helpers";

const { write } = workspace();
const csv = (content, dialect = undefined) => read(write("data.csv", content), dialect);
const open = (content) => openFrame(write("data.csv", content));

const CLEAN = "id,place,price,zip\n12345678901234567,café €,1234.50,00501\n2,Straße,-0.25,10115\n";
const COLUMNS = ["id", "place", "price", "zip"];
const ROWS = [
  ["12345678901234567", "café €", "1234.50", "00501"],
  ["2", "Straße", "-0.25", "10115"],
];
const GERMAN = CLEAN.replaceAll(",", ";").replaceAll(".", ",");

describe("the same table, as people save it", () => {
  test.each([
    ["clean", CLEAN, {}],
    ["a byte-order mark", `\ufeff${CLEAN}`, { encoding: "utf-8" }],
    ["UTF-16", iconv.encode(CLEAN, "utf-16le", { addBOM: true }), { encoding: "utf-16le" }],
    ["big-endian UTF-16 with no mark", iconv.encode(CLEAN, "utf-16be"), { encoding: "utf-16be" }],
    ["Windows-1252", iconv.encode(CLEAN, "windows-1252"), { encoding: "windows-1252" }, "encoding-guessed"],
    ["semicolons and decimal commas", GERMAN, { delimiter: ";", decimal: "," }],
    ["dots between thousands", GERMAN.replace("1234,", "1.234,"), { decimal: "," }],
    ["spaces between thousands", GERMAN.replace("1234,", "1\u00a0234,"), { decimal: "," }],
    ["tabs", CLEAN.replaceAll(",", "\t"), { delimiter: "\t" }],
    ["bars", CLEAN.replaceAll(",", "|"), { delimiter: "|" }],
    ["Hive's delimiter", CLEAN.replaceAll(",", "\x01"), { delimiter: "\x01" }],
    ["every cell in single quotes", CLEAN.replace(/[^,\n]+/g, "'$&'"), { quote: "'" }],
    ["a title as wide as the table", `Orders, north, May, 2024\n\n${CLEAN}`, { skipLines: 2 }, "title-skipped"],
    ["a sep= line", `sep=~\r\n${CLEAN.replaceAll(",", "~")}`, { delimiter: "~", skipLines: 1 }],
    ["CR LF", CLEAN.replaceAll("\n", "\r\n"), {}],
    ["CR alone", CLEAN.replaceAll("\n", "\r"), {}],
    ["mixed line endings, and none at the end", CLEAN.replace("\n", "\r\n").trimEnd(), {}],
    ["blank lines", `\n${CLEAN.replaceAll("\n", "\n \n\n")}`, { skipLines: 1 }],
    ["a title", `Orders, first quarter\n\n${CLEAN}`, { skipLines: 2 }, "title-skipped"],
    ["a title padded by a spreadsheet", `Orders;;;\n;;;\n${GERMAN}`, { skipLines: 2 }, "title-skipped"],
    ["names of groups above the header", `Who,,What,\n${CLEAN}`, { skipLines: 1 }, "title-skipped"],
    ["empty rows below", `${CLEAN},,,\n,,,\n`, {}, "empty-rows"],
    ["every cell quoted", CLEAN.replace(/[^,\n]+/g, '"$&"'), {}],
    ["gzip", gzipSync(CLEAN), {}],
  ])("%s", async (_, content, dialect, notice = undefined) => {
    const frame = await open(content);
    expect(frame.columns.map(({ name }) => name)).toEqual(COLUMNS);
    expect(await rowsOf(frame)).toEqual(ROWS);
    expect(frame.schema.dialect).toMatchObject({ header: true, ...dialect });
    expect(frame.notices().map(({ code }) => code)).toEqual(notice ? [notice] : []);
  });

  test.each(["DATA.CSV", "data.Tsv.GZ", "export.txt", "no extension"])("named %s", async (name) => {
    expect(await read(write(name, /gz$/i.test(name) ? gzipSync(CLEAN) : CLEAN))).toMatchObject({
      columns: COLUMNS,
      rows: ROWS,
    });
  });
});

describe("cells and names", () => {
  test.each([
    ["null and empty text", 'a,b,c\n,"",NA\n', [[null, "", "NA"]]],
    ["quotes and line breaks", 'a,b\n"x ""y""\r\nz",1\n', [['x "y"\r\nz', "1"]]],
    ["Spark's backslashes", 'a,b\n"say \\"hi\\", \\\\",1\n', [['say "hi", \\', "1"]]],
    ["a Windows path", 'a,b\n"C:\\dir\\",1\n', [["C:\\dir\\", "1"]]],
    ["inches", 'a,b\n5" nail,1\n', [['5" nail', "1"]]],
    [
      "single quotes",
      "a,b\n1,'x, y'\n2,'z'\n",
      [
        ["1", "x, y"],
        ["2", "z"],
      ],
    ],
    ["a space before a quote", 'a,b\n1, "x, y"\n', [["1", "x, y"]]],
    ["lists of numbers", `a;b\n${"x;1,2\n".repeat(5)}y;3,4,5\n`, [...Array(5).fill(["x", "1,2"]), ["y", "3,4,5"]]],
    ["a list in a cell", 'a,b\n"1,5",x;y\n', [["1,5", "x;y"]]],
    ["one column", "tags\na;b\nc;d\n", [["a;b"], ["c;d"]]],
    ["one column with decimal commas", "price\n1,5\n2,25\n", [["1.5"], ["2.25"]]],
    ["a header alone", "a,b\n", []],
  ])("%s", async (_, content, rows) => {
    expect(await csv(content)).toMatchObject({ rows, notices: [] });
  });

  test("repeated and empty names", async () => {
    const { schema } = await open(",a,a,A,a.1\n0,1,2,3,4\n");
    expect(schema.columns.map(({ name }) => name)).toEqual(["_c0", "a", "a.2", "A", "a.1"]);
    expect(schema.columns.map(({ header }) => header)).toEqual(["", "a", "a", "A", "a.1"]);
  });

  test.each([
    ["1,Ana,2.5\n2,Bob,3.5\n", ["_c0", "_c1", "_c2"], 2],
    ["1,5;2,5\n3,5;4,5\n", ["_c0", "_c1"], 2],
    ["country,2019,2020\nPeru,1.5,2.5\n", ["country", "2019", "2020"], 1],
    ["0,1\n0.5,0.25\n", ["0", "1"], 1],
  ])("a first row of numbers is judged, and said to be: %j", async (content, columns, rows) => {
    const result = await csv(content);
    expect(result).toMatchObject({ columns, notices: ["header-guessed"] });
    expect(result.rows).toHaveLength(rows);
  });
});

describe("what is ambiguous is said, and can be settled", () => {
  test("a thousands mark or a decimal mark", async () => {
    const content = "a;b\n1,234;x\n";
    expect(await csv(content)).toMatchObject({ rows: [["1.234", "x"]], notices: ["ambiguous-number"] });
    expect(await csv(content, { decimal: "." })).toMatchObject({ rows: [["1,234", "x"]], notices: [] });
  });

  test.each([
    ["12,5", "12.5", []],
    ["1,234", "1.234", ["ambiguous-number"]],
    ["1.234", "1.234", ["ambiguous-number"]],
  ])("%s after many rows of whole numbers", async (stored, shown, notices) => {
    const result = await csv(`n;t\n${"7;x\n".repeat(1500)}${stored};y\n`);
    expect([result.rows.at(-1), result.notices]).toEqual([[shown, "y"], notices]);
  });

  test("a late decimal comma is the file's, unless a point came first", async () => {
    const late = await open(`n;t\n${"7;x\n".repeat(1500)}12,5;y\n`);
    expect(await late.rowCount([sql("n > 12")])).toBe(1);
    expect(late.schema).toMatchObject({ dialect: { decimal: "," }, columns: [{ decimalComma: true }, {}] });
    expect((await csv(`n;t\n${"7;0.5\n".repeat(1500)}12,5;y\n`)).rows.at(-1)).toEqual(["12,5", "y"]);
  });

  test("one number with several commas shows that they stand between thousands", async () => {
    const result = await csv(`n;t\n${"1,234;x\n".repeat(9)}1,234,567;y\n`);
    expect([result.rows[0], result.notices]).toEqual([["1,234", "x"], []]);
  });

  test.each(["Ana,Lima\nBob,Oslo\nEva,Lima\n", "12:30,Ana\n13:45,Bob\n", "x,NA\ny,2\nz,3\n"])(
    "a header that is like its values: %j",
    async (content) => expect((await csv(content)).notices).toEqual(["header-guessed"]),
  );

  test.each(["", "\ufeff"])("files that were joined end to end, each starting with %j", async (mark) => {
    const frame = await open((mark + CLEAN).repeat(2));
    expect(frame.notices()).toMatchObject([{ code: "header-repeated", message: expect.stringContaining("line 4") }]);
    expect(await frame.rowCount([])).toBe(5);
  });

  test("blank lines in a file of one column", async () => {
    expect(await csv("n\n1\n\n3\n\n")).toMatchObject({ rows: [["1"], ["3"]], notices: ["blank-lines"] });
    expect((await csv("n\n1\n3\n\n")).notices).toEqual([]);
  });

  test("two delimiters", async () => {
    expect(await csv("a,b|c\nx,y|z\n")).toMatchObject({ columns: ["a", "b|c"], notices: ["ambiguous-delimiter"] });
    expect(await csv("a,b|c\nx,y|z\n", { delimiter: "|" })).toMatchObject({ columns: ["a,b", "c"], notices: [] });
  });

  test("day or month first", async () => {
    const unsure = await open("d,n\n03/04/2024,1\n01/05/2024,2\n");
    expect(unsure.notices()).toMatchObject([
      { code: "ambiguous-date", message: expect.stringContaining("03/04/2024") },
    ]);
    expect((await windowOf(unsure, { sort: [ascending(0)] })).rowNumbers).toEqual([1, 0]);
    const settled = await open("d,n\n03/04/2024,1\n01/05/2024,2\n31/01/2024,3\n");
    expect(settled.notices()).toEqual([]);
    expect((await rowsOf(settled, { sort: [ascending(0)], columns: [0] })).flat()).toEqual([
      "31/01/2024",
      "03/04/2024",
      "01/05/2024",
    ]);
  });

  test("the header, the lines to skip and the encoding", async () => {
    expect(await csv("1,2\n3,4\n", { header: true })).toEqual({ columns: ["1", "2"], rows: [["3", "4"]], notices: [] });
    expect(await csv("x,y\na,b\nc,d\n", { skipLines: 1, header: false })).toMatchObject({
      rows: [
        ["a", "b"],
        ["c", "d"],
      ],
    });
    expect(await csv("a\né\n", { encoding: "windows-1252" })).toMatchObject({ rows: [["Ã©"]], notices: [] });
    await expect(csv(CLEAN, { quote: "§" })).rejects.toThrow("The quote must be one ASCII character");
  });
});

describe("odd rows are kept and counted", () => {
  test("ragged rows", async () => {
    const frame = await open("a,b,c\n1,2,3\n4,5\n6,7,8\n\n9,10,11,extra\n");
    const [notice] = frame.notices();
    expect(notice.message).toMatch(
      /1 row has fewer than 3 cells, first on line 3.*1 row has more than 3 cells, first on line 6, where "extra"/,
    );
    expect(await windowOf(frame, { filters: [notice.filter] })).toEqual({
      rowNumbers: [1, 3],
      extraCells: [null, '["extra"]'],
      rows: [
        ["4", "5", null],
        ["9", "10", "11"],
      ],
    });
    expect(await frame.answer([{ ask: "longRows" }, { ask: "rows" }], [])).toMatchObject([{ value: 1 }, { value: 4 }]);
  });

  test("lines that end in CR alone are numbered", async () => {
    expect((await open("a,b\r1,2\r3\r")).notices()[0].message).toContain("first on line 3");
  });

  test("a header that is one name short hides no values", async () => {
    expect(await csv("x,y\nr1,1,2\nr2,3,4\n")).toEqual({
      columns: ["x", "y", "_c2"],
      rows: [
        ["r1", "1", "2"],
        ["r2", "3", "4"],
      ],
      notices: ["ragged-rows"],
    });
  });

  test("a ragged row does not make decimal commas the delimiter", async () => {
    const result = await csv("zip;price\n00501;1,50\n00502;2,25;extra\n00503;4,75\n");
    expect(result).toMatchObject({ columns: ["zip", "price"], notices: ["ragged-rows"] });
    expect(result.rows.map(([, price]) => price)).toEqual(["1.50", "2.25", "4.75"]);
  });

  test("a stray quote swallows no rows", async () => {
    const result = await csv('a,b\n1,"open\n2,x\n3,"fine"\n4,"Hi" she said\n5,"cut');
    expect(result.rows.map(([, cell]) => cell)).toEqual(['"open', "x", "fine", '"Hi" she said', '"cut']);
    expect(result.notices).toEqual(["stray-quote"]);
  });

  test("rows of delimiters alone are kept but for a run at the end, and either can be chosen", async () => {
    const firsts = async (content, emptyRows = undefined) => {
      const frame = await openFrame(write("data.csv", content), { emptyRows });
      return [(await rowsOf(frame)).map(([cell]) => cell), frame.notices()[0].alternatives[0].options.emptyRows];
    };
    const padded = "a,b\n1,2\n,\n3,4\n,\n,\n";
    expect(await firsts("a,b\n1,2\n,\n")).toEqual([["1", null], "skip"]);
    expect(await firsts(padded)).toEqual([["1", null, "3"], "keep"]);
    expect(await firsts(padded, "keep")).toEqual([["1", null, "3", null, null], "skip"]);
    expect(await firsts(padded, "skip")).toEqual([["1", "3"], "keep"]);
    const long = await open(`a,b\n${",\n".repeat(200_000)}1,2\n${",\n".repeat(200_000)}`);
    expect(await long.rowCount([])).toBe(200_001);
  });

  test("a space after each delimiter is kept, and said to be", async () => {
    expect(await csv("a, b\n1, x\n")).toEqual({ columns: ["a", " b"], rows: [["1", " x"]], notices: ["spaces-kept"] });
  });
});

describe("types come from every row", () => {
  test("numbers sort and filter as numbers, and stay as stored", async () => {
    const frame = await open(
      'n,big,zip,day,sum\n10,9007199254740993,10,2 Feb 2024,"1,000.5"\nNA,9007199254740992,007,1 Mar 2024,20\n9.50,1,9,,3\n',
    );
    const order = async (key) => (await windowOf(frame, { sort: [key] })).rowNumbers;
    expect(
      await Promise.all([ascending(0), ascending(1), ascending(2), descending(3), ascending(4)].map(order)),
    ).toEqual([
      [2, 0, 1],
      [2, 1, 0],
      [1, 2, 0],
      [1, 0, 2],
      [2, 1, 0],
    ]);
    expect(await rowsOf(frame, { filters: [sql("n < 10")], columns: [0] })).toEqual([["9.50"]]);
    expect(await frame.rowCount([sql("big = 9007199254740993 OR zip LIKE '00%'")])).toBe(2);
    expect((await frame.summary(0, [])).figures).toEqual(
      expect.arrayContaining([
        { label: "Mean", value: "9.75", exact: true },
        { label: "Marked as missing", value: "1", exact: true },
      ]),
    );
  });

  test("text and Windows-1252 that first appear on row 2,000,000 lose no row", async () => {
    const frame = await open(iconv.encode(`n\n${"7\n".repeat(1_999_999)}café\n8\n`, "windows-1252"));
    expect(frame.known({ ask: "rows" })).toEqual({ value: expect.closeTo(2_000_001, -4), exact: false });
    expect(await frame.rowCount([])).toBe(2_000_001);
    expect(await windowOf(frame, { sort: [descending(0)], limit: 2 })).toEqual({
      rowNumbers: [1_999_999, 2_000_000],
      rows: [["café"], ["8"]],
    });
    expect(frame.schema.dialect.encoding).toBe("windows-1252");
  });

  test.each(["utf-8", "utf-16le"])("characters that straddle two reads of %s stay whole", async (encoding) => {
    const cell = "a😀é€".repeat(150_000);
    expect(await csv(iconv.encode(`t\n${cell}\n`, encoding, { addBOM: true }))).toEqual({
      columns: ["t"],
      rows: [[cell]],
      notices: [],
    });
  });

  test("every character of Windows-1252", async () => {
    const text = iconv
      .decode(Buffer.from(Array.from({ length: 128 }, (_, at) => 128 + at)), "windows-1252")
      .replaceAll("\ufffd", "");
    expect((await csv(iconv.encode(`t\n${text}\n`, "windows-1252"))).rows).toEqual([[text]]);
  });

  test("a stray byte in UTF-8 spoils nothing else", async () => {
    const content = Buffer.concat([Buffer.from("t\nnaïve Köln\ncaf"), Buffer.from([0xe9, 0x0a])]);
    expect(await csv(content)).toMatchObject({ rows: [["naïve Köln"], ["café"]], notices: ["encoding-mixed"] });
  });
});

test("the scanner reads back any quoted record, and asks for more of any cut one", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'",\\\r\n é;a') });
  fc.assert(
    fc.property(
      fc.array(cell, { minLength: 1 }),
      fc.constantFrom('"', "\\"),
      fc.constantFrom("\n", "\r\n"),
      (cells, escapedBy, ending) => {
        const quoted = cells.map((text) => `"${text.replace(escapedBy === '"' ? /"/g : /["\\]/g, `${escapedBy}$&`)}"`);
        const bytes = Buffer.from(quoted.join(",") + ending);
        const scanner = new CsvScanner({ delimiter: ",", quote: '"', escape: escapedBy });
        for (let cut = 0; cut < bytes.length; cut++)
          expect(scanner.scan(bytes.subarray(0, cut), 0, false)).toBe(INCOMPLETE);
        expect(scanner.scan(bytes, 0, false)).toBe(bytes.length);
        expect(Array.from({ length: scanner.count }, (_, at) => scanner.text(bytes, at))).toEqual(cells);
      },
    ),
    { seed: 8, numRuns: 300 },
  );
});

const PUBLIC = join(SAMPLES, "csv");

describe.skipIf(!existsSync(PUBLIC))("the public CSV test files", () => {
  test.each(existsSync(PUBLIC) ? readdirSync(PUBLIC).filter((name) => name.endsWith(".csv")) : ["none"])(
    "%s",
    async (name) => {
      const records = JSON.parse(readFileSync(join(PUBLIC, name.replace(/csv$/, "json")), "utf8"));
      expect(await read(join(PUBLIC, name))).toEqual({
        columns: Object.keys(records[0]),
        rows: records.map(Object.values),
        notices: [],
      });
    },
  );
});
