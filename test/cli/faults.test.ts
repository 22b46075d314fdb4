import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { chmodSync, mkdirSync, readdirSync } from "node:fs";
import { dirname } from "node:path";
import { describe, expect, test } from "vitest";
import { inputFolder } from "../frames/helpers";
import { commandLine } from "./run";

const { folder, write, place } = inputFolder();
const cli = commandLine();

describe.skipIf(process.platform === "win32")("without permission", () => {
  /** Root may read and write anything, so there the command runs as `nobody`. */
  function run(variables, ...args) {
    chmodSync(folder, 0o755);
    chmodSync(dirname(cli.script), 0o755);
    const user = process.getuid() === 0 ? { uid: 65534, gid: 65534 } : {};
    return spawnSync(process.execPath, [cli.script, ...args], {
      encoding: "utf8",
      env: { ...cli.env, ...variables },
      cwd: folder,
      ...user,
    });
  }

  test("check skips a subfolder and says so", () => {
    write("project/z/job.py", "x = 1\n");
    mkdirSync(place("project/locked"), { mode: 0 });
    const { status, stdout } = run({}, "check", "project", "--json");
    expect([status, JSON.parse(stdout)]).toMatchObject([
      0,
      { files: 1, skipped: ["Cannot list project/locked: permission is denied."] },
    ]);
    expect(run({}, "check", "project/locked").status).toBe(2);
    chmodSync(place("project/locked"), 0o700);
  });

  test("a read-only temporary folder is named as the cause", () => {
    mkdirSync(place("read-only"), { mode: 0o555 });
    const { status, stderr } = run({ TMPDIR: place("read-only") }, "head", write("a.csv", "a\n1\n"));
    expect([status, stderr]).toEqual([
      2,
      expect.stringContaining("read-only cannot be written: you have no permission. Set TMPDIR"),
    ]);
  });
});

describe.skipIf(process.platform === "win32")("Ctrl+C ends the command and leaves no file", () => {
  const source = write("b.csv", "a\n1\n");

  /** `preload` prints once the command is in work that never ends. */
  async function interrupt(name, preload, ...args) {
    const [temporary, output] = [place(`${name}/tmp`), dirname(place(`${name}/out/a.parquet`))];
    mkdirSync(temporary);
    const script = write(`${name}/preload.cjs`, `if (require("node:worker_threads").isMainThread) { ${preload} }`);
    const child = spawn(process.execPath, ["--require", script, cli.script, ...args], {
      cwd: output,
      env: { ...cli.env, TMPDIR: temporary },
      timeout: 30_000,
      killSignal: "SIGKILL",
    });
    await once(child.stdout, "data");
    const left = () => readdirSync(temporary).length + readdirSync(output).length;
    const before = left();
    child.kill("SIGINT");
    const [, signal] = await once(child, "exit");
    return { before, signal, after: left() };
  }

  test("while JavaScript is busy", async () => {
    const preload = `const fs = require("node:fs");
      fs.promises.open = () => new Promise(() => setTimeout(() => { fs.writeSync(1, "busy"); for (;;); }, 1000));`;
    expect(await interrupt("busy", preload, "convert", source, "a.parquet")).toEqual({
      before: 2,
      signal: "SIGINT",
      after: 0,
    });
  });

  test("while DuckDB plans a query", async () => {
    // Planning takes twice as long for each nullif inside another.
    const condition = `${"nullif(".repeat(22)}a${", 0)".repeat(22)} = 1`;
    const preload = `setTimeout(() => console.log("planning"), 2500);`;
    const result = await interrupt("planning", preload, "head", source, "--filter", condition);
    expect(result).toEqual({ before: 1, signal: "SIGINT", after: 0 });
  });
});
