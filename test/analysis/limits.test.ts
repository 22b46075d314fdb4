import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { analyse as analyseSource } from "../../engine/analysis/analyse";
import { namedFrames } from "../../engine/analysis/frames";
import { silencingFix } from "../../engine/analysis/silence";
import { completionsAt } from "../../engine/server/language/completion";
import { Unit } from "../../engine/server/language/documents";
import { hoverAt } from "../../engine/server/language/hover";
import { analyse, check, hostFor, schemas } from "./check";

const START = "from pyspark.sql import functions as F\nimport pandas as pd\ndf = spark.range(1)\n";

describe("what has no end, or is huge, ends as unknown and spares the rest", () => {
  test.each([
    ["recursion", "def f(x):\n    return f(x.withColumn('a', F.lit(1)))\nlost = f(df)"],
    ["branching recursion", "def f(n):\n    return f(n) + f(n) + f(n) + f(n) + f(n) + f(n) + f(n) + f(n)\nf(1)"],
    ["mutual recursion", "def f():\n    g()\ndef g():\n    f()\nf()"],
    ["a list that grows under its loop", "l = [1]\nfor i in l:\n    l.append(i)"],
    ["an endless loop", "n = 0\nwhile True:\n    n += 1"],
    [
      "nested loops",
      `${[0, 1, 2, 3, 4, 5].map((n) => `${" ".repeat(n)}for i${n} in range(1000):\n`).join("")}       x = df.select('id')`,
    ],
    [
      "nested loops of unknown length",
      `${Array.from({ length: 60 }, (_, n) => `${" ".repeat(n)}for i in x:\n`).join("")}${" ".repeat(60)}y = 1`,
    ],
    ["nested comprehensions", `x = [0 ${"for a in range(999) ".repeat(9)}]`],
    [
      "doubling",
      "s, l, n, t = 'x', [1], 2, (1,)\nfor i in range(900):\n    s, l, n, t = s + s, l + l, n * n, (t, t)\nf(t)\n{t: 1}\nt == t",
    ],
    ["a frame that doubles", "x = df\nfor i in range(900):\n    x = x.crossJoin(x)"],
    [
      "a pandas frame that doubles",
      "x = pd.DataFrame({'a': [1]})\nfor i in range(900):\n    x = pd.concat([x, x], axis=1)",
    ],
    [
      "a type that doubles",
      "x = df\nfor i in range(900):\n    x = x.select(F.struct(F.col('id').alias('a'), F.col('id').alias('b')).alias('id'))\nx.toPandas()",
    ],
    ["an expression that doubles", "c = F.col('id')\nfor i in range(900):\n    c = c + c\ndf.select(c)"],
    ["huge numbers and repeats", "a, b, c, d = 9 ** 9 ** 9, 'x' * 10 ** 12, [0] * 10 ** 12, list(range(10 ** 15))"],
    ["a list that holds itself", "l = []\nl.append(l)\nf(l)\npd.DataFrame({'a': l})\nspark.createDataFrame(l)"],
    [
      "a pattern that backtracks",
      `import re\nre.match(r"${"\\(+".repeat(15)}x", "(" * 99)\nre.sub("(a+)+x", "", "a" * 99)`,
    ],
    ["deep brackets", `x = ${"(".repeat(50_000)}1${")".repeat(50_000)}`],
    ["a long sum", `x = ${"1 + ".repeat(50_000)}1`],
    ["many signs", `x = ${"-".repeat(50_000)}1`],
    ["a long chain", `x = df${".cache()".repeat(20_000)}`],
    ["many open brackets", "f(\n".repeat(20_000)],
    ["many open f-strings", `x = ${'f"{'.repeat(5000)}`],
    ["a huge literal", `x = pd.DataFrame({'a': [${"1, ".repeat(200_000)}]})\nspark.createDataFrame(x)`],
  ])("%s", (_, text) => {
    const found = schemas(`${START}${text}\nout = spark.range(1).toDF("n")`);
    expect(found.out).toBe("n bigint");
    expect(found.lost ?? "...").toContain("...");
  });

  test("a long loop keeps what it does not touch", () => {
    check(
      `${START}for i in range(10 ** 9):\n    df = df.withColumn(f"c{i}", F.lit(1))\nout = df.select("c7", F.lit(1).alias("n"))`,
      {
        out: "c7 ?, n int",
      },
    );
  });

  test("a frame that grows in a loop has no bound on its rows", () => {
    const { conversions } = analyse(`${START}while more():\n    df = df.union(df)\ndf.toPandas()`);
    expect(conversions.map(({ rows }) => rows)).toEqual([{ kind: "unknown" }]);
  });
});

describe("cut and garbled source", () => {
  const lines = ["everyday_pandas.py", "conversions.py", "pandas_on_spark.py"].flatMap((name) =>
    readFileSync(join(__dirname, "programs", name), "utf8").split("\n"),
  );
  const setUp = lines.filter((line) => /^(import|from|df =|cities =|psdf =|times =|pdf =)/.test(line)).join("\n");
  const blocks = `
class Job(Base):
    def run(self, *frames, **named):
        for name, (a, *b) in zip(df.columns, frames):
            try:
                with open(f"{name!r:>{a}}") as file:
                    yield [x for x in b if x] or {**named, name: lambda y=1: y}
            except (A, B) as error:
                match error:
                    case 1 | 2: break
                    case _: continue
        while not self.done: del self.cache[1:]`;
  const programs = fc
    .array(fc.constantFrom(...lines, blocks, blocks), { maxLength: 6 })
    .map((picked) => picked.join("\n"));
  const pieces = [
    ..."()[]{}\"'\\\n\t:,.*=#%@-0",
    '"""',
    'f"{',
    "None",
    "lambda",
    "for",
    "if",
    "\r",
    "\0",
    "😀",
    "1e999",
    "[]",
    "df",
    "x",
    "",
  ];
  const edits = fc.array(fc.tuple(fc.nat(), fc.nat(12), fc.constantFrom(...pieces)), { maxLength: 5 });
  const runs = { seed: 20_240_301, numRuns: process.env.FRAMELENS_LONG ? 5000 : 400 };

  test("never throws, and every site lies within the text", () => {
    const property = fc.property(programs, edits, fc.nat(), (program, changes, place) => {
      const garbled = changes.reduce((text, [at, length, piece]) => {
        const start = at % (text.length + 1);
        return text.slice(0, start) + piece + text.slice(start + length);
      }, program);
      const source = { path: "/project/job.py", text: `${setUp}\n${garbled}` };
      const analysis = analyseSource(source, hostFor());
      expect(analysis.faults).toEqual([]);
      const fixes = analysis.diagnostics.flatMap((each) => [...(each.fixes ?? []), silencingFix(each)]);
      const sites = [...analysis.diagnostics, ...analysis.steps, ...fixes.flatMap((fix) => fix.edits)].map(
        ({ site }) => site,
      );
      expect(sites.filter(({ start, end }) => !(start >= 0 && start <= end && end <= source.text.length))).toEqual([]);
      const result = { analysis, unit: new Unit("file:///project/job.py", source, []), settings: undefined };
      const offset = setUp.length + (place % (garbled.length + 1));
      hoverAt(result, offset);
      completionsAt(result, offset);
    });
    fc.assert(property, runs);
  });

  test("cutting a program anywhere leaves the frames of the lines before the cut as they were", () => {
    const schemasUpTo = (text: string, upTo: number) =>
      namedFrames(analyse(text))
        .filter(({ statement }) => statement.start < upTo)
        .map(({ name, columns, complete }) => ({ name, columns, complete }));
    const single = fc.array(fc.constantFrom(...lines.filter((line) => line.startsWith("r = "))), {
      minLength: 1,
      maxLength: 4,
    });
    const property = fc.property(single, fc.nat(), (picked, place) => {
      const whole = `${setUp}\n${picked.join("\n")}`;
      const cut = whole.slice(0, setUp.length + (place % (whole.length - setUp.length)));
      const lastLine = cut.lastIndexOf("\n");
      expect(schemasUpTo(cut, lastLine)).toEqual(schemasUpTo(whole, lastLine));
    });
    fc.assert(property, { ...runs, numRuns: runs.numRuns / 4 });
  });
});
