import { describe, test } from "vitest";
import { check } from "../check";
import { follows } from "./script";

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
