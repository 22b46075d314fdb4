import { afterAll, beforeAll, expect, test } from "vitest";
import { OLDEST, pythonProgram } from "../../setup/python.mjs";
import { expectText, InspectorPage, PATIENCE } from "../inspector-page";
import { closeAll, runCommand, screenshot } from "../workbench";
import type { SharedWindow } from "./window";

export function firstStepScenarios(shared: SharedWindow): void {
  beforeAll(() => closeAll(shared.page));
  afterAll(() => {
    shared.editor.writeSettings();
    return closeAll(shared.page);
  });

  test("with nothing open, the palette has only the commands that apply", async () => {
    const { page } = shared;
    await page.locator(".command-center-center").click();
    await page.locator(".quick-input-box input").fill(">Framelens:");
    const rows = page.locator(".quick-input-list .monaco-list-row");
    await expectText(rows, "Get Started");
    expect((await rows.allInnerTexts()).join()).not.toMatch(/Run UDF|Export|Preview|Collect|Inspect Frame/);
    await page.keyboard.press("Escape");
  });

  test("the walkthrough opens the examples, and the profile follows the Python extension's interpreter", async () => {
    const { page, editor } = shared;
    await runCommand(page, "Framelens: Get Started");
    const picture = page.locator(".getting-started-media img");
    await expect
      .poll(() => picture.evaluate((image: HTMLImageElement) => image.naturalWidth), PATIENCE)
      .toBeGreaterThan(0);
    await screenshot(page, "first/walkthrough");
    await page.getByRole("button", { name: "Open orders.parquet" }).click();
    const view = await InspectorPage.of(page, "orders.parquet");
    await view.expectCell(0, 1, "9007199254740993");
    await expectText(view.find(".title-bar"), "Spark 4.3 · pandas 3");
    await view.settled();
    expect(await page.locator(".getting-started-step .codicon.complete").count()).toBe(1);
    await screenshot(page, "first/example");
    editor.writeSettings({ "python.standInInterpreter": pythonProgram(OLDEST) });
    await expectText(view.find(".title-bar"), "Spark 3.5 · pandas 2");
  });
}
