import { execFileSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { npm } from "../../scripts/install.mjs";
import { NEWEST, pythonProgram } from "../setup/python.mjs";

const folder = mkdtempSync(join(tmpdir(), "framelens-install-"));
const [checkout, user] = [join(folder, "checkout"), join(folder, "user")];
const installed = join(user, "node_modules", "framelens");
const QUIET = ["--no-audit", "--no-fund", "--prefer-offline", "--silent"];

function framelens(...args) {
  const { bin } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8"));
  return JSON.parse(execFileSync(process.execPath, [join(installed, bin.framelens), ...args, "--json"], { cwd: user }));
}

// A copy is packed, so that the test leaves the checkout's own build alone.
beforeAll(() => {
  const listed = execFileSync("git", ["ls-files", "-z", "--cached", "--others", "--exclude-standard"], {
    encoding: "utf8",
  });
  for (const file of listed.split("\0").filter(existsSync)) {
    mkdirSync(dirname(join(checkout, file)), { recursive: true });
    cpSync(file, join(checkout, file));
  }
  symlinkSync(resolve("node_modules"), join(checkout, "node_modules"), "junction");
  npm(["pack", "--silent", "--pack-destination", folder], { cwd: checkout });
  rmSync(checkout, { recursive: true });
  mkdirSync(user);
  writeFileSync(join(user, "package.json"), "{}");
  const { name, version } = JSON.parse(readFileSync("package.json", "utf8"));
  npm(["install", ...QUIET, join(folder, `${name}-${version}.tgz`)], { cwd: user });
});

afterAll(() => rmSync(folder, { recursive: true, force: true }));

it("reads a file once installed from npm pack", () => {
  writeFileSync(join(user, "ids.csv"), "id,n\n9007199254740993,1\n,2\n");
  expect(framelens("inspect", "ids.csv").findings.map(({ code }) => code)).toContain("integer-precision-lost");
});

it("finds its Python sources there", () => {
  writeFileSync(join(user, "job.py"), 'import pandas as pd\npdf = pd.DataFrame({"n": [7]})\n');
  expect(framelens("head", "job.py:pdf", "--python", pythonProgram(NEWEST)).rows).toEqual([["7"]]);
});

it("carries the licences of what it bundles", () => {
  const notices = readFileSync(join(installed, "dist", "THIRD-PARTY-NOTICES.txt"), "utf8");
  expect(notices).toMatch(/^commander [\d.]+ \(MIT\)\n-+\n.*Permission is hereby granted/ms);
  expect(notices).toContain("@duckdb/node-bindings");
});
