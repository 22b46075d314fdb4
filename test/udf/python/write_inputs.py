"""Writes the files that the cases run on into the current folder."""

import datetime as dt
import os
from decimal import Decimal

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.ml.linalg import Vectors, VectorUDT
from pyspark.sql.pandas.types import to_arrow_type
from pyspark.sql.types import LongType, StructField, StructType

UTC = dt.timezone.utc
NAN = float("nan")

people = pa.table(
    {
        "id": pa.array([9007199254740993, None, 3, 4, 5, 6, 7]),
        "name": ["Ada", "Bo", None, "Émile", "", "Fay", "Gus"],
        "age": pa.array([25, 30, 35, 400_000_000, 45, 50, 55], pa.int32()),
        "city": ["Oslo", "Bern", "Oslo", None, "Bern", "Oslo", "Århus"],
        "team": pa.array([2, 1, 2, 1, 3, 1, 2], pa.int32()),
        "score": [1.5, NAN, None, -0.0, 0.0, 2.25, NAN],
        "unit price": [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0],
    }
)
pq.write_table(people, "people.parquet", row_group_size=3)
pq.write_table(people.slice(0, 0), "nobody.parquet")
pq.write_table(pa.table({"team": pa.array([1, 2, 2, 9], pa.int32()), "bonus": [10, 20, 21, 90]}), "bonuses.parquet")
pq.write_table(pa.table({"x": [1, 2]}), "two.parquet")

count = 25_000
pq.write_table(
    pa.table(
        {
            "n": [None if n == 12_345 else n for n in range(count)],
            "k": [n % 2 for n in range(count)],
            "v": [n * 0.5 for n in range(count)],
        }
    ),
    "long.parquet",
    row_group_size=7000,
)

rows = range(600)
many_groups = {
    "k": [None if n % 120 == 7 else n % 120 for n in rows],
    "tag": [f"g{n % 120}" for n in rows],
    "n": [None if n % 41 == 0 else n for n in rows],
    "ok": [None if n % 67 == 0 else n % 2 == 0 for n in rows],
    "note": [None if n % 120 == 9 else str(n) for n in rows],
    "price": [Decimal(n) / 4 for n in rows],
    "day": [None if n % 120 == 11 else dt.date(2024, 1, 1 + n % 28) for n in rows],
    "at": [dt.datetime(2023, 11, 5, tzinfo=UTC) + dt.timedelta(minutes=n) for n in rows],
}
pq.write_table(pa.table(many_groups), "many.parquet")

autumn = [dt.datetime(2023, 11, 5, 6, 15, tzinfo=UTC), None, dt.datetime(2023, 11, 5, 7, 15, 0, 123456, tzinfo=UTC)]
point = pa.struct([("x", pa.int64()), ("at", pa.timestamp("us", "UTC"))])
every_type = {
    "flag": pa.array([True, None, False]),
    "tiny": pa.array([1, 2, -128], pa.int8()),
    "unsigned": pa.array([1, None, 255], pa.uint8()),
    "huge": pa.array([1, None, 2**64 - 1], pa.uint64()),
    "single": pa.array([0.1, None, NAN], pa.float32()),
    "price": pa.array([Decimal("1.10"), None, Decimal("-0.05")], pa.decimal128(12, 2)),
    "category": pa.array(["b", None, "a"]).dictionary_encode(),
    "wide_text": pa.array(["b", None, "a"], pa.large_string()),
    "blob": pa.array([b"\x00\xff", None, b""]),
    "day": pa.array([dt.date(2024, 2, 29), None, dt.date(1969, 12, 31)]),
    "instant": pa.array(autumn, pa.timestamp("us", "Europe/Berlin")),
    "millis": pa.array([0, None, 1700000000123], pa.timestamp("ms", "UTC")),
    "wall": pa.array([dt.datetime(2023, 3, 12, 2, 30), None, dt.datetime(2020, 1, 1)], pa.timestamp("us")),
    "span": pa.array([5, None, -7], pa.duration("ms")),
    "nothing": pa.nulls(3),
    "numbers": pa.array([[9007199254740993, None], None, []], pa.list_(pa.int64())),
    "pair": pa.array([[1.5, 2.5], [0.0, 1.0], [3.0, None]], pa.list_(pa.float64(), 2)),
    "counts": pa.array([[("a", 1), ("b", None)], None, []], pa.map_(pa.string(), pa.int32())),
    "point": pa.array([{"x": 1, "at": autumn[0]}, None, {"x": None, "at": None}], point),
    "points": pa.array([[{"x": 1, "at": autumn[0]}, None], None, []], pa.list_(point)),
}
pq.write_table(pa.table(every_type), "types.parquet")
old = [dt.datetime(9999, 12, 31), dt.datetime(2020, 1, 1)]
pq.write_table(pa.table({"at": old}), "int96.parquet", use_deprecated_int96_timestamps=True)
pq.write_table(pa.table({"at": pa.array([1], pa.timestamp("ns")), "x": [1]}), "nanos.parquet")

for key, values in {"007": [1], "042": list(range(50, 90)), "__HIVE_DEFAULT_PARTITION__": [4, 5, 6, 7]}.items():
    os.makedirs(f"folder/k={key}", exist_ok=True)
    pq.write_table(pa.table({"x": values}), f"folder/k={key}/part.parquet")

ledger = {
    "id": [1, 2, 3, 4, 5, 6],
    "n": pa.array([7, None, 0, -7, 25, 3], pa.int32()),
    "x": [2.5, NAN, None, -0.45, 1.25, float("inf")],
    "single": pa.array([0.1, 1.5, None, -3.3, 7, 0], pa.float32()),
    "price": pa.array(
        [Decimal(each) if each else None for each in ("19.99", "", "0.05", "-2.35", "2", "1.1")], pa.decimal128(7, 2)
    ),
    "name": ["Ada", None, " Bo ", "Stra\u00dfe", "", "Bo"],
    "ok": [True, False, None, True, False, False],
    "day": [dt.date(2024, 1, day) if day else None for day in (1, 0, 31, 2, 3)] + [dt.date(2023, 12, 31)],
    "at": pa.array([dt.datetime(2024, 1, 1, hour, tzinfo=UTC) for hour in range(0, 24, 4)], pa.timestamp("us", "UTC")),
    "point": [{"a": 1}, None, {"a": None}, {"a": 4}, {"a": 5}, {"a": 6}],
}
pq.write_table(pa.table(ledger), "ledger.parquet", row_group_size=4)

vectors = [Vectors.dense(1, 2), Vectors.sparse(2, [1], [4.0]), None]
vector_schema = StructType([StructField("id", LongType()), StructField("features", VectorUDT())])
vector_rows = pa.array([each and VectorUDT().serialize(each) for each in vectors], to_arrow_type(VectorUDT().sqlType()))
pq.write_table(
    pa.table(
        {"id": [1, 2, 3], "features": vector_rows},
        metadata={"org.apache.spark.sql.parquet.row.metadata": vector_schema.json()},
    ),
    "vectors.parquet",
)

TEXTS = {
    "sales.csv": (
        "zip,amount,big,ok,day,at,zoned,note,blank,odd,long\n"
        "00501,1.5,9007199254740993,true,2024-01-31,2023-11-05 01:15:00,2024-01-01T00:00:00Z,NA,,1d,+5\n"
        ",,,,,,,,,,\n"
        '+7,1e3,-2,FALSE,2024-02-29,2023-03-12T02:30:00.25,2024-06-01T12:00:00+02:00,"a, b",, 2 ,12345678901234567890\n'
        '12,NaN,3,True,1999-12-31,2024-1-5,2024-06-01 12:00:00,"",,-Inf,1\n'
    ),
    "events.jsonl": (
        '{"n": 1, "tags": ["a"], "who": {"z": 1.5, "a": "x"}, "mixed": 1, "none": null, "amount": 1}\n'
        '{"n": null, "tags": [], "who": null, "mixed": "two", "amount": 2.5}\n'
        '{"n": 9007199254740993, "who": {"a": "y"}, "mixed": {"k":[1]}}\n'
    ),
}
for name, text in TEXTS.items():
    with open(name, "w", encoding="utf-8") as file:
        file.write(text)
