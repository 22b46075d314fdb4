import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { openFrame } from "../../engine/frames/open";
import { convert } from "../export/helpers";
import { ascending, read, sql, windowOf, workspace } from "../frames/helpers";
import { NEWEST, pythonProgram } from "../setup/python.mjs";

const { folder, place } = workspace();
let cells = [];

beforeAll(() => {
  const script = join(import.meta.dirname, "write_typed_values.py");
  cells = JSON.parse(execFileSync(pythonProgram(NEWEST), ["-W", "ignore", script, folder], { encoding: "utf8" }));
});

describe.each(["parquet", "arrow"])("periods, intervals and ordered categories in %s", (format) => {
  const open = () => openFrame(place(`values.${format}`));

  test("are shown as pandas prints them, in every export too", async () => {
    expect((await read(place(`values.${format}`))).rows).toEqual(cells);
    for (const to of ["csv", "jsonl", "parquet", "arrow"]) {
      const path = place(`from-${format}.${to}`);
      await convert(place(`values.${format}`), path);
      expect((await read(path)).rows).toEqual(cells);
    }
    const [period] = (await openFrame(place(`from-${format}.parquet`))).schema.columns;
    expect(period.type.name).toBe("pandas.period");
  });

  test("are sorted, filtered and summarised by value", async () => {
    const frame = await open();
    // The forecast reads the first rows too, and must get them as they are stored.
    expect((await windowOf(frame, { columns: [0], limit: 1, asStored: true })).rows).toEqual([["54"]]);
    const [month, span, size] = ["M", "span", "size"].map((name) =>
      frame.columns.findIndex((each) => each.name === name),
    );
    const rows = async (view) => (await windowOf(frame, view)).rowNumbers;
    const compare = (column, comparison, value) => ({ filters: [{ kind: "compare", column, comparison, value }] });
    expect(await rows({ sort: [ascending(month)] })).toEqual([3, 1, 0, 2]);
    expect(await rows({ sort: [ascending(span)] })).toEqual([3, 1, 0, 2]);
    expect(await rows({ sort: [ascending(size)] })).toEqual([1, 3, 0, 2]);
    expect(await rows({ sort: [ascending(size + 1)] })).toEqual(format === "arrow" ? [0, 3, 2, 1] : [1, 2, 0, 3]);
    expect(await rows(compare(size, ">", "small"))).toEqual([0, 3]);
    expect(await rows(compare(month, ">=", "1969-12"))).toEqual([0, 1]);
    expect(await rows({ filters: [sql("Q = '2024Q1'")] })).toEqual([0]);
    for (const [column, cell] of cells[1].entries()) expect(await rows(compare(column, "=", cell))).toEqual([1]);
    const ends = async (column) =>
      (await frame.summary(column, [])).figures.filter(({ label }) => /imum/.test(label)).map(({ value }) => value);
    expect(await ends(month)).toEqual(["1875-07", "2024-02"]);
    expect(await ends(size)).toEqual(["small", "large"]);
    expect((await frame.sketches([month]))[0].bins[0].label).toBe("2024-02");
  });
});
