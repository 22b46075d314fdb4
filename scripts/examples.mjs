import { mkdirSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { DuckDBInstance } from "@duckdb/node-api";
import { tableFromArrays, tableToIPC } from "apache-arrow";
import { ROOT } from "./install.mjs";

// node scripts/examples.mjs writes the data files in examples/, but for transactions.csv, which is edited as text.
// All of it is made up, and comes from the row numbers.

const folder = join(ROOT, "examples");
const sqlPath = (name) => `'${join(folder, name).replaceAll("'", "''")}'`;

const HELPERS = `
  create macro chance(i, salt) as (md5_number_lower(salt || i) % 1000000) / 1000000;
  create macro pick(list, share) as list[1 + floor(share * len(list))::int];
  create macro city(i) as pick(
    ['Berlin', 'Hamburg', 'München', 'Köln', 'Wien', 'Zürich', 'Leipzig', 'Graz', 'Bremen', 'Basel'],
    chance(i, 'city') ** 2);
  create macro product(i) as pick(['kettle', 'lamp', 'rug', 'mug', 'chair', 'shelf'], chance(i, 'product'));`;

/** Long ids beside nulls, the night on which Europe's clocks went back, and NaN beside null. */
const ORDERS = `
  select
    1000001 + i as order_id,
    case when chance(i, 'parent') < 0.88 then 9007199254740993 + i * 7919 end as parent_id,
    timestamptz '2023-10-28 22:00:00+00' + to_seconds(round(i ** 1.2 * 6)) as placed_at,
    city(i) as city,
    case when chance(i, 'lost') > 0.02 then (1 + floor(chance(i, 'quantity') ** 3 * 12))::int end as quantity,
    (4 + chance(i, 'price') * chance(i, 'more') * 380)::decimal(12, 2) as price,
    case
      when chance(i, 'discount') < 0.03 then 'NaN'::double
      when chance(i, 'discount') > 0.25 then round(chance(i, 'rate') ** 2 * 0.4, 2)
    end as discount,
    chance(i, 'gift') < 0.15 as gift,
    [
      {'product': product(i * 3 + n), 'count': (1 + floor(chance(i + n, 'count') * 3))::int}
      for n in range(1 + floor(chance(i, 'items') ** 2 * 3)::int)
    ] as items
  from range(10000) rows(i)`;

/** Leading zeros, Namibia's code, and quotes in a cell. */
const CUSTOMERS = `
  select
    5001 + i as customer_id,
    pick(['Corner Shop', 'Café Nord', 'The "Blue" Door', 'Lamps, Rugs & Co', 'Harbour Store'], chance(i, 'name')) as shop,
    pick(['DE', 'DE', 'AT', 'CH', 'NA'], chance(i, 'country')) as country,
    lpad((501 + floor(chance(i, 'zip') ** 2 * 90000))::int::text, 5, '0') as postcode,
    date '2021-01-04' + floor(chance(i, 'since') * 1000)::int as since,
    case when chance(i, 'known') > 0.1 then round(chance(i, 'balance') * 900, 2) end as balance
  from range(400) rows(i)`;

const EVENTS = `
  select
    i as event_id,
    pick(['view', 'view', 'view', 'cart', 'buy'], chance(i, 'kind')) as kind,
    {'city': city(i), 'mobile': chance(i, 'mobile') < 0.6} as visitor,
    [product(i + n) for n in range(floor(chance(i, 'seen') * 3)::int)] as products
  from range(300) rows(i)`;

/** One station reports far more than the others, and the keys have leading zeros. */
const READINGS = `
  select
    case when chance(i, 'busy') < 0.55 then '042' else pick(['007', '013', '108', '215', '330'], chance(i, 'station')) end
      as station,
    timestamptz '2024-03-01 00:00:00+00' + to_minutes(i) as taken_at,
    round(6 + 5 * sin(i / 229) + chance(i, 'noise'), 1) as celsius
  from range(4000) rows(i)`;

mkdirSync(folder, { recursive: true });
rmSync(join(folder, "readings"), { recursive: true, force: true });
const database = await (await DuckDBInstance.create(":memory:", { threads: "1" })).connect();
await database.run(`${HELPERS}
  copy (${ORDERS}) to ${sqlPath("orders.parquet")} (compression zstd, row_group_size 2048);
  copy (${CUSTOMERS}) to ${sqlPath("customers.csv")};
  copy (${EVENTS}) to ${sqlPath("events.jsonl")} (format json);
  copy (${READINGS}) to ${sqlPath("readings")} (format parquet, compression zstd, partition_by station);`);

// The unsigned column makes createDataFrame() fall back from Arrow.
const places = Array.from({ length: 200 }, (_, place) => place);
const stock = tableFromArrays({
  shelf: BigInt64Array.from(places, (place) => BigInt(100 + place)),
  count: Uint8Array.from(places, (place) => (place * 37) % 251),
  weight: Float64Array.from(places, (place) => ((place * 53) % 400) / 8),
});
writeFileSync(join(folder, "stock.arrow"), tableToIPC(stock, "file"));
