import { describe, expect, test } from "vitest";
import { check, problems } from "../check";
import { follows, script } from "./script";

describe("the workspace", () => {
  const files = {
    "lib/__init__.py": "from .names import KEY",
    "lib/names.py": 'KEY = "a"\n__all__ = ["KEY"]\nHIDDEN = "b"',
    "lib/steps.py": `
      from pyspark.sql import functions as F
      from . import names
      import job
      def keyed(frame):
          return frame.select(names.KEY, F.lit(1).alias("one"))
      if __name__ == "__main__":
          keyed = None`,
    "src/plain/deep.py": 'NAME = "c"',
    "setup.py": 'shared = spark.range(1).toDF("n")',
  };

  test("packages, relative imports, cycles and folders without __init__.py", () => {
    follows(
      `
      import lib.steps, plain.deep
      from lib import KEY
      from lib.names import *
      one = lib.steps.keyed(df)
      two = df.select(KEY, plain.deep.NAME)
      three = df.select(HIDDEN)`,
      { one: "a int, one int", two: "a int, c string", three: "..." },
      { files },
    );
  });

  test("an error inside another file is shown at the call", () => {
    const text = script(`from lib.steps import keyed\nkeyed(df.drop("a"))`);
    expect(problems(text, { files })).toEqual(["error unknown-column: keyed"]);
  });

  test.each(["%run ./setup", "# MAGIC %run ./setup"])("%s", (magic) => {
    check(`${magic}\nout = shared`, { out: "n bigint" }, { files });
  });
});
