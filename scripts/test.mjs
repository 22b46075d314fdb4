import { spawn } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { ensureJava } from "../test/setup/java.mjs";
import { NEWEST, OLDEST, pythonProgram } from "../test/setup/python.mjs";
import { ensureInstalled, npm, ROOT } from "./install.mjs";

/** Gives whether the program succeeded. */
async function succeeds(command, args) {
  const child = spawn(command, args, { cwd: ROOT, stdio: "inherit" });
  const stop = () => child.kill();
  process.on("exit", stop);
  const [status] = await once(child, "exit");
  process.off("exit", stop);
  return status === 0;
}

async function requireAll(...runs) {
  if ((await Promise.all(runs)).includes(false)) process.exit(1);
}

const vitest = (...args) => succeeds(process.execPath, [join(ROOT, "node_modules/vitest/vitest.mjs"), "run", ...args]);
const projects = (...names) => vitest(...names.flatMap((name) => ["--project", name]));

ensureInstalled();
ensureJava();

// On a fresh machine VS Code takes minutes to install, mostly in waiting for downloads.
const editorInstalled = succeeds(process.execPath, [join(ROOT, "test/setup/install-vscode.mjs")]);

for (const environment of [OLDEST, NEWEST]) pythonProgram(environment);

npm(["run", "lint"]);
await requireAll(succeeds(pythonProgram("tools", "ruff"), ["check", "."]));
await requireAll(succeeds(pythonProgram("tools", "ruff"), ["format", "--check", "."]));
npm(["run", "typecheck"]);
await requireAll(succeeds(pythonProgram("tools", "mypy"), []));
npm(["run", "build"]);

const chosen = process.argv.slice(2);
if (chosen.length === 0) {
  // Each of the two leaves a core idle for much of its time.
  await requireAll(projects("unit", "files", "python"), projects("spark"), editorInstalled);
  await requireAll(projects("editor"));
} else {
  await requireAll(editorInstalled);
  await requireAll(vitest(...chosen));
}
