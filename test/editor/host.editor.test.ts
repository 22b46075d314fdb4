import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { type Editor, startEditor } from "./harness";
import { expectText, InspectorPage } from "./inspector-page";

let editor: Editor;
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
  const page = await editor.openWindow();
  await expectText(page.locator(".statusbar"), "Restricted Mode");
  const view = await InspectorPage.open(page, "orders.parquet");
  await view.expectCell(0, 1, "9007199254740993");
  await expectText(view.find(".title-bar"), "Spark 4.3 · pandas 3 · no Arrow");
});
