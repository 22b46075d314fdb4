// The installed VSIX in a real VS Code, beside VS Code's own extensions and its text editor.

import { copyFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { ordersParquet } from "./data.mjs";
import { percentile, timed } from "./measure.mjs";
import { loadSources } from "./sources.mjs";

const ROUNDS = 3;
const PEER_EXTENSION = "Emmet";
const SETTLE_MILLISECONDS = 3000;

/** Waits until some frame of the window has drawn an element with text. */
async function painted(page, selector) {
  const hasDrawn = async (wanted) => {
    if (!document.querySelector(wanted)?.textContent) return false;
    await new Promise(requestAnimationFrame);
    return true;
  };
  for (const deadline = Date.now() + 60_000; Date.now() < deadline; await page.waitForTimeout(20)) {
    for (const frame of page.frames().toReversed()) {
      if (await frame.evaluate(hasDrawn, selector).catch(() => false)) return;
    }
  }
  throw new Error(`Nothing drew ${selector}.`);
}

async function clickToPaint(page, name, selector) {
  const item = page.locator(".explorer-folders-view").getByRole("treeitem", { name: new RegExp(`^${name}`) });
  const { x, y, width, height } = await item.boundingBox();
  await page.waitForTimeout(SETTLE_MILLISECONDS);
  return timed(async () => {
    await page.mouse.click(x + width / 2, y + height / 2);
    await painted(page, selector);
  });
}

/** VS Code's own figure: loading an extension's code and calling its `activate`. */
async function activationOf(page, name) {
  const text = await page.locator(".runtime-extensions-editor .extension", { hasText: name }).first().innerText();
  return Number(/Activation: (\d+)ms/.exec(text)[1]);
}

export default async function ({ dist, report }) {
  const { startEditor, runCommand, closeAll } = await loadSources(dist, "editor", ["test/editor/harness"]);
  const editor = await startEditor({ install: "vsix" });
  const rounds = [];
  try {
    symlinkSync(ordersParquet(100_000_000), join(editor.workspace, "100M.parquet"));
    copyFileSync(join(editor.workspace, "orders.parquet"), join(editor.workspace, "1st.parquet"));
    const cell = '[aria-rowindex="2"] > [aria-colindex="2"]:not([data-look="loading"])';
    // Each window has an extension host of its own, and so a new engine.
    for (let round = 0; round < ROUNDS; round++) {
      const page = await editor.openWindow();
      const times = {};
      const files = [
        ["text", "customers.csv", ".view-line"],
        ["first", "1st.parquet", cell],
        ["small", "orders.parquet", cell],
        ["large", "100M.parquet", cell],
      ];
      for (const [key, name, selector] of files) {
        times[key] = await clickToPaint(page, name, selector);
        await closeAll(page);
      }
      // The list draws only the extensions that fit.
      await page.setViewportSize({ width: 1440, height: 3000 });
      await runCommand(page, "Developer: Show Running Extensions");
      rounds.push({
        ...times,
        own: await activationOf(page, "Framelens"),
        peer: await activationOf(page, PEER_EXTENSION),
      });
      await page.keyboard.press("Escape");
      await page.goto("about:blank");
    }
  } finally {
    await editor.stop();
  }
  const median = (key) =>
    percentile(
      rounds.map((round) => round[key]),
      0.5,
    );
  const peer = { name: "a CSV file as text", value: median("text") };
  report({
    name: "Activation",
    value: median("own"),
    peer: { name: PEER_EXTENSION, value: median("peer") },
    goal: { most: 100 },
  });
  report({ name: "From a click to painted rows, with the engine's start", value: median("first"), peer });
  report({ name: "… once the engine runs", value: median("small"), peer });
  report({ name: "… of 100 million rows", value: median("large"), peer });
}
