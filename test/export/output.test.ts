import { chmodSync, linkSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { checkDestination, writeAtomically } from "../../engine/export/atomic";
import { LossError, OutputExistsError } from "../../engine/export/errors";
import { exportFrame } from "../../engine/export/export";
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
      [file, place("own/data"), "contains the source"],
      [place("own/link"), place("own/data/new.parquet"), "is inside the source"],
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
    ["out.xlsx", {}, ".xlsx is not a supported format. Use .parquet, .arrow, .csv or .jsonl."],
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

describe("a folder in the output's place", () => {
  const JOB = "3f1c2b9e-7a41-4d0c-9c55-0b8e6f2d1a77";
  const PART = `part-00000-${JOB}-c000.snappy.parquet`;
  let made = 0;
  function folderOf(names) {
    const folder = `folder-${made++}/out`;
    for (const name of names) write(`${folder}/${name}`, "theirs");
    return place(folder);
  }

  test.each([
    [["notes.md", "job.py"], "job.py"],
    [["january.csv", "february.csv"], "february.csv"],
    [["part-1.json"], "part-1.json"],
    [["sales.parquet"], "sales.parquet"],
    [["part-00000.csv", "part-00000-backup.csv"], "part-00000-backup.csv"],
    [[PART, ".env"], ".env"],
    [[PART, ".notes.crc"], ".notes.crc"],
    [[`k=1/${PART}`, "k=1/j=2/notes.txt"], join("k=1", "j=2", "notes.txt")],
    [[`2024/${PART}`], "2024"],
    [["part-00000.parquet/notes.txt"], "part-00000.parquet"],
    [[PART, "_temporary/0/x"], "_temporary"],
  ])("is kept where it holds %j", async (names, foreign) => {
    const path = folderOf(names);
    const source = await numbers("any.parquet", 1);
    for (const request of [{}, { overwrite: true }, { overwrite: true, partitions: 2 }]) {
      await expect(convert(source, path, request)).rejects.toThrow(
        `contains ${foreign}, which is not from an export, so it is never replaced. Give a path inside it, such as ${join(path, "export.parquet")}.`,
      );
    }
    expect(filesIn(path)).toEqual(names.toSorted());
  });

  test("is kept where it holds a link, or is reached through one", async () => {
    const [own, path] = [folderOf(["notes.md"]), folderOf([PART])];
    symlinkSync(own, join(path, "k=1"), "junction");
    const source = await numbers("any.parquet", 1);
    await expect(convert(source, path, { overwrite: true })).rejects.toThrow("contains k=1");
    await expect(convert(source, join(path, "k=1"), { overwrite: true })).rejects.toThrow("contains notes.md");
    expect([readdirSync(own), readdirSync(path)]).toEqual([["notes.md"], ["k=1", PART]]);
  });

  test.each([
    ["_delta_log/00000000000000000000.json", "", "a Delta table"],
    ["metadata/v1.metadata.json", "data/", "an Iceberg table"],
    ["_spark_metadata/0", "", "a stream's output"],
  ])("is kept where it is a table with %s, or a part of one", async (log, data, kind) => {
    const names = [log, `${data}k=1/${PART}`];
    const path = folderOf(names);
    for (const part of ["", data, `${data}k=1`, names[1]])
      await expect(convert(await numbers("any.parquet", 1), join(path, part), { overwrite: true })).rejects.toThrow(
        kind,
      );
    expect(filesIn(path)).toEqual(names.toSorted());
  });

  test.each([
    [[PART, `.${PART}.crc`, "_SUCCESS", "._SUCCESS.crc"]],
    [[`day=1/city=a%2Fb/part-00003-${JOB}.c000.csv.gz`, "_SUCCESS", ".DS_Store"]],
    [[`part-00000-tid-8812-${JOB}-7-1-c000.json`, "_started_8812", "_committed_8812"]],
  ])("is replaced where Spark wrote it, after saying how many files go: %j", async (names) => {
    const [path, source] = [folderOf(names), await numbers("any.parquet", 1)];
    await expect(convert(source, path)).rejects.toThrow(`a folder of ${names.length} files that would be deleted`);
    expect(await convert(source, path, { overwrite: true })).toMatchObject({ replacedFiles: names.length });
    expect(readdirSync(join(path, ".."))).toEqual(["out"]);
  });

  test.each(["", ".arrow", ".arrows", ".tsv", ".csv.gz", ".jsonl"])(
    "is replaced where it is an export%s",
    async (end) => {
      const source = await parquet("keyed.parquet", 'SELECT range % 2 AS ".k=", range AS n FROM range(4)');
      for (const [request, replacedFiles] of [
        [{ partitionBy: [0] }, null],
        [{ partitions: 3 }, 2],
        [{}, 3],
      ] as const)
        expect(await convert(source, place(`again${end}`), { ...request, overwrite: true })).toMatchObject({
          replacedFiles,
        });
    },
  );

  test("is kept where a file comes while the output is written", async () => {
    const path = folderOf([PART]);
    const racing = writeAtomically({ path, overwrite: true, sources: [] }, async (staged) => {
      writeFileSync(staged, "ours");
      writeFileSync(join(path, "notes.md"), "theirs");
    });
    await expect(racing).rejects.toThrow("contains notes.md");
    expect([filesIn(path), readdirSync(join(path, ".."))]).toEqual([["notes.md", PART], ["out"]]);
  });

  test("is kept under another name where a file comes at the moment of the swap", async () => {
    const path = folderOf([PART]);
    let stage = "";
    const onReplaceFolder = () => writeFileSync(join(stage, "replaced", "out", "notes.md"), "theirs");
    await writeAtomically({ path, overwrite: true, sources: [], onReplaceFolder }, async (staged) => {
      stage = join(staged, "..");
      writeFileSync(staged, "ours");
    });
    expect(filesIn(join(path, ".."))).toContainEqual(expect.stringMatching(/^out\.kept-\w+\/notes\.md$/));
  });
});
