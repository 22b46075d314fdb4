import type { Row } from "./database";
import { doubleLiteral } from "./sql";

/** The distinct count and the median of more values than fit in memory. */

/** Up to this many values, the distinct ones are always counted. */
export const EXACT_VALUES = 2_000_000;
/** An estimate counts about this many of the distinct values, for a standard error of 0.2%. */
const SAMPLED_VALUES = 250_000;

/** Runs a query on the filtered rows, which have the value as `v` and its magnitude as `x`. */
export type ScanValues = (build: (rows: string) => string) => Promise<Row[]>;

interface Known {
  /** How many values are not null. */
  values: number;
  /** DuckDB's `approx_count_distinct`, which can be off by a third. */
  roughly: number;
  /** The most distinct values that there can be. */
  most: number;
}

/** Estimates from the values with certain hashes, so that frequent and rare values are as likely to be counted. */
export async function countDistinct(
  scan: ScanValues,
  { values, roughly, most }: Known,
  exactly: boolean,
): Promise<{ count: number; exact: boolean }> {
  const exact = exactly || values <= EXACT_VALUES || roughly <= 4 * SAMPLED_VALUES;
  const stride = exact ? 1 : Math.floor(roughly / SAMPLED_VALUES);
  // Hashed twice, since DuckDB places groups by the first hash.
  const sampled = exact ? "" : ` AND hash(hash(v)) % ${stride} = 0`;
  const [[distinct, seen] = []] = await scan(
    (rows) =>
      `SELECT count(*), sum(n) FROM (SELECT count(*) AS n FROM ${rows} WHERE v IS NOT NULL${sampled} GROUP BY v)`,
  );
  const count = Number(distinct) * stride;
  // Sampling error must not suggest that a unique key has duplicates.
  const looksUnique = Number(distinct) === Number(seen) && count > 0.992 * values;
  return { count: Math.min(looksUnique ? values : count, most), exact };
}

/** The exact median. Only the values between `low` and `high` are sorted, unless it turns out to lie outside them. */
export async function findMedian(scan: ScanValues, values: number, low: number, high: number): Promise<number> {
  const key = `CASE WHEN x < ${doubleLiteral(low)} THEN '-inf'::DOUBLE WHEN x > ${doubleLiteral(high)} THEN 'inf'::DOUBLE ELSE x END`;
  const middle = [Math.ceil(values / 2), Math.floor(values / 2) + 1].map((rank) => `min(k) FILTER (upto >= ${rank})`);
  const [[first, second] = []] = await scan((rows) => {
    const counts = `SELECT ${key} AS k, count(*) AS n FROM ${rows} WHERE x IS NOT NULL GROUP BY 1`;
    return `SELECT ${middle.join(", ")} FROM (SELECT k, sum(n) OVER (ORDER BY k ROWS UNBOUNDED PRECEDING) AS upto FROM (${counts}))`;
  });
  const median = Number(first) / 2 + Number(second) / 2;
  if (Number.isFinite(median) || !Number.isFinite(low)) return median;
  return findMedian(scan, values, Number.NEGATIVE_INFINITY, Number.POSITIVE_INFINITY);
}
