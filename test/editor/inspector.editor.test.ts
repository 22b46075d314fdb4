import { readdirSync } from "node:fs";
import { join } from "node:path";
import { afterAll, afterEach, beforeAll, describe, expect, test } from "vitest";
import { liveScenarios, TEST_EXTENSIONS } from "../live/editor-scenarios";
import { NEWEST, pythonProgram } from "../setup/python.mjs";
import { startEditor } from "./harness";
import { PATIENCE } from "./inspector-page";
import { codeScenarios } from "./scenarios/code";
import { firstStepScenarios } from "./scenarios/first-steps";
import { forecastScenarios } from "./scenarios/forecast";
import { gridScenarios } from "./scenarios/grid";
import { narrowScenarios } from "./scenarios/narrow";
import { quickFixScenarios } from "./scenarios/quick-fixes";
import { scaleScenarios } from "./scenarios/scale";
import { sourceScenarios } from "./scenarios/sources";
import { stepScenarios } from "./scenarios/steps";
import { udfScenarios } from "./scenarios/udfs";
import type { SharedWindow } from "./scenarios/window";
import { screenshot } from "./workbench";

const shared = {} as SharedWindow;
const faults: string[] = [];

beforeAll(async () => {
  shared.editor = await startEditor({
    install: "vsix",
    extensions: [join(import.meta.dirname, "python-stand-in"), ...TEST_EXTENSIONS],
  });
  shared.page = await shared.editor.openWindow();
  shared.page.on("pageerror", (error) => error.stack?.includes("dist/webview") && faults.push(error.stack));
  shared.page.on("console", (line) => /Content Security Policy/.test(line.text()) && faults.push(line.text()));
});
afterAll(() => shared.editor?.stop());

afterEach(async ({ task }) => {
  if (task.result?.state === "fail" && !shared.page.isClosed()) {
    await screenshot(shared.page, `failed/${task.name}`);
    // A menu that is left open would fail every later test.
    await shared.page.keyboard.press("Escape");
  }
  expect(faults.splice(0)).toEqual([]);
});

test("no engine runs before a data file is opened", () => {
  expect(shared.editor.engines()).toEqual([]);
});

describe("the grid", () => gridScenarios(shared));
describe("the forecast", () => forecastScenarios(shared));
describe("sources", () => sourceScenarios(shared));
describe("in a narrow editor", () => narrowScenarios(shared));
describe("steps and export", () => stepScenarios(shared));
describe("at scale", () => scaleScenarios(shared));
describe("first steps", () => firstStepScenarios(shared));
describe("code", () => codeScenarios(shared));
describe("quick fixes", () => quickFixScenarios(shared));
describe("with Python", () => {
  beforeAll(() => shared.editor.keepSettings({ "framelens.python.path": pythonProgram(NEWEST) }));
  describe("UDFs", () => udfScenarios(shared));
  liveScenarios(() => shared);
});

test("closing the window leaves no process and no temporary file", async () => {
  const { editor, page } = shared;
  const leftovers = () => [
    ...editor.engines(),
    ...readdirSync(editor.temporary).filter((name) => /framelens/.test(name)),
  ];
  expect(leftovers()).toHaveLength(2);
  await page.goto("about:blank");
  await expect.poll(leftovers, PATIENCE).toEqual([]);
});
