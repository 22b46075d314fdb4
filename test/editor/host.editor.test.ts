import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { clickLens, expectHover, expectNotification } from "./code-page";
import { type Editor, startEditor } from "./harness";
import { expectText, InspectorPage } from "./inspector-page";
import { openFile } from "./workbench";

let editor: Editor;
let page: Page;
beforeAll(async () => {
  editor = await startEditor({ untrusted: true });
});
afterAll(() => editor?.stop());

test("the extension-host suite passes", async () => {
  const { code, log } = await editor.runSuite(join(import.meta.dirname, "host-suite.cjs"));
  expect(log).toMatch(/All [1-9]\d* tests passed/);
  expect(code).toBe(0);
});

test("in Restricted Mode a file opens, and the workspace's interpreter is ignored", async () => {
  const environment = join(editor.workspace, "elsewhere");
  for (const folder of ["bin", "lib/python3.12/site-packages/pyspark-3.5.1.dist-info"]) {
    mkdirSync(join(environment, folder), { recursive: true });
  }
  writeFileSync(join(environment, "bin", "python"), "");
  editor.writeSettings({ "framelens.python.path": "elsewhere/bin/python", "framelens.profile.arrow": false });
  page = await editor.openWindow();
  await expectText(page.locator(".statusbar"), "Restricted Mode");
  await openFile(page, "orders.parquet");
  const view = await InspectorPage.of(page, "orders.parquet");
  await view.expectCell(0, 1, "9007199254740993");
  await expectText(view.find(".title-bar"), "Spark 4.3 · pandas 3 · no Arrow");
});

test("in Restricted Mode code has hover, and Run UDF and the live commands are refused", async () => {
  await openFile(page, "scale_column.py");
  await expectHover(page, "withColumn", /fahrenheit\s+double/);
  await page.keyboard.press("Escape");
  await clickLens(page, "Run UDF", "@pandas_udf");
  await expectNotification(page, /no Python in an untrusted workspace/);
  await page.locator(".command-center-center").click();
  await page.locator(".quick-input-box input").fill(">Framelens: ");
  await expectText(page.locator(".quick-input-list"), "Run UDF");
  expect(await page.locator(".quick-input-list").innerText()).not.toMatch(/Inspect Frame|Collect|Spark Table/);
  expect(await page.locator(".tab", { hasText: "fahrenheit()" }).count()).toBe(0);
});
