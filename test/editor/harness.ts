import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { chromium, type Page } from "playwright-core";
import { ROOT } from "../../scripts/install.mjs";
import { packageExtension, stageExtension } from "../../scripts/package.mjs";
import { SPARK_VARIABLES } from "../setup/python.mjs";
import { browserPath, codeServer } from "../setup/vscode.mjs";
import { editorsAreKnown } from "./workbench";

const ID = "framelens.framelens";
const SETTINGS = {
  "workbench.startupEditor": "none",
  "workbench.secondarySideBar.defaultVisibility": "hidden",
  "workbench.tips.enabled": false,
  "chat.disableAIFeatures": true,
  "extensions.autoCheckUpdates": false,
  "extensions.ignoreRecommendations": true,
  "security.workspace.trust.startupPrompt": "never",
  "git.enabled": false,
  "window.autoDetectColorScheme": Boolean(process.env.FRAMELENS_BOTH_THEMES),
};

export interface EditorOptions {
  /** `vsix` packages and installs the extension; `unpacked` lays out the same files, which is quicker. */
  install?: "vsix" | "unpacked";
  /** Opens the workspace in Restricted Mode. */
  untrusted?: boolean;
  settings?: Record<string, unknown>;
  /** Folders of further extensions to install, each with its package.json. */
  extensions?: string[];
}

/** How VS Code lists an extension that lies in its folder. */
function listing(path: string) {
  const { publisher, name, version } = JSON.parse(readFileSync(join(path, "package.json"), "utf8"));
  const location = { scheme: "file", path };
  return { identifier: { id: `${publisher}.${name}` }, version, location, relativeLocation: basename(path) };
}

export type Editor = Awaited<ReturnType<typeof startEditor>>;

/**
 * A real VS Code on loopback, with Framelens installed and a copy of examples/ as its workspace. Put more files into
 * `workspace`, then call `openWindow()` or `runSuite()`, and `stop()` at the end.
 */
export async function startEditor(options: EditorOptions = {}) {
  const { install = "unpacked", untrusted = false, settings, extensions: others = [] } = options;
  const { node, entry } = codeServer();
  const executablePath = browserPath();
  const home = mkdtempSync(join(tmpdir(), "framelens-vscode-"));
  const [workspace, temporary, user, extensions] = ["examples", "tmp", "user", "extensions"].map((name) =>
    join(home, name),
  );
  for (const folder of [temporary, extensions]) mkdirSync(folder, { recursive: true });
  cpSync(join(ROOT, "examples"), workspace, { recursive: true });
  // A setting for the machine, such as the interpreter, is not read from the user's file on a server.
  const machine = { "framelens.python.path": settings?.["framelens.python.path"] };
  for (const [scope, values] of Object.entries({ User: { ...SETTINGS, ...settings }, Machine: machine })) {
    mkdirSync(join(user, scope), { recursive: true });
    writeFileSync(join(user, scope, "settings.json"), JSON.stringify(values));
  }
  let kept = {};
  const writeSettings = (values = {}) => {
    mkdirSync(join(workspace, ".vscode"), { recursive: true });
    writeFileSync(join(workspace, ".vscode", "settings.json"), JSON.stringify({ ...kept, ...values }));
  };
  writeSettings();

  // The developer's own environment must not set the profile.
  const { VIRTUAL_ENV, CONDA_PREFIX, SPARK_HOME, SPARK_CONF_DIR, VSCODE_IPC_HOOK_CLI, ...inherited } = process.env;
  const env = {
    ...inherited,
    ...SPARK_VARIABLES,
    EXTENSIONS_GALLERY: "{}",
    TMPDIR: temporary,
    XDG_DATA_HOME: home,
    TZ: "Europe/Berlin",
  };
  const common = [
    entry,
    "--config",
    join(home, "config.yaml"),
    "--user-data-dir",
    user,
    "--extensions-dir",
    extensions,
  ];
  const staged = join(extensions, ID);
  try {
    const unpacked = others.map((folder) => {
      const copy = join(extensions, basename(folder));
      cpSync(folder, copy, { recursive: true });
      return copy;
    });
    if (install === "unpacked") {
      stageExtension(staged);
      unpacked.push(staged);
    }
    writeFileSync(join(extensions, "extensions.json"), JSON.stringify(unpacked.map(listing)));
    if (install === "vsix") {
      packageExtension(join(home, "framelens.vsix"));
      execFileSync(node, [...common, "--install-extension", join(home, "framelens.vsix")], { env });
    }
  } catch (error) {
    rmSync(home, { recursive: true, force: true });
    throw error;
  }

  const flags = ["--auth", "none", "--bind-addr", "127.0.0.1:0", "--disable-telemetry", "--disable-update-check"];
  const testing = ["--vscode-option", "enable-smoke-test-driver", ...(untrusted ? [] : ["--disable-workspace-trust"])];
  const server = spawn(node, [...common, ...flags, ...testing], { env, detached: true });
  const endServer = (signal: NodeJS.Signals) => {
    try {
      process.kill(-server.pid, signal);
    } catch {
      // Its processes have all ended.
    }
  };
  const kill = () => endServer("SIGKILL");
  process.on("exit", kill);
  let output = "";
  const host = await new Promise<string>((resolve, reject) => {
    const read = (text) => {
      output += text;
      const address = /listening on http:\/\/(127\.0\.0\.1:\d+)/.exec(output)?.[1];
      if (address) resolve(address);
    };
    server.stdout.on("data", read);
    server.stderr.on("data", read);
    server.on("exit", () => reject(new Error(`code-server ended:\n${output}`)));
  });

  const quiet = ["--disable-background-networking", "--disable-quic", "--disable-component-update"];
  const args = [...quiet, "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
  const browser = await chromium.launch({ executablePath, args, ignoreDefaultArgs: ["--hide-scrollbars"] });
  const context = await browser.newContext({
    viewport: { width: 1440, height: 860 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  context.setDefaultTimeout(45_000);
  const address = `http://${host}/?folder=${encodeURIComponent(workspace)}`;

  return {
    workspace,
    /** The temporary folder of VS Code and of all that it starts. */
    temporary,
    /** Replaces the workspace's settings, in an open window too. */
    writeSettings,
    /** Adds these to the workspace's settings from now on. */
    keepSettings(values: object): void {
      kept = values;
      writeSettings();
    },

    async openWindow(): Promise<Page> {
      const page = await context.newPage();
      await page.goto(address);
      await page.locator(".explorer-item").first().waitFor({ timeout: 120_000 });
      await editorsAreKnown(page);
      return page;
    },

    /**
     * Runs a CommonJS file's exported `run()` in the extension host, as `@vscode/test-electron` does, and gives its
     * exit code and what it logged. It needs the unpacked extension.
     */
    async runSuite(file: string): Promise<{ code: number; log: string }> {
      const suite = join(staged, "suite.cjs");
      cpSync(file, suite);
      const page = await context.newPage();
      const lines: string[] = [];
      await page.exposeFunction("codeAutomationLog", (_type, words) => lines.push(words.join(" ")));
      const exited = new Promise<number>((resolve) => page.exposeFunction("codeAutomationExit", resolve));
      const remote = (path: string) => `vscode-remote://${host}${path}`;
      const payload = [
        ["extensionDevelopmentPath", remote(staged)],
        ["extensionTestsPath", remote(suite)],
      ];
      await page.goto(`${address}&payload=${encodeURIComponent(JSON.stringify(payload))}`);
      const code = await exited;
      await page.close();
      return { code, log: lines.join("\n") };
    },

    /** The ids of the engines that this VS Code started, and that still run. */
    engines(): number[] {
      const isEngine = (id: string) => {
        try {
          const words = readFileSync(`/proc/${id}/cmdline`, "utf8").split("\0");
          return words.some((word) => word.startsWith(extensions) && word.endsWith("engine.js"));
        } catch {
          return false;
        }
      };
      return readdirSync("/proc").filter(isEngine).map(Number);
    },

    async stop(): Promise<void> {
      await browser.close();
      const exited = server.exitCode === null ? once(server, "exit") : undefined;
      kill();
      await exited;
      process.off("exit", kill);
      rmSync(home, { recursive: true, force: true, maxRetries: 5 });
    },
  };
}
