import { expect, test } from "vitest";
import { analyse } from "../../engine/analysis/analyse";
import { namedFrames } from "../../engine/analysis/frames";
import { usableKernelFrames } from "../../engine/analysis/kernel-frames";
import { notebookOf } from "../../engine/analysis/notebook";
import { parseDdl } from "../../engine/schema/ddl";
import { hoverAt } from "../../engine/server/language/hover";
import { hostFor } from "./check";

const sparkFrame = (ddl: string) => ({ origin: "spark", columns: parseDdl(ddl) });

/** A notebook's analysis, informed by what its kernel holds. */
function informed(cells: string[], frames) {
  const source = notebookOf("/project/book.ipynb", cells);
  const analysis = analyse(source, {
    ...hostFor(),
    kernelFrames: usableKernelFrames(analyse(source, hostFor()), frames),
  });
  const result = { analysis, unit: { locate: () => ({}) }, kernel: { frames } };
  return {
    schemas: namedFrames(analysis).map(({ name, columns }) => `${name}: ${columns.map((each) => each.name)}`),
    hover: (text: string) => hoverAt(result, source.text.indexOf(text))?.contents.value,
  };
}

test("a table gets the kernel's schema, and so does what is made from it", () => {
  const { schemas, hover } = informed(['sales = spark.table("sales")', 'few = sales.drop("b")\nfew.toPandas()'], {
    sales: sparkFrame("a bigint, b string"),
  });
  expect(schemas).toEqual(["sales: a,b", "few: a"]);
  expect(hover("toPandas")).toMatch(/a +bigint +→ int64/);
});

test("code that gives the whole schema goes ahead of a kernel that is behind it", () => {
  expect(informed(["df = spark.range(3)"], { df: sparkFrame("old int") }).schemas).toEqual(["df: id"]);
});

test("a variable that is assigned twice is shown as it is now, and nothing is concluded from that", () => {
  const cells = ['df = spark.table("t")', "early = df.limit(1)", 'df = df.drop("b")\ndef f(df): df.show()'];
  const { schemas, hover } = informed(cells, { df: sparkFrame("a int") });
  expect(schemas).toEqual(["df: ", "early: ", "df: "]);
  expect(hover("df.limit")).toMatch(/current value in the kernel.*a +int/s);
  expect(hover("df.show")).toBeUndefined();
});
