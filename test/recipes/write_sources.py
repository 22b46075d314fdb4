"""Writes one seeded table of orders in every format and dialect that the recipes are tried on."""

import csv
import datetime as dt
import json
import os
import random
import sys
from decimal import Decimal
from urllib.parse import quote

import pyarrow as pa
import pyarrow.feather as feather
import pyarrow.parquet as pq

ROWS = 300
STATIONS = ["007", "042", "100"]
PLACES = ["Oslo", "São Paulo", "50% off+"]
NOTES = ["rug", "Rug ", " lamp", 'say "hi"', "two\nlines", "a\\b", "it's", "100%", "a_b", "${x}", "é", "rug\n", None]
PRODUCTS = ["rug", "lamp", "desk", None]


def orders(seed):
    draw = random.Random(seed)

    def perhaps(value):
        return None if draw.random() < 0.1 else value

    def order(n):
        # The hours around midnight and the changes of the clock are where zones show.
        at = dt.datetime(2024, draw.choice([3, 11]), draw.randint(1, 12), draw.choice([0, 1, 5, 6, 7, 22, 23]), 30)
        items = [{"product": draw.choice(PRODUCTS), "count": draw.randint(0, 3)} for _ in range(draw.randint(0, 3))]
        return {
            "n": n,
            "ref": perhaps(2**53 + draw.randint(1, 10**6)),
            "qty": perhaps(draw.randint(-5, 9) * draw.choice([1, 1, 10**8])),
            "price": perhaps(draw.choice([draw.randint(-500, 2_000_000) / 100, 0.0, 0.1, 2.5])),
            "zip": f"{draw.randint(0, 20) * 501:05}",
            "note": draw.choice(NOTES),
            "paid": perhaps(draw.random() < 0.5),
            "day": perhaps(at.date()),
            "placed_at": perhaps(at.replace(tzinfo=dt.timezone.utc)),
            "seen": perhaps(at),
            # Only the first rows make this column text.
            "code": "x" if n < 3 else str(n % 7),
            "total": perhaps(Decimal(draw.randint(-999, 99999)) / 100),
            "ratio": perhaps(draw.choice([0.1, 0.5, float("nan")])),
            "items": perhaps(items),
            "tags": perhaps([draw.choice(PRODUCTS) for _ in range(draw.randint(0, 2))]),
        }

    return [order(n) for n in range(ROWS)]


def table_of(rows):
    table = pa.Table.from_pylist(rows)
    for name, kind in {"qty": pa.int32(), "total": pa.decimal128(9, 2), "ratio": pa.float32()}.items():
        table = table.set_column(table.schema.get_field_index(name), name, table[name].cast(kind))
    return table


def in_european(number):
    return f"{number:,.2f}".translate(str.maketrans(",.", ".,"))


def write_csv(path, rows, european=False, encoding="utf-8", missing="", empty_rows=0, **dialect):
    names = list(rows[0])[:11]

    def cell(name, value):
        if value is None:
            return missing if name == "qty" else ""
        if european and name in ("price", "day"):
            return in_european(value) if name == "price" else f"{value:%d.%m.%Y}"
        return value.isoformat() if isinstance(value, dt.date) else value

    with open(path, "w", newline="", encoding=encoding) as file:
        writer = csv.writer(file, **dialect)
        writer.writerow(names)
        writer.writerows([cell(name, row[name]) for name in names] for row in rows)
        writer.writerows([[""] * len(names)] * empty_rows)


def write_json(path, rows):
    with open(path, "w") as file:
        for row in rows:
            print(json.dumps({k: v for k, v in row.items() if k not in ("total", "ratio")}, default=str), file=file)


def write_folder(name, key, values, rows, write):
    share = len(rows) // len(values)
    for place, value in enumerate(values):
        folder = os.path.join(name, f"{key}={quote(value, safe=' ã+')}")
        os.makedirs(folder)
        write(os.path.join(folder, f"part-0{os.path.splitext(name)[1]}"), rows[place * share : (place + 1) * share])


def main(seed):
    rows = orders(seed)
    whole = table_of(rows)

    def part(some):
        return whole.slice(some[0]["n"], len(some))

    pq.write_table(whole, "orders.parquet")
    feather.write_feather(whole.drop(["items", "tags", "ref", "qty", "paid", "ratio", "seen"]), "orders.arrow")
    write_json("orders.jsonl", rows)
    write_csv("orders.csv", rows)
    write_csv("european.csv", rows, european=True, encoding="cp1252", delimiter=";")
    write_csv("marked.tsv", rows, missing="NA", delimiter="\t", lineterminator="\n")
    write_csv("padded.csv", rows, empty_rows=3)
    write_folder("stations.parquet", "station", STATIONS, rows, lambda path, some: pq.write_table(part(some), path))
    write_folder("places.parquet", "place", PLACES[::-1], rows, lambda path, some: pq.write_table(part(some), path))
    write_folder("stations.csv", "station", STATIONS, rows, write_csv)


if __name__ == "__main__":
    main(sys.argv[1])
