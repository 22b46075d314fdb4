import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";
import { run } from "./cache.mjs";

/** The first of these programs that is on the PATH. */
export function onPath(names) {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

/** Installs the Debian packages whose programs are missing. Elsewhere it says what to install. */
export function requirePrograms(packagesByProgram) {
  const missing = Object.entries(packagesByProgram).flatMap(([program, name]) => (onPath([program]) ? [] : [name]));
  if (missing.length === 0) return;
  const isRoot = process.getuid?.() === 0;
  if (!onPath(["apt-get"]) || !(isRoot || spawnSync("sudo", ["-n", "true"]).status === 0)) {
    throw new Error(`The tests need these system packages: ${missing.join(", ")}. Install them and run again.`);
  }
  const [command, ...prefix] = [...(isRoot ? [] : ["sudo", "-n"]), "env", "DEBIAN_FRONTEND=noninteractive", "apt-get"];
  run(command, [...prefix, "update", "-qq"]);
  run(command, [...prefix, "install", "-qq", "--no-install-recommends", ...missing]);
}
