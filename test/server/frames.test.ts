import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CancellationTokenSource, LSPErrorCodes, ProgressType } from "vscode-languageserver/node";
import { INPUT_ERROR } from "../../engine/protocol";
import { ROOT } from "../../scripts/install.mjs";
import { writeRows } from "../editor/write-rows";
import { useEngine } from "./engine-process";

const startEngine = useEngine();
const ORDERS = join(ROOT, "examples", "orders.parquet");
const PLAIN = { filters: [], sort: [] };
const TO_PANDAS = { to: "pandas", schema: "", choices: {} };
const firstRows = (columns, view = PLAIN) => ({ view, offset: 0, limit: 1, columns });

/** An engine in the middle of a request that would take minutes. */
async function busyEngine() {
  const engine = await startEngine();
  const path = join(engine.folder, "long.parquet");
  await writeRows(path, "select i from range(2000000) rows(i)", "row_group_size 4096");
  await engine.open(path);
  const source = new CancellationTokenSource();
  const progressed = new Promise((resolve) => engine.connection.onProgress(new ProgressType(), "count", resolve));
  const filters = [{ kind: "sql", condition: "levenshtein(repeat(i::text, 8), repeat((i + 1)::text, 8)) = 3" }];
  const failure = engine
    .ask("rowCount", { filters }, { progress: "count", token: source.token })
    .catch((error) => error);
  return { ...engine, source, failure, done: await progressed };
}

describe("frames", () => {
  test("two are open side by side, each under its number", async () => {
    const { ask, open } = await startEngine();
    expect(await open(ORDERS, 1)).toMatchObject({ origin: "parquet", dialect: null });
    expect(await open(join(ROOT, "examples", "customers.csv"), 2)).toMatchObject({ dialect: { delimiter: "," } });
    expect((await ask("window", firstRows([1]), { frame: 1 })).rows).toEqual([["9007199254740993"]]);
    expect((await ask("window", firstRows([0]), { frame: 2 })).rows).toEqual([["5001"]]);
    await ask("close", null, { frame: 1 });
    await expect(ask("window", firstRows([0]))).rejects.toThrow("no longer open");
  });

  test("bad input is an error reply, and the engine lives on", async () => {
    const { ask, open, folder } = await startEngine();
    await expect(open(join(folder, "gone.parquet"))).rejects.toMatchObject({
      code: INPUT_ERROR,
      message: expect.stringMatching(/gone\.parquet.*no such file/),
    });
    await open(ORDERS);
    const conversion = { ...TO_PANDAS, to: "spark", schema: "a integr" };
    await expect(ask("forecast", { conversion, basis: "firstRows" })).rejects.toThrow('"integr"');
    expect(await ask("rowCount", { filters: [] })).toBe(10_000);
  });

  test("a forecast marks the cells that it changes, and its finding selects as many rows as it counts", async () => {
    const { ask, open } = await startEngine();
    await open(ORDERS);
    const { id, report } = await ask("forecast", { conversion: TO_PANDAS, basis: "everyRow" });
    const columns = [{ column: 1, cells: ["9007199254740993", "9007199254740994"] }];
    expect(await ask("changes", { forecast: id, columns })).toMatchObject([
      [{ after: expect.stringMatching(/^9007199254740992/) }, null],
    ]);
    expect(await ask("changes", { forecast: id + 1, columns })).toBeNull();
    const { rows, selection } = report.findings.find(({ code }) => code === "integer-precision-lost");
    expect(await ask("rowCount", { filters: [{ kind: "selection", selection }] })).toBe(rows);
  });

  test("a long request tells its progress, lets rows pass, and can be cancelled", async () => {
    const { ask, source, failure, done } = await busyEngine();
    expect(done).toSatisfy((share) => share >= 0 && share < 1);
    expect((await ask("window", firstRows([0]))).rows).toEqual([["0"]]);
    source.cancel();
    expect(await failure).toMatchObject({ code: LSPErrorCodes.RequestCancelled });
  });

  test("closing a frame ends its requests and removes its files", async () => {
    const { ask, failure, scratch } = await busyEngine();
    await ask("close", null);
    expect(await failure).toMatchObject({ code: LSPErrorCodes.RequestCancelled });
    expect(readdirSync(scratch, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile())).toEqual(
      [],
    );
  });

  test("when its editor vanishes in the middle of a request, the engine ends and leaves nothing", async () => {
    const { child, exited, scratch } = await busyEngine();
    expect(readdirSync(scratch)).not.toEqual([]);
    child.disconnect();
    await exited;
    expect(existsSync(scratch)).toBe(false);
  });
});

describe("the clipboard's text", () => {
  test("holds long cells whole, and no formula", async () => {
    const { ask, open, folder } = await startEngine();
    const path = join(folder, "text.parquet");
    await writeRows(path, `from (values ('=1+1', -5), (repeat('x', 5000), null)) rows("@name", n)`);
    await open(path);
    const text = await ask("clipboardText", { view: PLAIN, offset: 0, limit: 2, columns: [0, 1], header: true });
    expect(text).toBe(`'@name\tn\n'=1+1\t-5\n${"x".repeat(5000)}\t`);
    const huge = { view: PLAIN, offset: 0, limit: 1e9, columns: [0], header: false };
    await expect(ask("clipboardText", huge)).rejects.toThrow("too large to copy");
  });
});

describe("the profile", () => {
  test("comes from the packages, then the settings, then the view", async () => {
    const settings = {
      profile: { arrow: true, maxResultMegabytes: 2, pandas: null },
      limits: { pandasRows: 1_000_000 },
    };
    const { ask, open, folder, connection } = await startEngine(settings);
    mkdirSync(join(folder, ".venv/lib/python3.12/site-packages/pyspark-3.5.1.dist-info"), { recursive: true });
    writeFileSync(join(folder, "a.csv"), "a\n1\n");
    await open(join(folder, "a.csv"));
    expect(await ask("profile", { choices: {} })).toMatchObject({
      spark: "3.5",
      arrow: true,
      maxResultBytes: 2 * 2 ** 20,
      origins: { spark: "packages", arrow: "choice", pandas: "default", maxPandasRows: "default" },
    });
    expect(await ask("profile", { choices: { arrow: false } })).toMatchObject({ arrow: false });
    await connection.sendNotification("workspace/didChangeConfiguration", {
      settings: { framelens: { profile: { spark: "4.1" } } },
    });
    expect(await ask("profile", { choices: {} })).toMatchObject({ spark: "4.1", arrow: false });
  });

  test("notes a setting that it cannot use, and refuses such a choice", async () => {
    const settings = { python: { path: "nowhere/python" }, profile: { spark: 4, sessionTimeZone: "Mars/Olympus" } };
    const { ask, open } = await startEngine(settings);
    await open(ORDERS);
    const { notes, sessionZone } = await ask("profile", { choices: {} });
    expect(sessionZone).toBe("Europe/Berlin");
    expect(notes.map((note) => /framelens\.\S+/.exec(note)[0])).toEqual([
      "framelens.python.path",
      "framelens.profile.spark",
      "framelens.profile.sessionTimeZone",
    ]);
    await expect(ask("profile", { choices: { parallelism: 0 } })).rejects.toThrow("1 or more");
  });
});
