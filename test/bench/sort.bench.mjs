// A sorted view that is scrolled past its first rows, at a usual size and at ten times that.

import { ordersParquet, quoted } from "./data.mjs";
import { count, duckdb, Engine, offsets, percentile, timed } from "./measure.mjs";

export default async function ({ dist, report }) {
  for (const rows of [10_000_000, 100_000_000]) {
    const path = ordersParquet(rows);
    const view = { sort: [{ column: 6, descending: false }] };
    const engine = await Engine.open(dist, path);
    const sort = await timed(() => engine.window(rows / 2, view));
    const windows = [];
    for (const offset of offsets(40, rows)) windows.push(await timed(() => engine.window(offset, view)));
    const megabytes = await engine.stop();
    const peer = duckdb([`FROM ${quoted(path)} ORDER BY customer LIMIT 100 OFFSET ${rows / 2}`]);
    report({
      name: `${count(rows)} rows sorted: the middle`,
      value: sort,
      peer: { name: "DuckDB", value: peer.times[0] },
    });
    report({ name: "… any window after that, p95", value: percentile(windows, 0.95), goal: { most: 100 } });
    report({ name: "… peak memory", value: megabytes, unit: "MB", peer: { name: "DuckDB", value: peer.megabytes } });
  }
}
