import { describe, expect, test } from "vitest";
import { check, dedent, problems, schemas } from "./check";

const START = `from pyspark.sql import functions as F\ndf = spark.createDataFrame([(1, 2, "x")], "a int, b int, c string")\n`;
const script = (text: string) => START + dedent(text);
const follows = (text: string, expected, setting?) => check(script(text), expected, setting);

describe("names and values", () => {
  test("import aliases and stars", () => {
    check(
      `
      import pyspark.sql.functions as sf, pyspark.sql
      from pyspark.sql.functions import *
      from pyspark.sql.types import LongType as Long
      session = pyspark.sql.SparkSession.builder.appName("x").getOrCreate()
      out = session.range(3).select(sf.lit("a").alias("s"), col("id").cast(Long()).alias("n"), round(lit(1.5)).alias("r"))`,
      { out: "s string, n bigint, r double" },
    );
  });

  test.each([
    ['f"{p}_{n:02d}"', "x_03"],
    ['f"{p!r}{{}}{n + 1}"', "'x'{}4"],
    [`f"{f'{p}' * 2}" "y"`, "xxy"],
    ['"{}_{k}".format(p, k=n)', "x_3"],
    ['"%s_%d" % (p, n)', "x_3"],
    ['"_".join([p, str(n)]).upper()', "X_3"],
    ['" A b ".strip().lower().replace(" ", "_")', "a_b"],
    ['"a.b.c".split(".")[-1] + "abc"[::-1]', "ccba"],
    ['re.sub(r"[^a-z]+", "_", "a - b")', "a_b"],
    ['re.sub(r"(?<!^)(?=[A-Z])", "_", "UnitPrice").lower()', "unit_price"],
    ['re.compile("(.)([A-Z][a-z]+)").sub(r"\\1_\\2", "netIDCode")', "netID_Code"],
    ['"y" if re.match(r"b+", "ab") or re.fullmatch("a", "ab") or not re.search("b$", "ab") else "n"', "n"],
    ['{"k": "v"}.get("other", p)', "x"],
    ['p if n > 2 and not None else "y"', "x"],
    ["sorted({p, 'b'})[0] + str(7 // -2)", "b-4"],
  ])("%s", (expression, name) => {
    follows(`import re\np, n = "x", 3\nout = df.select(F.lit(1).alias(${expression}))`, { out: `${name} int` });
  });

  test("comprehensions, unpacking and changes to lists", () => {
    follows(
      `
      first, *rest = df.columns
      names = [name for name, kind in df.dtypes if kind == "int"]
      names.remove(first)
      names += ["c"]
      picked = df.select(*names)
      sums = df.agg(*[F.sum(name).alias(f"sum_{name}") for name in ("a", "b")])
      renamed = df.withColumnsRenamed({name: name.upper() for name in rest})`,
      { picked: "b int, c string", sums: "sum_a bigint, sum_b bigint", renamed: "a int, B int, C string" },
    );
  });

  test("whatever is called spark is the session, wherever it came from", () => {
    check("from elsewhere import connect\nspark = connect()\none = spark.range(1)\ntwo = job.spark.range(1)", {
      one: "id bigint",
      two: "id bigint",
    });
  });

  test("the order of a set is not made up", () => {
    expect(schemas(script(`out = df.select(list(set(df.columns) - {"c"}))`)).out).toContain("...");
  });
});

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

describe("functions and classes", () => {
  test("a class that registers itself", () => {
    follows(
      `
      class Step:
          names = []
          def __init_subclass__(cls):
              Step.names.append(cls.__name__)
      class b(Step): pass
      out = df.select(Step.names)`,
      { out: "b int" },
    );
  });

  test("the defaults of a dataclass", () => {
    follows(
      `
      from dataclasses import dataclass, field
      @dataclass
      class Settings:
          version: ClassVar[int] = 1
          first: str
          rest: list = field(default_factory=lambda: list(dict.fromkeys(["b", "b"])))
          last: str = field(default="c")
      settings = Settings("a")
      out = df.select(settings.first, *settings.rest, settings.last)`,
      { out: "a int, b int, c string" },
    );
  });

  test("defaults, keywords, closures, generators, decorators and reduce", () => {
    follows(
      `
      from functools import partial, reduce, wraps
      def logged(function):
          @wraps(function)
          def wrapper(*args, **kwargs):
              return function(*args, **kwargs)
          return wrapper
      @logged
      def add(frame, name="n", *, value=1):
          return frame.withColumn(name, F.lit(value))
      def names():
          yield "p"
          yield from ["q"]
      one = add(df.select("a"), value="s")
      two = df.select("a").transform(partial(add, name="m"))
      three = reduce(lambda frame, name: add(frame, name), names(), df.select("a"))`,
      { one: "a int, n string", two: "a int, m int", three: "a int, p int, q int" },
    );
  });

  test("inheritance, properties, dataclasses, enumerations and named tuples", () => {
    follows(
      `
      from collections import namedtuple
      from dataclasses import dataclass
      from enum import Enum
      class Name(Enum):
          KEY = "a"
      @dataclass
      class Config:
          label: str = "l"
      class Base:
          def __init__(self, frame):
              self.frame = frame
          def run(self):
              self.frame = self.frame.select(Name.KEY.value)
      class Job(Base):
          def run(self):
              super().run()
              self.frame = self.frame.withColumn(Config().label, self.one())
              return self
          @staticmethod
          def one():
              return F.lit(1)
          @property
          def result(self):
              return self.frame
      out = Job(df).run().result
      Point = namedtuple("Point", "x y")
      points = spark.createDataFrame([Point(1, y=2.0)])`,
      { out: "a int, l int", points: "x bigint, y double" },
    );
  });

  test("a function that nobody calls is read with what its annotations and methods say", () => {
    follows(
      `
      from pyspark.sql import DataFrame
      def main():
          helper(spark.range(1))
      def helper(frame):
          seen = frame.withColumn("n", F.lit(1))
      def typed(frame: "DataFrame"):
          one = frame.select(F.lit(1).alias("n"))
      def untyped(frame):
          two = frame.groupBy("k").count()`,
      { seen: "id bigint, n int", one: "n int", two: "k ?, count bigint" },
    );
  });

  test("a method that nobody calls does not trust what another method changes", () => {
    follows(
      `
      class Job:
          def __init__(self):
              self.frame = spark.range(1)
          def prepare(self):
              self.frame = self.frame.withColumn("n", F.lit(1))
          def report(self):
              return self.frame.select("n")`,
      {},
    );
  });

  test("an unknown function costs one column's type, or the frame that it may change", () => {
    follows(
      `
      import pandas as pd
      import matplotlib.pyplot as plt
      out = df.withColumn("score", model.score(F.col("a")))
      pdf, other = pd.DataFrame({"a": [1]}), pd.DataFrame({"a": [1]})
      enrich(pdf)
      plt.plot(other)
      pdf["added"]
      lost = pdf
      kept = other`,
      { out: "a int, b int, c string, score ?", lost: "...", kept: "a int64" },
    );
  });

  test("a change to a pandas frame shows through every name for it", () => {
    check(
      `
      import pandas as pd
      def add(frame):
          frame["b"] = 1.5
      first = pd.DataFrame({"a": [1]})
      second = first
      add(second)
      out = first
      other = pd.DataFrame({"a": [1]})
      (other if unknown else first)["c"] = 1
      other["c"]`,
      { out: "a int64, b float64" },
    );
  });
});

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
