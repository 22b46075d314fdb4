import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { answersFromRows } from "../../engine/forecast/facts/evaluate";
import { openFrame } from "../../engine/frames/open";
import { rowsOf, sql, workspace } from "../frames/helpers";
import { expectCellsTypedAlike, PADDED_CELLS } from "../values/text-cells";

const { parquet, write } = workspace();

const NANOS_2024 = 1_704_067_200_000_000_000n;
const WORDS = [
  "",
  " 12 ",
  "-7",
  "+0042",
  "9007199254740993",
  "1.5e3",
  ".5",
  "NaN",
  "-inf",
  "café",
  "Ω\nx",
  "😀",
  "1_0",
  "0x10",
  "2024-01-01",
  "2024-02-30",
  "2024-01-01 00:00",
  "2024-01-01T00:00:01.0000019",
  "2024-01-01T05:30+05:30",
  "2024-01-01 00:00:00Z",
  "2024-01-01T00:00:00-0100",
  "2024-01-01T00:00:00.5-00:30",
  "2024-01-01 00:00+00",
];

/** Values of each type, as SQL. */
const POOLS = {
  BIGINT: [
    "0",
    "-3",
    "127",
    "16777217",
    "9007199254740992",
    "9007199254740993",
    "-9223372036854775807",
    "9223372036854775807",
  ],
  UBIGINT: ["1", "18446744073709551615", "9223372036854775808"],
  TINYINT: ["-128", "5"],
  DOUBLE: ["0.1", "0.5", "-2.25", "1e300", "'NaN'", "'-inf'", "'inf'", "9007199254740992", "1e-7", "3"],
  FLOAT: ["0.1", "2.5", "'NaN'", "16777216"],
  "DECIMAL(12,3)": ["1.5", "-0.001", "127", "99.99"],
  "DECIMAL(38,0)": ["5", `1${"0".repeat(35)}`, "-9007199254740993"],
  DATE: ["'2024-01-01'", "'1500-03-01'", "'9999-12-31'"],
  TIMESTAMPTZ: ["'2024-01-01 00:00:00Z'", "'2023-12-31 23:59:59.999999Z'", "'1600-01-01 00:00:00Z'"],
  TIMESTAMP_NS: ["'2024-01-01 00:00:00.000000001'", "'2024-01-01'", "'1969-12-31 23:59:59.9999995'"],
  TIME: ["'00:00:00.5'", "'23:00:00'"],
  BLOB: ["''", "'ab'", "'\\xFF'"],
  VARCHAR: WORDS.map((word) => `'${word}'`),
};

const end = fc.oneof(
  fc.bigInt(-200n, 200n),
  ...[2n ** 53n, 2n ** 63n, -(2n ** 63n), NANOS_2024, 10n ** 40n].map((near) => fc.bigInt(near - 2n, near + 2n)),
);
const within = fc
  .tuple(fc.uniqueArray(end, { minLength: 2, maxLength: 14 }), fc.boolean(), fc.boolean())
  .map(([ends, openLow, openHigh]) => {
    const sorted = ends.toSorted((a, b) => (a < b ? -1 : 1)).map(String);
    const ranges = Array.from({ length: sorted.length >> 1 }, (_, at) => sorted.slice(2 * at, 2 * at + 2));
    if (openLow) ranges[0][0] = null;
    if (openHigh) ranges.at(-1)[1] = null;
    return { is: "within", ranges };
  });
const roundedBy = fc.constantFrom(32, 64).map((bits) => ({ is: "roundedBy", bits }));
const finerThan = fc.nat(3).map((places) => ({ is: "finerThan", places }));
const TESTS = {
  integer: [within, roundedBy],
  float: [within, roundedBy, finerThan, fc.constant({ is: "nan" })],
  decimal: [within, finerThan],
  clock: [within, fc.constant({ is: "subMicrosecond" })],
  timestamp: [within, fc.constantFrom({ is: "subMicrosecond" }, { is: "timeOfDay" })],
  text: [
    fc.constantFrom(0x7f, 0xff, 0xffff).map((codePoint) => ({ is: "widerThan", codePoint })),
    fc.constantFrom("\\d+", ".*x", " *-?[0-9]+ *|", ".").map((pattern) => ({ is: "matching", pattern })),
  ],
  binary: [],
  nested: [],
};
const PARSED = { integer: "integer", double: "float", wallTime: "timestamp", instant: "timestamp" };

function familyOf(type) {
  if (type.startsWith("TIMESTAMP")) return "timestamp";
  if (/INT$|,0\)$/.test(type)) return "integer";
  return (
    { DOUBLE: "float", FLOAT: "float", "DECIMAL(12,3)": "decimal", BLOB: "binary", VARCHAR: "text" }[type] ?? "clock"
  );
}

/** The ways on from a value of this family, with the family that each reaches. */
function onward(steps, family) {
  const further =
    {
      binary: [[{ to: "length" }, "integer"]],
      text: Object.entries(PARSED).map(([as, reached]) => [{ to: "parsed", as }, reached]),
    }[family] ?? [];
  return [[steps, family], ...further.map(([step, reached]) => [[...steps, step], reached])];
}

function questionsAbout(places, count) {
  const about = ([column, steps, family]) => {
    const simple = fc.oneof(fc.constantFrom({ is: "any" }, { is: "null" }), ...TESTS[family]);
    const negated = fc.oneof(
      simple,
      simple.map((inner) => ({ is: "not", test: inner })),
    );
    const where = fc.oneof(
      negated,
      fc.record({ is: fc.constantFrom("all", "some"), tests: fc.array(negated, { maxLength: 3 }) }),
    );
    const asks = [{ ask: "count" }, { ask: "exists" }];
    if (family !== "nested") asks.push({ ask: "first" }, { ask: "tally", limit: 3 });
    if (family === "text" || family === "binary")
      asks.push({ ask: "total", unit: "bytes" }, { ask: "total", unit: "characters" });
    else if (family !== "nested") asks.push({ ask: "extent" });
    return fc
      .tuple(fc.constantFrom(...asks), where)
      .map(([ask, test]) => ({ ...ask, of: { column, steps, where: test } }));
  };
  return fc.sample(fc.oneof(...places.map(about)), { seed: 3, numRuns: count });
}

async function expectReferenceAnswers(frame, rows, questions) {
  const reference = answersFromRows(frame.schema, rows);
  const inOrder = (question, { value }) => (question.ask === "tally" ? (value?.toSorted() ?? null) : value);
  const answers = await frame.answer(questions, []);
  for (const [index, question] of questions.entries()) {
    expect(answers[index].exact).toBe(true);
    expect(inOrder(question, answers[index]), JSON.stringify(question)).toEqual(inOrder(question, reference(question)));
  }
}

describe("answers equal the reference's", () => {
  test.each(Object.keys(POOLS))("for %s, alone and in lists, structs and maps", async (type) => {
    const pool = POOLS[type].map((value) => `(${value})::${type}`);
    const texts = (await rowsOf(await openFrame(await parquet("pool.parquet", `SELECT unnest([${pool}])`)))).flat();
    const orNull = (arbitrary) => fc.option(arbitrary, { freq: 4 }).map((pair) => pair ?? ["NULL", null]);
    const value = orNull(fc.nat(pool.length - 1).map((at) => [pool[at], texts[at]]));
    const listOf = (item) =>
      orNull(
        fc
          .array(item, { maxLength: 3 })
          .map((items) => [`[${items.map(([code]) => code)}]`, items.map(([, datum]) => datum)]),
      );
    const struct = orNull(fc.tuple(value, listOf(value)).map(([v, l]) => [`{v: ${v[0]}, l: ${l[0]}}`, [v[1], l[1]]]));
    const map = orNull(value.map(([code, datum]) => [`MAP {'k': ${code}}`, [["k", datum]]]));
    const rows = fc.sample(fc.tuple(value, struct, listOf(struct), map), { seed: 5, numRuns: 25 });
    const structType = `STRUCT(v ${type}, l ${type}[])`;
    const types = [type, structType, `${structType}[]`, `MAP(VARCHAR, ${type})`];
    const values = rows.map((row) => `(${row.map(([code], column) => `(${code})::${types[column]}`)})`);
    const frame = await openFrame(await parquet("rows.parquet", `VALUES ${values}`));

    const [v, l, element] = [{ to: "field", index: 0 }, { to: "field", index: 1 }, { to: "element" }];
    const leaves = [
      [0, []],
      [1, [v]],
      [1, [l, element]],
      [2, [element, v]],
      [2, [element, l, element]],
      [3, [{ to: "value" }]],
    ];
    const places = [
      ...leaves.flatMap(([column, steps]) => onward(steps, familyOf(type)).map((place) => [column, ...place])),
      ...[
        [1, [], "nested"],
        [2, [element], "nested"],
        [2, [element, l, { to: "length" }], "integer"],
        [3, [{ to: "length" }], "integer"],
        [3, [{ to: "key" }], "text"],
      ],
    ];
    await expectReferenceAnswers(
      frame,
      rows.map((row) => row.map(([, datum]) => datum)),
      questionsAbout(places, type === "VARCHAR" ? 400 : 120),
    );
  });

  test("for many columns that are asked the same things", async () => {
    const columns = [...Array(10).keys()];
    const rows = [0, 5, 11].map((shift) =>
      columns.map((column) => (column === shift ? null : WORDS[column * 2 + (shift % 3)])),
    );
    const lines = rows.map((row) => row.map((word) => (word === null ? "" : `"${word}"`)).join(","));
    const frame = await openFrame(write("wide.csv", lines.join("\n")), { dialect: { header: false } });
    const asked = questionsAbout(
      onward([], "text").map((place) => [0, ...place]),
      40,
    );
    const present = { column: 0, steps: [], where: { is: "any" } };
    asked.push({ ask: "tally", of: present, limit: 1 }, { ask: "tally", of: present, limit: 3 });
    await expectReferenceAnswers(
      frame,
      rows,
      columns.flatMap((column) => asked.map((each) => ({ ...each, of: { ...each.of, column } }))),
    );
  });

  test("for text in any white space, by the patterns that the forecast uses", async () => {
    const text = `t,n\n${PADDED_CELLS.map((cell) => `"${cell}",1\n`).join("")}`;
    await expectCellsTypedAlike(await openFrame(write("padded.csv", text), { dialect: { decimal: "." } }));
  });

  // A long file's repeated values are grouped before they are parsed.
  test.each([
    [1, 200],
    [1300, 25],
  ])("for the text of a CSV file, %i times over", async (times, questions) => {
    const rows = Array(times)
      .fill([[null], ...WORDS.map((word) => [word])])
      .flat();
    const frame = await openFrame(
      write("words.csv", `t,n\n${rows.map(([word]) => `${word === null ? "" : `"${word}"`},1\n`).join("")}`),
    );
    await expectReferenceAnswers(
      frame,
      rows,
      questionsAbout(
        onward([], "text").map((place) => [0, ...place]),
        questions,
      ),
    );
  });
});

describe("a larger file", () => {
  const of = (column, where) => ({ column, steps: [], where });
  const open = async () =>
    openFrame(
      await parquet(
        "large.parquet",
        "SELECT range AS n, CASE WHEN range % 4 > 0 THEN 'ab' END AS t FROM range(200000)",
        ", ROW_GROUP_SIZE 50000",
      ),
    );

  test("its footer gives counts, extents and proofs, and marks its estimates", async () => {
    const frame = await open();
    const exactly = (value) => ({ value, exact: true });
    expect(frame.known({ ask: "count", of: of(1, { is: "null" }) })).toEqual(exactly({ rows: 50_000, values: 50_000 }));
    expect(frame.known({ ask: "extent", of: of(0, { is: "any" }) })).toEqual(exactly({ min: "0", max: "199999" }));
    expect(frame.known({ ask: "exists", of: of(0, { is: "roundedBy", bits: 32 }) })).toEqual(exactly(false));
    expect(
      frame.known({
        ask: "first",
        of: of(0, {
          is: "within",
          ranges: [
            [null, "-1"],
            ["200000", null],
          ],
        }),
      }),
    ).toEqual(exactly(null));
    expect(frame.known({ ask: "count", of: of(0, { is: "within", ranges: [["5", "6"]] }) })).toBeUndefined();
    expect(frame.known({ ask: "total", of: of(1, { is: "any" }), unit: "characters" })).toEqual({
      value: 300_000,
      exact: false,
    });
  });

  test.each([2, 60_000])("a tally of timestamps in a narrow range, with %i of each", async (each) => {
    const frame = await openFrame(
      await parquet("times.parquet", `SELECT make_timestamp(range % 5 * 1000000) AS t FROM range(${5 * each})`),
    );
    const selection = of(0, { is: "within", ranges: [["2000000000", "3000000000"]] });
    const [tally, tooMany] = await frame.answer(
      [5, 1].map((limit) => ({ ask: "tally", of: selection, limit })),
      [],
    );
    expect(Object.fromEntries(tally.value)).toEqual({ "1970-01-01T00:00:02": each, "1970-01-01T00:00:03": each });
    expect(tooMany.value).toBeNull();
  });

  test("hundreds of ranges, a late first value and a filter", async () => {
    const frame = await open();
    const ranges = Array.from({ length: 600 }, (_, at) => [String(100_000 + at * 1000), String(100_002 + at * 1000)]);
    const selection = of(0, { is: "within", ranges });
    const questions = [{ ask: "count", of: selection }, { ask: "first", of: selection }, { ask: "rows" }];
    const values = async (filters) => (await frame.answer(questions, filters)).map(({ value }) => value);
    expect(await values([])).toEqual([{ rows: 300, values: 300 }, { row: 100_000, value: "100000" }, 200_000]);
    expect(await values([sql("t = 'ab'")])).toEqual([
      { rows: 200, values: 200 },
      { row: 100_001, value: "100001" },
      150_000,
    ]);
    expect(await frame.rowCount([{ kind: "selection", selection }])).toBe(300);
  });
});
