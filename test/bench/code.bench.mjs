// Hover and diagnostics in a long file through the language server, and `check` on many files.

import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection, StreamMessageReader, StreamMessageWriter } from "vscode-languageserver/node";
import { NEWEST, pythonProgram } from "../setup/python.mjs";
import { medians, percentile, timed } from "./measure.mjs";

const HEAD = `import pandas as pd
from pyspark.sql import SparkSession, Window, functions as F
from helpers import cleaned

spark = SparkSession.builder.config("spark.sql.session.timeZone", "UTC").getOrCreate()
`;
const HELPERS = `from pyspark.sql import functions as F

def cleaned(frame, names):
    for name in names:
        frame = frame.withColumn(name, F.trim(F.col(name)))
    return frame
`;
const PARSE_ALL = "import ast, glob; [ast.parse(open(path).read()) for path in glob.glob('*.py')]";

/** Twenty lines of a job, nearly all of them work on frames. */
function stage(n) {
  return `
trips_${n} = spark.createDataFrame(
    [(1, "north", 10.5, ${n}), (2, "south", 7.25, None)], "id long, zone string, fare double, tip int"
)
zones_${n} = spark.createDataFrame([("north", 3), ("south", 4)], ["zone", "rank"])
joined_${n} = (
    cleaned(trips_${n}, ["zone"])
    .join(zones_${n}, "zone", "left")
    .filter((F.col("fare") > ${n}) & F.col("rank").isNotNull())
    .withColumn("share", F.round(F.col("tip") / F.col("fare"), 2))
    .withColumn("place", F.row_number().over(Window.partitionBy("zone").orderBy("fare")))
)
totals_${n} = joined_${n}.groupBy("zone").agg(*[F.sum(name).alias(f"sum_{name}") for name in ["fare", "share"]])
if totals_${n}.count() > 0:
    totals_${n}.selectExpr("zone", "sum_fare * 2 AS doubled").show()
# The report is small enough for pandas.
report_${n} = totals_${n}.toPandas()
report_${n}["ratio"] = report_${n}["sum_share"] / report_${n}["sum_fare"]
print(report_${n}.sort_values("ratio").head())
`;
}

function job(stages, from = 0) {
  return HEAD + Array.from({ length: stages }, (_, n) => stage(from + n)).join("");
}

async function measureServer(cli, folder, report) {
  const server = spawn(process.execPath, [cli, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  const connection = createMessageConnection(
    new StreamMessageReader(server.stdout),
    new StreamMessageWriter(server.stdin),
  );
  let onDiagnostics;
  connection.onNotification("textDocument/publishDiagnostics", ({ diagnostics }) => onDiagnostics(diagnostics));
  connection.listen();
  const notify = (method, params) =>
    new Promise((resolve) => {
      onDiagnostics = resolve;
      connection.sendNotification(`textDocument/${method}`, params);
    });
  try {
    await connection.sendRequest("initialize", {
      processId: null,
      rootUri: pathToFileURL(folder).href,
      capabilities: {},
    });
    const [uri, text] = [pathToFileURL(join(folder, "long.py")).href, job(105)];
    const lines = text.split("\n");
    const opening = await timed(() =>
      notify("didOpen", { textDocument: { uri, languageId: "python", version: 0, text } }),
    );
    const filters = lines.flatMap((each, line) => (each.includes(".filter(") ? line : []));
    const edits = [];
    for (const [version, line] of filters.slice(0, 60).entries()) {
      const at = { line, character: lines[line].indexOf("fare") };
      const contentChanges = [{ range: { start: at, end: { line, character: at.character + 1 } }, text: "x" }];
      const edit = async () => {
        const diagnostics = await notify("didChange", { textDocument: { uri, version: version + 1 }, contentChanges });
        if (!diagnostics.some(({ range }) => range.start.line === line)) throw new Error("The typo was not found.");
      };
      edits.push(await timed(edit));
    }
    const hovers = [];
    for (const [line, each] of lines.entries()) {
      const character = each.search(/withColumn|toPandas|^totals|join\(/);
      const hover = async () => {
        if (
          !(await connection.sendRequest("textDocument/hover", {
            textDocument: { uri },
            position: { line, character },
          }))
        ) {
          throw new Error(`There is no hover on line ${line + 1}.`);
        }
      };
      if (character >= 0) hovers.push(await timed(hover));
    }
    const size = `${lines.length.toLocaleString("en-US")} lines`;
    report({ name: `hover in ${size}, p95`, value: percentile(hovers, 0.95), goal: { most: 20 } });
    report({
      name: `diagnostics after an edit in ${size}, median`,
      value: percentile(edits, 0.5),
      goal: { most: 100 },
    });
    report({ name: "the same, p95", value: percentile(edits, 0.95) });
    report({ name: "the first diagnostics of a new server", value: opening });
  } finally {
    server.stdin.end();
    await once(server, "exit");
  }
}

export default async function ({ dist, report }) {
  const folder = mkdtempSync(join(tmpdir(), "framelens-bench-code-"));
  const cli = join(dist, "cli.js");
  try {
    writeFileSync(join(folder, "helpers.py"), HELPERS);
    for (let n = 1; n < 500; n++) writeFileSync(join(folder, `job_${n}.py`), job(3, n));
    await measureServer(cli, folder, report);
    const [value, peer] = await medians(
      3,
      () => timed(() => execFileSync(process.execPath, [cli, "check", ".", "--json"], { cwd: folder })),
      () => timed(() => execFileSync(pythonProgram(NEWEST), ["-c", PARSE_ALL], { cwd: folder })),
    );
    report({
      name: "`check` on 500 files of 62 lines",
      value,
      peer: { name: "CPython's `ast.parse` alone", value: peer },
      goal: { most: 2000 },
    });
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
