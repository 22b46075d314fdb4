import { join } from "node:path";
import { cached, run } from "../setup/cache.mjs";
import { NEWEST, pythonProgram } from "../setup/python.mjs";
import { duckdb } from "./measure.mjs";

export function quoted(path) {
  return `'${path.replaceAll("'", "''")}'`;
}

/** Eight columns with something for the forecast to find: long ids beside nulls, NaN, instants over two years. */
export function orders(rows) {
  return `SELECT
    range AS order_id,
    CASE WHEN range % 100 > 0 THEN 9007199254000000 + (hash(range) % 1000000)::BIGINT END AS parent_id,
    (hash(range + 1) % 50)::INTEGER AS quantity,
    CASE WHEN range % 1000 = 7 THEN 'NaN'::DOUBLE WHEN range % 1000 > 0 THEN (hash(range + 2) % 100000) / 100 END AS price,
    make_timestamptz(1672531200000000 + (hash(range + 3) % 63072000)::BIGINT * 1000000) AS placed_at,
    ['new', 'paid', 'shipped', 'returned'][1 + (hash(range + 4) % 4)::INTEGER] AS status,
    'customer ' || hash(range + 5) % 1000000 AS customer,
    hash(range + 6) % 10 = 0 AS gift
  FROM range(${rows})`;
}

/** A file or folder in the cache, written by DuckDB. */
export function written(name, query, options) {
  const folder = cached(join("bench", name), [query, options], (target) =>
    duckdb([`COPY (${query}) TO ${quoted(join(target, name))} (${options})`]),
  );
  return join(folder, name);
}

export function ordersParquet(rows) {
  return written(`orders-${rows}.parquet`, orders(rows), "FORMAT parquet");
}

export function ordersCsv(rows) {
  return written(`orders-${rows}.csv`, orders(rows), "FORMAT csv");
}

/** The orders as pyarrow writes them, by a statement on `table` and `path`. */
export function ordersByPyarrow(name, rows, statement) {
  const script = `import sys, pyarrow as pa, pyarrow.feather, pyarrow.parquet as pq\ntable, path = pq.read_table(sys.argv[1]), sys.argv[2]\n${statement}`;
  const folder = cached(join("bench", name), [script, orders(rows)], (target) =>
    run(pythonProgram(NEWEST), ["-c", script, ordersParquet(rows), join(target, name)]),
  );
  return join(folder, name);
}
