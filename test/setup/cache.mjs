import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";

/** Where the tests keep what they install, outside the checkout. */
export const CACHE =
  process.env.FRAMELENS_CACHE ?? join(process.env.XDG_CACHE_HOME ?? join(homedir(), ".cache"), "framelens");

/** Runs a set-up command with its output on standard error, and throws where it fails. */
export function run(command, args, options = {}) {
  execFileSync(command, args, { stdio: ["ignore", 2, 2], ...options });
}

/** A folder in the cache, built by `install` unless it was last built whole from the same recipe. */
export function cached(name, recipe, install) {
  const folder = join(CACHE, name);
  const stamp = join(folder, ".recipe");
  const wanted = JSON.stringify(recipe);
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return folder;
  console.error(`Installing ${name} into ${CACHE}`);
  rmSync(folder, { recursive: true, force: true });
  mkdirSync(folder, { recursive: true });
  install(folder);
  writeFileSync(stamp, wanted);
  return folder;
}
