import { spawnSync } from "node:child_process";
import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { commandLine } from "../cli/run";
import { workspace } from "./helpers";

const { write } = workspace();
const { script: cli, env } = commandLine();

const CAPS = 'ulimit -d 1500000; ulimit -t 30; exec "$@"';

function endlessLine() {
  const path = write("endless.csv", `a,b\n${"1,2\n".repeat(2000)}`);
  truncateSync(path, 2 ** 32);
  return path;
}

test.skipIf(process.platform === "win32").each([
  ["more than 100,000 columns", () => write("wide.csv", "a,".repeat(5_000_000))],
  ["nested more than 64 levels deep", () => write("deep.jsonl", `{"a":${"[".repeat(1e6)}${"]".repeat(1e6)}}`)],
  ["line 1 has more than 20,000,000 values", () => write("items.jsonl", `{"a":[${"1,".repeat(20_000_000)}1]}`)],
  ["line 2002 is longer than 256 MB", endlessLine],
])("within 1.5 GB and 30 s of a core, a source is refused: %s", (cause, make) => {
  const command = [process.execPath, cli, "head", make(), "--offset", "1990"];
  const { status, stderr } = spawnSync("sh", ["-c", CAPS, "sh", ...command], { encoding: "utf8", env });
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
