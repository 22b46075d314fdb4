import { describe, expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { commandLine } from "../cli/run";
import { ascending, read, rowsOf, sql, workspace } from "../frames/helpers";
import { STYLE, sheet, styled, workbook, zip } from "./workbook";

const { write, place } = workspace();
const cli = commandLine();
let books = 0;
const book = (sheets, options = undefined) => write(`${books++}.xlsx`, workbook(sheets, options));
const readRows = (rows, choices = undefined) => read(book({ S: rows }), choices);

async function cellsOf(cells, options = undefined) {
  const { rows } = await read(book({ S: [["c", "n"], ...cells.map((cell) => [cell, 1])] }, options), { header: true });
  return rows.map(([cell]) => cell);
}

describe("cells", () => {
  test.each([
    ["integers", [1, -0, 9007199254740993n, null], ["1", "0", "9007199254740993", null]],
    ["17 digits", ["<c><v>0.10000000000000001</v></c>", "<c><v>1E-3</v></c>"], ["0.1", "0.001"]],
    ["an integer that no double holds", [9007199254740993n, 0.5], ["9007199254740993", "0.5"]],
    ["booleans", [true, false], ["true", "false"]],
    [
      "text",
      ["00501", " a ", "&lt;&#128512;&amp;amp;", "a_x000D_\r\nb", "_x005F_x0041_"],
      ["00501", " a ", "<😀&amp;", "a\r\nb", "_x0041_"],
    ],
    [
      "dates",
      [1, 59, 61, 45293].map((day) => styled(day, STYLE.date)),
      ["1900-01-01", "1900-02-28", "1900-03-01", "2024-01-02"],
    ],
    ["other date formats", [styled(45293, STYLE.ownDate), styled(45293, STYLE.regional)], ["2024-01-02", "2024-01-02"]],
    ["a time that the format hides", [styled(45293.5, STYLE.date)], ["2024-01-02T12:00:00"]],
    ["a time just short of a second", [styled("45293.354166666664", STYLE.dateTime)], ["2024-01-02T08:30:00"]],
    ["times of day", [styled(0.75, STYLE.time)], ["18:00:00"]],
    ["durations", [styled(1.25, STYLE.duration)], ["PT108000S"]],
    ["a unit in the format", [styled(3, STYLE.days)], ["3"]],
    ["ISO dates", ['<c t="d"><v>2024-01-02T03:04:05Z</v></c>'], ["2024-01-02T03:04:05"]],
    ["formulas", ["<c><f>1+1</f><v>2</v></c>", '<c t="str"><f>A1</f><v>x</v></c>'], ["2", "x"]],
    ["mixed cells", [1, "a", true, styled(45293, STYLE.date), 2.5], ["1", "a", "true", "2024-01-02", "2.5"]],
  ])("%s", async (_, cells, shown) => expect(await cellsOf(cells)).toEqual(shown));

  test.each(["1", "true"])("dates from 1904, marked with %s", async (mark) => {
    expect(await cellsOf([styled(43831, STYLE.date)], { properties: `date1904="${mark}"` })).toEqual(["2024-01-02"]);
  });

  test("shared strings join their runs, without a pronunciation guide", async () => {
    const strings = "<si><t/></si><si><r><rPr><b/></rPr><t>東</t></r>\n<r><t> 京</t></r><rPh><t>トウ</t></rPh></si>";
    expect(await cellsOf(['<c t="s"><v>1</v></c>', '<c t="s"><v>0</v></c>'], { strings })).toEqual(["東 京", null]);
  });

  test("prefixed XML in UTF-16, with gaps between addresses", async () => {
    const xml = sheet([["a", "b", "c"], '<row r="3"><c r="C3"><v>7</v></c></row>']).replace(/<(\/?)/g, "<$1x:");
    expect((await read(book({ S: Buffer.from(`\ufeff${xml}`, "utf16le") }))).rows).toEqual([
      [null, null, null],
      [null, null, "7"],
    ]);
  });

  test("the last of many rows decides a column's type, and all can be sorted and filtered", async () => {
    const rows = Array.from({ length: 30_000 }, (_, row) => [30_000 - row, `é${row}`]);
    const frame = await openFrame(book({ S: [["n", "s"], ...rows, [0.5, "last"]] }));
    expect(await frame.rowCount([sql("n > 10")])).toBe(29_990);
    expect(await rowsOf(frame, { sort: [ascending(0)], limit: 2 })).toEqual([
      ["0.5", "last"],
      ["1.0", "é29999"],
    ]);
  });
});

describe("the table in a sheet", () => {
  const TABLE = [
    ["id", "name", "n"],
    [1, "a", 2],
    [2, "b", 3],
  ];
  const narrow = TABLE.map((row) => row.slice(0, 2));

  test.each([
    ["a title", [["Sales"], ...TABLE], 3],
    ["a title and an empty row", [["Sales"], ["2024"], [], ...TABLE], 3],
    ["facts about the report", [["Made by", "Ann"], ["On", 5], [], ...TABLE], 3],
    ["scattered notes", [["Sales"], ["by", null, "Ann"], [null, "in", "EUR"], ...TABLE], 3],
    ["empty rows and columns", [[], [], ...TABLE.map((row) => [null, ...row])], 3],
    [
      "a title beside the table",
      [["Sales", null, null, null, null, "draft"], [], ...TABLE.map((row) => [null, ...row])],
      3,
    ],
    ["a title over two columns", [["Sales"], ...narrow], 2],
    ["a title over one column", [["Sales"], [], ...TABLE.map((row) => row.slice(0, 1))], 1],
  ])("%s", async (_, rows, width) => {
    const found = await readRows(rows);
    expect(found).toMatchObject({ columns: TABLE[0].slice(0, width), notices: ["title-skipped"] });
    expect(found.rows.map(([id]) => id)).toEqual(["1", "2"]);
  });

  test.each([
    [
      "an index with no name",
      [
        [null, "a"],
        [0, "x"],
        [1, "y"],
      ],
      ["Unnamed: 0", "a"],
    ],
    [
      "years",
      [
        ["region", 2023, 2024],
        ["n", 1, 2],
        ["s", 3, 4],
      ],
      ["region", "2023", "2024"],
    ],
    [
      "duplicates",
      [
        ["a", "a", null, "a.1"],
        [1, 2, 3, 4],
      ],
      ["a", "a.2", "Unnamed: 2", "a.1"],
    ],
    [
      "no header",
      [
        [1, "a"],
        [2, "b"],
      ],
      ["0", "1"],
    ],
    ["a header alone", [["a", "b"]], ["a", "b"]],
  ])("%s is no title", async (_, rows, columns) => expect((await readRows(rows)).columns).toEqual(columns));

  test("the user's choices win", async () => {
    expect((await readRows([["Sales"], ...TABLE], { skipLines: 0 })).columns[0]).toBe("Sales");
    expect((await readRows([["Sales"], ...TABLE], { skipLines: 3, header: false })).rows).toEqual([["2", "b", "3"]]);
    const frame = await openFrame(book({ S: [...TABLE, [], [], [3, "c", 4]] }), { emptyRows: "skip" });
    expect((await rowsOf(frame)).map(([id]) => id)).toEqual(["1", "2", "3"]);
  });

  test.each([
    ["error-cells", [[3, "c", '<c t="e"><v>#DIV/0!</v></c>']]],
    ["formulas-not-calculated", [[3, "c", "<c><f>A1</f><v/></c>"]]],
    ["zeros-in-format", [[styled(501, STYLE.padded)]]],
    ["digits-rounded", [[4111111111111110]]],
    ["mixed-values", [["x"]]],
    ["empty-rows", [[], [3]]],
    ["total-row", [[null, "Total", 5]]],
    ["hidden-cells", ['<row hidden="1"><c><v>3</v></c></row>']],
    ["hidden-cells", [], { before: '<cols><col min="2" max="2" hidden="1"/></cols>' }],
    ["merged-cells", [], { after: '<mergeCells><mergeCell ref="B2:B3"/></mergeCells>' }],
  ])("gets the notice %s", async (code, more, parts = undefined) => {
    expect((await readRows(sheet([...TABLE, ...more], parts))).notices).toEqual([code]);
  });

  test("numbers and dates that are stored as text get a notice, and codes do not", async () => {
    const frame = await openFrame(
      book({
        S: [
          ["n", "day", "zip"],
          ["1.5", "02/01/2024", "00501"],
        ],
      }),
    );
    expect(frame.notices().map(({ message }) => message)).toEqual([expect.stringContaining('in "n" and "day" are')]);
  });

  test("a plain table gets no notice, and a repeated header one", async () => {
    expect((await readRows([...TABLE, [3, '<c t="str"><f>""</f><v></v></c>'], [null]])).notices).toEqual([]);
    expect((await readRows([...TABLE, ...TABLE])).notices).toContain("header-repeated");
  });
});

describe("the command line", () => {
  const sheets = {
    Old: [["x"], [1]],
    Blank: [],
    "R&amp;D": [["Costs"], [], ["zip", "day"], ["00501", styled(45293, 1)]],
  };
  const json = (...args) => JSON.parse(cli.run(...args, "--json").stdout);

  test("reads the first visible sheet that has cells, names the others, and takes --sheet", () => {
    const path = write("macros.xlsm", workbook(sheets, { hidden: ["Old"] }));
    expect(json("head", path)).toMatchObject({ columns: ["zip", "day"], rows: [["00501", "2024-01-02"]] });
    expect(json("inspect", path).notices[0].message).toContain('"Old" (hidden) and "Blank"');
    for (const name of ["Old", "0"]) expect(json("head", path, "--sheet", name).rows).toEqual([["1"]]);
    const { status, stderr } = cli.run("head", path, "--sheet", "New");
    expect([status, stderr]).toEqual([2, expect.stringContaining('no sheet "New", only "Old", "Blank" and "R&D"')]);
  });

  test("forecasts the read, and converts with the cells' own types", () => {
    const path = book(sheets);
    const report = json("inspect", path, "--sheet", "R&D", "--to", "spark");
    expect(report.findings[0]).toMatchObject({ code: "leading-zeros-lost", column: "zip", rows: 1, certain: true });
    expect(report.findings[0].fix).toContain('sheet_name="R&D", skiprows=2, dtype={"zip": str}');
    expect(cli.run("convert", path, place("out.parquet"), "--sheet", "R&D").status).toBe(0);
    expect(json("inspect", place("out.parquet")).columns.map(({ spark }) => spark)).toEqual(["string", "date"]);
  });

  test("counts the numbers among text apart from text that looks like them", () => {
    const path = book({ S: [["code"], [1001], ["1002"], ["A17"]] });
    const { findings } = json("inspect", path, "--to", "spark");
    expect(findings.find(({ code }) => code === "mixed-objects")).toMatchObject({ column: "code", rows: 1 });
  });

  test("shows a strict workbook, and says that pandas cannot read it", () => {
    const path = book({ S: [["a"], [1]] }, { namespace: "http://purl.oclc.org/ooxml/spreadsheetml/main" });
    expect(json("head", path).rows).toEqual([["1"]]);
    expect(json("inspect", path, "--to", "spark").outcome).toBe("fails");
  });
});

describe("what cannot be read", () => {
  const compound = (stream) => {
    const header = Buffer.from("\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1".padEnd(512, "\0"), "latin1");
    return Buffer.concat([header, Buffer.from(stream.padEnd(256, "\0"), "utf16le")]);
  };
  const good = workbook({ S: [["a"], [1]] });
  const wrongChecksum = Buffer.from(good);
  wrongChecksum[wrongChecksum.lastIndexOf("PK\x01\x02") + 16] ^= 1;

  test.each([
    ["old.xls", compound("Workbook"), "old Excel"],
    ["secret.xlsx", compound("EncryptedPackage"), "encrypted with a password"],
    ["binary.xlsb", zip({ "xl/workbook.bin": "x" }), "binary Excel workbook"],
    ["open.ods", zip({ mimetype: "x", "content.xml": "x" }), "OpenDocument"],
    ["text.xlsx", "a,b\n1,2\n", "rename it to .csv"],
    ["page.xlsx", "<html><table>", "a web page"],
    ["2003.xls", '<?xml version="1.0"?>\n<Workbook>', "an XML document"],
    ["~$open.xlsx", "\x03Ann   ", "lock file"],
    ["cut.xlsx", good.subarray(0, -30), "truncated"],
    ["checksum.xlsx", wrongChecksum, "wrong checksum"],
    ["unclosed.xlsx", workbook({ S: sheet([["a"], [1]]).slice(0, -30) }), "damaged"],
    ["blank.xlsx", workbook({ A: [], B: [] }), "all its sheets are empty"],
    ["unordered.xlsx", workbook({ S: [["a"], '<row r="1"/>'] }), "row 1 comes after row 1"],
    ["corner.xlsx", workbook({ S: ['<row r="1048576"><c r="XFD1048576"><v>1</v></c></row>'] }), "reaches XFD1048576"],
    ["deep.xlsx", workbook({ S: "<a>".repeat(100) }), "64 levels"],
    ["long.xlsx", workbook({ S: [["x".repeat(2 ** 25)]] }), "more than 16 MB"],
  ])("%s", async (name, content, cause) => {
    await expect(openFrame(write(name, content))).rejects.toThrow(cause);
  });

  test("a folder of workbooks", async () => {
    write("months/jan.xlsx", good);
    await expect(openFrame(place("months"))).rejects.toThrow("one at a time");
  });
});
