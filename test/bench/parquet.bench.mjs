// 100 million rows of Parquet through the engine, against a bare DuckDB that is given hand-written SQL.

import { ordersParquet, quoted } from "./data.mjs";
import { duckdb, Engine, medians, offsets, percentile, timed } from "./measure.mjs";

const ROWS = 100_000_000;

/** What the forecast needs of these columns and the footer lacks, with Berlin's repeated hours in the data's two years. */
const FACTS = `
  count_if(parent_id::DOUBLE::BIGINT != parent_id), count_if(isnan(price)),
  count_if(placed_at >= '2023-10-29 00:00:00Z' AND placed_at < '2023-10-29 02:00:00Z'
    OR placed_at >= '2024-10-27 00:00:00Z' AND placed_at < '2024-10-27 02:00:00Z'),
  sum(strlen(status)), sum(strlen(customer))`;

export default async function ({ dist, report }) {
  const path = ordersParquet(ROWS);
  const file = `read_parquet(${quoted(path)}, file_row_number = true)`;
  const windowAt = (offset) => `FROM ${file} WHERE file_row_number BETWEEN ${offset} AND ${offset + 99}`;
  const peer = (value) => ({ name: "DuckDB", value });
  const peaks = [];
  const withEngine = async (use) => {
    const start = performance.now();
    const engine = await Engine.open(dist, path);
    try {
      return await use(engine, start);
    } finally {
      peaks.push(await engine.stop());
    }
  };

  const [first, peerFirst] = await medians(
    5,
    () => withEngine((engine, start) => engine.window(0).then(() => performance.now() - start)),
    () => timed(() => duckdb([windowAt(0)])),
  );
  report({ name: "First rows, from the process's start", value: first, peer: peer(peerFirst), goal: { most: 500 } });

  const places = offsets(100, ROWS);
  const peerWindow = peer(percentile(duckdb(places.map(windowAt)).times, 0.95));
  await withEngine(async (engine) => {
    const idle = [];
    for (const offset of places) idle.push(await timed(() => engine.window(offset)));
    report({ name: "Any window, p95", value: percentile(idle, 0.95), peer: peerWindow, goal: { most: 100 } });
    const busy = [];
    let finished = false;
    const forecast = engine.forecast().finally(() => {
      finished = true;
    });
    while (!finished) busy.push(await timed(() => engine.window(places[busy.length % places.length] + 1000)));
    await forecast;
    report({
      name: "The same, during the exact forecast",
      value: percentile(busy, 0.95),
      peer: { ...peerWindow, name: "idle DuckDB" },
      goal: { most: 100 },
    });
  });

  let peerMegabytes = 0;
  const [forecast, scan] = await medians(
    3,
    () => withEngine((engine) => timed(() => engine.forecast())),
    () => {
      const { times, megabytes } = duckdb([`SELECT ${FACTS} FROM ${file}`]);
      peerMegabytes = megabytes;
      return times[0];
    },
  );
  report({
    name: "The exact forecast",
    value: forecast,
    peer: { name: "one DuckDB scan", value: scan },
    goal: { mostRatio: 1.5 },
  });

  const sorted = await withEngine((engine) =>
    timed(() => engine.window(0, { sort: [{ column: 6, descending: true }] })),
  );
  report({
    name: "The first screen of a sort",
    value: sorted,
    peer: peer(duckdb([`FROM ${file} ORDER BY customer DESC, file_row_number LIMIT 100`]).times[0]),
  });
  report({
    name: "The engine's peak memory in all of these",
    value: Math.max(...peaks),
    unit: "MB",
    peer: { name: "the DuckDB scan", value: peerMegabytes },
    goal: { most: 400 },
  });
}
