import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { ensureInstalled, ROOT } from "../../scripts/install.mjs";
import { stageExtension } from "../../scripts/package.mjs";
import { CACHE } from "../setup/cache.mjs";

// Runs the extension-host suite in a desktop VS Code: the one that FRAMELENS_VSCODE names, or else one that is downloaded.

ensureInstalled();
const { runTests } = await import("@vscode/test-electron");
const home = mkdtempSync(join(tmpdir(), "framelens-desktop-"));
const [extension, workspace, user] = ["extension", "examples", "user"].map((name) => join(home, name));
try {
  stageExtension(extension);
  cpSync(join(ROOT, "examples"), workspace, { recursive: true });
  cpSync(join(ROOT, "test", "editor", "host-suite.cjs"), join(extension, "suite.cjs"));
  await runTests({
    vscodeExecutablePath: process.env.FRAMELENS_VSCODE,
    cachePath: join(CACHE, "vscode-desktop"),
    extensionDevelopmentPath: extension,
    extensionTestsPath: join(extension, "suite.cjs"),
    launchArgs: [workspace, "--disable-extensions", `--user-data-dir=${user}`],
  });
} finally {
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
}
