import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { SIZE_TOLERANCE } from "./compare";

const ROWS = 6000;
const UNCHANGED = { dropped: [], filter: null, fraction: 1, categories: false, narrow: false, arrow: true };
const MEASURES = "[len(pdf), [str(t) for t in pdf.dtypes], int(pdf.memory_usage(deep=True, index=False).sum())]";

/** The Memory tab's code and the fixes for a broken limit, run on real Spark. */
export function smallerFrames(referee) {
  const path = join(referee.folder, "orders.parquet");
  let frame: Awaited<ReturnType<typeof openFrame>>;
  let runner: ForecastRunner;

  function request(to, settings = {}) {
    return { schema: frame.schema, to, profile: referee.profile({ arrow: true, ...settings }) };
  }

  async function findingOf(code, to, settings) {
    const { report } = await runner.exact(request(to, settings));
    return report.findings.find((finding) => finding.code === code);
  }

  beforeAll(async () => {
    await referee.evaluate(`
import pyarrow as pa, pyarrow.parquet as pq
rows = range(${ROWS})
pq.write_table(pa.table({
    "id": rows,
    "unit price": [row % 100 for row in rows],
    "city": [["Oslo", "Lima", "it's"][row % 3] for row in rows],
    "note.text": ["x" * (row % 400) + str(row) for row in rows],
}), ${JSON.stringify(path)})`);
    frame = await openFrame(path);
    runner = new ForecastRunner(frame);
  });

  it("gives the rows, dtypes and size that it promises", async () => {
    const filter = `"unit price" < 40 and city <> 'it''s'`;
    const changes = { ...UNCHANGED, dropped: [3], filter, categories: true, narrow: true };
    const promised = await runner.whatIf(request("pandas", { arrow: false }), changes);
    const [rows, dtypes, bytes] = await referee.evaluate(promised.code, MEASURES, { arrow: false });
    expect([rows, dtypes]).toEqual([1600, ["int16", "int8", "category"]]);
    expect([promised.rows, promised.columns.map((column) => column.pandas)]).toEqual([rows, dtypes]);
    expect(Math.abs(promised.memory.bytes / bytes - 1)).toBeLessThan(SIZE_TOLERANCE);

    expect(await runner.whatIf(request("spark"), changes)).toMatchObject({ rows: 1600, code: null });
    const sent = await runner.whatIf(request("spark"), { ...changes, filter: null });
    expect(await referee.evaluate(sent.code, "[df.count(), [t for _, t in df.dtypes]]", { arrow: true })).toEqual([
      sent.rows,
      ["smallint", "tinyint", "string"],
    ]);
  });

  it("offers a sample that is just within the limit", async () => {
    const limit = { maxPandasRows: 2000 };
    const { largestFraction } = await runner.whatIf(request("pandas", limit), UNCHANGED);
    const sampled = await runner.whatIf(request("pandas", limit), { ...UNCHANGED, fraction: largestFraction });
    const { fix } = await findingOf("over-row-limit", "pandas", limit);
    for (const code of [sampled.code, fix]) {
      const read = `df = spark.read.parquet(${JSON.stringify(path)})`;
      const [rows] = await referee.evaluate(`${read}\n${code}`, MEASURES, { arrow: true });
      expect(rows).toBeLessThanOrEqual(2000);
      expect(rows).toBeGreaterThan(1600);
    }
  });

  it("is right that Spark aborts past maxResultSize, and its sample gets through", async () => {
    const finding = await findingOf("over-max-result-size", "pandas", { maxResultBytes: 2 ** 20 });
    expect(finding).toMatchObject({ effect: "fails", certain: true });
    const limitTo = (size) => referee.evaluate(`spark._jsc.sc().conf().set("spark.driver.maxResultSize", "${size}")`);
    const read = `df = spark.read.parquet(${JSON.stringify(path)})`;
    await limitTo("1m");
    try {
      await expect(referee.evaluate(`${read}\ndf.toPandas()`, "None", { arrow: true })).rejects.toThrow(
        /maxResultSize/,
      );
      expect(await referee.evaluate(`${read}\n${finding.fix}`, "len(pdf)", { arrow: true })).toBeGreaterThan(ROWS / 2);
    } finally {
      await limitTo("1g");
    }
  });
}
