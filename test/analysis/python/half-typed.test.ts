import { describe, test } from "vitest";
import { follows } from "./script";

describe("half-typed code", () => {
  test.each([
    'half = df.select("a", ',
    'half = df.select("a',
    "half = df.",
    'half = df.withColumn("z", F.col(f"{',
    "half = (df\n    .filter(",
    "def half(:",
    "if df.",
    "for x in",
    "@",
    "half = ]",
    "%pip install 'x (",
    "half = !ls",
    "df?",
  ])("%j costs nothing but itself", (line) => {
    follows(`${line}\nout = df.select("a")\nhalf.select("z")`, { out: "a int", half: undefined });
  });

  test("%time runs its statement", () => {
    follows(`%time out = df.select("a")`, { out: "a int" });
  });
});
