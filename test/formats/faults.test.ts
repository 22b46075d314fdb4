import { chmodSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, statSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import fc from "fast-check";
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import { InputError } from "../../engine/errors";
import { closeAllFrames, openFrame, SourceChangedError } from "../../engine/frames/open";
import { ascending, read, rowsOf, sql, windowOf, workspace } from "../frames/helpers";

const { parquet, place, write } = workspace();
const temporary = place("temporary");
const leftovers = () => readdirSync(temporary, { recursive: true });

beforeEach(() => {
  mkdirSync(temporary, { recursive: true });
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, temporary);
});
afterEach(() => vi.unstubAllEnvs());

const arrow = (format) =>
  Buffer.from(tableToIPC(tableFromArrays({ n: Int32Array.of(1, 2, 3), t: ["a", "b", "a"] }), format));
const small = async () =>
  readFileSync(
    await parquet(
      "small.parquet",
      "SELECT range AS n, 'x' || range AS t, [range] AS l, TIME '01:00' AS at FROM range(20)",
    ),
  );
const MANY_ROWS = `n,t\n${"1,abcdefgh\n".repeat(200_000)}`;

describe("a file that cannot be read gets one sentence with its name and the cause", () => {
  test.each([
    ["empty.parquet", () => "", "it is empty"],
    ["empty.csv", () => "\ufeff\n \n", "it is empty"],
    ["empty.csv.gz", () => gzipSync(""), "it is empty"],
    ["cut.parquet", async () => (await small()).subarray(0, -9), "it is truncated"],
    ["cut.arrow", () => arrow("file").subarray(0, -20), "it is truncated"],
    ["cut.arrows", () => arrow("stream").subarray(0, -20), "it is truncated"],
    ["cut.csv.gz", () => gzipSync("a,b\n1,2\n").subarray(0, -10), "it is truncated"],
    ["text.parquet", () => "a,b\n1,2\n", "it is not a Parquet file"],
    ["text.feather", () => "a,b\n1,2\n3,4\n", "it is not an Arrow or Feather file"],
    ["sheet.csv", () => "PK\x03\x04...", "it is a truncated or damaged ZIP archive"],
    ["pointer.parquet", () => "version https://git-lfs.example/spec/v1\n", "it is a Git LFS pointer"],
    ["noise.csv", () => Buffer.from(Array.from({ length: 900 }, (_, at) => (at * 37) % 256)), "it holds binary data"],
    ["notes.txt", () => "Some words\nand more\n", "it is not a Parquet, Arrow, CSV, JSON or Excel file"],
    ["packed.gz", async () => gzipSync(await small()), "it is a gzipped Parquet file"],
    ["secret.parquet", () => "PARE\0\0\0\0\0\0\0\0PARE", "it is encrypted"],
  ])("%s", async (name, content, cause) => {
    const path = write(name, await content());
    const error = await read(path).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect(error.message).toContain(`Cannot read ${path}: ${cause}`);
    expect(error.message).toMatch(/^[^\n]+\.$/);
    expect(leftovers()).toEqual([]);
  });

  test("missing", () =>
    expect(openFrame(place("absent.csv"))).rejects.toThrow("absent.csv: there is no such file or folder."));

  test("nested too deeply", async () => {
    const nest = (depth) => parquet("deep.parquet", `SELECT ${"{a: ".repeat(depth)}1${"}".repeat(depth)} AS v`);
    expect((await read(await nest(64))).rows).toEqual([[`${'{"a":'.repeat(64)}1${"}".repeat(64)}`]]);
    await expect(openFrame(await nest(65))).rejects.toThrow("nested more than 64 levels deep");
  });
});

test.each([
  ["parquet", small],
  ["arrow", () => arrow("file")],
  ["arrows", () => arrow("stream")],
])("a garbled .%s file is read or refused, and nothing worse", async (extension, make) => {
  const sound = await make();
  for (const [at, byte] of fc.sample(fc.tuple(fc.nat(sound.length - 1), fc.nat(255)), {
    seed: 8,
    numRuns: 60,
    unbiased: true,
  })) {
    const outcome = await read(write(`garbled.${extension}`, Buffer.from(sound).fill(byte, at, at + 1))).catch(
      (thrown) => thrown,
    );
    expect(outcome instanceof InputError || Array.isArray(outcome.rows), `${at}: ${outcome}`).toBe(true);
    await closeAllFrames();
  }
});

test("what follows the end of an Arrow stream is said to be left out", async () => {
  const result = await read(write("two.arrows", Buffer.concat([arrow("stream"), arrow("stream")])));
  expect([result.rows.length, result.notices]).toEqual([3, ["bytes-left-over"]]);
});

test("the content decides the format where the name is wrong", async () => {
  expect((await read(write("really.csv", await small()))).rows).toHaveLength(20);
  expect((await read(write("really.parquet", arrow("file")))).rows).toHaveLength(3);
  expect((await read(write("golf.csv", "PAR1,PAR2\n3,4\n"))).columns).toEqual(["PAR1", "PAR2"]);
});

describe.each([
  ["Parquet", () => parquet("live.parquet", "SELECT 1 AS n")],
  ["Arrow", () => write("live.arrow", arrow("file"))],
  ["CSV", () => write("live.csv", MANY_ROWS)],
])("an open %s file", (_, make) => {
  test("that is replaced gives no more rows", async () => {
    const path = await make();
    const frame = await openFrame(path);
    renameSync(write("replacement", readFileSync(path)), path);
    await expect(rowsOf(frame)).rejects.toThrow(SourceChangedError);
  });

  test("that is deleted says so", async () => {
    const path = await make();
    const frame = await openFrame(path);
    await rowsOf(frame, { limit: 1 });
    rmSync(path);
    await expect(rowsOf(frame)).rejects.toThrow(`${path}: it was deleted after it was opened.`);
  });

  test("is never written to, and leaves nothing behind", async () => {
    const path = await make();
    const before = [statSync(path).mtimeMs, readFileSync(path, "latin1")];
    const frame = await openFrame(path);
    await rowsOf(frame, { sort: [ascending(0)], limit: 1 });
    expect(leftovers()).not.toEqual([]);
    await frame.close();
    expect([statSync(path).mtimeMs, readFileSync(path, "latin1")]).toEqual(before);
    expect(leftovers()).toEqual([]);
  });
});

test.skipIf(process.platform === "win32")("no permission", async () => {
  const path = await parquet("locked/a.parquet", "SELECT 1");
  chmodSync(path, 0);
  // The superuser may read anything, so it steps down for the moment.
  const root = process.geteuid() === 0;
  chmodSync(join(path, "../.."), 0o755);
  if (root) process.seteuid(65534);
  try {
    for (const source of [path, place("locked")])
      await expect(openFrame(source)).rejects.toThrow(`${path}: you have no permission to read it.`);
  } finally {
    if (root) process.seteuid(0);
  }
});

test("with no temporary space, Parquet is still read, and text goes on once there is room", async () => {
  const frame = await openFrame(write("many.csv", MANY_ROWS));
  const own = join(temporary, readdirSync(temporary)[0]);
  renameSync(own, `${own}-away`);
  await expect(frame.rowCount([])).rejects.toThrow(
    /many\.csv: the temporary folder .* cannot be written: it does not exist/,
  );
  renameSync(`${own}-away`, own);
  expect(await frame.rowCount([sql("t = 'abcdefgh'")])).toBe(200_000);
  const path = await parquet("plain.parquet", "SELECT 1");
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, place("nowhere"));
  expect((await read(path)).rows).toEqual([["1"]]);
});

test("what a killed engine left is removed, and what a running one has is not", async () => {
  const [dead, alive] = [2 ** 31 - 2, process.ppid].map((pid) => `framelens-frame-${pid}-0123456789ab`);
  for (const name of [dead, alive]) write(`temporary/${name}/0.parquet`, "x");
  vi.resetModules();
  const { Scratch } = await import("../../engine/storage/scratch");
  new Scratch().remove();
  expect(readdirSync(temporary)).toEqual([alive]);
  rmSync(join(temporary, alive), { recursive: true });
});

describe("long work", () => {
  /** Takes minutes unless it is interrupted. */
  const SLOW = [sql("levenshtein(repeat(n::VARCHAR, 60), repeat('12345', 60)) = 0")];
  const open = async () => openFrame(await parquet("long.parquet", "SELECT range AS n FROM range(2000000)"));

  test("lets windows pass, and stops when it is cancelled", async () => {
    const frame = await open();
    const controller = new AbortController();
    const work = { signal: controller.signal };
    const slow = [0, 1].flatMap(() => [
      frame.answer([{ ask: "rows" }], SLOW, work),
      frame.rowCount(SLOW, work),
      windowOf(frame, { filters: SLOW, work }),
    ]);
    const outcomes = Promise.allSettled(slow);
    for (const offset of [1_999_999, 5, 70_000])
      expect(await rowsOf(frame, { offset, limit: 1 })).toEqual([[String(offset)]]);
    controller.abort("enough");
    expect(await outcomes).toEqual(Array(6).fill({ status: "rejected", reason: "enough" }));
    expect(await frame.rowCount([sql("n < 3")])).toBe(3);
  });

  test("stops when its frame is closed", async () => {
    const frame = await open();
    const slow = windowOf(frame, { filters: SLOW, sort: [ascending(0)] }).catch((error) => error.name);
    await rowsOf(frame, { limit: 1 });
    await frame.close();
    expect(await slow).toBe("AbortError");
    expect(leftovers()).toEqual([]);
  });

  test("reports progress that only rises", async () => {
    const seen = [];
    await (await openFrame(write("many.csv", MANY_ROWS))).rowCount([], { onProgress: (done) => seen.push(done) });
    expect(seen.length).toBeGreaterThan(1);
    expect(seen).toEqual(seen.toSorted((a, b) => a - b));
    expect(seen.at(-1)).toBe(1);
  });

  test("a sort larger than the memory limit spills", async () => {
    const rows = 150_000 * Math.max(3, Math.min(8, availableParallelism()));
    const frame = await openFrame(
      await parquet(
        "spill.parquet",
        `SELECT range * 7919 % ${rows} AS k, repeat('x', 700) || range AS t FROM range(${rows})`,
        ", ROW_GROUP_SIZE 8192",
      ),
    );
    let spilled = false;
    const watch = setInterval(() => {
      spilled ||= readdirSync(join(temporary, readdirSync(temporary)[0])).includes("spill");
    }, 10);
    const middle = await rowsOf(frame, { sort: [ascending(0)], offset: rows / 2, limit: 2, columns: [0] }).finally(() =>
      clearInterval(watch),
    );
    expect(middle).toEqual([[String(rows / 2)], [String(rows / 2 + 1)]]);
    expect(spilled).toBe(true);
  });

  test("twenty frames answer side by side", async () => {
    const frames = await Promise.all(
      Array.from({ length: 20 }, (_, id) => openFrame(write(`${id}.csv`, `id\n${id + 1}\n${id}\n`))),
    );
    const firsts = await Promise.all(frames.map((frame) => rowsOf(frame, { sort: [ascending(0)], limit: 1 })));
    expect(firsts.flat(2)).toEqual(frames.map((_, id) => String(id)));
    await closeAllFrames();
    expect(leftovers()).toEqual([]);
  });
});
