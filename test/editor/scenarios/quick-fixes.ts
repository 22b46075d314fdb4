import { execFile } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { afterAll, beforeAll, expect, test } from "vitest";
import { NEWEST, pythonProgram, SPARK_VARIABLES } from "../../setup/python.mjs";
import { applyQuickFix, expectHover, notebookOf } from "../code-page";
import { expectText, InspectorPage, PATIENCE } from "../inspector-page";
import { closeAll, openFile, screenshot } from "../workbench";
import type { SharedWindow } from "./window";

const SCRIPT = `"""Collects the orders."""


def load(spark):
    orders = spark.read.parquet("orders.parquet")
    return orders.toPandas()  # all of them
`;

const CELLS = [
  'orders = spark.read.parquet("orders.parquet")',
  'ids = orders.filter("order_id > 0").select("parent_id").toPandas()',
];

/** Runs the two files in one session, and compares their ids with those in the data. */
const RUN = `
import json, runpy
import pyarrow.parquet as pq
from pyspark.sql import SparkSession

spark = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false").getOrCreate()
book = {"spark": spark}
for cell in json.load(open("cells.ipynb"))["cells"]:
    exec("".join(cell["source"]), book)
stored = sorted(pq.read_table("orders.parquet")["parent_id"].drop_null().to_pylist())
frames = [runpy.run_path("collect.py")["load"](spark), book["ids"]]
print(json.dumps([sorted(map(int, frame["parent_id"].dropna())) == stored for frame in frames]))
`;

export function quickFixScenarios(shared: SharedWindow): void {
  const place = (name: string) => join(shared.editor.workspace, name);
  const saved = async (name: string) => {
    await shared.page.keyboard.press("ControlOrMeta+s");
    return readFileSync(place(name), "utf8");
  };

  beforeAll(async () => {
    shared.editor.writeSettings();
    writeFileSync(place("collect.py"), SCRIPT);
    writeFileSync(place("cells.ipynb"), notebookOf(CELLS));
    await closeAll(shared.page);
    await openFile(shared.page, "collect.py");
  });
  afterAll(() => closeAll(shared.page));

  test("the hover on a conversion has its table in sight, and links to the inspector", async () => {
    const { page } = shared;
    await expectHover(page, "toPandas", /Fix….*parent_id\s+bigint\s+→\sfloat64.*Integers lose precision/s);
    const hover = page.locator(".monaco-hover:visible");
    expect(await hover.locator(".marker").count()).toBe(1);
    const [whole, table] = [await hover.boundingBox(), await hover.locator(".monaco-tokenized-source").boundingBox()];
    await screenshot(page, "code/short hover");
    expect(table.y + table.height / 2).toBeLessThan(whole.y + whole.height);
    await hover.locator("a", { hasText: "Inspect orders.parquet" }).click();
    await (await InspectorPage.of(page, "orders.parquet")).expectCell(0, 1, "9007199254740993");
    await openFile(page, "collect.py");
  });

  test("the hover's link leads to one fix for all the findings of a call in a function", async () => {
    const { page } = shared;
    await expectHover(page, "toPandas", /Fix…/);
    await page.locator(".monaco-hover:visible a", { hasText: /^Fix…$/ }).click();
    await expectText(page.locator(".action-widget"), 'Keep every digit of "parent_id"');
    await applyQuickFix(page, "toPandas", "Fix all findings");
    await expect
      .poll(() => saved("collect.py"), PATIENCE)
      .toMatch(/^""".*"""\n(import .*\n)*from pyspark.sql import functions as F\n/);
    expect(await saved("collect.py")).toMatch(/return orders\.withColumn.*# all of them/);
    await expect.poll(() => page.locator(".squiggly-warning, .squiggly-info").count(), PATIENCE).toBe(0);
  });

  test("a possible finding in a cell is fixed, with the import in the first cell", async () => {
    const { page } = shared;
    await closeAll(page);
    await openFile(page, "cells.ipynb");
    await expectHover(page, "toPandas", /Fix…/);
    await page.locator(".monaco-hover:visible a", { hasText: /^Fix…$/ }).click();
    await expectText(page.locator(".action-widget"), "Keep every digit");
    await applyQuickFix(page, "toPandas", "Keep every digit");
    await expect.poll(() => saved("cells.ipynb"), PATIENCE).toContain("withColumn");
    expect(JSON.parse(await saved("cells.ipynb")).cells[0].source[0]).toBe("from pyspark.sql import functions as F\n");
  });

  test("the fixed script and notebook keep every id on Spark", async () => {
    const python = pythonProgram(NEWEST);
    const options = {
      cwd: shared.editor.workspace,
      env: { ...process.env, ...SPARK_VARIABLES, PYSPARK_PYTHON: python },
    };
    const { stdout } = await promisify(execFile)(python, ["-c", RUN], options);
    expect(JSON.parse(stdout.trim().split("\n").at(-1))).toEqual([true, true]);
  });
}
