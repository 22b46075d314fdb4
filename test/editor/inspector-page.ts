import type { Frame, Locator, Page } from "playwright-core";
import { expect, vi } from "vitest";
import { explorerItem, explorerMenu } from "./workbench";

export const PATIENCE = { timeout: 45_000, interval: 50 };

/** Waits until the text of the only match holds the string or matches the pattern. */
export async function expectText(locator: Locator, wanted: string | RegExp): Promise<void> {
  const text = async () => (await locator.allInnerTexts()).join("\n");
  await expect.poll(text, PATIENCE).toMatch(wanted);
}

/** The inspector's page inside VS Code. */
export class InspectorPage {
  private constructor(
    readonly page: Page,
    readonly frame: Frame,
  ) {}

  /** The inspector that is open on the file of this name. */
  static async of(page: Page, name: string): Promise<InspectorPage> {
    const find = async () => {
      for (const frame of page.frames()) {
        const shown = await frame
          .evaluate(() => document.querySelector("#inspector h1")?.textContent)
          .catch(() => null);
        if (shown === name) return frame;
      }
    };
    return new InspectorPage(page, await vi.waitUntil(find, PATIENCE));
  }

  /** Opens an item of the Explorer: with a click, or else by this entry of its menu. */
  static async open(page: Page, name: string, menuEntry?: string): Promise<InspectorPage> {
    await (menuEntry === undefined ? explorerItem(page, name).click() : explorerMenu(page, name, menuEntry));
    return InspectorPage.of(page, name);
  }

  find(selector: string): Locator {
    return this.frame.locator(selector);
  }

  button(name: string): Locator {
    return this.frame.getByRole("button", { name, exact: true });
  }

  field(name: string): Locator {
    return this.frame.getByRole("textbox", { name, exact: true });
  }

  header(name: string): Locator {
    return this.frame.getByRole("columnheader").filter({ has: this.frame.getByText(name, { exact: true }) });
  }

  /** By its place in the view: both count from 0, and -1 is the row's number. */
  cell(row: number, x: number): Locator {
    return this.find(`[aria-rowindex="${row + 2}"] > [aria-colindex="${x + 2}"]`);
  }

  get cursor(): Locator {
    return this.find("[data-cursor]");
  }

  async expectCell(row: number, x: number, text: string): Promise<void> {
    await expect.poll(() => this.cell(row, x).allTextContents(), PATIENCE).toEqual([text]);
  }

  async settled(): Promise<void> {
    await this.find('.verdict[data-settled="true"]').waitFor();
  }

  async showTab(name: string): Promise<void> {
    await this.frame.getByRole("tab", { name }).click();
  }

  async choose(dropdown: string, option: string): Promise<void> {
    const box = this.frame.getByRole("combobox", { name: dropdown, exact: true });
    await box.click();
    await box.getByRole("option", { name: option, exact: true }).click();
  }

  async enter(field: string, text: string): Promise<void> {
    await this.field(field).fill(text);
    await this.field(field).press("Enter");
  }

  async menu(column: string, item: string): Promise<void> {
    await this.header(column).locator(".column-menu").click();
    await this.frame.getByRole("menuitem", { name: new RegExp(`^${item}`) }).click();
  }

  /** What the action puts on the clipboard. */
  async copied(action: () => Promise<unknown>): Promise<string> {
    const read = () => this.page.evaluate(() => navigator.clipboard.readText());
    await this.page.evaluate(() => navigator.clipboard.writeText("nothing yet"));
    await action();
    await expect.poll(read, PATIENCE).not.toBe("nothing yet");
    return read();
  }

  /** Whether all of the element is in sight: at each corner, the pointer would hit it. */
  isInSight(locator: Locator): Promise<boolean> {
    return locator.evaluate((element) => {
      const { left, right, top, bottom } = element.getBoundingClientRect();
      const corners = [
        [left + 2, top + 2],
        [right - 2, bottom - 2],
      ];
      return corners.every(([x, y]) => element.contains(document.elementFromPoint(x, y)));
    });
  }
}
