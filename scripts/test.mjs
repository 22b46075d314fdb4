import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { join } from "node:path";
import { ensureJava } from "../test/setup/java.mjs";
import { NEWEST, OLDEST, pythonProgram } from "../test/setup/python.mjs";
import { ensureInstalled, npm, ROOT } from "./install.mjs";

function step(command, args) {
  const { status } = spawnSync(command, args, { cwd: ROOT, stdio: "inherit" });
  if (status !== 0) process.exit(status ?? 1);
}

ensureInstalled();
ensureJava();

// On a fresh machine VS Code takes minutes to install, mostly in waiting for downloads.
const installer = spawn(process.execPath, [join(ROOT, "test", "setup", "install-vscode.mjs")], { stdio: "inherit" });
const installed = once(installer, "exit");
process.on("exit", () => installer.kill());

for (const environment of [OLDEST, NEWEST]) pythonProgram(environment);

npm(["run", "lint"]);
step(pythonProgram("tools", "ruff"), ["check", "."]);
step(pythonProgram("tools", "ruff"), ["format", "--check", "."]);
npm(["run", "typecheck"]);
step(pythonProgram("tools", "mypy"), []);
npm(["run", "build"]);

const vitest = (args) => step(process.execPath, [join(ROOT, "node_modules", "vitest", "vitest.mjs"), "run", ...args]);
const chosen = process.argv.slice(2);
if (chosen.length === 0) vitest(["--project", "!editor"]);
const [status] = await installed;
if (status !== 0) process.exit(status ?? 1);
vitest(chosen.length === 0 ? ["--project", "editor"] : chosen);
