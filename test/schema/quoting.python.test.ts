import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { pythonString } from "../../engine/schema/quoting";
import { NEWEST, pythonProgram } from "../setup/python.mjs";

it("Python reads each generated string literal back as the same text", () => {
  const awkward = fc.string({ unit: fc.constantFrom(..."\\\"'\n\r\0{}u\u2028\u202e\u{e0001}😀") });
  const texts = fc.sample(fc.oneof(fc.string({ unit: "binary" }), awkward), { seed: 1, numRuns: 1000 });
  const program = `import json\nprint(json.dumps([\n${texts.map(pythonString).join(",\n")}\n]))`;
  expect(JSON.parse(execFileSync(pythonProgram(NEWEST), ["-"], { input: program }).toString())).toEqual(texts);
});
