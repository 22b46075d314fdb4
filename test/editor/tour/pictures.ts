// The pictures of the manual and the walkthrough, saved under test-results/pictures/. Copy them to docs/images/.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, test } from "vitest";
import { NEWEST, pythonProgram } from "../../setup/python.mjs";
import { centreOf, clickLens, expectHover } from "../code-page";
import { closeAll, type Editor, openFile, runCommand, screenshot, startEditor } from "../harness";
import { expectText, InspectorPage } from "../inspector-page";

const VISITS = `from pyspark.sql import SparkSession, functions as F

spark = SparkSession.builder.master("local[2]").getOrCreate()

visits = spark.range(5_000_000, numPartitions=8).select(
    F.col("id").alias("visit_id"),
    F.when(F.col("id") % 20 != 2, F.col("id") + 2**53).alias("user_id"),
    (F.col("id") % 300 / 4).alias("seconds"),
    F.timestamp_seconds(F.col("id") * 7 + 1_690_000_000).alias("seen_at"),
)
`;

let editor: Editor;
let page: Page;

async function picture(name: string): Promise<void> {
  await page.waitForTimeout(500);
  await screenshot(page, `pictures/${name}`);
}

beforeAll(async () => {
  const plain = { "breadcrumbs.enabled": false, "editor.minimap.enabled": false, "window.dialogStyle": "custom" };
  editor = await startEditor({ settings: { ...plain, "framelens.python.path": pythonProgram(NEWEST) } });
  writeFileSync(join(editor.workspace, "visits.py"), VISITS);
  page = await editor.openWindow();
  await page.setViewportSize({ width: 1280, height: 720 });
  await runCommand(page, "View: Toggle Primary Side Bar Visibility");
});
afterEach(async ({ task }) => {
  if (task.result?.state === "fail") await screenshot(page, `failed/${task.name}`);
  await page.keyboard.press("Escape");
  await closeAll(page);
});
afterAll(() => editor?.stop());

test("a file, and its preview", async () => {
  await openFile(page, "orders.parquet");
  const view = await InspectorPage.of(page, "orders.parquet");
  await view.settled();
  await view.cell(2, 1).click();
  await picture("inspector");
  await view.button("Preview Conversion").click();
  await view.expectCell(0, 1, "9007199254740992.0");
  await picture("preview");
});

test("hover, and the profile", async () => {
  await openFile(page, "city_statistics.py");
  await expectHover(page, "applyInPandas(", /mean_quantity\s+double/);
  await picture("hover");
  await page.locator(".statusbar-item", { hasText: "pandas 3" }).click();
  await picture("profile");
});

test("a UDF", async () => {
  await openFile(page, "scale_column.py");
  await clickLens(page, "Run UDF", "@pandas_udf");
  const view = await InspectorPage.of(page, "fahrenheit()");
  await view.cell(0, 1).waitFor();
  await view.button("Run Again").click();
  await expectText(view.find(".verdict"), / ms\./);
  await expectText(view.cell(0, 1), /\d/);
  await picture("udf");
});

test("a frame in Spark", async () => {
  await openFile(page, "visits.py");
  const { x, y } = await centreOf(page, "visits");
  await page.mouse.click(x, y);
  await runCommand(page, "Framelens: Inspect Frame at Cursor");
  await page.getByRole("dialog").getByRole("button", { name: "Run", exact: true }).click();
  page.setDefaultTimeout(150_000);
  const view = await InspectorPage.of(page, "visits");
  await view.cell(0, 0).getByText("0").waitFor();
  await runCommand(page, "View: Toggle Maximize Editor Group");
  await picture("live-first-rows");
  await view.showTab("Partitions");
  await picture("live-partitions");
  await view.showTab("Data");
  await view.button("Check a sample").click();
  await view.find(".verdict").getByText("From a sample").waitFor();
  await view.find(".histogram rect").first().waitFor();
  await picture("live");
  for (const tab of ["Types", "Warnings", "Memory"]) {
    await view.showTab(tab);
    await picture(`live-${tab.toLowerCase()}`);
  }
});
