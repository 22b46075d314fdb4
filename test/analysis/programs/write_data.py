"""Writes the files that the programs beside it read, into the current folder."""

import datetime
from pathlib import Path

import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq

Path("trips.csv").write_text(
    "id,zone,fare,tip,at,paid,zip\n"
    "1,north,10.5,1,2024-03-01 10:00:00,true,00501\n"
    "2,south,7.25,,2024-03-02 11:30:00,false,10001\n"
    "3,north,3.0,2,2024-03-03 09:15:00,true,94105\n"
)
Path("semicolons.csv").write_text("a;b\n1;x\n2;y\n")
Path("bare.csv").write_text("1,x\n2,y\n")
Path("events.jsonl").write_text('{"user": "a", "n": 1, "tags": ["x"]}\n{"user": "b", "n": 2, "tags": []}\n')
orders = pa.table(
    {
        "id": pa.array([1, 2, 3], pa.int64()),
        "parent": pa.array([None, 9007199254740993, 2], pa.int64()),
        "count": pa.array([1, 2, 3], pa.int32()),
        "city": ["Bonn", "Ulm", None],
        "at": pa.array([datetime.datetime(2024, 1, day) for day in (1, 2, 3)], pa.timestamp("us", "UTC")),
    }
)
pq.write_table(orders, "orders.parquet")
pyarrow.feather.write_feather(orders, "orders.feather")
pq.write_to_dataset(orders.select(["id", "count"]), "parts", partition_cols=["count"])
