import { afterEach, expect, test, vi } from "vitest";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { Database } from "../../engine/query/database";
import { withWorkspace } from "../../engine/server/language/workspace/workspace";
import { workspace } from "../frames/helpers";

const { write, place, folder } = workspace();
afterEach(() => vi.restoreAllMocks());

function check(opened, names) {
  const reads = names.map(
    (name) => `spark.read.csv("${name}", header=True, inferSchema=True).select("nope").toPandas()`,
  );
  const text = [
    "from pyspark.sql import SparkSession",
    "spark = SparkSession.builder.getOrCreate()",
    ...reads.map((read, at) => `def f${at}():\n    ${read}`),
  ].join("\n");
  return opened
    .settled({ path: place("job.py"), text }, { layers: [], root: folder, ignoredCodes: [] })
    .then(({ diagnostics }) => diagnostics.filter(({ code }) => code === "unknown-column").length);
}

test("each of 201 small files is opened once, in one database", async () => {
  const names = Array.from({ length: 201 }, (_, at) => `${at}.csv`);
  for (const name of names) write(name, "a,b\n1,x\n");
  const databases = vi.spyOn(Database, "open");
  const frames = vi.spyOn(Database.prototype, "shared");
  expect(await withWorkspace((opened) => check(opened, names))).toBe(201);
  expect([databases.mock.calls.length, frames.mock.calls.length]).toEqual([1, 201]);
});

test("a file that is stuck does not hold up the analysis of another script", async () => {
  for (const name of ["stuck.csv", "fine.csv"]) write(name, "a,b\n1,x\n");
  let release: ((error: Error) => void) | undefined;
  vi.spyOn(ForecastRunner.prototype, "settle").mockImplementationOnce(
    () =>
      new Promise((_, reject) => {
        release = reject;
      }),
  );
  await withWorkspace(async (opened) => {
    const stuck = check(opened, ["stuck.csv"]);
    await vi.waitFor(() => expect(release).toBeDefined(), { timeout: 20_000 });
    expect(await check(opened, ["fine.csv"])).toBe(1);
    release?.(new Error("unreadable"));
    expect(await stuck).toBe(0);
  });
});
