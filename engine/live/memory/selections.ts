import type { Selection, Test } from "../../forecast/facts/question";
import { shapeAfter } from "../../forecast/facts/steps";
import type { FrameSchema } from "../../schema/frame-schema";
import { shapeOfColumn } from "../../values/shape-of";
import { PARSED_FROM, SPACES } from "../../values/text-patterns";

/** Adds what the probe needs: each field's name (dict keys have no fixed order), and the patterns that infer types. */
export function forProbe(selection: Selection, schema: FrameSchema): Selection {
  let shape = shapeOfColumn(schema, selection.column);
  const steps = selection.steps.map((step) => {
    const name = step.to === "field" && shape.kind === "struct" ? shape.fields[step.index]?.name : undefined;
    shape = shapeAfter(shape, step);
    if (step.to === "parsed") return { ...step, pattern: PARSED_FROM[step.as], spaces: SPACES };
    return step.to === "field" ? { ...step, name: name ?? null } : step;
  });
  return { ...selection, steps };
}

/** Arrow has one kind of null. pandas shows it as NA in a top-level column, and as None in a nested value. */
export function forArrow(selection: Selection, column: number): Selection {
  const marker = selection.steps.length === 0 ? "NA" : "None";
  const plain = (test: Test): Test => {
    if (test.is === "missingAs") return test.marker === marker ? { is: "null" } : { is: "not", test: { is: "any" } };
    if (test.is === "not") return { is: "not", test: plain(test.test) };
    return "tests" in test ? { ...test, tests: test.tests.map(plain) } : test;
  };
  return { column, steps: selection.steps, where: plain(selection.where) };
}
