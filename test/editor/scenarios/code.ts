import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import type { Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { answer, applyQuickFix, expectHover, notebookOf } from "../code-page";
import type { Editor } from "../harness";
import { expectText, InspectorPage, PATIENCE } from "../inspector-page";
import { closeAll, openFile, runCommand, screenshot } from "../workbench";
import type { SharedWindow } from "./window";

const JOB = `from pyspark.sql import functions as F

orders = spark.read.parquet("orders.parquet")
renamed = orders.withColumnRenamed("order_id", "id")
slim = renamed.select("id", F.col("parent_id").cast("string"), F.lit(0.5).alias("share"))
pdf = orders.select("order_id", "parent_id").toPandas()
slim.select("shar")
`;

const CELLS = [
  "%matplotlib inline\ncounts = spark.range(1000)",
  'named = counts.toDF("number")\nnamed.toPandas()',
  'named.select("nmuber")',
];

export function codeScenarios(shared: SharedWindow): void {
  let editor: Editor;
  let page: Page;

  beforeAll(async () => {
    ({ editor, page } = shared);
    editor.writeSettings();
    writeFileSync(join(editor.workspace, "job.py"), JOB);
    writeFileSync(join(editor.workspace, "book.ipynb"), notebookOf(CELLS));
    await closeAll(page);
    await openFile(page, "job.py");
  });
  afterEach(async ({ task }) => {
    await screenshot(page, `code/${task.name}`);
    await page.keyboard.press("Escape");
  });
  afterAll(() => closeAll(page));

  test("the status bar shows the profile, and where each part came from", async () => {
    await page.locator(".statusbar-item", { hasText: "Spark 4.3 · pandas 3" }).click();
    await expectText(page.locator(".quick-input-list"), /Spark: 4\.3\s*default/);
    await screenshot(page, "code/profile");
  });

  test("hover on a step shows a coloured diff", async () => {
    await expectHover(page, "slim", /Changed on line 5.*parent_id\s+bigint\s→\sstring.*\+\sshare\s+double/s);
    const colours = await page
      .locator(".monaco-hover:visible .monaco-tokenized-source span")
      .evaluateAll((spans) =>
        spans.filter((span) => /^[-+!]/.test(span.textContent)).map((span) => getComputedStyle(span).color),
      );
    expect(new Set(colours).size).toBe(3);
  });

  test("toPandas has a hint, and its hover has the forecast", async () => {
    await expectText(page.locator(".view-lines"), /toPandas\(\)\s*[\d,]+\srows\s·\s[\d.]+\s[kM]B/);
    await expectHover(page, "toPandas", /parent_id\s+bigint\s+→\sfloat64.*Integers lose precision/s);
  });

  test("a diagnostic's link opens its section of the installed manual", async () => {
    await expectHover(page, 'shar"', /Did you mean "share"/);
    await page.locator(".monaco-hover:visible a.code-link").click();
    await expectText(page.locator(".tab.active"), /^diagnostics\s*\.md/);
    await expectText(page.locator(".view-lines"), /##\sunknown-column/);
    await screenshot(page, "code/explanation");
    await runCommand(page, "View: Close Editor");
  });

  test("a quick fix mends a name", async () => {
    await applyQuickFix(page, 'shar"', 'Change to "share"');
    await page.keyboard.press("ControlOrMeta+s");
    await expect
      .poll(() => readFileSync(join(editor.workspace, "job.py"), "utf8"), PATIENCE)
      .toContain('slim.select("share")');
    await expect.poll(() => page.locator(".squiggly-error").count(), PATIENCE).toBe(0);
  });

  test("column names are completed", async () => {
    await page.keyboard.press("ControlOrMeta+End");
    await page.keyboard.type('slim.groupBy("', { delay: 30 });
    await expectText(page.locator(".suggest-widget .monaco-list-row"), /^id.*parent_id.*share/s);
  });

  test("Compare Schemas shows the difference between a file and a frame", async () => {
    await runCommand(page, "Framelens: Compare Schemas");
    for (const [title, choice] of [
      ["the First", "orders.parquet"],
      ["the Second", "slim"],
    ]) {
      await expectText(page.locator(".quick-input-title"), title);
      await answer(page, "Choose a frame or a file", choice);
    }
    await expectText(page.locator(".view-lines"), /orders\.parquet\s\(as\sSpark\sreads\sit\).*\+\sshare\s+double/s);
    await screenshot(page, "code/compared");
    await runCommand(page, "View: Close Editor");
  });

  test("the code lens opens the file in the inspector", async () => {
    await page.locator(".codelens-decoration a", { hasText: "Inspect orders.parquet" }).click();
    await (await InspectorPage.of(page, "orders.parquet")).expectCell(0, 1, "9007199254740993");
  });

  test("a notebook has hover, hints and fixes across its cells", async () => {
    await closeAll(page);
    await openFile(page, "book.ipynb");
    await expectText(page.locator(".view-lines"), /1,000\srows\s·\s7\.8\skB/);
    await expectHover(page, "toDF", /id\s→\snumber\s+bigint/);
    await screenshot(page, "code/notebook");
    await applyQuickFix(page, "nmuber", 'Change to "number"');
    await expectText(page.locator(".view-lines"), 'named.select("number")');
  });
}
