// What a new user does with the examples and a Spark of their own. The manual's pictures come from test-results/manual/.

import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { NEWEST, pythonProgram } from "../../setup/python.mjs";
import { centreOf, clickLens, expectHover } from "../code-page";
import { type Editor, startEditor } from "../harness";
import { expectText, InspectorPage, PATIENCE } from "../inspector-page";
import { closeAll, openFile, runCommand, screenshot } from "../workbench";
import { writeRows } from "../write-rows";

const SPARK_START = { timeout: 120_000 };
const QUERY = `SELECT id AS order_id, IF(id % 50 = 3, NULL, 9007199254740993 + id) AS parent_id,
  timestamp_seconds(1698530400 + id * 7) AS placed_at, concat('customer ', id % 977) AS customer,
  CAST(id % 9973 / 100 AS DECIMAL(12, 2)) AS price FROM range(0, 2000000, 1, 8)`;
const SCRIPT = `from pyspark.sql import SparkSession

spark = SparkSession.builder.getOrCreate()
orders = spark.read.parquet("orders.parquet")
`;

let editor: Editor;
let page: Page;

const picture = (name: string) => page.waitForTimeout(500).then(() => screenshot(page, `manual/${name}`));

beforeAll(async () => {
  editor = await startEditor({
    install: "vsix",
    settings: {
      "workbench.colorTheme": "Dark Modern",
      "breadcrumbs.enabled": false,
      "editor.minimap.enabled": false,
      "framelens.python.path": pythonProgram(NEWEST),
      "framelens.cluster.master": "local[2]",
      "framelens.cluster.conf": { "spark.ui.enabled": "false", "spark.driver.bindAddress": "127.0.0.1" },
    },
  });
  page = await editor.openWindow();
  await page.setViewportSize({ width: 1280, height: 720 });
  await runCommand(page, "View: Toggle Primary Side Bar Visibility");
});
afterAll(() => editor?.stop());
afterEach(async ({ task }) => {
  if (task.result?.state === "fail") await screenshot(page, `failed/${task.name}`);
  await page.keyboard.press("Escape");
  await closeAll(page);
});

test("a file, and its preview", async () => {
  await openFile(page, "orders.parquet");
  const view = await InspectorPage.of(page, "orders.parquet");
  await view.settled();
  await view.cell(2, 1).click();
  await picture("inspector");
  await runCommand(page, "Framelens: Preview Conversion");
  await view.expectCell(0, 1, "9007199254740992.0");
  await picture("preview");
});

test("hover, and the profile", async () => {
  await openFile(page, "card_risk.py");
  await centreOf(page, "import");
  await page.keyboard.press("ControlOrMeta+End");
  await expectHover(page, "joined", /usual_amount\s+double/);
  await picture("hover");
  await page.locator(".statusbar-item", { hasText: "Spark 4.3 · pandas 3" }).click();
  await expectText(page.locator(".quick-input-list"), "Spark: 4.3");
  await picture("profile");
});

test("a UDF", async () => {
  await openFile(page, "scale_column.py");
  await clickLens(page, "Run UDF", "@pandas_udf");
  await expectText((await InspectorPage.of(page, "fahrenheit()")).find(".verdict"), /rows from \d+ partitions/);
  await picture("udf");
});

test("a query on a master, checked by a sample and then by every row", async () => {
  await runCommand(page, "Framelens: Open Spark Table or Query");
  const query = QUERY.replaceAll(/\s+/g, " ");
  await page.locator('.quick-input-box input[placeholder*="A table"]').fill(query);
  await page.keyboard.press("Enter");
  const view = await InspectorPage.of(page, `${query.slice(0, 39)}…`);
  await view.cell(0, 1).waitFor(SPARK_START);
  await view.expectCell(0, 1, "9007199254740993");
  await picture("live-first");
  await view.button("Check a sample").first().click();
  await expectText(view.find(".verdict"), /sample of|from a sample/i);
  await picture("live");
  for (const tab of ["Warnings", "Memory", "Partitions"]) {
    await view.showTab(tab);
    await picture(`live-${tab}`);
  }
  await view.button("Check every row").first().click();
  await view.settled();
  await view.showTab("Data");
  await view.menu("price", "Sort Descending");
  await view.expectCell(0, 4, "99.72");
  await view.button("Summary").click();
  await view.button("Summarise in Spark").click();
  await expectText(view.find(".side-panel"), /Median/);
  await picture("live-sorted");
});

test("Collect Safely in a script", async () => {
  const path = join(editor.workspace, "collect.py");
  writeFileSync(path, SCRIPT);
  await openFile(page, "collect.py");
  const { x, y } = await centreOf(page, "orders");
  await page.mouse.click(x, y);
  await runCommand(page, "Framelens: Collect Safely");
  await page.locator(".monaco-dialog-box").getByRole("button", { name: "Run" }).click();
  await expect.poll(() => readFileSync(path, "utf8"), { ...PATIENCE, ...SPARK_START }).toContain("toPandas()");
  await picture("collected");
});

test("a Delta table, through a Spark that has no reader for it", async () => {
  const table = join(editor.workspace, "delta");
  mkdirSync(join(table, "_delta_log"), { recursive: true });
  writeFileSync(join(table, "_delta_log", "00000000000000000000.json"), "{}");
  await writeRows(join(table, "part-0.parquet"), "select 1 as id");
  await runCommand(page, "View: Show Explorer");
  await (await InspectorPage.open(page, "delta", "Inspect Folder")).button("Open Through Spark").click();
  const alerts = () => Promise.all(page.frames().map((frame) => frame.locator("main [role=alert]").allInnerTexts()));
  await expect.poll(async () => (await alerts()).join(), SPARK_START).toContain("spark.jars.packages");
  await picture("delta");
});
