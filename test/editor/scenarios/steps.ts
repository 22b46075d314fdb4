import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { expectText, InspectorPage, PATIENCE } from "../inspector-page";
import { closeAll, explorerItem, runCommand, screenshot } from "../workbench";
import { writeRows } from "../write-rows";
import type { SharedWindow } from "./window";

export function stepScenarios(shared: SharedWindow): void {
  const pathOf = (...names: string[]) => join(shared.editor.workspace, ...names);
  let view: InspectorPage;
  let given: string[];

  beforeAll(async () => {
    shared.editor.writeSettings();
    await closeAll(shared.page);
    given = readdirSync(pathOf());
    const rows = "select i as id, if(i = 1, null, 9007199254740993 + 2 * i) as big, 'k' || i % 3 as key";
    await writeRows(pathOf("numbers.parquet"), `${rows} from range(1000) rows(i)`);
    view = await InspectorPage.open(shared.page, "numbers.parquet");
    await view.settled();
  });

  // The Explorer draws only the rows that fit, and later scenarios click in it.
  afterAll(async () => {
    await closeAll(shared.page);
    for (const name of readdirSync(pathOf())) if (!given.includes(name)) rmSync(pathOf(name), { recursive: true });
  });

  test("Preview Conversion shows and copies the cells as pandas will hold them", async () => {
    await runCommand(shared.page, "Framelens: Preview Conversion");
    await view.expectCell(0, 1, "9007199254740992.0");
    await view.expectCell(1, 1, "NaN");
    expect(await view.cell(0, 1).getAttribute("data-changed")).toBe("integer-precision-lost");
    expect(await view.cell(0, 0).getAttribute("data-changed")).toBeNull();
    await view.cell(0, 1).click();
    expect(await view.copied(() => shared.page.keyboard.press("Control+c"))).toBe("9007199254740992.0");
    await screenshot(shared.page, "steps/preview");
    await view.button("Undo").click();
    await view.expectCell(0, 1, "9007199254740993");
  });

  test("steps are listed, copied as PySpark, and undone", async () => {
    await view.button("Steps").click();
    await view.enter("Percent", "150");
    await expectText(view.find(".drawer [role=alert]"), "Percent: enter a number above 0, and at most 100.");
    await view.choose("Step", "Split");
    await view.button("Add Step").click();
    await expectText(view.find(".facts"), /^(7[5-9]|8[0-4])\d rows/);
    await view.choose("Step", "Repartition");
    await view.choose("Keys", "key");
    await view.enter("Partitions", "4");
    await expectText(view.find(".facts"), "4 partitions");
    await view.showTab("Partitions");
    await view.find(".pieces").waitFor();
    await screenshot(shared.page, "steps/partitions");
    await view.button("Show only this").first().click();
    await expect.poll(() => view.find(".steps-bar li").count(), PATIENCE).toBe(3);
    const code = await view.copied(() => view.button("Copy as PySpark").click());
    expect(code).toMatch(/randomSplit\(.*repartition\(4, "key"\).*spark_partition_id/s);
    for (const left of [2, 1, 0]) {
      await view.button("Undo").click();
      await expect.poll(() => view.find(".steps-bar li").count(), PATIENCE).toBe(left);
    }
    await expectText(view.find(".facts"), "1,000 rows");
  });

  test("Export writes the filtered rows, and replaces nothing unasked, nor ever the source", async () => {
    writeFileSync(pathOf("few.csv"), "mine");
    await view.enter("Filter by an SQL condition", "id < 9");
    await runCommand(shared.page, "Framelens: Export");
    await view.enter("Path", "few.csv");
    await view.button("Replace It").waitFor();
    expect(readFileSync(pathOf("few.csv"), "utf8")).toBe("mine");
    await view.enter("Filter by an SQL condition", "id < 5");
    await expectText(view.find("[data-status=export]"), "This will write the 5 rows that match the grid's filters.");
    await view.field("Filter by an SQL condition").fill("id < 2");
    await expectText(view.find("[data-status=export]"), "the rows where id < 2");
    await screenshot(shared.page, "steps/replace");
    await view.button("Replace It").click();
    await expectText(view.find(".outcome"), "Wrote 2 rows");
    await expectText(view.find("[data-status=rows]"), "2 of 1,000 rows");
    expect(readFileSync(pathOf("few.csv"), "utf8")).toBe("id,big,key\n0,9007199254740993,k0\n1,,k1\n");
    await view.enter("Path", "numbers.parquet");
    await expectText(view.find(".outcome [role=alert]"), /Cannot write .*numbers\.parquet/);
    await view.choose("Partition by", "key");
    await view.choose("Reader", "Spark");
    await view.enter("Path", "by-key");
    await expectText(view.find(".outcome"), /Wrote 2 rows.*spark\.read/s);
    expect(readdirSync(pathOf("by-key"))).toEqual(expect.arrayContaining(["key=k0", "key=k1"]));
    await screenshot(shared.page, "steps/exported");
  });

  test("Export keeps its fields when a step is added, and replaces only a folder that an export wrote", async () => {
    await view.button("Steps").click();
    await view.choose("Step", "Repartition");
    await view.enter("Partitions", "2");
    await expectText(view.find(".facts"), "2 partitions");
    await view.button("Export").click();
    expect(await view.field("Path").inputValue()).toBe("by-key");
    await view.button("Write").click();
    await expectText(view.find(".outcome"), "by-key already exists, as a folder of 2 files");
    writeFileSync(pathOf("by-key", "notes.md"), "mine");
    await view.button("Replace It").click();
    await expectText(view.find(".outcome [role=alert]"), /contains notes\.md.*Give a path inside it/);
    rmSync(pathOf("by-key", "notes.md"));
    await view.button("Write").click();
    await view.button("Replace It").click();
    await expectText(view.find(".outcome"), /Wrote 2 rows.*replaced a folder of 2 files.*spark\.read/s);
  });

  test("an export that would lose values is refused until the user allows it", async () => {
    await writeRows(pathOf("nanos.parquet"), "select timestamp_ns '2024-01-01 00:00:00.123456789' as seen");
    const nanos = await InspectorPage.open(shared.page, "nanos.parquet");
    await nanos.button("Export").click();
    await nanos.choose("Reader", "Spark");
    await nanos.button("Write").click();
    await expectText(nanos.find(".reasons"), "seen");
    expect(existsSync(pathOf("nanos-export.parquet"))).toBe(false);
    await screenshot(shared.page, "steps/refused");
    await nanos.button("Export with These Losses").click();
    await nanos.button("Inspect it").click();
    await (await InspectorPage.of(shared.page, "nanos-export.parquet")).expectCell(0, 0, "2024-01-01T00:00:00.123456");
  });

  test("a running export keeps its preview tab, and leaves nothing when it is cancelled", async () => {
    await writeRows(pathOf("long.parquet"), "select i % 7 as n, 'text' as word from range(30000000) rows(i)");
    const before = readdirSync(pathOf());
    const long = await InspectorPage.open(shared.page, "long.parquet");
    await long.button("Export").click();
    await long.choose("Format", "JSON Lines");
    const tab = shared.page.locator(".tab", { hasText: "long.parquet" });
    await tab.locator(".italic").waitFor();
    await long.button("Write").click();
    await tab.locator(".italic").waitFor({ state: "detached" });
    await expect.poll(() => readdirSync(pathOf()).length, PATIENCE).toBeGreaterThan(before.length);
    await explorerItem(shared.page, "nanos.parquet").click();
    await tab.click();
    await long.find(".drawer progress").waitFor();
    await long.find(".drawer").getByRole("button", { name: "Cancel" }).click();
    await expect.poll(() => readdirSync(pathOf()), PATIENCE).toEqual(before);
  });

  test("a Delta table is not read as files, and is offered to Spark", async () => {
    mkdirSync(pathOf("delta", "_delta_log"), { recursive: true });
    writeFileSync(pathOf("delta", "_delta_log", "00000000000000000000.json"), "{}");
    await writeRows(pathOf("delta", "part-0.parquet"), "select 1 as id");
    const delta = await InspectorPage.open(shared.page, "delta", "Inspect Folder");
    await expectText(delta.find("main [role=alert]"), /a Delta table.*Open Through Spark/s);
    await screenshot(shared.page, "steps/delta");
  });
}
