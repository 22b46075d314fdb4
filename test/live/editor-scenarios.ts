import { execFileSync } from "node:child_process";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, afterEach, describe, expect, it } from "vitest";
import { answer, centreOf, expectHover, expectNotification, notebookOf } from "../editor/code-page";
import type { Editor } from "../editor/harness";
import { expectText, InspectorPage, PATIENCE } from "../editor/inspector-page";
import { closeAll, openFile, runCommand, screenshot } from "../editor/workbench";
import { NEWEST, pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";
import { closedPort } from "./ports";

export const TEST_EXTENSIONS = ["jupyter", "debugpy"].map((name) => join(process.cwd(), "test", "live", name));

const SESSION_FOLDER = JSON.stringify(join(process.cwd(), "test", "referee", "python"));

const CELLS = [
  `import os, sys, time; import pandas as pd; sys.dont_write_bytecode = True; sys.path.append(${SESSION_FOLDER})
sales = pd.DataFrame({"note": [None, float("nan"), pd.NA, pd.NaT]}, index=pd.Index([*"abcd"], name="shop"), dtype=object)
from session import start_spark; spark = start_spark()
spark.range(3000).selectExpr("id", "IF(id = 7, NULL, id + 9007199254740000) AS parent", f"1 AS pid{os.getpid()}").createOrReplaceTempView("stored")`,
  `orders = spark.table("stored")
fetched = orders.toPandas()
names = set(globals()); print("made", "fetched" in names)`,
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

/** An import inside the function would make the line before the call raise. */
const JOB = `import sys
sys.dont_write_bytecode = True
sys.path.append(${SESSION_FOLDER})
from session import start_spark
from pyspark.sql import functions as F


def main():
    big = start_spark().range(3000).withColumn("parent", F.expr("IF(id = 7, NULL, id + 9007199254740000)"))
    result = big.where(F.col("id") > 1).toPandas()  # kept
    print(len(result), result["parent"].max())


main()
`;

async function clickWord(page: Page, word: string): Promise<void> {
  const { x, y } = await centreOf(page, word);
  await page.mouse.click(x, y);
}

/** Answers the input box whose placeholder holds these words. */
async function type(page: Page, question: string, text: string): Promise<void> {
  await page.locator(`.quick-input-box input[placeholder*="${question}"]:visible`).fill(text);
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
    .poll(async () => (await Promise.all(texts())).flat().join("\n"), { ...PATIENCE, timeout: 60_000 })
    .toContain(wanted);
}

const expectWords = (inspector: InspectorPage, wanted: string | RegExp) =>
  expectText(inspector.find("#inspector"), wanted);

export function liveScenarios(session: () => { editor: Editor; page: Page }): void {
  const write = (name: string, text: string) => writeFileSync(join(session().editor.workspace, name), text);

  const tidy = async () => {
    await session().page.keyboard.press("Escape");
    await closeAll(session().page);
    session().editor.writeSettings();
  };

  describe("live frames in a notebook", () => {
    /** Closes the inspectors, and puts the cursor on a word of the notebook. */
    const goTo = async (word: string) => {
      const { page } = session();
      await page.keyboard.press("Escape");
      await clickWord(page, word);
      await runCommand(page, "View: Close Editors in Other Groups");
      await expect.poll(() => page.locator(".editor-group-container").count(), PATIENCE).toBe(1);
      await clickWord(page, word);
    };
    const showFromPanel = async (name: string) => {
      await goTo("orders");
      await runCommand(session().page, "Kernel: Show in the Variable Viewer");
      await type(session().page, "The variable", name);
      return InspectorPage.of(session().page, name);
    };
    afterAll(tidy);

    it("need a kernel, and are listed once there is one", async () => {
      const { page } = session();
      write("live.ipynb", notebookOf(CELLS));
      await openFile(page, "live.ipynb");
      await clickWord(page, "orders");
      await runCommand(page, "Framelens: Inspect Frame");
      await expectNotification(page, "no running kernel");
      await runCommand(page, "Kernel: Run All but the Last Cell");
      await expectOutput(page, "made True");
      await runCommand(page, "Framelens: Inspect Frame");
      await expectText(page.locator(".quick-input-list"), /sales\s*pandas · 4 rows × 1 column[\s\S]*orders\s*Spark/);
    });

    it("a Spark frame shows its first rows, and is scanned when the user asks", async () => {
      const { page } = session();
      await goTo("orders");
      await runCommand(page, "Framelens: Inspect Frame");
      await answer(page, "The frame to inspect", "orders");
      const orders = await InspectorPage.of(page, "orders");
      await orders.expectCell(3, 1, "9007199254740003");
      await screenshot(page, "live/spark before a scan");
      await orders.button("Check every row").first().click();
      await orders.settled();
      await expectWords(orders, "3,000 rows");
      await screenshot(page, "live/spark");
    });

    it("hover knows a table's columns from the kernel", async () => {
      await goTo("orders");
      // No reading of the code could tell this name.
      await expectHover(session().page, "orders", /pid\d+\s+int/);
    });

    it("a pandas frame from the variables panel shows its index and its kinds of missing value", async () => {
      const sales = await showFromPanel("sales");
      const missing = () => sales.find('[data-look="null"]').allTextContents();
      await expect.poll(missing, PATIENCE).toEqual(["None", "NaN", "<NA>", "NaT"]);
      await expectText(sales.find('[data-role="index"]'), "shop");
      await sales.settled();
      await screenshot(session().page, "live/pandas");
    });

    it("a cell that is running is not interrupted, and finds no variable of ours", async () => {
      const { editor, page } = session();
      await goTo("orders");
      await runCommand(page, "Kernel: Run the Last Cell");
      await expect.poll(() => readdirSync(editor.workspace), PATIENCE).toContain("busy");
      await runCommand(page, "Framelens: Inspect Frame");
      await expectNotification(page, "The kernel is busy").finally(() => write("free", ""));
      await expectOutput(page, "uninterrupted ['names']");
    });

    it("Collect Safely adds a cell with the way that is chosen", async () => {
      const { editor, page } = session();
      editor.writeSettings({ "framelens.limits.pandasRows": 1000 });
      await goTo("orders");
      // The setting takes a moment to arrive.
      await page.waitForTimeout(2000);
      await runCommand(page, "Framelens: Collect Safely");
      await expectText(page.locator(".quick-input-list"), /A sample that fits[\s\S]*A loop over batches/);
      await screenshot(page, "live/collect safely");
      await answer(page, "How to collect it", "A sample that fits");
      await expectText(page.locator(".notebook-editor .view-lines"), /orders\.sample\(fraction=0\.3\d?,\sseed=0\)/);
    });

    it("Collect Safely replaces a cell's own call, imports in the first cell, and the notebook runs", async () => {
      const { editor, page } = session();
      const edited = () => JSON.parse(readFileSync(join(editor.workspace, "live.ipynb"), "utf8")).cells;
      const saved = async () => {
        await runCommand(page, "File: Save All");
        return edited().map(({ source }) => [source].flat().join(""));
      };
      await goTo("fetched");
      await runCommand(page, "Framelens: Collect Safely");
      await answer(page, "How to collect it", "A loop over batches");
      await expect.poll(saved, PATIENCE).toContainEqual(expect.stringContaining("for fetched_batch in range("));
      const cells = await saved();
      expect(cells.join("\n").match(/import functions as F/g)).toHaveLength(1);
      expect(cells[0]).toContain("import functions as F");
      expect(cells.join("\n")).not.toContain("orders.toPandas()");
      await runCommand(page, "Kernel: Run All but the Last Cell");
      await expectOutput(page, "made False");
    });

    it("are lost with their kernel", async () => {
      const sales = await showFromPanel("sales");
      await sales.settled();
      await runCommand(session().page, "Kernel: Restart the Test Kernel");
      await expectWords(sales, "The kernel has stopped or restarted");
    });
  });

  describe("live frames", () => {
    afterEach(tidy);

    it("in a paused program, until it goes on", async () => {
      const { page } = session();
      write("paused.py", PROGRAM);
      await openFile(page, "paused.py");
      await centreOf(page, "totals");
      await runCommand(page, "debugpy: Debug This File");
      const row = (text: string) => page.locator(".debug-variables .monaco-list-row", { hasText: text }).first();
      await row("Locals").waitFor();
      const shown = async () => {
        if ((await row("Locals").getAttribute("aria-expanded")) === "false") await row("Locals").click();
        return row("totals").isVisible();
      };
      await expect.poll(shown, { ...PATIENCE, interval: 500 }).toBe(true);
      await row("totals").click({ button: "right" });
      await page.getByRole("menuitem", { name: "Inspect Frame" }).click({ delay: 200 });
      const totals = await InspectorPage.of(page, "totals");
      await totals.expectCell(3, 0, "3");
      await totals.settled();
      await totals.menu("count", "Sort Descending");
      await totals.expectCell(0, 0, "299");
      await screenshot(page, "live/debugger");
      await runCommand(page, "Debug: Continue");
      await expectWords(totals, /has resumed|has ended/);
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

    it("Collect Safely replaces the call inside a function, and the script runs", async () => {
      const { editor, page } = session();
      const path = join(editor.workspace, "collect.py");
      write("collect.py", JOB);
      await openFile(page, "collect.py");
      await clickWord(page, "result");
      await runCommand(page, "Framelens: Collect Safely");
      await expectText(page.locator(".monaco-dialog-box"), /get big\.where[\s\S]*until it reaches line 10/);
      await page.locator(".monaco-dialog-box").getByRole("button", { name: "Run" }).click();
      await page.locator(".view-line", { hasText: "Int64" }).waitFor({ timeout: 90_000 });
      await screenshot(page, "live/collected in a function");
      await runCommand(page, "File: Save All");
      await expect.poll(() => readFileSync(path, "utf8"), PATIENCE).not.toBe(JOB);
      const text = readFileSync(path, "utf8");
      expect([text.match(/toPandas\(\)/g).length, /^ +(import|from) /m.test(text)]).toEqual([1, false]);
      const env = { ...process.env, ...SPARK_VARIABLES };
      expect(execFileSync(pythonProgram(NEWEST), [path], { env, stdio: "pipe" }).toString()).toContain(
        "2998 9007199254742999\n",
      );
    });

    it("on a cluster that cannot be reached, with a token that is in no log", async () => {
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
      await page.locator(".quick-input-box input[type=password]").fill("s3cr3t-t0ken");
      await page.keyboard.press("Enter");
      await runCommand(page, "Framelens: Open Spark Table or Query");
      await type(page, "A table", "sales.orders");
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
