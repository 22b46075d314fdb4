import { spawnSync } from "node:child_process";
import { basename, join } from "node:path";
import { ensureInstalled, ROOT } from "./install.mjs";

/** Bundles a TypeScript program and runs it in the project's folder, with its exit status as this process's. */
export async function runTypeScript(entry, args) {
  ensureInstalled();
  const { build } = await import("esbuild");
  const outfile = join(ROOT, "node_modules", ".cache", "framelens", `${basename(entry, ".ts")}.cjs`);
  const external = ["@duckdb/node-bindings"];
  await build({
    entryPoints: [join(ROOT, entry)],
    outfile,
    bundle: true,
    platform: "node",
    external,
    // The engine finds its Python sources beside itself.
    define: { __dirname: JSON.stringify(join(ROOT, "engine")) },
    logLevel: "error",
  });
  process.exitCode = spawnSync(process.execPath, [outfile, ...args], { cwd: ROOT, stdio: "inherit" }).status ?? 1;
}
