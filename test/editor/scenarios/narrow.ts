import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { expectText, InspectorPage } from "../inspector-page";
import { closeAll, screenshot } from "../workbench";
import type { SharedWindow } from "./window";

const NAME = "customer_postal_codes_by_region_and_sales_channel_for_the_whole_year.csv";
const COLUMNS = Array.from({ length: 60 }, (_, at) => `postal_code_of_the_customers_billing_address_${at}`);

/** An editor of about 450 pixels, on a file with long names and many like warnings. */
export function narrowScenarios(shared: SharedWindow): void {
  let view: InspectorPage;
  let size: { width: number; height: number };
  const boxOf = (selector: string) => view.find(selector).first().boundingBox();

  beforeAll(async () => {
    const rows = [COLUMNS, ...["00501", "00502"].map((code) => COLUMNS.map(() => code))];
    writeFileSync(join(shared.editor.workspace, NAME), rows.map((row) => `${row.join(",")}\n`).join(""));
    await closeAll(shared.page);
    view = await InspectorPage.open(shared.page, NAME, "Inspect Data File");
    await view.settled();
    size = shared.page.viewportSize();
    const { width } = await boxOf("#inspector");
    await shared.page.setViewportSize({ width: Math.round(size.width - width + 450), height: 700 });
  });
  afterAll(async () => {
    await shared.page.setViewportSize(size);
    await closeAll(shared.page);
  });

  test("the title bar keeps the row count, and stays above an open drawer", async () => {
    await view.frame.getByRole("button", { name: /^Spark 4\.3/ }).click();
    await screenshot(shared.page, "narrow/drawer");
    const [buttons, drawer] = [await boxOf(".title-bar > .actions"), await boxOf(".drawer")];
    expect(buttons.y + buttons.height).toBeLessThanOrEqual(drawer.y);
    expect((await boxOf(".facts")).width).toBeGreaterThan(120);
    await view.button("Close").click();
  });

  test("like warnings are one card until they are asked for", async () => {
    await view.showTab("Types");
    await screenshot(shared.page, "narrow/types");
    await view.showTab("Warnings");
    await expectText(view.find(".like-findings"), "59 more like this");
    expect(await view.find(".finding").count()).toBe(1);
    await screenshot(shared.page, "narrow/warnings");
    await view.find(".like-findings > summary").click();
    await expect.poll(() => view.find(".finding").count()).toBe(51);
  });

  test("What if unchecks every column at once, shows its whole code, and leads to a limit's setting", async () => {
    await view.showTab("Memory");
    await view.button("Uncheck all").click();
    await expect.poll(() => view.find(".memory [data-dropped]").count()).toBe(COLUMNS.length);
    await view.frame.getByRole("checkbox").first().click();
    await expectText(view.find(".what-if pre"), /\.drop\(/);
    await screenshot(shared.page, "narrow/memory");
    expect(await view.find(".what-if pre").evaluate((code) => code.scrollWidth - code.clientWidth)).toBe(0);
    await view.find(".what-if").scrollIntoViewIfNeeded();
    await screenshot(shared.page, "narrow/what-if");
    await view.find('[data-measure="Rows"] .link').click();
    await expectText(shared.page.locator(".settings-editor .setting-item-title"), /Pandas Rows/);
  });
}
