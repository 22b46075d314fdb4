import { chmodSync, linkSync, readdirSync, readFileSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkDestination, writeAtomically } from "../../engine/export/atomic";
import { exportFrame } from "../../engine/export/export";
import { LossError, OutputExistsError } from "../../engine/export/refusals";
import { openFrame } from "../../engine/frames/open";
import { read, workspace } from "../frames/helpers";
import { convert, filesIn, profileWith } from "./helpers";

const { parquet, place, write } = workspace();
const numbers = (name, rows) => parquet(name, `SELECT range AS n FROM range(${rows})`, ", ROW_GROUP_SIZE 4096");

describe("the output", () => {
  test("replaces nothing unasked, and a file or a folder when asked", async () => {
    const source = await numbers("source.parquet", 3);
    const path = write("out/old.parquet", "old");
    chmodSync(path, 0o600);
    await expect(convert(source, path)).rejects.toThrow(OutputExistsError);
    expect(readFileSync(path, "utf8")).toBe("old");
    await convert(source, path, { overwrite: true });
    if (process.platform !== "win32") expect(statSync(path).mode & 0o777).toBe(0o600);
    for (const partitions of [3, 2, undefined]) {
      await convert(source, path, { overwrite: true, partitions });
      expect([filesIn(place("out")).length, (await read(path)).rows.length]).toEqual([partitions ?? 1, 3]);
    }
  });

  test("is never the source, under any name", async () => {
    const file = await numbers("own/data/a.parquet", 3);
    const before = readFileSync(file);
    linkSync(file, place("own/hard.parquet"));
    symlinkSync(place("own/data"), place("own/link"), "junction");
    for (const [source, path, cause] of [
      [file, file, "is the source"],
      [file, place("own/hard.parquet"), "is the source"],
      [file, place("own/link/a.parquet"), "is the source"],
      [file, place("own/data"), "holds the source"],
      [place("own/link"), place("own/data/new.parquet"), "lies inside the source"],
    ])
      await expect(convert(source, path, { overwrite: true })).rejects.toThrow(cause);
    expect([readFileSync(file), readdirSync(place("own/data"))]).toEqual([before, ["a.parquet"]]);
  });

  test.skipIf(process.platform === "win32")("is never a stream", () => {
    expect(() => checkDestination({ path: "/dev/stdout", overwrite: true, sources: [] })).toThrow("a pipe or a device");
  });

  test("never replaces a project", async () => {
    write("project/.git/HEAD", "x");
    await expect(convert(await numbers("any.parquet", 1), place("project"), { overwrite: true })).rejects.toThrow(
      "never replaced",
    );
  });

  test.each([
    ["out.xlsx", {}, ".xlsx is no format that Framelens writes"],
    ["out.parquet.gz", {}, "only CSV and JSON Lines can be gzipped"],
    ["out.parquet", { for: "spreadsheet" }, "a spreadsheet needs"],
    ["out", { partitions: 0 }, "must be from 1 to"],
    ["absent/out.csv", {}, "its folder does not exist"],
  ])("%s %j is refused", async (name, request, cause) => {
    await expect(convert(await numbers("any.parquet", 1), join(place("."), name), request)).rejects.toThrow(cause);
  });

  test("stays as it was after a refused loss or a cancel", async () => {
    const path = write("kept/out.parquet", "old");
    const nanos = await parquet("nanos.parquet", "SELECT make_timestamp_ns(1) AS t");
    await expect(convert(nanos, path, { overwrite: true, for: "spark" })).rejects.toThrow(LossError);
    const frame = await openFrame(await numbers("long.parquet", 100_000));
    const controller = new AbortController();
    const work = { signal: controller.signal, onProgress: (done) => done > 0.6 && controller.abort("enough") };
    await expect(
      exportFrame(frame, { path, overwrite: true, partitions: 20 }, { profile: profileWith() }, work),
    ).rejects.toBe("enough");
    expect([readdirSync(place("kept")), readFileSync(path, "utf8")]).toEqual([["out.parquet"], "old"]);
  });

  test("gives way to a file that appears while it is being written", async () => {
    const path = place("race/out.csv");
    const racing = writeAtomically({ path, sources: [] }, async (staged) => {
      write(staged.slice(place(".").length), "ours");
      write("race/out.csv", "theirs");
    });
    await expect(racing).rejects.toThrow(OutputExistsError);
    expect([readFileSync(path, "utf8"), readdirSync(place("race"))]).toEqual(["theirs", ["out.csv"]]);
  });
});
