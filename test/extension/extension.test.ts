import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { expect, test, vi } from "vitest";
import { window } from "vscode";
import { DATA_EXTENSIONS, FORMAT_NAMES } from "../../engine/protocol";
import { showFault } from "../../extension/faults";
import { exportPath } from "../../extension/inspector/export-path";
import { askForRead, clusterSubject } from "../../extension/live/cluster";
import { scriptSubject } from "../../extension/live/script";
import { Questions } from "../../extension/udf/questions";
import { Script } from "../../extension/udf/script";
import { UdfTab } from "../../extension/udf/tab";

vi.mock("vscode", () => ({
  CancellationError: class extends Error {},
  CancellationTokenSource: class {},
  EventEmitter: class {},
  languages: { createDiagnosticCollection: () => ({ dispose() {} }) },
  window: { showErrorMessage: vi.fn(), showInputBox: vi.fn(), showQuickPick: async ([first]) => first },
  workspace: { getConfiguration: () => ({ get() {} }) },
}));

const FOLDER = resolve("project");
const uriOf = (fsPath: string) => ({ scheme: "file", fsPath, path: fsPath });

test("a name in a notification does not become a link", async () => {
  await showFault(new Error('There is no column "[Retry](command:workbench.action.quit)".'));
  const [message] = window.showErrorMessage.mock.lastCall;
  expect(message).not.toContain("](");
  expect(message.replaceAll("\u200b", "")).toContain("[Retry](command:workbench.action.quit)");
});

test.each([
  ["sales.orders", "table"],
  ["select 1", "query"],
  ["/* daily */ SELECT 1", "query"],
  ["s3a://bucket/orders", "path"],
  ["/data/orders", "path"],
  ["C:\\data\\orders", "path"],
  ["\\\\server\\data\\orders", "path"],
])("%s is opened in Spark as a %s", async (typed, kind) => {
  window.showInputBox.mockResolvedValue(typed);
  expect((await askForRead(undefined, "")).read).toHaveProperty(kind, typed);
});

test("an export goes beside a script, and into the workspace for a table", async () => {
  const pathFor = (subject) => exportPath(subject, { path: "out.parquet", browse: false });
  const script = scriptSubject(uriOf(join(FOLDER, "jobs", "job.py")), "", "df", 1);
  expect(await pathFor(script)).toBe(join(FOLDER, "jobs", "out.parquet"));
  expect(await pathFor(clusterSubject({ table: "orders" }, uriOf(FOLDER)))).toBe(join(FOLDER, "out.parquet"));
});

test("a UDF whose tab is closed during its questions goes on in a new tab, and ends with that", async () => {
  const closers = [];
  const show = () => ({ onDidClose: (close) => closers.push(close) });
  const services = { udfTabs: new Set(), engine: {}, inspectors: { show } };
  const script = { uri: uriOf(join(FOLDER, "job.py")), find: () => ({ name: "f" }) };
  vi.spyOn(Script, "read").mockResolvedValue(script);
  vi.spyOn(Questions.prototype, "plan").mockResolvedValue({});
  const udfTab = new UdfTab(services, script, "f", 1);
  await udfTab.start(1);
  const asking = udfTab.start(1, true);
  closers[0]();
  await asking;
  expect(services.udfTabs.size).toBe(1);
  closers[1]();
  expect(services.udfTabs.size).toBe(0);
});

test("package.json offers Framelens for every extension that it reads", () => {
  const { customEditors, menus } = JSON.parse(readFileSync("package.json", "utf8")).contributes;
  const patterns = customEditors.flatMap(({ selector }) => selector.map(({ filenamePattern }) => filenamePattern));
  const expanded = patterns.flatMap((pattern) => {
    const [, names, ends] = /^\*\.\{(.*)\}\.\{(.*)\}$/.exec(pattern) ?? [];
    return names?.split(",").flatMap((name) => ends.split(",").map((end) => `*.${name}.${end}`)) ?? pattern;
  });
  expect(expanded.sort()).toEqual(DATA_EXTENSIONS.map((extension) => `*.${extension}`).sort());
  const text = Object.values(FORMAT_NAMES).flatMap(({ extensions, isText }) => (isText ? extensions : []));
  const inMenu = (menu) =>
    /\((csv.*?)\)/.exec(menus[menu].find(({ command }) => command === "framelens.inspect").when)[1];
  expect(inMenu("explorer/context").split("|")).toEqual(text);
  // Most .json files are settings, so their title bar stays as it is.
  expect(inMenu("editor/title").split("|")).toEqual(text.filter((extension) => extension !== "json"));
});
