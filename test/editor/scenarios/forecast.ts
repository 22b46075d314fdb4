import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { expectText, InspectorPage, PATIENCE } from "../inspector-page";
import { screenshot } from "../workbench";
import type { SharedWindow } from "./window";

export function forecastScenarios(shared: SharedWindow): void {
  let view: InspectorPage;
  const profileField = (label: string) => view.find(`[data-field="${label}"] .origin`);
  const frameSize = () => view.find('[data-measure="pandas frame"] strong');

  beforeAll(async () => {
    view = await InspectorPage.open(shared.page, "orders.parquet");
    await view.settled();
  });

  test("marks the cells that change, with before and after", async () => {
    await expectText(view.find(".verdict"), /change/);
    await expectText(view.header("parent_id"), "bigint → float64");
    await view.cell(0, 1).and(view.find("[data-changed]")).click();
    await expectText(view.find(".status-bar"), /9007199254740993 → 9007199254740992/);
    expect(await view.cell(1, 1).getAttribute("data-changed")).toBeNull();
  });

  test("leads from a header's mark to its warning, and from there to its rows", async () => {
    await view.header("parent_id").locator(".column-mark").click();
    const finding = view.find('[data-code="integer-precision-lost"]');
    const [, rows] = /([\d,]+) rows/.exec(await finding.locator(".heading").innerText());
    expect(await view.copied(() => finding.getByRole("button", { name: "Copy the fix" }).click())).toContain(
      "parent_id",
    );
    expect(await view.copied(() => view.button("Copy a Safe Conversion").click())).toMatch(
      /parent_id[\s\S]*toPandas|toPandas[\s\S]*parent_id/,
    );
    await finding.getByRole("button", { name: "Show these rows" }).click();
    await expectText(view.find('[data-status="rows"]'), `${rows} of 10,000 rows`);
    await expect.poll(() => view.find('tbody [aria-colindex="3"]:not([data-changed])').count(), PATIENCE).toBe(0);
    await view.button("Clear all").click();
  });

  test("lists the types of nested fields, and copies them in three forms", async () => {
    await view.showTab("Types");
    await expectText(view.find(".types tr").filter({ hasText: /^count/ }), /int32\s+int\b/);
    const copied = (form: string) => view.copied(() => view.button(`Copy as ${form}`).click());
    expect(await copied("DDL")).toContain("price decimal(12,2)");
    expect(await copied("StructType")).toMatch(/StructField\("order_id", \S*LongType\(\)/);
    expect(await copied("pandas dtypes")).toContain('"parent_id": "float64"');
  });

  test("answers what if, and offers the largest sample that fits", async () => {
    await view.showTab("Memory");
    const whole = await frameSize().innerText();
    await view.frame.getByRole("checkbox", { name: "items" }).click();
    await expectText(view.find('[data-measure="pandas frame"]'), `was ${whole}`);
    await view.enter("Only the rows where", "order_id <= 1004000");
    await expectText(view.find('[data-measure="Rows"] strong'), "4,000");
    expect(await view.copied(() => view.button("Copy the code").click())).toContain("`order_id` <= 1004000");
    await view.enter("Only the rows where", "hash(order_id) % 2 = 0");
    await expectText(view.find(".what-if"), "No code can be generated: hash has no exact match in Spark SQL.");
    await screenshot(shared.page, "what-if-without-code");
    await view.enter("Only the rows where", "order_id <= 1004000");

    shared.editor.writeSettings({ "framelens.limits.pandasRows": 1000 });
    await view.frame.getByRole("button", { name: /largest sample that fits/ }).click();
    await expectText(view.find(".what-if"), "within your limits");
    await view.button("Reset").click();
    shared.editor.writeSettings();
  });

  test("follows the profile, says where each part came from, and saves choices", async () => {
    await view.showTab("Data");
    await view.frame.getByRole("button", { name: /^Spark 4\.3 · pandas 3/ }).click();
    await expectText(profileField("Spark"), "default");
    await view.choose("Spark", "3.5");
    await expectText(view.find(".title-bar"), "Spark 3.5 · pandas 2 · no Arrow");
    await expectText(view.header("city"), "string → object");
    await expectText(profileField("Spark"), "this view");
    await view.enter("Session time zone", "Mars/Olympus");
    await expectText(view.find(".drawer [role=alert]"), "is not a time zone");
    await view.enter("Session time zone", "UTC");
    await view.button("Reset Spark").click();
    await expectText(view.find(".title-bar"), "Spark 4.3 · pandas 3 · Arrow · UTC (driver Europe/Berlin)");

    await view.button("Save to Settings").click();
    await expectText(profileField("Session"), "settings");
    const saved = readFileSync(join(shared.editor.workspace, ".vscode", "settings.json"), "utf8");
    expect(JSON.parse(saved)).toEqual({ "framelens.profile.sessionTimeZone": "UTC" });
    await view.find(".drawer").getByRole("button", { name: "Close" }).click();
  });

  test("forecasts createDataFrame(), with and without a schema", async () => {
    const stock = await InspectorPage.open(shared.page, "stock.arrow");
    await stock.choose("Conversion", "createDataFrame()");
    await expectText(stock.header("count"), "uint8 → bigint");
    await expectText(stock.find(".verdict"), /falls back/i);
    await stock.button("No schema").click();
    await stock.enter("Schema as DDL", "shelf bigint, count integr");
    await expectText(stock.find(".verdict"), '"integr"');
    await stock.enter("Schema as DDL", "shelf int, count smallint, weight double");
    await expectText(stock.header("count"), "uint8 → smallint");
  });
}
