// `convert` as a whole process, at a usual size and at ten times that, beside DuckDB's own COPY, which keeps fewer types.

import { execFileSync } from "node:child_process";
import { join } from "node:path";
import { ordersCsv, ordersParquet, quoted } from "./data.mjs";
import { count, duckdb, PEAK_MEMORY, timed } from "./measure.mjs";

const ROWS = 1_000_000;

/** `peer` holds the options of the COPY that does the same. */
const JOBS = [
  { name: "Parquet to Parquet for Spark", out: "out.parquet", flags: ["--for", "spark"], peer: "FORMAT parquet" },
  {
    name: "Parquet to 50 folders",
    out: "folders",
    flags: ["--partition-by", "quantity"],
    peer: "FORMAT parquet, PARTITION_BY quantity",
  },
  { name: "Parquet to Arrow", out: "out.arrow" },
  { name: "Parquet to CSV", out: "out.csv", peer: "FORMAT csv" },
  { name: "CSV to Parquet", size: 500_000, make: ordersCsv, out: "typed.parquet", peer: "FORMAT parquet" },
];

export default async function ({ dist, report }) {
  for (const { name, size = ROWS, make = ordersParquet, out, flags = [], peer } of JOBS) {
    for (const rows of [size, 10 * size]) {
      const [source, path] = [make(rows), join(dist, `${rows}-${out}`)];
      const command = ["--require", PEAK_MEMORY, join(dist, "cli.js"), "convert", source, path, "--json", ...flags];
      let printed = "";
      const value = await timed(() => {
        printed = execFileSync(process.execPath, command, { encoding: "utf8" });
      });
      const copy = peer && duckdb([`COPY (FROM ${quoted(source)}) TO ${quoted(`${path}-peer`)} (${peer})`]);
      const against = (figure) => copy && { name: "DuckDB", value: figure };
      report({ name: `${count(rows)} rows, ${name}`, value, peer: against(copy?.times[0]) });
      const megabytes = Number(printed.trim().split("\n").at(-1));
      report({ name: "… peak memory", value: megabytes, unit: "MB", peer: against(copy?.megabytes) });
    }
  }
}
