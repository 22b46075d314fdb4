import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// This runs before anything is installed, so it imports only what Node has.

export const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** Runs npm with its output on standard error, and throws where it fails. */
export function npm(args, options = {}) {
  // On Windows npm is a batch file, which only a shell starts.
  const shell = process.platform === "win32";
  const { status, error } = spawnSync("npm", args, { cwd: ROOT, stdio: ["ignore", 2, 2], shell, ...options });
  if (status !== 0) throw error ?? new Error(`npm ${args.join(" ")} failed.`);
}

function packagesIn(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, "utf8")).packages : {};
}

/** Runs `npm ci` unless node_modules holds what the lock file asks for. */
export function ensureInstalled() {
  const installed = packagesIn(join(ROOT, "node_modules", ".package-lock.json"));
  const isMet = ([path, wanted]) =>
    path === "" || (installed[path] ? installed[path].version === wanted.version : wanted.optional === true);
  if (Object.entries(packagesIn(join(ROOT, "package-lock.json"))).every(isMet)) return;
  npm(["ci", "--include=dev", "--no-audit", "--no-fund"]);
}
