// The peer: runs the statements on standard input in DuckDB as it comes, and prints their times and its peak memory.

import { readFileSync } from "node:fs";
import { DuckDBInstance } from "@duckdb/node-api";

const connection = await (await DuckDBInstance.create()).connect();
const times = [];
for (const sql of JSON.parse(readFileSync(0, "utf8"))) {
  const start = performance.now();
  await (await connection.run(sql)).getRows();
  times.push(performance.now() - start);
}
console.log(JSON.stringify({ times, megabytes: process.resourceUsage().maxRSS / 1024 }));
