import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { delimiter, join, resolve } from "node:path";
import { ensureInstalled, ROOT } from "./install.mjs";

// npm start [-- FILE [FLAG...]] opens the examples, or FILE, in VS Code; where there is none it prints the report.

const EDITORS = ["code", "code-insiders", "codium"];
const EXAMPLES = join(ROOT, "examples");
const onWindows = process.platform === "win32";

function findEditor() {
  // From a terminal of a remote window, `code` drives that window and cannot load an extension.
  const folders = (process.env.PATH ?? "")
    .split(delimiter)
    .filter((folder) => folder && !folder.endsWith("remote-cli"));
  const names = EDITORS.map((name) => (onWindows ? `${name}.cmd` : name));
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync);
}

function run(command, args, options = {}) {
  return spawnSync(command, args, { stdio: "inherit", ...options }).status ?? 1;
}

/** A second extension that only opens the source, since text files and folders do not open in the inspector unasked. */
function writeOpener(source) {
  const folder = join(ROOT, "dist", "opener");
  const manifest = { name: "opener", publisher: "framelens", version: "0.0.0", engines: { vscode: "^1.91.0" } };
  const running = { main: "main.js", activationEvents: ["onStartupFinished"] };
  const capabilities = { untrustedWorkspaces: { supported: true } };
  const call = `vscode.commands.executeCommand("framelens.inspect", vscode.Uri.file(${JSON.stringify(source)}))`;
  mkdirSync(folder, { recursive: true });
  writeFileSync(join(folder, "package.json"), JSON.stringify({ ...manifest, ...running, capabilities }));
  writeFileSync(join(folder, "main.js"), `const vscode = require("vscode");\nexports.activate = () => ${call};\n`);
  return folder;
}

function openEditor(editor, source) {
  const extensions = [ROOT, writeOpener(source ?? join(EXAMPLES, "orders.parquet"))];
  const args = ["--new-window", ...extensions.map((folder) => `--extensionDevelopmentPath=${folder}`), EXAMPLES];
  // A batch file starts only through a shell, which takes one line. No Windows path holds a double quote.
  if (onWindows) return run([editor, ...args].map((word) => `"${word}"`).join(" "), [], { shell: true });
  return run(editor, args);
}

const [given, ...flags] = process.argv.slice(2);
// npm runs a script in the project's folder, and names the user's own in INIT_CWD.
const userFolder = process.env.INIT_CWD ?? process.cwd();
const source = given === undefined ? undefined : resolve(userFolder, given);

ensureInstalled();
if (run(process.execPath, [join(ROOT, "esbuild.mjs")]) !== 0) process.exit(1);

const editor = findEditor();
if (editor !== undefined && flags.length === 0 && (source === undefined || existsSync(source))) {
  process.exit(openEditor(editor, source));
}
if (editor === undefined) console.error("VS Code is not on the PATH, so here is the report from the command line.\n");
const inspect = [join(ROOT, "dist", "cli.js"), "inspect", given ?? join("examples", "orders.parquet"), ...flags];
process.exit(run(process.execPath, inspect, { cwd: given === undefined ? ROOT : userFolder }));
