import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterEach, describe, expect, it } from "vitest";
import { answer, centreOf, expectHover, notebookOf } from "../editor/code-page";
import { closeAll, type Editor, openFile, runCommand, screenshot } from "../editor/harness";
import { expectText, InspectorPage, PATIENCE } from "../editor/inspector-page";
import { closedPort } from "./ports";

export const TEST_EXTENSIONS = ["jupyter", "debugpy"].map((name) => join(process.cwd(), "test", "live", name));

const SESSION_FOLDER = JSON.stringify(join(process.cwd(), "test", "referee", "python"));

const CELLS = [
  `import os, sys, time; import pandas as pd; sys.dont_write_bytecode = True; sys.path.append(${SESSION_FOLDER})
sales = pd.DataFrame({"note": pd.Series([None, float("nan"), pd.NA, pd.NaT], dtype=object)}, index=pd.Index([*"abcd"], name="shop"))
from session import start_spark; spark = start_spark()
spark.range(3000).selectExpr("id", "IF(id = 7, NULL, id + 9007199254740000) AS parent").createTempView("stored")`,
  `orders = spark.table("stored")
names = set(globals()); print("made")`,
  `open("busy", "w").close()
while not os.path.exists("free"): time.sleep(0.1)
print("uninterrupted", sorted(name for name in set(globals()) - names if not name.startswith("_i")))`,
];

const PROGRAM = `import pandas as pd


def report(rows):
    totals = pd.DataFrame({"count": range(rows), "text": ["x" * 1000] * rows})
    breakpoint()
    return totals


report(300)
`;

async function clickWord(page: Page, word: string): Promise<void> {
  const { x, y } = await centreOf(page, word);
  await page.mouse.click(x, y);
}

async function type(page: Page, text: string): Promise<void> {
  await page.locator(".quick-input-box input:visible").fill(text);
  await page.keyboard.press("Enter");
}

/** Outputs are drawn in a page of their own. */
async function expectOutput(page: Page, wanted: string): Promise<void> {
  const texts = () =>
    page.frames().map((frame) =>
      frame
        .locator(".output_container")
        .allInnerTexts()
        .catch(() => []),
    );
  await expect
    .poll(async () => (await Promise.all(texts())).flat().join("\n"), { ...PATIENCE, timeout: 120_000 })
    .toContain(wanted);
}

const expectWords = (inspector: InspectorPage, wanted: string | RegExp) =>
  expectText(inspector.find("#inspector"), wanted);

export function liveScenarios(session: () => { editor: Editor; page: Page }): void {
  const write = (name: string, text: string) => writeFileSync(join(session().editor.workspace, name), text);

  describe("live frames", () => {
    afterEach(async ({ task }) => {
      const { editor, page } = session();
      if (task.result?.state === "fail") await screenshot(page, `live/failed ${task.name}`);
      await page.keyboard.press("Escape");
      await closeAll(page);
      editor.writeSettings();
    });

    it("in a notebook: inspected, known to hover, collected, and never in the way of a cell", async () => {
      const { editor, page } = session();
      write("live.ipynb", notebookOf(CELLS));
      await openFile(page, "live.ipynb");
      await clickWord(page, "orders");
      await runCommand(page, "Framelens: Inspect Frame");
      await expectText(page.locator(".notification-toast"), "no running kernel");
      await runCommand(page, "Notifications: Clear All Notifications");
      await clickWord(page, "sales");
      await page.keyboard.press("Shift+Enter");
      await clickWord(page, "orders");
      await page.keyboard.press("Control+Enter");
      await expectOutput(page, "made");

      await runCommand(page, "Framelens: Inspect Frame");
      await expectText(page.locator(".quick-input-list"), /sales\s*pandas · 4 rows × 1 column[\s\S]*orders\s*Spark/);
      await answer(page, "The frame to inspect", "orders");
      const orders = await InspectorPage.of(page, "orders");
      await orders.expectCell(8, 1, "9007199254740008");
      await screenshot(page, "live/spark before a scan");
      await orders.button("Check every row").first().click();
      await orders.settled();
      await expectWords(orders, "3,000 rows");
      await screenshot(page, "live/spark");
      await runCommand(page, "View: Close Editor");

      await expectHover(page, "orders", /parent\s+bigint/);
      await clickWord(page, "orders");
      await runCommand(page, "Kernel: Show in the Variable Viewer");
      await type(page, "sales");
      const sales = await InspectorPage.of(page, "sales");
      await expect
        .poll(() => sales.find('[data-look="null"]').allInnerTexts(), PATIENCE)
        .toEqual(["None", "NaN", "<NA>", "NaT"]);
      await expectText(sales.find('[data-role="index"]'), "shop");
      await sales.settled();
      await screenshot(page, "live/pandas");

      await clickWord(page, "busy");
      await page.keyboard.press("Control+Enter");
      await expect.poll(() => readdirSync(editor.workspace), PATIENCE).toContain("busy");
      await runCommand(page, "Framelens: Inspect Frame");
      await expectText(page.locator(".notification-toast"), "The kernel is busy");
      write("free", "");
      await expectOutput(page, "uninterrupted ['names']");
      await runCommand(page, "Notifications: Clear All Notifications");

      editor.writeSettings({ "framelens.limits.pandasRows": 1000 });
      await clickWord(page, "orders");
      await runCommand(page, "Framelens: Collect Safely");
      await expectText(page.locator(".quick-input-list"), /A sample that fits[\s\S]*A loop over batches/);
      await screenshot(page, "live/collect safely");
      await answer(page, "How to collect it", "A sample that fits");
      await expectText(page.locator(".notebook-editor .view-lines"), /orders\.sample\(fraction=0\.3\d?,\sseed=0\)/);

      await runCommand(page, "Kernel: Restart the Test Kernel");
      await expectWords(sales, "The kernel has stopped or restarted");
    });

    it("in a paused program, until it goes on", async () => {
      const { page } = session();
      write("paused.py", PROGRAM);
      await openFile(page, "paused.py");
      await centreOf(page, "totals");
      await runCommand(page, "debugpy: Debug This File");
      await page.locator(".debug-variables .monaco-list-row", { hasText: "totals" }).first().click({ button: "right" });
      await page.getByRole("menuitem", { name: "Inspect Frame" }).click({ delay: 200 });
      const totals = await InspectorPage.of(page, "totals");
      await totals.expectCell(3, 0, "3");
      await totals.settled();
      await totals.menu("count", "Sort Descending");
      await totals.expectCell(0, 0, "299");
      await screenshot(page, "live/debugger");
      await runCommand(page, "Debug: Continue");
      await expectWords(totals, /has gone on|has ended/);
      await page.locator(".debug-toolbar").waitFor({ state: "hidden" });
      await runCommand(page, "View: Show Explorer");
    });

    it("in a script, which is run as far as the cursor once the user agrees", async () => {
      const { editor, page } = session();
      write(
        "steps.py",
        'import pandas as pd\n\nfirst = pd.DataFrame({"n": [1]})\nfirst = first + 1\nopen("ran", "w")\n',
      );
      await openFile(page, "steps.py");
      await clickWord(page, "first");
      await runCommand(page, "Framelens: Inspect Frame at Cursor");
      await expectText(page.locator(".monaco-dialog-box"), /Run steps\.py to get first\?[\s\S]*end of line 3/);
      await page.locator(".monaco-dialog-box").getByRole("button", { name: "Run" }).click();
      await (await InspectorPage.of(page, "first")).expectCell(0, 0, "1");
      expect(readdirSync(editor.workspace)).not.toContain("ran");
    });

    it("on a cluster that cannot be reached, with a token that is in no file of the editor's", async () => {
      const { editor, page } = session();
      editor.writeSettings({ "framelens.cluster.remote": `sc://localhost:${await closedPort()}` });
      // The setting takes a moment to arrive.
      await expect
        .poll(async () => {
          await runCommand(page, "Framelens: Set Spark Connect Token");
          return page
            .locator(".quick-input-box input[type=password]")
            .waitFor({ timeout: 2000 })
            .then(
              () => true,
              () => false,
            );
        }, PATIENCE)
        .toBe(true);
      await type(page, "s3cr3t-t0ken");
      await runCommand(page, "Framelens: Open Spark Table or Query");
      await page.locator('.quick-input-box input[placeholder*="A table"]').waitFor();
      await type(page, "sales.orders");
      const table = await InspectorPage.of(page, "sales.orders");
      await expectWords(table, "does not answer. Check its address");
      await table.button("Open Cluster Settings").waitFor();
      await screenshot(page, "live/unreachable");
      const logs = join(editor.workspace, "..", "user", "logs");
      const texts = readdirSync(logs, { recursive: true })
        .filter((name) => name.endsWith(".log"))
        .map((name) => readFileSync(join(logs, name), "utf8"));
      expect(texts.join()).toContain("The engine started");
      expect(texts.join()).not.toContain("s3cr3t");
    });
  });
}
