import { describe, expect, test } from "vitest";
import { problems } from "../check";
import { follows, script } from "./script";

describe("control flow", () => {
  test.each([
    ["names = df.columns\nfor name in names:\n    names.remove(name)", "b int"],
    [
      'names = ["a"]\nfor name in names:\n    if name != "c":\n        names.append(after[name])',
      "a int, b int, c string",
    ],
    ['names = sorted(df.columns, key=lambda name: (name != "c", name))', "c string, a int, b int"],
    ['names = ["a"] if after.keys() == {"a", "b"} else ["b"]', "..."],
  ])("lists as Python has them: %j", (text, out) => {
    follows(`after = {"a": "b", "b": "c"}\n${text}\nout = df.select(names)`, { out });
  });

  test("loops over literals are followed round by round", () => {
    follows(
      `
      for i, (old, new) in enumerate({"a": "x", "b": "y", "c": "z"}.items()):
          if old == "b":
              continue
          df = df.withColumnRenamed(old, f"{new}{i}")
      n = 0
      while n < 2:
          df = df.withColumn(f"w{n}", F.lit(n))
          n += 1
      out = df`,
      { out: "x0 int, b int, z2 string, w0 int, w1 int" },
    );
  });

  test("an assignment lists the last round of a loop, and what holds in every call of a function", () => {
    follows(`def f(frame):\n    same = frame\nf(df)\nf(df.drop("a"))`, { same: "b int, c string, ..." });
    follows(`for name in "xy":\n    df = df.withColumn(name, F.lit(1))`, {
      df: "a int, b int, c string, x int, y int",
    });
  });

  test("a known condition picks its branch, and an unknown one keeps what both have", () => {
    follows(
      `
      if "z" in df.columns:
          df = df.select("z")
      elif __name__ == "__main__":
          known = df.drop("c")
      if flag():
          df = df.withColumn("d", F.lit(1)).withColumn("a", F.lit("s"))
      either = df
      if flag():
          later = df.select("d")`,
      { known: "a int, b int", either: "a ?, b int, c string, ..." },
    );
  });

  test("a branch that is ruled out has its frames, and changes and reports nothing", () => {
    follows(
      `
      DEBUG = False
      def load():
          if DEBUG:
              sample = df.select("a")
              sample.select("z")
              return sample
          return df.select("b")
      out = load()`,
      { sample: "a int", out: "b int" },
    );
  });

  test("a branch that leaves does not blur the one that goes on", () => {
    follows(
      `
      def load(path):
          if not path:
              raise ValueError(path)
          if missing(path):
              return None
          return df.select("a")
      out = load(unknown).withColumn("n", F.lit(1))`,
      { out: "a int, n int" },
    );
  });

  test("a loop of unknown length may add columns, and its later rounds see them", () => {
    follows(
      `
      for i, name in enumerate(unknown()):
          df = df.withColumn("d", F.lit(1)) if i == 0 else df.withColumn("e", F.col("d"))
      out = df`,
      { out: "a int, b int, c string, ..." },
    );
  });

  test("match", () => {
    follows(`match "b":\n  case "a" | "x":\n    out = df.select("a")\n  case _:\n    out = df.select("b")`, {
      out: "b int",
    });
  });

  test.each([
    `try:\n    df.select("z")\nexcept Exception:\n    pass`,
    `def f():\n    try:\n        df.select("z")\n    except Exception:\n        if lenient:\n            return\n        raise\nf()`,
    `try:\n    df.select("z")\nexcept Exception:\n    sys.exit(0)`,
    `with pytest.raises(AnalysisException):\n    df.select("z")`,
    `if hasattr(df, "z"):\n    df.z`,
    `if has_column(df, "z"):\n    df.select("z")`,
    `def f():\n    if not has_column(df, "z"):\n        return\n    df.select("z")\nf()`,
    `def has(frame, name):\n    try:\n        frame[name]\n        return True\n    except Exception:\n        return False\nif has(df, "z"):\n    df.select("z")`,
    `names = ["z"]\nprune(names)\ndf.select(names)`,
    `def add():\n    global df\n    df = df.withColumn("z", F.lit(1))\nrun_later(add)\ndf.select("z")`,
  ])("no error where the program has seen to it: %j", (text) => {
    expect(problems(script(text))).toEqual([]);
  });

  test.each([
    `try:\n    df.select("z")\nexcept ImportError:\n    pass`,
    `try:\n    df.select("z")\nexcept Exception:\n    log.exception("failed")\n    raise`,
    `try:\n    df.select("z")\nexcept Exception as error:\n    print(error)\n    sys.exit(1)`,
    `if df.count() > limit:\n    df.select("z")`,
    `def never_called():\n    return df.select("z")`,
    `names = ["z"]\nimport logging\nlogging.getLogger().info("%s", names)\nprint(names)\nz = names\ndf.select(z)`,
  ])("an error where nothing stands in its way: %j", (text) => {
    expect(problems(script(text))).toEqual(["error unknown-column: z"]);
  });
});
