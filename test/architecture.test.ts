import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, posix, sep } from "node:path";
import { describe, expect, it } from "vitest";
import { PAGES } from "../scripts/reference/pages";

/** What each layer may import, beside itself, `engine/errors` and `engine/once`. */
const MAY_IMPORT = {
  "engine/schema": [],
  "engine/forecast": ["engine/schema"],
  "engine/environment": ["engine/forecast", "engine/schema"],
  "engine/frames": ["engine/forecast", "engine/schema", "engine/python-process"],
  "engine/analysis": ["engine/forecast", "engine/schema"],
  "engine/export": ["engine/frames", "engine/forecast", "engine/schema"],
  "engine/udf": ["engine/export", "engine/frames", "engine/forecast", "engine/schema", "engine/python-process"],
  extension: ["engine/protocol"],
  webview: ["engine/protocol"],
};
const PURE = ["engine/schema", "engine/forecast", "engine/analysis"];

function filesIn(folder, extension) {
  return readdirSync(folder, { recursive: true })
    .filter((name) => extension.test(name))
    .map((name) => posix.join(folder, name.replaceAll(sep, "/")));
}

function importsIn(folder) {
  return filesIn(folder, /\.tsx?$/).flatMap((file) =>
    [
      ...readFileSync(file, "utf8").matchAll(/(?:^(?:import|export|\})[^"\n]*\bfrom |^import |\bimport\()"([^"]+)"/gm),
    ].map(([, name]) => ({
      file,
      target: name.startsWith(".") ? posix.join(posix.dirname(file), name) : name,
    })),
  );
}

describe("layers", () => {
  it.each(Object.entries(MAY_IMPORT))("%s imports only what lies below it", (layer, allowed) => {
    const own = importsIn(layer).filter(({ target }) => /^(engine|extension|webview|test)\//.test(target));
    const permitted = [layer, ...allowed, ...(layer.startsWith("engine") ? ["engine/errors", "engine/once"] : [])];
    expect(own.length).toBeGreaterThan(0);
    expect(own.filter(({ target }) => !permitted.some((prefix) => `${target}/`.startsWith(`${prefix}/`)))).toEqual([]);
  });

  it.each(PURE)("%s does no I/O", (layer) => {
    expect(importsIn(layer).filter(({ target }) => /^(node:(?!path)|@duckdb|vscode)/.test(target))).toEqual([]);
  });

  it("the engine knows nothing of VS Code", () => {
    expect(
      importsIn("engine").filter(({ target }) => target === "vscode" || /^(extension|webview)\//.test(target)),
    ).toEqual([]);
  });

  it("one module imports the webview toolkit", () => {
    const users = importsIn("webview").filter(({ target }) => target.startsWith("@vscode/webview-ui-toolkit"));
    expect(new Set(users.map(({ file }) => file)).size).toBe(1);
  });
});

describe("docs", () => {
  it.each(Object.entries(PAGES))("%s is what `npm run docs` writes", (path, render) => {
    expect(readFileSync(path, "utf8")).toBe(render());
  });

  it("has no link to a missing file", () => {
    const broken = ["README.md", ...filesIn("docs", /\.md$/)].flatMap((page) =>
      [...readFileSync(page, "utf8").matchAll(/\]\((?!https?:|#)([^)#\s]+)/g)]
        .filter(([, target]) => !existsSync(join(dirname(page), target)))
        .map(([, target]) => `${page}: ${target}`),
    );
    expect(broken).toEqual([]);
  });
});
