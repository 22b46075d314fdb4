import { cpSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { thirdPartyNotices } from "./scripts/notices.mjs";

// node esbuild.mjs [FOLDER] builds every bundle into FOLDER, which is dist/ unless given.

const root = fileURLToPath(new URL(".", import.meta.url));
const outdir = resolve(process.argv[2] ?? join(root, "dist"));

// Names are kept, so that a stack in the log can be read.
const common = { absWorkingDir: root, outdir, bundle: true, minifySyntax: true, metafile: true, logLevel: "warning" };

const node = {
  ...common,
  platform: "node",
  target: "node20",
  format: "cjs",
  // DuckDB's binding loads a library that must lie beside it.
  external: ["vscode", "@duckdb/node-bindings"],
};

// regular-table is built from its source, since its own bundle renames the member that grid/table-element.ts sets.
const regularTable = {
  name: "regular-table",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^regular-table$/ }, () => ({
      path: join(root, "node_modules/regular-table/src/ts/regular-table.ts"),
    }));
    onLoad({ filter: /regular-table.*container\.css$/ }, ({ path }) => ({
      contents: readFileSync(path),
      loader: "text",
    }));
  },
};

const builds = await Promise.allSettled([
  build({ ...node, entryPoints: { cli: "engine/cli/main.ts" }, banner: { js: "#!/usr/bin/env node" } }),
  build({ ...node, entryPoints: { engine: "engine/server/main.ts" } }),
  build({ ...node, entryPoints: { extension: "extension/main.ts" }, minify: true }),
  build({
    ...common,
    entryPoints: ["webview/main.tsx"],
    outdir: join(outdir, "webview"),
    target: "chrome122",
    plugins: [regularTable],
    loader: { ".ttf": "file" },
    minify: true,
  }),
]);

rmSync(join(outdir, "python"), { recursive: true, force: true });
cpSync(join(root, "engine/python"), join(outdir, "python"), {
  recursive: true,
  filter: (path) => !path.endsWith("__pycache__"),
});

// esbuild has printed the errors.
if (builds.some(({ status }) => status === "rejected")) process.exit(1);

writeFileSync(
  join(outdir, "THIRD-PARTY-NOTICES.txt"),
  thirdPartyNotices(
    root,
    builds.map(({ value }) => value.metafile),
  ),
);
