import { gzipSync } from "node:zlib";
import { describe, expect, test } from "vitest";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { profileWith } from "../forecast/check";
import { rowsOf, workspace } from "../frames/helpers";

/** What the report says of awkward files. `test/referee` checks the same kinds against Spark and pandas. */

const { place, write } = workspace();

async function reportOn(path, to = "pandas", dialect = undefined) {
  const frame = await openFrame(path, { dialect });
  return (await new ForecastRunner(frame).exact({ schema: frame.schema, to, profile: profileWith({}) })).report;
}
const codes = ({ findings }) => findings.map(({ code }) => code);

describe("the verdict", () => {
  test("names what is not modelled, and is then not calm", async () => {
    const { verdict, notChecked } = await reportOn(write("twice.csv", "id,city\n1,Oslo\nid,city\n2,Lima\n"));
    expect(notChecked).toEqual(['"id"']);
    expect(verdict.text).toContain('Rows are left out. Not checked: "id".');
    write("parts/a.csv", "id,city\n1,Oslo\n");
    write("parts/b.csv", "id,city\n2,Lima\n");
    const folder = (await reportOn(place("parts"), "spark")).verdict;
    expect([folder.tone, folder.text]).toEqual(["note", expect.stringMatching(/^Not checked: the types that pandas/)]);
  });

  test("does not say that nothing changes where a read may go wrong", async () => {
    const { verdict } = await reportOn(write("open.csv", 'id,city\n1,"Oslo\n2,Lima\n'));
    expect(verdict.text).toMatch(/^Some rows may be read incorrectly\. Needs/);
  });

  test("stays calm on a backslash or a trailing delimiter that Spark reads correctly", async () => {
    const { verdict } = await reportOn(write("calm.csv", 'id,path\n1,"C:\\my data",\n2,D:\\,\n'));
    expect(verdict.tone).toBe("calm");
  });
});

test("a quirk is found past the first block of a file, and a block's end is not taken for one", async () => {
  const records = Array.from({ length: 60_000 }, (_, id) => `{"id":${id},"text":"some words, and then more"}\n`).join(
    "",
  );
  expect(codes(await reportOn(write("long.jsonl", records)))).toEqual([]);
  const { findings } = await reportOn(write("late.jsonl.gz", gzipSync(`${records}{"id":1}{"id":2}\n`)));
  expect(findings).toMatchObject([{ code: "rows-left-out", rows: 1, message: expect.stringContaining("line 60,001") }]);
  const late = await reportOn(write("late.csv", `id,path\n${"1,some words here\n".repeat(150_000)}2,"C:\\"\n`));
  expect(late.findings).toMatchObject([{ code: "rows-misread", message: expect.stringContaining("line 150,002") }]);
});

test("a trailing delimiter shifts pandas' types, and the safe conversion is for the corrected read", async () => {
  const report = await reportOn(write("shifted.csv", "zip,city,n\n00501,Oslo,4,\n00502,Lima,5,\n"), "spark");
  expect(report.columns.map(({ spark }) => spark)).toEqual(["string", "bigint", "double"]);
  expect(report.snippets.safeConversion).toContain('index_col=False, dtype={"zip": str}');
});

test("points between thousands change in Spark, and points beside a decimal comma are text in pandas", async () => {
  const path = write("towns.csv", "town;people;share\nAalen;68.816;1,5\n");
  const { findings } = await reportOn(path, "pandas", { decimal: ",", pointsGroup: true });
  expect(findings[0]).toMatchObject({ column: "people", effect: "values", example: { after: "68.816" } });
  expect((await reportOn(path, "spark")).columns.map(({ spark }) => spark)).toEqual(["string", "string", "double"]);
});

test("the read options that the forecast rests on are given", async () => {
  const { snippets } = await reportOn(write("array.json", '[{"id":1},\n{"id":2}]'));
  expect(snippets.assumedRead).toMatch(/^spark\.read\.json\(.*multiLine=True\)$/);
});

test("a streaming query's log is followed from its last compact file, wherever the folder is now", async () => {
  const log = (...names) =>
    ["v1", ...names.map((name) => `{"path":"s3a://old/sink/${name}","action":"add"}`)].join("\n");
  for (const name of ["a", "b c", "d", "e"]) write(`sink/${name}.json`, `{"name":"${name}"}\n`);
  write("sink/_spark_metadata/8", log("e.json"));
  write("sink/_spark_metadata/9.compact", log("a.json", "b%20c.json"));
  write("sink/_spark_metadata/10", log("d.json"));
  const frame = await openFrame(place("sink"));
  expect(await rowsOf(frame)).toEqual([["a"], ["b c"], ["d"]]);
  expect(frame.notices().find(({ code }) => code === "uncommitted-files").message).toContain("e.json");
  write("sink/_spark_metadata/11", "v1\n{");
  await expect(openFrame(place("sink"), { emptyRows: "keep" })).rejects.toThrow("damaged");
});

test("a last row that looks like a total is pointed out", async () => {
  const noticesOn = async (name, last) => {
    const frame = await openFrame(write(name, `shop,sales\nOslo,1\n${last}\n`));
    await rowsOf(frame);
    return frame.notices().map(({ code }) => code);
  };
  expect(await noticesOn("total.csv", "Total,1")).toEqual(["total-row"]);
  expect(await noticesOn("shop.csv", "Total Wine,1")).toEqual([]);
});
