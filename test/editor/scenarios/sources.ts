import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { STYLE, styled, workbook } from "../../formats/workbook";
import { expectText, InspectorPage } from "../inspector-page";
import { runCommand, screenshot } from "../workbench";
import { writeRows } from "../write-rows";
import type { SharedWindow } from "./window";

export function sourceScenarios(shared: SharedWindow): void {
  const pathOf = (name: string) => join(shared.editor.workspace, name);

  test("a CSV file shows its dialect and its notices, and is read another way on request", async () => {
    const stored = Buffer.from(
      "zip;shop;price\n00501;caf\xe9;1,50\n00502;Stra\xdfe;2,25\n00503;a;3,00;extra\n00504;b;4\n00505;c;5\n;;\n;;\n",
      "latin1",
    );
    writeFileSync(pathOf("shops.csv"), stored);
    const view = await InspectorPage.open(shared.page, "shops.csv", "Inspect Data File");
    await view.expectCell(0, 0, "00501");
    await view.expectCell(0, 1, "café");
    await view.button("Keep empty rows").click();
    await expectText(view.find(".facts"), "7 rows");
    await view.find(".notices").getByRole("button", { name: "Show these rows" }).first().click();
    await view.expectCell(0, 0, "00503");
    expect(await view.cell(0, -1).getAttribute("title")).toBe('Extra fields: ["extra"]');
    await screenshot(shared.page, "sources/ragged");

    await view.button("semicolon · Windows-1252").click();
    expect(await view.copied(() => view.button("Copy the pandas read").click())).toMatch(/read_csv\([\s\S]*";"/);
    await view.choose("First row", "data");
    await view.expectCell(0, 0, "zip");
    await view.button("Reset First row").click();
    await view.header("zip").waitFor();
    expect(readFileSync(pathOf("shops.csv"))).toEqual(stored);
  });

  test("a workbook opens below its title, and another sheet can be chosen", async () => {
    const orders = [
      ["Orders, first quarter"],
      [],
      ["zip", "placed", "amount", "code"],
      ["00501", styled(45293, STYLE.date), 19.99, 1001],
      ["10001", styled(45294, STYLE.date), 5, "A17"],
    ];
    writeFileSync(pathOf("sales.xlsx"), workbook({ Orders: orders, Regions: [["name"], ["North"]], Blank: [] }));
    // In a window that has just opened, the Explorer may not be watching for new files yet.
    await runCommand(shared.page, "Refresh Explorer");
    const view = await InspectorPage.open(shared.page, "sales.xlsx");
    await view.expectCell(0, 1, "2024-01-02");
    await view.settled();
    await expectText(view.find(".verdict"), 'Falls back from Arrow because of "code"');
    await view.button("Sheet: Orders").click();
    expect(await view.copied(() => view.button("Copy the pandas read").click())).toMatch(
      /read_excel\([\s\S]*sheet_name="Orders",\s+skiprows=2,\s+dtype=\{"zip": str\}/,
    );
    await screenshot(shared.page, "sources/workbook");
    await view.enter("Rows to skip", "0");
    await view.header("Orders, first quarter").waitFor();
    await view.choose("Sheet", "Blank");
    await expectText(view.find("main [role=alert]"), 'the sheet "Blank" is empty');
    await view.choose("Sheet", "Regions");
    await view.expectCell(0, 0, "North");
    await view.find(".notices").getByRole("button", { name: "Orders", exact: true }).click();
    await view.expectCell(0, 0, "00501");
  });

  test("an ambiguous number is settled with a button, and an encoding in the dialect panel", async () => {
    writeFileSync(pathOf("towns.csv"), Buffer.from("town;people;share\nPlze\xf2;68.816;1,5\n", "latin1"));
    const view = await InspectorPage.open(shared.page, "towns.csv", "Inspect Data File");
    await view.expectCell(0, 1, "68.816");
    await screenshot(shared.page, "sources/ambiguous-number");
    await view.button("Read it as 68816").click();
    await view.expectCell(0, 1, "68816");
    await view.frame.getByRole("button", { name: /^semicolon/ }).click();
    await view.choose("Encoding", "Windows-1250 (Central European)");
    await view.expectCell(0, 0, "Plzeň");
    await view.expectCell(0, 1, "68816");
    await screenshot(shared.page, "sources/encoding");
  });

  test("a partitioned folder is one frame, whose skew is plain", async () => {
    const view = await InspectorPage.open(shared.page, "readings", "Inspect Folder");
    await view.expectCell(0, 2, "007");
    await expectText(view.find(".facts"), "4,000 rows × 3 columns · 6 files");
    await view.showTab("Partitions");
    await expectText(view.find("#view-partitions"), /Skewed: the largest file holds 5\d% of the rows/);
    await expectText(view.find(".pieces tbody tr").first(), "station=042");
    expect(await view.find(".plot [data-over]").count()).toBe(1);
  });

  test("markup in a name or a cell stays text, and a formula is copied as text", async () => {
    const markup = "<img src=x><b>bold</b>";
    const rows = `from (values ('${markup}', ['${markup}']), ('=1+1', []), ('', null), (null, [null])) rows("${markup}", list)`;
    await writeRows(pathOf("<b>&.parquet"), rows);
    const view = await InspectorPage.open(shared.page, "<b>&.parquet");
    await view.expectCell(0, 0, markup);
    const looks = await Promise.all([2, 3].map((row) => view.cell(row, 0).getAttribute("data-look")));
    expect(looks).toEqual(["empty", "null"]);
    await view.cell(1, 0).click();
    expect(await view.copied(() => shared.page.keyboard.press("Control+c"))).toBe("'=1+1");
    await view.cell(0, 1).dblclick();
    await expectText(view.find(".side-panel"), markup);
    await view.showTab("Types");
    await expectText(view.find(".types"), markup);
    expect(await view.find("img, b").count()).toBe(0);
    const policy = await view.find("meta[http-equiv]").getAttribute("content");
    expect(policy).toMatch(/^default-src 'none'; script-src 'nonce-[^']+';/);
    expect(policy).not.toContain("unsafe");
  });

  test("a file that is replaced keeps its sort; one that is deleted says so, and comes back", async () => {
    const write = (rows: number) => writeRows(pathOf("live.parquet"), `select i from range(${rows}) rows(i)`);
    await write(10);
    const view = await InspectorPage.open(shared.page, "live.parquet");
    await view.menu("i", "Sort Descending");
    await view.expectCell(0, 0, "9");
    await write(500);
    await view.expectCell(0, 0, "499");
    rmSync(pathOf("live.parquet"));
    await expectText(view.find("main [role=alert]"), /live\.parquet: there is no such file/);
    await write(0);
    await expectText(view.find(".grid-overlay"), "There are no rows.");
    await view.header("i").waitFor();
  });
}
