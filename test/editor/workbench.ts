import { join } from "node:path";
import type { Locator, Page } from "playwright-core";
import { ROOT } from "../../scripts/install.mjs";

/** A webview takes on a theme a moment after the window. */
const THEME_MILLISECONDS = 500;

const literally = (text: string) => text.replace(/[^\w\s]/g, "\\$&");

/** Opens a quick pick until it offers the label. Its list does not grow once it is shown. */
async function offeredRow(page: Page, label: string, open: () => Promise<void>): Promise<Locator> {
  const row = page
    .locator(".quick-input-list .monaco-list-row", { hasText: new RegExp(`(^|: )${literally(label)}`) })
    .first();
  for (let attempt = 0; attempt < 20; attempt++) {
    await open();
    if (
      await row.waitFor({ timeout: 2000 }).then(
        () => true,
        () => false,
      )
    )
      return row;
    await page.keyboard.press("Escape");
  }
  throw new Error(`The quick pick never offered ${label}.`);
}

function quickPickRow(page: Page, text: string, label: string): Promise<Locator> {
  return offeredRow(page, label, async () => {
    await page.locator(".command-center-center").click();
    await page.locator(".quick-input-box input").fill(text);
  });
}

/** A new window learns of an extension's editors after its commands. Until then a Parquet file would open as text. */
export async function editorsAreKnown(page: Page): Promise<void> {
  // The Explorer draws only the rows in sight, and an earlier window may have left long folders open.
  await runCommand(page, "Collapse Folders in Explorer");
  await offeredRow(page, "Framelens", () => explorerMenu(page, "orders.parquet", "Open With..."));
  await page.keyboard.press("Escape");
}

export function explorerItem(page: Page, name: string): Locator {
  return page.locator(".explorer-folders-view").getByRole("treeitem", { name, exact: true });
}

export async function explorerMenu(page: Page, name: string, entry: string): Promise<void> {
  await explorerItem(page, name).click({ button: "right" });
  // VS Code's menus ignore a click that comes in their first moments.
  await page.getByRole("menuitem", { name: entry }).click({ delay: 200 });
}

/** Runs a command from the palette by its title. */
export async function runCommand(page: Page, title: string): Promise<void> {
  await (await quickPickRow(page, `>${title}`, title)).click();
}

/** Closes every editor, and saves what has been changed. */
export async function closeAll(page: Page): Promise<void> {
  if ((await page.locator(".tab.dirty").count()) > 0) await runCommand(page, "File: Save All");
  await page.locator(".tab.dirty").first().waitFor({ state: "detached" });
  await runCommand(page, "View: Close All Editor Groups");
  await page.locator(".tabs-container .tab").first().waitFor({ state: "detached" });
}

/** Opens a file of the workspace in its default editor. */
export async function openFile(page: Page, name: string): Promise<void> {
  await (await quickPickRow(page, name, name)).click();
}

/** Saves a picture of the window under test-results/; with FRAMELENS_BOTH_THEMES set, a dark one too. */
export async function screenshot(page: Page, name: string): Promise<void> {
  // To hide the caret Playwright would add a style, which the inspector's page refuses.
  const save = (suffix: string) =>
    page.screenshot({
      path: join(ROOT, "test-results", `${name.replace(/[^\w/]+/g, "-")}${suffix}.png`),
      caret: "initial",
    });
  await save("");
  if (!process.env.FRAMELENS_BOTH_THEMES) return;
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    await page.locator(`.monaco-workbench.${colorScheme === "dark" ? "vs-dark" : "vs"}`).waitFor();
    await page.waitForTimeout(THEME_MILLISECONDS);
    if (colorScheme === "dark") await save("-dark");
  }
}
