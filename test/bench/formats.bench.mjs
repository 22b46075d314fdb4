// Each kind of source at a usual size and at ten times that, to show that time and memory grow no faster than the job.

import { join } from "node:path";
import { orders, ordersByPyarrow, ordersCsv, quoted, written } from "./data.mjs";
import { count, duckdb, Engine, timed } from "./measure.mjs";

function wide(columns, format = "parquet") {
  const list = Array.from({ length: columns }, (_, column) => `range * ${column} AS c${column}`);
  return written(`wide-${columns}.${format}`, `SELECT ${list} FROM range(200)`, `FORMAT ${format}`);
}

function folder(files) {
  return written(
    `folder-${files}`,
    `SELECT *, order_id // 100 AS part FROM (${orders(files * 100)})`,
    "FORMAT parquet, PARTITION_BY part",
  );
}

/** `peer` is what a bare DuckDB reads, where it can. */
const SOURCES = [
  { unit: "rows of CSV", size: 500_000, make: ordersCsv },
  { unit: "JSON lines", size: 200_000, make: (rows) => written(`orders-${rows}.jsonl`, orders(rows), "FORMAT json") },
  {
    unit: "rows of LZ4 Feather",
    size: 1_000_000,
    peer: () => undefined,
    make: (rows) => ordersByPyarrow(`orders-${rows}.feather`, rows, "pa.feather.write_feather(table, path)"),
  },
  { unit: "Parquet columns", size: 1000, make: wide, peer: () => undefined, goal: { most: 2000 } },
  { unit: "CSV columns", size: 1000, make: (columns) => wide(columns, "csv"), peer: () => undefined },
  { unit: "Parquet files", size: 1000, make: folder, peer: (path) => join(path, "*", "*.parquet") },
];

export default async function ({ dist, report }) {
  for (const { unit, size, make, goal, peer = (path) => path } of SOURCES) {
    for (const amount of [size, 10 * size]) {
      const path = make(amount);
      const from = peer(path) && `FROM ${quoted(peer(path))}`;
      const against = (name, measure) => from && { name, value: measure };
      let engine;
      const first = await timed(async () => {
        engine = await Engine.open(dist, path);
        await engine.window(0);
      });
      const forecast = await timed(() => engine.forecast());
      const megabytes = await engine.stop();
      const peerFirst = from && (await timed(() => duckdb([`${from} LIMIT 100`])));
      const scan = from && duckdb([`SELECT max(COLUMNS(*)) ${from}`]);
      report({ name: `${count(amount)} ${unit}: first rows`, value: first, peer: against("DuckDB", peerFirst), goal });
      report({
        name: "… exact forecast",
        value: forecast,
        peer: against("DuckDB's `max` of each column", scan?.times[0]),
      });
      report({ name: "… peak memory", value: megabytes, unit: "MB", peer: against("DuckDB", scan?.megabytes) });
    }
  }
}
