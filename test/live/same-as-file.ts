import { expect } from "vitest";
import { datumOfCell } from "../../engine/forecast/facts/datum";
import { answersFromRows } from "../../engine/forecast/facts/evaluate";
import { openFrame } from "../../engine/frames/open";
import { shapeOfArrow, shapeOfColumn } from "../../engine/values/shape-of";
import { rowsOf } from "../frames/helpers";

const DAY = 86_400n * 10n ** 9n;
const within = (...ranges) => ({
  is: "within",
  ranges: ranges.map((range) => range.map((end) => end?.toString() ?? null)),
});
/** One day in each hundred from 1970 on, as many ranges as a zone has. */
const SOME_DAYS = Array.from({ length: 250 }, (_, at) => [
  BigInt(at) * 100n * DAY,
  (BigInt(at) * 100n + 1n) * DAY - 1n,
]);

const NUMBERS = [within([null, -1], [127, 2n ** 53n]), within([2n ** 53n + 1n, 10n ** 30n])];
const TESTS = {
  int: [...NUMBERS, { is: "roundedBy", bits: 64 }, { is: "roundedBy", bits: 32 }],
  float: [...NUMBERS, { is: "nan" }, { is: "finerThan", places: 1 }],
  decimal: [...NUMBERS, { is: "finerThan", places: 1 }],
  clock: [within([null, -1], ...SOME_DAYS, [30_000n * DAY, null]), within([1, 999_999]), { is: "subMicrosecond" }],
  text: [
    ...[0x7f, 0xff, 0xffff].map((codePoint) => ({ is: "widerThan", codePoint })),
    { is: "matching", pattern: "\\d+|.*x" },
  ],
};
const ASKS = {
  ordered: [{ ask: "extent" }, { ask: "tally", limit: 3 }],
  sized: [
    { ask: "total", unit: "bytes" },
    { ask: "total", unit: "characters" },
  ],
};

function placesIn(shape, steps = []) {
  const inside = {
    list: () => [
      [{ to: "element" }, shape.element],
      [{ to: "length" }, { kind: "int" }],
    ],
    map: () => [
      [{ to: "key" }, shape.key],
      [{ to: "value" }, shape.value],
    ],
    struct: () => shape.fields.map((field, index) => [{ to: "field", index }, field.shape]),
  }[shape.kind];
  return [
    { steps, shape, nested: inside !== undefined },
    ...(inside?.() ?? []).flatMap(([step, part]) => placesIn(part, [...steps, step])),
  ];
}

/** Every kind of question that fits, about every place in the columns. */
function questionsAbout(schema) {
  return schema.columns.flatMap(({ type }, column) =>
    placesIn(shapeOfArrow(type)).flatMap(({ steps, shape, nested }) => {
      const of = (where) => ({ column, steps, where });
      const own = [
        ...(TESTS[shape.kind] ?? []),
        ...(shape.shows === "timestamp" ? [{ is: "timeOfDay" }] : []),
        ...(shape.kind === "float" && shape.bits === 64 ? [{ is: "roundedBy", bits: 32 }] : []),
      ];
      const mixed = {
        is: "all",
        tests: [
          { is: "not", test: { is: "null" } },
          { is: "not", test: own[0] ?? { is: "null" } },
        ],
      };
      const ordered = ["int", "float", "decimal", "clock"].includes(shape.kind);
      const asks = ordered ? ASKS.ordered : ["text", "binary"].includes(shape.kind) ? ASKS.sized : [];
      return [
        ...[{ is: "null" }, mixed, ...own].map((where) => ({ ask: "count", of: of(where) })),
        ...(nested
          ? []
          : [
              { ask: "first", of: of(own[0] ?? mixed) },
              { ask: "exists", of: of({ is: "null" }) },
            ]),
        ...asks.map((ask) => ({ ...ask, of: of({ is: "any" }) })),
      ];
    }),
  );
}

/**
 * Has a live frame written as Arrow, by its library's own code, and expects the file's cells from it, and the answers
 * that the reference gives for them. `asInFile` turns a window's cells into those of the file.
 */
export async function expectSameAsFile(live, path: string, asInFile = (rows) => rows) {
  await live.write(path, { format: "arrow" });
  const file = await openFrame(path);
  const rows = await rowsOf(file);
  expect(rows.length).toBeGreaterThan(2);
  expect(asInFile(await rowsOf(live, { columns: [...live.schema.columns.keys()] }))).toEqual(rows);

  const data = rows.map((row) => row.map((cell, column) => datumOfCell(cell, shapeOfColumn(file.schema, column))));
  const reference = answersFromRows(file.schema, data);
  const questions = questionsAbout(file.schema);
  await live.partitions();
  const answers = await live.answer(questions, []);
  const shown = (question, { value }) => ({
    column: file.columns[question.of.column].name,
    question: JSON.stringify(question).slice(0, 200),
    value: question.ask === "tally" ? (value?.toSorted() ?? null) : value,
  });
  expect(questions.map((each, at) => shown(each, answers[at]))).toEqual(
    questions.map((each) => shown(each, reference(each))),
  );
  return file;
}
