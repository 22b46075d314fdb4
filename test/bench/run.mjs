// npm run bench [-- GROUP...] runs each GROUP.bench.mjs in this folder, and prints its figures as a Markdown table.
// A group's default export takes `{ dist, report }`: the folder of fresh bundles, and a function for each figure.

import { execFileSync } from "node:child_process";
import { mkdtempSync, readdirSync, rmSync, symlinkSync } from "node:fs";
import { availableParallelism, cpus, loadavg, tmpdir, totalmem } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const SUFFIX = ".bench.mjs";

function format(value, unit) {
  if (unit === "ms" && value >= 1000) return format(value / 1000, "s");
  return `${Number(value.toPrecision(value < 10 ? 2 : 3)).toLocaleString("en-US")} ${unit}`;
}

// Where it is set, every Node process spends a tenth of a second on loading certificates that nothing here uses.
delete process.env.NODE_EXTRA_CA_CERTS;
// Where it is set, our Python is compiled at each start, while the peers' was compiled when it was installed.
delete process.env.PYTHONDONTWRITEBYTECODE;

let missed = 0;

/**
 * Prints one figure. `peer` is `{ name, value }`, measured in the same run. `goal` has one of `most`, in the figure's
 * unit, and `mostRatio`, to the peer.
 */
function report({ name, value, unit = "ms", peer, goal }) {
  const ratio = peer && value / peer.value;
  const met = goal && (goal.most === undefined ? ratio <= goal.mostRatio : value <= goal.most);
  if (met === false) missed++;
  const wanted = goal && (goal.most === undefined ? `ratio ${goal.mostRatio}` : format(goal.most, unit));
  const cells = [
    name,
    format(value, unit),
    peer && `${peer.name}: ${format(peer.value, unit)}`,
    peer && ratio.toPrecision(2),
    goal && `${wanted}: ${met ? "met" : "MISSED"}`,
  ];
  console.log(`| ${cells.map((cell) => cell ?? "").join(" | ")} |`);
}

const available = readdirSync(new URL(".", import.meta.url)).flatMap((name) =>
  name.endsWith(SUFFIX) ? name.slice(0, -SUFFIX.length) : [],
);
const groups = process.argv.length > 2 ? process.argv.slice(2) : available;
if (groups.some((group) => !available.includes(group))) {
  console.error(`The groups are: ${available.join(", ")}.`);
  process.exit(2);
}

const scratch = mkdtempSync(join(tmpdir(), "framelens-bench-"));
try {
  const dist = join(scratch, "dist");
  execFileSync(process.execPath, [join(ROOT, "esbuild.mjs"), dist], { stdio: "inherit" });
  symlinkSync(join(ROOT, "node_modules"), join(scratch, "node_modules"), "junction");
  const machine = `${availableParallelism()} cores (${cpus()[0]?.model}), ${Math.round(totalmem() / 2 ** 30)} GB`;
  console.log(
    `${machine}, ${process.platform}, Node ${process.versions.node}; load before the run ${loadavg()[0].toFixed(1)}`,
  );
  for (const group of groups) {
    console.log(`\n### ${group}\n\n| figure | Framelens | peer | ratio | goal (at most) |\n|---|---|---|---|---|`);
    await (await import(`./${group}${SUFFIX}`)).default({ dist, report });
  }
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
process.exitCode = missed > 0 ? 1 : 0;
