import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join, posix, sep } from "node:path";
import { describe, expect, it } from "vitest";
import { PAGES } from "../scripts/reference/pages";

/** From the bottom up. A layer may import those on the lines above it, and the first name that fits a file is its layer. */
const LAYERS = [
  ["errors", "once", "task-context"],
  ["schema", "tasks", "python-process"],
  ["values", "storage"],
  ["forecast"],
  ["frames/frame", "analysis", "environment"],
  ["formats"],
  ["tables", "query"],
  ["frames"],
  ["steps", "live"],
  ["export"],
  ["udf"],
  ["protocol"],
  ["server"],
  ["cli"],
].map((names) => names.map((name) => `engine/${name}`));
/** The same, inside the analysis. */
const ANALYSIS_LAYERS = [
  ["core"],
  ["syntax", "notebook", "lineage"],
  ["lines"],
  ["python", "edits", "silence"],
  ["frame-marks", "findings"],
  ["rules", "data-files"],
  ["pandas"],
  ["spark"],
  ["conversions", "kernel-frames"],
  ["session"],
  ["domain"],
  ["analyse"],
  ["cursor", "frames", "quick-fixes", "udf-input"],
  ["udfs"],
].map((names) => names.map((name) => `engine/analysis/${name}`));
const PURE = ["engine/schema", "engine/values", "engine/forecast", "engine/analysis"];
const PURE_OR_PLAIN = [...PURE, "engine/errors", "engine/once"];

function isIn(path, layer) {
  return `${path.replace(/\.tsx?$/, "")}/`.startsWith(`${layer}/`);
}

/** The imports that point sideways or up, and the files that belong to no layer. */
function strayImports(folder, layers) {
  const layerOf = (path) => layers.flat().find((layer) => isIn(path, layer));
  const height = (path) => layers.findIndex((names) => names.includes(layerOf(path)));
  const own = importsIn(folder).filter(({ target }) => isIn(target, folder));
  expect(own.length).toBeGreaterThan(0);
  return own.filter(
    ({ file, target }) =>
      height(file) < 0 || height(target) < 0 || (layerOf(file) !== layerOf(target) && height(target) >= height(file)),
  );
}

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
  it("in the engine, imports point one way", () => {
    expect(strayImports("engine", LAYERS)).toEqual([]);
  });

  it("in the analysis, imports point one way", () => {
    expect(strayImports("engine/analysis", ANALYSIS_LAYERS)).toEqual([]);
  });

  it.each(["extension", "webview"])("%s imports nothing of the engine but the protocol", (folder) => {
    const outward = importsIn(folder).filter(({ target }) => /^(engine|extension|webview|test)\//.test(target));
    expect(new Set(outward.map(({ target }) => target).filter((target) => !isIn(target, folder)))).toEqual(
      new Set(["engine/protocol"]),
    );
  });

  it.each(PURE)("%s does no I/O", (layer) => {
    const isImpure = (target) =>
      target.startsWith("engine/")
        ? !PURE_OR_PLAIN.some((pure) => isIn(target, pure))
        : /^(node:(?!path|util)|@duckdb|vscode)/.test(target);
    expect(importsIn(layer).filter(({ target }) => isImpure(target))).toEqual([]);
  });

  it.each(["engine/formats", "engine/tables"])("%s reads bytes only through a Storage", (layer) => {
    expect(importsIn(layer).filter(({ target }) => target.startsWith("node:fs"))).toEqual([]);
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
