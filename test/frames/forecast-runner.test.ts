import { expect, test, vi } from "vitest";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { profileWith, summary } from "../forecast/check";
import { workspace } from "./helpers";

const { parquet, write } = workspace();
const LATE =
  "SELECT CASE i WHEN 4000 THEN NULL WHEN 4500 THEN 9007199254740993 ELSE i END AS id, 'x' || i AS name FROM range(5000) t(i)";

async function runnerFor(path, to = "pandas", settings = {}) {
  const frame = await openFrame(path);
  return {
    frame,
    runner: new ForecastRunner(frame),
    request: { schema: frame.schema, to, profile: profileWith(settings) },
  };
}

test("the provisional forecast scans nothing and claims only what the footer shows", async () => {
  const { frame, runner, request } = await runnerFor(await parquet("late.parquet", LATE));
  const scans = vi.spyOn(frame, "answer");
  const provisional = await runner.provisional(request);
  expect(scans).not.toHaveBeenCalled();
  expect(provisional.report).toMatchObject({ rows: 5000, settled: false, memory: { exact: false } });
  expect(summary(provisional).slice(0, 3)).toEqual([
    "ok: float64, str",
    "integer-becomes-float id ×4999 0 → 0.0",
    "integer-precision-lost? id",
  ]);

  const exact = await runner.exact(request);
  expect(exact.report).toMatchObject({ settled: true, memory: { exact: true } });
  expect(summary(exact)).toEqual([
    "ok: float64, str",
    "integer-precision-lost id ×1 9007199254740993 → 9007199254740992",
  ]);

  scans.mockClear();
  await runner.exact(request);
  expect(scans).not.toHaveBeenCalled();
});

test("a type that the first rows suggest gives way to a late cell", async () => {
  const { runner, request } = await runnerFor(write("late.csv", `n\n${"1\n".repeat(3000)}2.5\n`));
  expect((await runner.provisional(request)).report).toMatchObject({ settled: false, columns: [{ spark: "int" }] });
  expect((await runner.exact(request)).report).toMatchObject({ settled: true, columns: [{ spark: "double" }] });
});

test("a what-if is about the rows that pass its filter", async () => {
  const { runner, request } = await runnerFor(await parquet("filtered.parquet", LATE));
  const whatIf = { dropped: [1], filter: "id < 100", fraction: 1, categories: false, narrow: true, arrow: true };
  expect(await runner.whatIf(request, whatIf)).toMatchObject({
    rows: 100,
    columns: [{ pandas: "int8" }],
    memory: { bytes: 100, exact: true },
  });
});

test("a cancelled scan rejects, and can be run again", async () => {
  const { runner, request } = await runnerFor(await parquet("cancelled.parquet", LATE));
  await expect(runner.exact(request, { signal: AbortSignal.abort(new Error("stopped")) })).rejects.toThrow("stopped");
  expect((await runner.exact(request)).report.settled).toBe(true);
});

test.each([3, 500])("a long id after a tab is found below %i other rows", async (rows) => {
  const frame = await openFrame(write("ids.csv", `id,x\n${"1,a\n".repeat(rows)}\t9007199254740993,b\n,c\n`));
  const { report } = await new ForecastRunner(frame).exact({
    schema: frame.schema,
    to: "spark",
    profile: profileWith({}),
  });
  expect(report.findings).toContainEqual(expect.objectContaining({ code: "integer-precision-lost", rows: 1 }));
});
