import { truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { commandLine } from "../cli/run";
import { runLimited, workspace } from "../frames/helpers";

const { write } = workspace();
const cli = commandLine();

// The limit on processor time only ends a runaway, since a test's own timeout cannot stop a synchronous child.
const LIMITS = ["-d 1500000", "-t 30"];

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
])("within 1.5 GB, a source is refused: %s", (cause, make) => {
  const { status, stderr } = runLimited(cli, LIMITS, "head", make(), "--offset", "1990");
  expect([status, stderr]).toEqual([2, expect.stringContaining(cause)]);
});
