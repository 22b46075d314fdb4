import { spawnSync } from "node:child_process";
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
for (const environment of [OLDEST, NEWEST]) pythonProgram(environment);

npm(["run", "lint"]);
step(pythonProgram("tools", "ruff"), ["check", "."]);
step(pythonProgram("tools", "ruff"), ["format", "--check", "."]);
npm(["run", "typecheck"]);
step(pythonProgram("tools", "mypy"), []);
npm(["run", "build"]);
step(process.execPath, [join(ROOT, "node_modules", "vitest", "vitest.mjs"), "run", ...process.argv.slice(2)]);
