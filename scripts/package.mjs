import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { ensureInstalled, npm, ROOT } from "./install.mjs";
import { NATIVE_PACKAGES } from "./notices.mjs";

// npm run package [-- TARGET...] builds a VSIX for each target, or for all of them. "here" is this machine's.

/** VS Code's name for each platform that DuckDB serves, and DuckDB's. */
const BINDINGS = {
  "linux-x64": "linux-x64",
  "linux-arm64": "linux-arm64",
  "alpine-x64": "linux-x64-musl",
  "alpine-arm64": "linux-arm64-musl",
  "darwin-x64": "darwin-x64",
  "darwin-arm64": "darwin-arm64",
  "win32-x64": "win32-x64",
  "win32-arm64": "win32-arm64",
};
const SHIPPED = ["README.md", "LICENSE", "docs", "media", "examples"];

const modules = join(ROOT, "node_modules");
const readManifest = (folder) => JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));

function targetHere() {
  const isMusl = process.platform === "linux" && !process.report.getReport().header.glibcVersionRuntime;
  return `${isMusl ? "alpine" : process.platform}-${process.arch}`;
}

/** Copies DuckDB's binary for the target, which npm fetches where it is not this machine's. */
function copyBinding(target, destination) {
  const name = `@duckdb/node-bindings-${BINDINGS[target]}`;
  if (existsSync(join(modules, name))) {
    cpSync(join(modules, name), join(destination, name), { recursive: true });
    return;
  }
  const download = mkdtempSync(join(tmpdir(), "framelens-binding-"));
  try {
    const { version } = readManifest(join(modules, "@duckdb/node-bindings"));
    npm(["pack", "--silent", `${name}@${version}`], { cwd: download });
    execFileSync("tar", ["-xzf", readdirSync(download)[0]], { cwd: download });
    cpSync(join(download, "package"), join(destination, name), { recursive: true });
  } finally {
    rmSync(download, { recursive: true, force: true });
  }
}

/** Lays out in a folder all that the installed extension consists of. */
export function stageExtension(folder, target = targetHere()) {
  const dist = join(folder, "dist");
  mkdirSync(dist, { recursive: true });
  execFileSync(process.execPath, [join(ROOT, "esbuild.mjs"), dist], { stdio: ["ignore", 2, 2] });
  rmSync(join(dist, "cli.js"));
  for (const name of NATIVE_PACKAGES) {
    cpSync(join(modules, name), join(dist, "node_modules", name), { recursive: true });
  }
  copyBinding(target, join(dist, "node_modules"));
  for (const name of SHIPPED)
    cpSync(join(ROOT, name), join(folder, name), { recursive: true, filter: (path) => !path.endsWith("__pycache__") });
  const { bin, files, scripts, dependencies, devDependencies, ...manifest } = readManifest(ROOT);
  writeFileSync(join(folder, "package.json"), JSON.stringify(manifest, null, 2));
  writeFileSync(join(folder, ".vscodeignore"), "");
}

export function packageExtension(file, target = targetHere()) {
  const stage = mkdtempSync(join(tmpdir(), "framelens-package-"));
  try {
    stageExtension(stage, target);
    // The project has no public repository that the README's links could be rewritten to.
    const leniency = ["--allow-missing-repository", "--no-rewrite-relative-links"];
    const vsce = [join(modules, "@vscode/vsce/vsce"), "package", "--no-dependencies", ...leniency];
    execFileSync(process.execPath, [...vsce, "--target", target, "--out", file], { cwd: stage, encoding: "utf8" });
  } finally {
    rmSync(stage, { recursive: true, force: true });
  }
}

function main(words) {
  const targets =
    words.length === 0 ? Object.keys(BINDINGS) : words.map((word) => (word === "here" ? targetHere() : word));
  const unknown = targets.find((target) => !Object.hasOwn(BINDINGS, target));
  if (unknown !== undefined) {
    console.error(`There is no target ${unknown}; choose from here, ${Object.keys(BINDINGS).join(", ")}.`);
    process.exit(2);
  }
  ensureInstalled();
  const { name, version } = readManifest(ROOT);
  for (const target of targets) {
    const file = join(ROOT, `${name}-${target}-${version}.vsix`);
    packageExtension(file, target);
    console.log(file);
  }
}

if (process.argv[1] === fileURLToPath(import.meta.url)) main(process.argv.slice(2));
