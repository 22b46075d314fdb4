import { writeFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { cached, run } from "./cache.mjs";
import { onPath, requirePrograms } from "./system.mjs";

// code-server holds a whole VS Code and comes from npm. It needs a newer Node than the project, which npm has too.
const NODE = `node-${process.platform}-${process.arch}`;
const PACKAGES = { "code-server": "4.139.1", [NODE]: "24.21.0" };
const BROWSERS = ["chromium", "chromium-browser", "google-chrome"];

/** The path of a Chromium, which is installed on first use. `FRAMELENS_BROWSER` names another. */
export function browserPath() {
  const find = () => process.env.FRAMELENS_BROWSER ?? onPath(BROWSERS);
  if (find() === undefined) requirePrograms({ chromium: "chromium" });
  return find();
}

/** The Node and the script that start code-server, which is installed on first use. */
export function codeServer() {
  if (process.platform !== "linux") {
    throw new Error("The tests in code-server run on Linux only; use npm run test:desktop here.");
  }
  const folder = cached("vscode", PACKAGES, (target) => {
    requirePrograms({ make: "make", "g++": "g++", python3: "python3", "krb5-config": "libkrb5-dev" });
    writeFileSync(join(target, "package.json"), JSON.stringify({ private: true, dependencies: PACKAGES }));
    run("npm", ["install", "--ignore-scripts", "--no-audit", "--no-fund"], { cwd: target });
    const nodeHome = join(target, "node_modules", NODE);
    const PATH = [join(nodeHome, "bin"), process.env.PATH].join(delimiter);
    // code-server reads Node's version from npm's user agent, which an outer npm has already set.
    const env = { ...process.env, PATH, npm_config_nodedir: nodeHome, npm_config_user_agent: undefined };
    run("npm", ["rebuild", "code-server", "argon2"], { cwd: target, env });
  });
  const modules = join(folder, "node_modules");
  return { node: join(modules, NODE, "bin", "node"), entry: join(modules, "code-server", "out", "node", "entry.js") };
}
