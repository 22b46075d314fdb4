import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, beforeAll, expect, test } from "vitest";
import { answer, centreOf, clickLens, notebookOf } from "../code-page";
import { expectText, InspectorPage, PATIENCE } from "../inspector-page";
import { closeAll, openFile, runCommand, screenshot } from "../workbench";
import { writeRows } from "../write-rows";
import type { SharedWindow } from "./window";

const SCRIPT = `import pandas as pd
from pyspark.sql.functions import pandas_udf

@pandas_udf("int")
def dog_years(age: pd.Series) -> pd.Series:
    print("rows:", len(age))
    return age * 7

def city_mean(people):
    return pd.DataFrame({"city": people.city[:1], "mean": people.age.mean()})

OFFSET = int(open("offset.txt", "r+").read())

def shifted(n):
    return n + OFFSET

people = spark.read.parquet("people.parquet")
people.select(dog_years("age")).show()
people.groupBy("city").applyInPandas(city_mean, "city string, mean double").show()
raise SystemExit("The job itself must not run.")
`;

const SALES = `import sys
from pyspark.sql import SparkSession, functions as F
import pandas as pd
spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").config("spark.driver.bindAddress", "127.0.0.1").getOrCreate()

@F.udf("double")
def with_tax(amount, rate):
    return amount * (100 + rate) / 100

@F.pandas_udf("amount double")
def total(pdf: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame({"amount": [pdf.amount.sum()]})

sales = spark.read.csv("may.csv", header=True, inferSchema=True, nullValue="NA")
sales.dropna().select(with_tax(F.col("amount") / 100, F.lit(25))).show()
sales.groupBy("shop").apply(total).show()
`;

export function udfScenarios(shared: SharedWindow): void {
  const pathOf = (name: string) => join(shared.editor.workspace, name);
  let page: Page;
  let view: InspectorPage;
  let edits = 0;

  /** Replaces the last line of the first function, as a user would, and saves. */
  async function rewrite(line: string) {
    await page.locator(".tab", { hasText: "trial.py" }).first().click();
    await page.locator(".editor-group-container.active .monaco-editor.focused").waitFor();
    for (const key of ["ControlOrMeta+Home", ...Array(6).fill("ArrowDown"), "End", "Shift+Home"]) {
      await page.keyboard.press(key);
    }
    await page.keyboard.insertText(line);
    for (const key of ["Home", "Home", "ControlOrMeta+s"]) await page.keyboard.press(key);
    await expect.poll(() => readFileSync(pathOf("trial.py"), "utf8"), PATIENCE).toContain(line);
  }

  async function hidePanel() {
    if (await page.locator(".part.panel").isVisible()) await runCommand(page, "View: Toggle Panel Visibility");
  }

  beforeAll(async () => {
    ({ page } = shared);
    shared.editor.writeSettings({
      "files.autoSave": "off",
      "framelens.cluster.master": "local[1]",
      "framelens.cluster.conf": { "spark.ui.enabled": "false", "spark.driver.bindAddress": "127.0.0.1" },
    });
    const people = "(values ('Oslo', 25), ('Oslo', 30), ('Lima', 41)) people(city, age)";
    await writeRows(pathOf("people.parquet"), `from ${people}`);
    writeFileSync(pathOf("trial.py"), SCRIPT);
    writeFileSync(pathOf("offset.txt"), "100");
    await closeAll(page);
    await openFile(page, "trial.py");
  });
  afterAll(async () => {
    shared.editor.writeSettings();
    await hidePanel();
    await closeAll(page);
  });

  test("the lens runs a UDF on the file and the column of its call, with no question", async () => {
    await clickLens(page, "Run UDF", "@pandas_udf");
    view = await InspectorPage.of(page, "dog_years()");
    await view.expectCell(0, 0, "25");
    await view.expectCell(0, 1, "175");
    await expectText(view.find(".verdict"), /3 rows from 1 partition.*people\.parquet/s);
    await expectText(page.locator(".part.panel .view-lines"), /rows:\s3/);
    await screenshot(page, "udf/result");
    await hidePanel();
  });

  test("saving runs it again, and what Spark would do to the result is a finding", async () => {
    await rewrite("return age - age.min()");
    await view.expectCell(2, 1, "16");
    await view.showTab("Warnings");
    await expectText(view.find(".finding"), /batch/);
    await screenshot(page, "udf/finding");
    await view.showTab("Result");
  });

  test("an exception stands at the user's line, and one click debugs its batch", async () => {
    await rewrite("return age.map(lambda years: 70 // (years - 41))");
    await expectText(view.find(".udf-error"), /ZeroDivisionError.*partition 0.*trial\.py, line 7/s);
    await page.locator(".squiggly-error").first().waitFor();
    await screenshot(page, "udf/exception");
    await view.button("Debug This Batch").click();
    try {
      await expectText(page.locator(".exception-widget"), "ZeroDivisionError");
      await screenshot(page, "udf/debugger");
    } finally {
      await page.locator(".debug-toolbar .codicon-debug-stop").click();
      await page.locator(".debug-toolbar").waitFor({ state: "hidden" });
      await runCommand(page, "View: Show Explorer");
      await hidePanel();
    }
  });

  test("an endless loop is cancelled, and the next run works", async () => {
    await rewrite("while True: pass");
    await view.button("Cancel").click();
    await expectText(view.find("main"), "Cancelled.");
    await rewrite("return age * 7");
    await view.expectCell(0, 1, "175");
    expect(await page.locator(".squiggly-error").count()).toBe(0);
  });

  test("a grouped function takes its keys and schema from the call, and each group is measured", async () => {
    await clickLens(page, "Run UDF", "city_mean");
    const grouped = await InspectorPage.of(page, "city_mean()");
    await expectText(grouped.find("framelens-table tbody"), /Oslo\s+27\.5/);
    await grouped.showTab("Schema");
    await expectText(grouped.find(".schema-diff"), /\+\s+mean\s+double.*-\s+age\s+int/s);
    await screenshot(page, "udf/schema");
    await grouped.showTab("Groups");
    await expectText(grouped.find(".units"), /'Oslo'\s+[\d.]+ m?s\s+[\d.]+ MB\s+2\s+1/);
    await screenshot(page, "udf/groups");
  });

  test("for a function with no call all is asked, and so is whether a line may run", async () => {
    const { x, y } = await centreOf(page, "shifted");
    await page.mouse.click(x, y);
    await runCommand(page, "Framelens: Run UDF");
    await answer(page, "The function to run", "shifted");
    await answer(page, "How Spark calls the function", "Plain UDF");
    await page.locator('.quick-input-box input[placeholder="double"]').fill("int");
    await page.keyboard.press("Enter");
    await answer(page, "frame to run it on", "people.parquet");
    await answer(page, "The column for n", "age");
    const asked = await InspectorPage.of(page, "shifted()");
    await expectText(asked.find(".source-lines"), /line 12.*OFFSET = int/s);
    await screenshot(page, "udf/question");
    await asked.button("Run These Lines").click();
    await asked.expectCell(0, 1, "125");
  });

  test("another input is chosen, and opens beside the result", async () => {
    const asked = await InspectorPage.of(page, "shifted()");
    await asked.button("Change Input").click();
    await answer(page, "frame to run it on", "orders.parquet");
    await answer(page, "The column for n", "order_id");
    await asked.expectCell(0, 1, "1000101");
    await asked.button("orders.parquet").click();
    await (await InspectorPage.of(page, "orders.parquet")).expectCell(0, 0, "1000001");
    await screenshot(page, "udf/input");
    await page.locator(".tab", { hasText: "trial.py" }).first().click();
  });

  test("Run on Spark gives the same result", async () => {
    await clickLens(page, "Run UDF", "@pandas_udf");
    await expectText(view.find(".verdict"), "from 1 partition");
    await view.button("Run on Spark").click();
    await expect.poll(() => view.find(".verdict").innerText(), { timeout: 120_000 }).toMatch(/3 rows.* on Spark/);
    await view.expectCell(2, 0, "287");
    await screenshot(page, "udf/on-spark");
  });

  /** Changes the script on disk, and waits until the editor has it. */
  async function editSales(from: string, to: string) {
    await page.locator(".tab", { hasText: "sales.py" }).first().click();
    writeFileSync(
      pathOf("sales.py"),
      readFileSync(pathOf("sales.py"), "utf8")
        .replace(from, to)
        .replace(/^import sys.*/, `import sys  # edit ${++edits}`),
    );
    await expectText(page.locator(".editor-group-container.active .view-lines"), new RegExp(`edit\\s${edits}`));
  }

  async function saveSales() {
    await page.locator(".tab", { hasText: "sales.py" }).first().click();
    await page.locator(".editor-group-container.active .monaco-editor.focused").waitFor();
    for (const key of ["ControlOrMeta+Home", "End", "Space", "ControlOrMeta+s"]) await page.keyboard.press(key);
  }

  test("the function gets the code's read options, steps and arguments, and follows an edit of the path", async () => {
    writeFileSync(pathOf("may.csv"), "shop,amount\na,400\na,NA\nb,800\n");
    writeFileSync(pathOf("june.csv"), "shop,amount\na,1600\na,NA\nb,3200\n");
    writeFileSync(pathOf("sales.py"), SALES);
    await hidePanel();
    await closeAll(page);
    await openFile(page, "sales.py");
    await clickLens(page, "Run UDF", "@F.udf");
    view = await InspectorPage.of(page, "with_tax()");
    await view.expectCell(1, 2, "10.0");
    await expectText(view.find(".notices"), /Applied first.*nullValue.*dropna\(\)/);
    await expectText(view.find(".udf-calls"), "Called 2 times, once for each row.");
    await screenshot(page, "udf/steps");
    await editSales("may.csv", "june.csv");
    await view.button("Run Again").click();
    await view.expectCell(1, 2, "40.0");
  });

  test("a hinted UDF in groupBy().apply gets Spark's refusal, and its fix runs", async () => {
    // VS Code drops a pending update of the lenses when the editor loses the focus, and makes it when the focus returns.
    await page.locator(".tab", { hasText: "sales.py" }).first().click();
    await clickLens(page, "Run UDF", "@F.pandas_udf");
    const applied = await InspectorPage.of(page, "total()");
    await expectText(applied.find(".udf-error"), /By its type hints total is a scalar UDF/);
    await screenshot(page, "udf/apply");
    await applied.button("Use applyInPandas").click();
    await applied.expectCell(1, 0, "3200.0");
    await expectText(applied.find(".udf-calls"), /Called \d+ times: 2 for the result/);
    await screenshot(page, "udf/calls");
    await applied.find(".udf-calls vscode-checkbox").first().click();
    await saveSales();
    await expectText(applied.find(".udf-calls"), "Called 2 times, once for each group.");
    await applied.find(".udf-calls vscode-checkbox").last().click();
    await saveSales();
    await expectText(applied.find(".verdict"), "Out of date.");
    await screenshot(page, "udf/not-run-on-save");
  });

  test("a step that needs Spark leaves a failure in doubt, and the script's own frame settles it", async () => {
    await editSales("dropna()", 'where(F.hash("amount") != 42).limit(int(sys.argv[1]))');
    await clickLens(page, "Run UDF", "@F.udf");
    await expectText(view.find(".verdict"), "on rows that your code may never pass to it");
    await screenshot(page, "udf/doubtful");
    await view.button("Run sales.py to Line 14").click();
    await view.button("Set Script Arguments").click({ timeout: 60_000 });
    await page.locator('.quick-input-box input[placeholder^="--day"]').fill("1");
    await page.keyboard.press("Enter");
    await expect.poll(() => view.find(".verdict").innerText(), { timeout: 60_000 }).toMatch(/^1 row/);
    await view.expectCell(0, 2, "20.0");
    await screenshot(page, "udf/script-frame");
  });

  test("the script's frame is called old once its lines change, and its tab follows the line", async () => {
    await view.button("frame").click();
    await expectText((await InspectorPage.of(page, "frame")).find("header"), "sales.py:14");
    await editSales("\nspark = ", "\n\nspark = ");
    await view.button("Run Again").click();
    await view.button("Run sales.py to Line 15").waitFor();
    await view.expectCell(0, 2, "20.0");
    await view.button("frame").click();
    await expectText((await InspectorPage.of(page, "frame")).find("header"), "sales.py:15");
    await page.locator(".tab", { hasText: "frame" }).first().click({ button: "middle" });
    await editSales("june.csv", "may.csv");
    await saveSales();
    await expectText(view.find(".notices"), "The input is out of date");
    await expectText(view.find(".verdict"), "Out of date.");
    await screenshot(page, "udf/old-input");
    await view.button("Run Again").click();
    await expect.poll(() => view.find("main").innerText(), { timeout: 60_000 }).toMatch(/\b5\.0/);
    await closeAll(page);
    await openFile(page, "trial.py");
  });

  test("in a notebook, an exception is placed in its cell", async () => {
    const failing = '@udf("int")\ndef broken(age):\n    return {}[age]';
    const call = 'spark.read.parquet("people.parquet").select(broken("age"))';
    writeFileSync(pathOf("trial.ipynb"), notebookOf(["from pyspark.sql.functions import udf", failing, call]));
    await page.locator(".tab", { hasText: "trial.py" }).first().click();
    await openFile(page, "trial.ipynb");
    await clickLens(page, "Run UDF", "@udf");
    const broken = await InspectorPage.of(page, "broken()");
    await expectText(broken.find(".udf-error"), /KeyError.*code cell 2, line 3/s);
    await page.locator(".notebook-editor .squiggly-error").first().waitFor();
    await screenshot(page, "udf/notebook");
  });
}
