import type { Page } from "playwright-core";
import { expect } from "vitest";
import { expectText, PATIENCE } from "./inspector-page";
import { screenshot } from "./workbench";

/** The middle of a word in the code that is on show. */
export function centreOf(page: Page, word: string) {
  const find = (wanted: string) => {
    // The editor reuses its lines' elements, in any order.
    const top = (element: Element) => element.getBoundingClientRect().top;
    for (const span of [...document.querySelectorAll(".view-line span > span")].sort((a, b) => top(a) - top(b))) {
      const at = span.textContent.indexOf(wanted);
      if (at < 0 || !span.checkVisibility()) continue;
      const range = document.createRange();
      range.setStart(span.firstChild, at);
      range.setEnd(span.firstChild, at + wanted.length);
      const { x, y, width, height } = range.getBoundingClientRect();
      return { x: x + width / 2, y: y + height / 2 };
    }
  };
  return page.waitForFunction(find, word).then((handle) => handle.jsonValue());
}

export async function expectHover(page: Page, word: string, wanted: RegExp) {
  const look = async () => {
    const { x, y } = await centreOf(page, word);
    await page.mouse.move(5, 500);
    await page.keyboard.press("Escape");
    await page.mouse.move(x, y, { steps: 3 });
    await page.waitForTimeout(900);
    return (await page.locator(".monaco-hover:visible").allInnerTexts()).join("\n");
  };
  await expect.poll(look, PATIENCE).toMatch(wanted);
}

export async function applyQuickFix(page: Page, word: string, title: string) {
  const offered = page.locator(".action-widget .monaco-list-row", { hasText: title });
  const open = async () => {
    const { x, y } = await centreOf(page, word);
    await page.keyboard.press("Escape");
    await page.mouse.click(x, y);
    await page.keyboard.press("ControlOrMeta+.");
    await page.waitForTimeout(700);
    return offered.count();
  };
  await expect.poll(open, PATIENCE).toBe(1);
  const isChosen = async () => {
    const chosen = await offered.evaluate((row) => row.classList.contains("focused"));
    if (!chosen) await page.keyboard.press("ArrowDown");
    return chosen;
  };
  await expect.poll(isChosen, PATIENCE).toBe(true);
  await screenshot(page, `code/${title}`);
  await page.keyboard.press("Enter");
}

/** Answers the quick pick that asks this. */
export async function answer(page: Page, question: string, choice: string) {
  await page.locator(`.quick-input-box input[placeholder*="${question}"]:visible`).fill(choice);
  await page.locator(".quick-input-list .monaco-list-row", { hasText: choice }).first().click();
}

/** Clicks the code lens of this title that stands above the text. */
export async function clickLens(page: Page, title: string, above: string) {
  const click = async () => {
    const { y } = await centreOf(page, above);
    for (const lens of await page.locator(".codelens-decoration a", { hasText: title }).all()) {
      const box = await lens.boundingBox();
      if (box && box.y < y && y - box.y < 60) return lens.click({ timeout: 2000 }).then(() => true);
    }
    return false;
  };
  await expect.poll(click, PATIENCE).toBe(true);
}

/** The text of a Python notebook with these cells. */
export function notebookOf(sources: string[]): string {
  const cells = sources.map((source) => ({
    cell_type: "code",
    source,
    metadata: {},
    outputs: [],
    execution_count: null,
  }));
  return JSON.stringify({ cells, metadata: { language_info: { name: "python" } }, nbformat: 4, nbformat_minor: 2 });
}

/** A VS Code that is driven by tests shows no toasts, so this looks in the list behind the bell, and clears it. */
export async function expectNotification(page: Page, wanted: string | RegExp) {
  const centre = page.locator(".notifications-center");
  await page.locator('[id="status.notifications"]').click();
  await expectText(centre, wanted);
  await centre.locator(".codicon-notifications-clear-all").click();
  await centre.waitFor({ state: "hidden" });
}
