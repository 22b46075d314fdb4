import { build } from "esbuild";

const node = {
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  logLevel: "warning",
  // DuckDB's binding loads a library that must lie beside it.
  external: ["vscode", "@duckdb/node-bindings"],
};

await build({
  ...node,
  entryPoints: ["engine/cli/main.ts"],
  outfile: "dist/cli.js",
  banner: { js: "#!/usr/bin/env node" },
});
