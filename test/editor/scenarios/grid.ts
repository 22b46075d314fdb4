import { afterEach, beforeAll, expect, test } from "vitest";
import { expectText, InspectorPage, PATIENCE } from "../inspector-page";
import type { SharedWindow } from "./window";

export function gridScenarios(shared: SharedWindow): void {
  let view: InspectorPage;
  const press = async (...keys: string[]) => {
    for (const key of keys) await shared.page.keyboard.press(key);
  };
  const status = (part: string) => view.find(`[data-status="${part}"]`);
  const columnTexts = async (x: number) => view.find(`tbody [aria-colindex="${x + 2}"]`).allTextContents();

  beforeAll(async () => {
    view = await InspectorPage.open(shared.page, "orders.parquet");
  });
  afterEach(async ({ task }) => {
    if (task.result?.state === "fail") return;
    if (await view.button("Clear all").isVisible()) await view.button("Clear all").click();
    await view.find("[role=grid]").focus();
    await press("Escape", "Control+Home");
    await view.expectCell(0, 0, "1000001");
  });

  test("shows exact cells under an ARIA grid", async () => {
    await view.expectCell(0, 1, "9007199254740993");
    await view.expectCell(0, 2, "2023-10-28T22:00:00Z");
    await expectText(view.find(".facts"), "10,000 rows × 9 columns");
    await expect.poll(() => view.find("[role=grid]").getAttribute("aria-rowcount"), PATIENCE).toBe("10001");
    expect(await view.cell(9, 1).getAttribute("aria-label")).toBe("null value");
    await expectText(view.header("parent_id"), /12% null/);
    await view.header("price").locator("rect").first().waitFor();
  });

  test("sorts on several columns, and shows each row's place in the file", async () => {
    await view.header("city").locator(".column-name").click();
    await view.menu("order_id", "Then Sort Descending");
    await expect.poll(() => view.header("order_id").getAttribute("aria-sort"), PATIENCE).toBe("descending");
    await view.expectCell(0, 3, "Basel");
    const [numbers, ids] = [(await columnTexts(-1)).map(Number), (await columnTexts(0)).map(Number)];
    expect(ids).toEqual(ids.toSorted((a, b) => b - a));
    expect(ids).toEqual(numbers.map((row) => row + 1_000_001));
  });

  test("filters from a column's menu and by SQL together", async () => {
    await view.header("order_id").locator(".column-menu").click();
    await view.choose("Condition", "≤");
    await view.enter("Value", "1000100");
    await expectText(status("rows"), "100 of 10,000 rows");
    await view.enter("Filter by an SQL condition", "order_id % 10 = 0");
    await expectText(status("rows"), /^10 of 10,000 rows/);
    await view.expectCell(9, 0, "1000100");
  });

  test("says what is wrong with a filter, and undoes it", async () => {
    await view.enter("Filter by an SQL condition", "citty = 'Wien'");
    await expectText(view.find(".grid-overlay [role=alert]"), "citty");
    await view.button("Undo").click();
    await view.expectCell(0, 0, "1000001");
    expect(await view.field("Filter by an SQL condition").inputValue()).toBe("");
  });

  test("is used from the keyboard alone", async () => {
    await press("Control+g");
    await view.field("Go to row").and(view.find(":focus")).waitFor();
    await shared.page.keyboard.type("7,654\n");
    await expectText(view.find("[role=grid]:focus [data-cursor]"), "1007655");
    expect(await view.find("[role=grid]").getAttribute("aria-activedescendant")).toBe(
      await view.cursor.getAttribute("id"),
    );
    await press("Control+ArrowUp", "ArrowUp", "Enter", "Enter");
    await view.expectCell(0, 0, "1010000");
    await press("Shift+F10", "ArrowDown", "ArrowDown", "Enter");
    await view.expectCell(0, 0, "1000001");
    await view.find("[role=grid]:focus").waitFor();
    await press("Control+f");
    await view.field("Find a column").and(view.find(":focus")).waitFor();
    await shared.page.keyboard.type("gif\n");
    await expectText(status("selection"), "gift");
    await view.frame.getByRole("tab", { name: "Data" }).press("ArrowRight");
    await view.find(".types").waitFor();
    await press("ArrowLeft");
  });

  test("hides, pins and resizes columns", async () => {
    await view.menu("parent_id", "Hide");
    await view.expectCell(0, 1, "2023-10-28T22:00:00Z");
    await view.menu("city", "Pin");
    await view.expectCell(0, 0, "Hamburg");
    await view.find("[role=grid]:focus").waitFor();
    await press("End");
    await expectText(view.cursor, "items");
    await expect.poll(() => view.isInSight(view.cursor), PATIENCE).toBe(true);
    expect(await view.isInSight(view.cell(0, 0))).toBe(true);

    const { x, y, width } = await view.header("city").boundingBox();
    await shared.page.mouse.move(x + width - 3, y + 30);
    await shared.page.mouse.down();
    await shared.page.mouse.move(x + width + 57, y + 30, { steps: 3 });
    await shared.page.mouse.up();
    await expect.poll(async () => (await view.cell(0, 0).boundingBox()).width, PATIENCE).toBe(width + 60);
    await view.menu("city", "Fit Width");
    await view.menu("city", "Unpin");
  });

  test("hides every column and shows those that are found, pinned or not", async () => {
    await view.button("Columns").click();
    await view.button("Hide all").click();
    await expectText(view.find(".grid-overlay"), "Every column is hidden.");
    await view.field("Find a column").fill("CIT");
    await view.frame.getByRole("checkbox", { name: "Show city" }).click();
    await view.button("Pin city").click();
    await view.expectCell(1, 0, "München");
    expect(await view.find("[role=columnheader]").count()).toBe(2);
    await view.button("Unpin city").click();
  });

  test("copies what is selected by dragging, by keys, and past what is in sight", async () => {
    await view.cell(0, 0).dragTo(view.cell(1, 1));
    expect(await view.copied(() => press("Control+c"))).toBe("1000001\t9007199254740993\n1000002\t9007199254748912");
    await press("Control+Home", "Control+Space");
    const lines = (await view.copied(() => press("Control+c"))).split("\n");
    expect([lines.length, lines[0], lines.at(-1)]).toEqual([10_001, "order_id", "1010000"]);
  });

  test("opens a column's summary and a nested cell's tree beside the grid", async () => {
    await view.header("order_id").locator(".column-sketch").click();
    await expectText(view.find(".side-panel"), /Rows\s+10,000[\s\S]*1010000/);
    await press("ArrowDown", "End", "Enter");
    await expectText(view.find(".side-panel .tree").first(), /product: "shelf"\s+count: 3/);
  });
}
