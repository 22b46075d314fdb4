import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import { ENVIRONMENTS, pythonProgram } from "../setup/python.mjs";
import { CASES, castCases } from "./cases";
import { writeOwnCalls } from "./own-calls";
import { disagreements, onRealSpark, withoutSpark, writeInputs } from "./referee";

const { values: options } = parseArgs({
  options: {
    /** A pattern for the environments to run, such as `4.1`. */
    only: { type: "string", default: "" },
    /** Takes every so-manyth pair of a returned value and a declared type. */
    stride: { type: "string", default: "1" },
  },
});

async function main(): Promise<void> {
  const names = Object.keys(ENVIRONMENTS).filter(
    (name) => name.startsWith("spark-") && new RegExp(options.only).test(name),
  );
  for (const environment of names) {
    const folder = mkdtempSync(join(tmpdir(), "framelens-udf-"));
    try {
      const python = pythonProgram(environment);
      writeInputs(python, folder);
      const cases = [...CASES, ...writeOwnCalls(folder), ...castCases(folder, Number(options.stride))];
      const [real, ours] = await Promise.all([
        onRealSpark(environment, folder, cases),
        withoutSpark(python, folder, cases),
      ]);
      const found = disagreements(cases, real.verdicts, ours);
      console.log([...found, `${environment}: ${cases.length - found.length} of ${cases.length} agree`].join("\n\n"));
      if (found.length > 0) process.exitCode = 1;
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
}

void main();
