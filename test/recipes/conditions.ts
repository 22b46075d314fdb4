/** Filters in DuckDB's dialect, most of which mean something else in Spark SQL or nothing at all. */

export const ON_ANY_TABLE = [
  "price > 100.5",
  "price between -1 and 2.5",
  "price = '0.1'",
  "price / 2 >= 1.25",
  "price / (n % 3) > 1e6",
  "floor(price) = 2 or ceil(price) = 1",
  "round(price) = 3",
  "n // 7 = 3",
  "n / 2 = 4.5",
  "n % 5 in (0, 3, null)",
  "n not in (1, 2, 3) and n < 9",
  "100 // (n % 4) is null",
  "note = 'it''s'",
  "note = 'a\\b' or note = '\u0024{x}'",
  "note like 'a\\%'",
  "note like '%_b' or note not like '%u%'",
  "note ilike 'RUG%'",
  "lower(note) = 'rug ' or upper(note) = 'É'",
  "trim(note) in ('Rug', 'lamp')",
  "len(note) = 3",
  "regexp_matches(note, '^rug$')",
  "regexp_matches(note, 'R.G\\s', 'i')",
  "note similar to '[a-z]+'",
  "contains(note, '\"') or starts_with(note, 'tw') or suffix(note, '%')",
  "substr(note, 2, 2) = 'ug' and left(note, 1) <> right(note, 1)",
  "note || '!' = 'rug!' or concat(note, '!') = '!'",
  "note is distinct from 'rug'",
  "coalesce(note, 'none') < 'o'",
  "zip = '00501'",
  "zip like '0%' and zip > '02'",
  "code = '3'",
  "case when n < 10 then price when n < 20 then 1 else null end > 0",
  "cast(n as varchar) like '%7'",
];

export const ON_TYPED_COLUMNS = [
  "qty * 100 > 2000",
  "qty // 2 = -1 or qty % 2 = -1",
  "-qty > abs(qty) - 1",
  "greatest(qty, n) = n and nullif(qty, 3) is not null",
  "ref % 2 = 1",
  "ref > 9007199255240993",
  "paid",
  "not paid or paid is null",
  "paid = true and qty is not null",
];

export const ON_TIMES = [
  "dayofweek(placed_at) = 1",
  "isodow(day) = 7",
  "hour(placed_at) in (1, 6)",
  "extract(day from placed_at) = 3 and month(placed_at) = 11",
  "placed_at >= '2024-03-10 06:30:00'",
  "placed_at < '2024-11-03T01:00:00-05:00'",
  "placed_at > date '2024-11-03'",
  "placed_at::date = '2024-03-05' or placed_at = seen + interval 1 hour",
  "placed_at = seen",
  "seen between '2024-03-04' and timestamp '2024-03-10 01:30'",
  "seen - interval '2 days' > day - 3 and week(seen) > 10",
  "date_trunc('week', placed_at) = date '2024-03-04'",
  "day - date '2024-03-01' < 5",
  "day < current_date and placed_at < now()",
];

export const ON_NESTED = [
  "items[1].product = 'rug'",
  "items[-1].count > 1 or items[n % 3]['product'] is null",
  "len(items) > 1",
  "len(items) < 1",
  "not list_contains(tags, 'rug')",
  "'desk' in tags",
];

export const ON_PARQUET = [
  "total * 3 > 100.005",
  "total / 3 < 10 or round(total, 1) + qty > 900",
  "total = price or total % 2 > 1.5",
  "ratio = 0.1",
  "ratio > 1",
  "not isnan(ratio)",
];

/** Valid filters for which no code may be offered. */
export const WITHOUT_CODE = [
  "hash(n) % 2 = 0",
  "round(price, 1) = 2.5",
  "price::int = 2",
  "regexp_matches(note, '\\brug')",
  "date_trunc('hour', placed_at) = '2024-03-10 06:00:00'",
  "len(list_filter(tags, x -> x = 'rug')) > 0",
];

const TEXT = [...ON_ANY_TABLE, ...ON_TYPED_COLUMNS, ...ON_TIMES];
const PARQUET = [...TEXT, ...ON_NESTED, ...ON_PARQUET];

/** Each source of `write_sources.py`, with the filters that must have code there. */
export const SOURCES = {
  "orders.parquet": PARQUET,
  "stations.parquet": [...PARQUET, "station = '042'", "station = 42"],
  "places.parquet": [...PARQUET, "place = '50% off+'"],
  "orders.arrow": [...ON_ANY_TABLE.filter((each) => !each.includes("price")), "total > 5"],
  "orders.jsonl": [...ON_ANY_TABLE, ...ON_TYPED_COLUMNS, ...ON_NESTED],
  "orders.csv": TEXT,
  "padded.csv": TEXT,
  "marked.tsv": TEXT,
  "european.csv": [...ON_ANY_TABLE, ...ON_TYPED_COLUMNS],
  "stations.csv": [...TEXT, "station = '042'"],
};
