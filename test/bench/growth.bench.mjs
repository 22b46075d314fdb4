// Inputs of many small pieces, each beside a smaller input of its kind. Linear work gives the ratio of their sizes.

import { execFileSync } from "node:child_process";
import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { NEWEST, pythonProgram } from "../setup/python.mjs";
import { count, timed } from "./measure.mjs";

function python(statement, folder, size) {
  const start = "import sys, pyarrow as pa, pyarrow.parquet as pq\nfolder, size = sys.argv[1], int(sys.argv[2])";
  execFileSync(pythonProgram(NEWEST), ["-c", `${start}\n${statement}`, folder, String(size)]);
  return ["convert", folder, `${folder}.parquet`];
}

function readsOfCsv(folder, size) {
  const lines = ["from pyspark.sql import SparkSession", "spark = SparkSession.builder.getOrCreate()"];
  for (let n = 0; n < size; n++) {
    writeFileSync(join(folder, `${n}.csv`), `a,b\n${n},x\n`);
    lines.push(`p${n} = spark.read.csv("${n}.csv", header=True, inferSchema=True).toPandas()`);
  }
  writeFileSync(join(folder, "job.py"), lines.join("\n"));
  return ["check", join(folder, "job.py")];
}

const ADDED = 'for n in range(size): pq.write_table(pa.table({"id": [n], f"c{n}": [n]}), f"{folder}/{n:04}.parquet")';
const GROUPS = 'pq.write_table(pa.table({"id": range(size)}), f"{folder}/a.parquet", row_group_size=1)';

const JOBS = [
  { name: "CSV files read by one script, check", size: 1000, make: readsOfCsv },
  { name: "files that each add a column, convert", size: 1000, make: (...args) => python(ADDED, ...args) },
  { name: "row groups of one row, convert", size: 20_000, make: (...args) => python(GROUPS, ...args) },
];

export default async function ({ dist, report }) {
  for (const [index, { name, size, make }] of JOBS.entries()) {
    const time = (pieces) => {
      const folder = join(dist, `growth-${index}-${pieces}`);
      mkdirSync(folder);
      const args = make(folder, pieces);
      return timed(() => execFileSync(process.execPath, [join(dist, "cli.js"), ...args]));
    };
    const peer = { name: "a tenth as many", value: await time(size / 10) };
    report({ name: `${count(size)} ${name}`, value: await time(size), peer, goal: { mostRatio: 12 } });
  }
}
