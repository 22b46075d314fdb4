import fc from "fast-check";
import { expect } from "vitest";
import { answersFromRows } from "../../engine/forecast/facts/evaluate";
import * as readers from "../../engine/forecast/read/patterns";
import { PARSED_FROM } from "../../engine/values/text-patterns";
import { TEXT_PATTERNS } from "../../engine/values/text-types";

const WORDS = [
  ...["7", "-007", "9007199254740993", "1.5e3", ".5", "1d", "nan", "-Infinity", "TRUE", "NA", "1,234", "١٢", "x"],
  ...["2024-02-29", "2023-02-29", "2024-01", "12:30", "01.02.2024", "2024-01-01 24:00", "2024-01-01T05:30+05:30"],
  ...["2024-01-01 00:00:00Z", "2024-01-01T00:00:01.0000019", "2024-01-01T00:00:00.5-0030"],
];
const around = fc.string({
  unit: fc.constantFrom(..." \t\v\f\r\n\x1c\x85\u00a0\u2003\u2028\u3000\ufeff"),
  maxLength: 1,
});

/** Numbers and dates with every kind of white space around them. */
export const PADDED_CELLS = [
  ...WORDS,
  ...fc
    .sample(fc.tuple(around, fc.constantFrom(...WORDS), around), { seed: 1, numRuns: 400 })
    .map((parts) => parts.join("")),
];

const PATTERNS = [readers, PARSED_FROM, TEXT_PATTERNS]
  .flatMap(Object.values)
  .filter((each) => typeof each === "string");

/** A frame whose first column holds `PADDED_CELLS` must type each of them as the reference does, by the real patterns. */
export async function expectCellsTypedAlike(frame, { parses = true } = {}) {
  const selections = [
    ...PATTERNS.map((pattern) => ({ steps: [], where: { is: "matching", pattern } })),
    ...Object.keys(parses ? PARSED_FROM : {}).map((as) => ({ steps: [{ to: "parsed", as }], where: { is: "any" } })),
  ];
  const questions = selections.flatMap((selection) => {
    const of = { column: 0, ...selection };
    return [{ ask: "count", of }, ...(selection.steps.length > 0 ? [{ ask: "tally", of, limit: 99 }] : [])];
  });
  const reference = answersFromRows(
    frame.schema,
    PADDED_CELLS.map((cell) => [cell]),
  );
  const shown = (question, { value }) => [JSON.stringify(question), value.toSorted?.() ?? value];
  const answers = await frame.answer(questions, []);
  expect(questions.map((each, at) => shown(each, answers[at]))).toEqual(
    questions.map((each) => shown(each, reference(each))),
  );
}
