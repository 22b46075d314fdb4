import { linkSync, mkdirSync, readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { expectText, InspectorPage, PATIENCE } from "../inspector-page";
import { screenshot } from "../workbench";
import { writeRows } from "../write-rows";
import type { SharedWindow } from "./window";

const FILE_ROWS = 5_000_000;
const FILES = 200;

export function scaleScenarios(shared: SharedWindow): void {
  const pathOf = (...names: string[]) => join(shared.editor.workspace, ...names);
  const expectCursor = async (view: InspectorPage, text: string) => {
    await expect.poll(() => view.cursor.allTextContents(), PATIENCE).toEqual([text]);
    await expect.poll(() => view.isInSight(view.cursor), PATIENCE).toBe(true);
  };
  const dragFar = async (x: number, y: number, toX: number, toY: number) => {
    await shared.page.mouse.move(x, y);
    await shared.page.mouse.down();
    await shared.page.mouse.move(toX, toY, { steps: 12 });
    await shared.page.mouse.up();
  };

  test("the last column of ten thousand is reached by key, by scrollbar and by name", async () => {
    const columns = Array.from({ length: 10_000 }, (_, place) => `'r' || i || ' of column ${place}' as c${place}`);
    await writeRows(pathOf("wide.parquet"), `select ${columns.join(", ")} from range(20) rows(i)`);
    const view = await InspectorPage.open(shared.page, "wide.parquet");
    await view.cell(0, 0).click();
    await shared.page.keyboard.press("Control+End");
    await expectCursor(view, "r19 of column 9999");
    await shared.page.keyboard.press("Control+Home");
    await expectCursor(view, "r0 of column 0");

    const { x, y, width, height } = await view.find("[role=grid]").boundingBox();
    await dragFar(x + 8, y + height - 4, x + width + 10, y + height - 4);
    await view.expectCell(0, 9999, "r0 of column 9999");
    await expect.poll(() => view.isInSight(view.cell(0, 9999)), PATIENCE).toBe(true);

    await view.button("Columns").click();
    await view.enter("Find a column", "c5432");
    await expectCursor(view, "r0 of column 5432");
  });

  test("an estimated distinct count is marked, and Count exactly replaces it unless it is cancelled", async () => {
    await writeRows(pathOf("visits.parquet"), "select i * 2 // 3 * 7 as visitor from range(6000000) rows(i)");
    const view = await InspectorPage.open(shared.page, "visits.parquet");
    await view.header("visitor").locator(".column-sketch").click();
    const panel = view.find(".side-panel");
    await expectText(panel, /Distinct\s+≈ (3,9|4,0)/);
    await screenshot(shared.page, "summary-estimate");
    await view.button("Count exactly").click();
    await panel.getByText("Cancel").click();
    await expectText(panel, /Distinct\s+≈[\s\S]*Count exactly/);
    await view.button("Count exactly").click();
    await expectText(panel, /Distinct\s+4,000,000/);
    expect(await view.button("Count exactly").count()).toBe(0);
  });

  test("fast scrolling and sorting never draw a cell of another row or order", async () => {
    await writeRows(pathOf("order.parquet"), "select i from range(300000) rows(i)");
    const view = await InspectorPage.open(shared.page, "order.parquet");
    await view.expectCell(0, 0, "0");
    // Every painted frame is checked: in this file a row's place in the view follows from its value.
    await view.frame.evaluate(() => {
      const seen = { wrong: [], right: 0 };
      const check = () => {
        const descending = document.querySelector("[aria-sort=descending]") !== null;
        for (const line of document.querySelectorAll("tbody tr[aria-rowindex]")) {
          const [place, text] = [Number(line.ariaRowIndex) - 2, line.children[1].textContent];
          if (text === String(descending ? 299_999 - place : place)) seen.right++;
          else if (text !== "") seen.wrong.push([place, text]);
        }
        requestAnimationFrame(check);
      };
      Object.assign(window, { seen });
      check();
    });
    for (let round = 0; round < 11; round++) {
      await view.header("i").locator(".column-name").click();
      await view.cell(0, 0).hover();
      for (const turn of [900_000, -4000, 2_000_000]) await shared.page.mouse.wheel(0, turn);
    }
    await expectText(view.find("tbody td").first(), /\d/);
    const { wrong, right } = await view.frame.evaluate(() => window.seen);
    expect([wrong, right > 100]).toEqual([[], true]);
  });

  let billion: InspectorPage;

  test("the last row of a billion is reached by key, by scrollbar and by number, while the scan runs", async () => {
    const partOf = (place: number) => pathOf("billion", `part-${String(place).padStart(3, "0")}.parquet`);
    const writePart = (place: number) => {
      const id = `case when i % 1000 <> 500 then 9000000000000000000 + ${place * FILE_ROWS} + i end as id`;
      return writeRows(
        partOf(place),
        `select 'note ' || i % 10 as note, ${id} from range(${FILE_ROWS}) rows(i)`,
        "parquet_version v2",
      );
    };
    mkdirSync(pathOf("billion"));
    await Promise.all([writePart(0), writePart(FILES - 1)]);
    for (let place = 1; place < FILES - 1; place++) linkSync(partOf(0), partOf(place));
    billion = await InspectorPage.open(shared.page, "billion", "Inspect Folder");
    const view = billion;
    await expectText(view.find('[data-status="rows"]'), /^1,000,000,000 rows/);
    await view.frame.getByRole("progressbar", { name: "Checking every row" }).waitFor();

    await view.cell(0, 0).click();
    await shared.page.keyboard.press("Control+End");
    await expectCursor(view, "9000000000999999999");
    await view.expectCell(999_999_999, -1, "999999999");
    await view.find(".verdict").getByRole("button", { name: "Cancel" }).click();
    await expectText(view.find(".verdict"), "Provisional");

    await view.enter("Go to row", "123456789");
    await expectCursor(view, "9000000000003456789");
    const offset = async () => Number(await view.find(".scrollbar").getAttribute("aria-valuenow"));
    const before = await offset();
    await view.cursor.hover();
    await shared.page.mouse.wheel(0, 66);
    await expect.poll(offset, PATIENCE).toBe(before + 3);

    const { x, y } = await view.find(".thumb").boundingBox();
    await dragFar(x + 6, y + 6, x + 6, 830);
    await view.expectCell(999_999_999, 1, "9000000000999999999");
    expect(await view.isInSight(view.cell(999_999_999, 1))).toBe(true);
  });

  test("an engine that is killed in the middle of a scan is replaced, and the view keeps its place", async () => {
    const { editor } = shared;
    const scratchFolders = () => readdirSync(editor.temporary).filter((name) => name.startsWith("framelens"));
    await billion.button("Check every row").click();
    await billion.frame.getByRole("progressbar", { name: "Checking every row" }).waitFor();
    const [[killed], [folder]] = [editor.engines(), scratchFolders()];
    const grid = await billion.find("[role=grid]").elementHandle();
    process.kill(killed, "SIGKILL");
    await grid.waitForElementState("hidden");
    await billion.expectCell(999_999_999, 1, "9000000000999999999");
    expect(editor.engines()).toEqual([expect.toSatisfy((engine) => engine !== killed)]);
    expect(scratchFolders()).toEqual([expect.not.stringContaining(folder)]);
  });
}
