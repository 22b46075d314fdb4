import { tableFromArrays, tableToIPC } from "apache-arrow";
import { expect, test } from "vitest";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { convert, profileWith, readBack } from "../export/helpers";
import { workspace } from "../frames/helpers";
import { NEWEST } from "../setup/python.mjs";

const { place, write } = workspace();

const FORMATS = {
  csv: (n) => `n;t\n${n};x\n`,
  jsonl: (n) => `{"n": ${n}, "t": "x"}\n`,
  feather: (n) => tableToIPC(tableFromArrays({ n: Int32Array.of(n), t: ["x"] }), "file"),
  arrows: (n) => tableToIPC(tableFromArrays({ n: Int32Array.of(n), t: ["x"] }), "stream"),
};

const AS_OBJECTS = "pdf = pdf.astype(object).where(pdf.notna(), None)";

async function snippetsFor(name) {
  const frame = await openFrame(place(name));
  return (await new ForecastRunner(frame).exact({ schema: frame.schema, to: "pandas", profile: profileWith() })).report
    .snippets;
}

test("the code that reads a folder of text or Arrow files gives every row, with its keys", async () => {
  const code = {};
  for (const [extension, content] of Object.entries(FORMATS)) {
    write(`${extension} [1]/zip=007/a b=1/it's.${extension}`, content(1));
    write(`${extension} [1]/zip=__HIVE_DEFAULT_PARTITION__/a b=2/0.${extension}`, content(2));
    write(`${extension} [1]/_temporary/0.${extension}`, content(3));
    const { pandasRead, sparkRead } = await snippetsFor(`${extension} [1]`);
    code[extension] = `pdf = ${pandasRead}\n${AS_OBJECTS}`;
    const written = await convert(place(`${extension} [1]`), place(`out.${extension}`), {
      for: "pandas",
      partitionBy: [2, 3],
      allowLoss: true,
    });
    if (extension !== "feather") code[`written ${extension}`] = `${written.read}\n${AS_OBJECTS}`;
    if (sparkRead.includes("createDataFrame"))
      code[`${extension} for Spark`] = sparkRead.replace("spark.createDataFrame", "table = ");
  }
  write("plain/a.csv", FORMATS.csv(1));
  write("plain/b.csv", FORMATS.csv(2));
  const plain = `pdf = ${(await snippetsFor("plain")).pandasRead}`;
  const { plain: joined, ...keyed } = readBack(NEWEST, { ...code, plain });
  const values = { n: ["1", "2"], t: ["x", "x"] };
  expect(joined.values).toEqual(values);
  expect(Object.keys(keyed)).toHaveLength(9);
  for (const [name, result] of Object.entries(keyed))
    expect(result.values ?? result.error, name).toEqual({ ...values, zip: ["007", null], "a b": ["1", "2"] });
});
