import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { build } from "esbuild";
import { ROOT } from "../../scripts/install.mjs";

/** What the project's TypeScript modules export, bundled into `dist`, beside the engine's Python sources. */
export async function loadSources(dist, name, modules) {
  const contents = modules.map((module) => `export * from "./${module}";`).join("\n");
  const outfile = join(dist, `${name}.cjs`);
  await build({
    stdin: { contents, resolveDir: ROOT },
    outfile,
    bundle: true,
    platform: "node",
    external: ["@duckdb/node-bindings", "playwright-core"],
    plugins: [
      {
        // The project's own .mjs files find the checkout from where they lie.
        name: "scripts-in-place",
        setup: ({ onResolve }) =>
          onResolve({ filter: /^\..*\.mjs$/ }, ({ path, resolveDir }) =>
            resolveDir.includes("node_modules") ? undefined : { path: resolve(resolveDir, path), external: true },
          ),
      },
    ],
    logLevel: "error",
  });
  return createRequire(import.meta.url)(outfile);
}
