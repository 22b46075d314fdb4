"""Writes the files that the export tests convert."""

import datetime as dt
import sys
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from write_fixtures import INF, NAN, arrow_columns, column, hard_columns, noisy, plain_columns

AWKWARD_TEXT = ["a/b", "a=b", "100%", "%41", "x y", " ", "é😀", "a:b*?", "#[]{}^", "it's \"so\"", "back\\slash", "..",
                "new\nline", "tab\t", "A", "a", "+", "<|>", "NULL", None]  # fmt: skip


def more_columns():
    tensor = pa.fixed_shape_tensor(pa.float32(), [2])
    deep = pa.list_(pa.struct([("u", pa.uint64()), ("m", pa.map_(pa.string(), pa.list_(pa.uint8())))]))
    return {
        "deep": column([[{"u": 2**64 - 1, "m": [("k", [255, 0])]}, {"u": 1, "m": []}], []], deep),
        "record": column([{"id": 2**53 + 1, "at": 1000}, {}], pa.struct([("id", "int64"), ("at", pa.timestamp("ns"))])),
        "halves": pa.ListArray.from_arrays([0, 2, 2, 2, 2, 2, 2], pa.array(np.array([0.5, -2], "f2"))),
        "whole_nanos": column([1705287600123456000, -1000], pa.timestamp("ns", "Asia/Tokyo")),
        "span": column([90, -1], pa.duration("s")),
        "ancient": column([-15_000_000_000_000], pa.timestamp("ms", "UTC")),
        "roomy": column([Decimal("-12345678901234567890.0123456789")], pa.decimal256(60, 20)),
        "fraction": column([Decimal("0.05"), Decimal("-0.99")], pa.decimal128(2, 2)),
        "gaps": column([[1, 2], None], pa.list_(pa.int32(), 2)),
        "codes": column([[b"ab", None]], pa.list_(pa.binary(2))),
        "labels": column([["\ufeffa", "b"], None], pa.list_(pa.string())),
        "tensor": pa.ExtensionArray.from_storage(tensor, pa.array([[1, 2]] * 6, tensor.storage_type)),
        "document": column(['{"a":1}'], pa.json_()),
        "missing": column([1.5, None, -INF]),
        "a.b c": column(["=1+1", 'q"', "a,b", " x ", "\\", "\r\n"]),
    }


def keys():
    berlin = pa.timestamp("us", "Europe/Berlin")
    cases = {
        "text": pa.array(AWKWARD_TEXT),
        "zeros": pa.array(["007", "042", "12", None]),
        "numerals": pa.array(["1.50", "1e5", "2d", "-0"]),
        "days": pa.array(["2024-1-5", "2024-01-05 10:00:00"]),
        "marker": pa.array(["__HIVE_DEFAULT_PARTITION__", "a", None]),
        "empty": pa.array(["", "a", None]),
        "integer": pa.array([2**53 + 1, -1, None]),
        "float": pa.array([1e16, 1e-5, 2.0, NAN, -INF, None]),
        "bool": pa.array([True, False, None]),
        "date": pa.array([dt.date(2024, 1, 5), None]),
        "instant": pa.array([1698535800000000, 1705287600000000, None], berlin),
    }
    return {name: pa.table({"_k=1": key, "row": range(len(key))}) for name, key in cases.items()}


def write_arrow(path, table):
    with pa.ipc.new_file(path, table.schema) as writer:
        writer.write_table(table, 4)


def write_all(folder):
    every = plain_columns() | hard_columns() | arrow_columns() | more_columns()
    write_arrow(folder / "every.arrow", pa.table(every))
    stored = plain_columns() | hard_columns() | more_columns()
    del stored["gaps"]
    pq.write_table(pa.table(stored), folder / "every.parquet", row_group_size=4)
    pq.write_table(pa.table(stored).slice(0, 0), folder / "zero-rows.parquet")
    pq.write_table(noisy(5000), folder / "noisy.parquet")
    beyond_spark = {"naive", "duration", "tokyo", "stamps", "wide", "alike", "TEXT"}
    write_arrow(folder / "spark.arrow", pa.table({name: every[name] for name in every if name not in beyond_spark}))
    write_arrow(folder / "pandas.arrow", pa.table({name: every[name] for name in every if name != "stamps"}))
    write_arrow(
        folder / "interval.arrow",
        pa.table({"i": pa.array([(14, -3, -1_500_000_001), None], pa.month_day_nano_interval())}),
    )
    write_arrow(
        folder / "repeats.arrow", pa.table({"m": pa.array([[(1, 1), (2, 2), (1, 3)]], pa.map_("int8", "int8"))})
    )
    for name, stamps in {"far": ["1500-01-01", "9999-12-31"], "fine": ["2024-01-01T00:00:00.000000001"]}.items():
        table = pa.table({"at": np.array(stamps, "M8[us]" if name == "far" else "M8[ns]")})
        pq.write_table(table, folder / f"int96-{name}.parquet", use_deprecated_int96_timestamps=True)
    frame = pd.DataFrame(
        {
            "size": pd.Categorical(["large", None, "small"], ["small", "medium", "large"], ordered=True),
            "n": pd.array([2**53 + 1, None, 0], "Int64"),
            "month": pd.period_range("2024-01", periods=3, freq="M"),
            "band": pd.interval_range(0, 3),
            "at": pd.date_range("2024-01-01", periods=3, tz="Asia/Tokyo", unit="ns"),
        },
        pd.Index([10, 30, 20], name="id"),
    )
    frame.to_parquet(folder / "frame.parquet")
    frame.to_feather(folder / "frame.feather")
    for name, table in keys().items():
        pq.write_table(table, folder / f"key-{name}.parquet")


if __name__ == "__main__":
    write_all(Path(sys.argv[1]))
