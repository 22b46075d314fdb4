"""Spells the values of a result alike, whether they come from Spark's collect() or from Parquet."""

import datetime as dt
import glob
import json
import sys


def spell(value):
    if isinstance(value, dt.datetime) and value.tzinfo:
        return spell(value.astimezone(dt.timezone.utc).replace(tzinfo=None))
    if isinstance(value, (bytes, bytearray)):
        return value.hex()
    if hasattr(value, "asDict"):
        return spell(value.asDict())
    if isinstance(value, dict):
        return spell(list(value.items()))
    if isinstance(value, (list, tuple)):
        parts = [spell(item) for item in value]
        return sorted(parts, key=str) if value and isinstance(value[0], tuple) and type(value[0]) is tuple else parts
    return None if value is None else str(value)


def rows_in(folder):
    import pyarrow.parquet as pq

    tables = [pq.ParquetFile(path).read() for path in sorted(glob.glob(f"{glob.escape(folder)}/*.parquet"))]
    return [[spell(cell) for cell in row] for table in tables for row in zip(*(c.to_pylist() for c in table.columns))]


if __name__ == "__main__":
    json.dump([folder and rows_in(folder) for folder in json.load(sys.stdin)], sys.stdout)
