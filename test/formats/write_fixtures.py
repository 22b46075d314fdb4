"""Writes files with pyarrow and pandas into a folder, and beside each what pyarrow reads back from it."""

import json
import sys
import uuid
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from reference_cells import describe

NAN, INF = float("nan"), float("inf")
ROWS = 6


def column(values, kind=None):
    return pa.array(values + [None] * (ROWS - len(values)), kind)


def plain_columns():
    """What DuckDB reads in place."""
    point = pa.struct([("2", pa.int64()), ("1", pa.float32()), ("a \"b'.c", pa.string())])
    return {
        **{
            f"int{bits}": column([-(2 ** (bits - 1)), 2 ** (bits - 1) - 1, 0], f"int{bits}") for bits in (8, 16, 32, 64)
        },
        **{f"uint{bits}": column([0, 2**bits - 1, 7], f"uint{bits}") for bits in (8, 16, 32, 64)},
        "bool": column([True, False, None, True]),
        "null": pa.nulls(ROWS),
        "half": pa.array(np.array([0.1, 65504, 6e-8, NAN, -0.0, INF], "f2")),
        "float": column([0.1, 16777216.0, 1e-45, NAN, -INF], pa.float32()),
        "double": column([0.1, 1e16, -0.0, NAN, 1e-5]),
        "decimal": column([Decimal("0.10"), Decimal("-2.50")], pa.decimal128(5, 2)),
        "decimal38": column([10**35, 1 - 10**38, -1], pa.decimal128(38, 0)),
        "text": column(["", "null", "naïve 😀", "\ufeffmark", "a\0b\n"]),
        "large": column(["x" * 100], pa.large_string()),
        "binary": column([b"", b"\0\xff"]),
        "fixed": column([b"abc"], pa.binary(3)),
        "uuid": column([uuid.UUID(int=2**127 + 5).bytes], pa.uuid()),
        "category": column(["b", "a", "b"]).dictionary_encode(),
        "date": column([0, -719162, 2932896, 2932897, -719529], pa.date32()),
        "seconds": column([0, -1, 253402300799], pa.timestamp("s")),
        "micros": column([1698539400000000, 1698543000000001, -4 * 10**15], pa.timestamp("us", "Europe/Berlin")),
        "offset": column([1500], pa.timestamp("ms", "-03:30")),
        "naive": column([2**63 - 1, 1 - 2**63, -1], pa.timestamp("ns")),
        "duration": column([90 * 10**9, -1500000000, 1, 0], pa.duration("ns")),
        "list": column([[2**53 + 1, None], [], None, [1]]),
        "lists": column([[[NAN, 1.0], None, []], [[-INF]]]),
        "pair": column([[1, 2]] * ROWS, pa.list_(pa.int8(), 2)),
        "struct": column([{"2": 1, "1": 0.1, "a \"b'.c": 'q"'}, {}], point),
        "map": column([[(2, [Decimal("1.50")]), (1, None)], []], pa.map_(pa.int32(), pa.list_(pa.decimal128(4, 2)))),
    }


def hard_columns():
    """What DuckDB would refuse, round or rename."""
    tokyo = pa.timestamp("ns", "Asia/Tokyo")
    names = ["id", "ID", "", "__proto__"]
    return {
        "tokyo": column([1705287600123456789, -1, 2**63 - 1], tokyo),
        "stamps": column([[{"at": 1}], []], pa.list_(pa.struct([("at", tokyo)]))),
        "wide": column([Decimal("-" + "9" * 70 + ".123456"), Decimal("0.000001"), Decimal(5)], pa.decimal256(76, 6)),
        "time_ms": column([86399999], pa.time32("ms")),
        "time_ns": column([1, 43200000000000], pa.time64("ns")),
        "alike": pa.StructArray.from_arrays([column([at]) for at in range(4)], names),
        "file_row_number": column([9, 8]),
        "TEXT": column(["upper"]),
        "\ufeffid": column([1]),
        "": column([2]),
    }


def arrow_columns():
    """What only Arrow can hold."""
    members = [column([1, None, 3]), column(["a", "b", "c", "d"])]
    codes = pa.array([0, 1, 0, 1, 1, 0], pa.int8())
    return {
        "view": column(["short", "longer than twelve bytes", ""], pa.string_view()),
        "binary_view": column([b"\1" * 20], pa.binary_view()),
        "list_view": column([[1, 2], [], [3]], pa.list_view(pa.int32())),
        "large_list": column([["a"], [None]], pa.large_list(pa.string())),
        "date64": column([86_400_000, -86_400_000], pa.date64()),
        "time_s": column([3661], pa.time32("s")),
        "decimal32": column([Decimal("-1.5")], pa.decimal32(4, 1)),
        "hundreds": column([Decimal("1200")], pa.decimal128(4, -2)),
        "numbers": column([5, 7, 5]).dictionary_encode(),
        "runs": pa.RunEndEncodedArray.from_arrays([2, 3, 6], pa.array(["a", None, "b"])),
        "sparse": pa.UnionArray.from_sparse(codes, members),
        "dense": pa.UnionArray.from_dense(codes, pa.array([0, 0, 1, 1, 2, 2], pa.int32()), members),
        "nothing": column([{}], pa.struct([])),
    }


def noisy(rows):
    random = np.random.default_rng(1)
    narrow = random.integers(0, 2**32, rows, dtype="u4")
    return pa.table(
        {
            "half": narrow.astype("u2").view("f2"),
            "float": np.where(narrow % 5, narrow, narrow & 0xFF800000).astype("u4").view("f4"),
            "double": random.integers(0, 2**64, rows, dtype="u8").view("f8"),
            "count": pa.array(random.integers(-9, 9, rows), mask=random.random(rows) < 0.1),
            "items": [[f"item {at % 50}"] * (at % 3) for at in range(rows)],
        }
    )


def write_all(folder):
    def keep(name, table):
        (folder / f"{name}.expected").write_text(json.dumps(describe(table)))

    def parquet(name, table, **options):
        pq.write_table(table, folder / name, **options)
        keep(name, pq.ParquetFile(folder / name).read())

    def arrow(name, table, create=pa.ipc.new_file, batch=None, **options):
        with create(folder / name, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
            writer.write_table(table, batch)
        keep(name, table)

    plain = pa.table(plain_columns())
    hard = pa.table(plain_columns() | hard_columns())
    every = pa.table(plain_columns() | hard_columns() | arrow_columns())
    parquet("plain.parquet", plain)
    parquet("hard.parquet", hard, row_group_size=2)
    parquet("no-hints.parquet", hard, store_schema=False, compression="zstd", data_page_version="2.0")
    parquet("zero-rows.parquet", hard.slice(0, 0))
    parquet("repeated-names.parquet", pa.table([[1], ["x"]], names=["a", "a"]))
    parquet("noisy.parquet", noisy(4000))
    for version in ("1.0", "2.0"):
        split = {"use_dictionary": False, "use_byte_stream_split": ["count"], "data_page_version": version}
        parquet(f"split-{version}.parquet", noisy(300), **split)
    arrow("every.arrow", every)
    arrow("lz4.feather", every, batch=2, compression="lz4")
    arrow("zstd.feather", every, compression="zstd")
    arrow("stream.arrows", every, pa.ipc.new_stream, batch=4)
    arrow("old-stream.arrow", plain, pa.ipc.new_stream, use_legacy_format=True)
    arrow("zero-rows.arrow", plain.slice(0, 0))
    growing = pa.chunked_array([pa.array(list(letters)).dictionary_encode() for letters in ("ab", "abca", "z")])
    arrow("deltas.arrows", pa.table({"c": growing}), pa.ipc.new_stream, emit_dictionary_deltas=True)
    frame = pd.DataFrame({"n": pd.array([2**53 + 1, None], "Int64"), "c": pd.Categorical(["x", "y"], ordered=True)})
    frame.to_feather(folder / "pandas.feather")
    keep("pandas.feather", pa.ipc.open_file(folder / "pandas.feather").read_all())

    old = np.array(["1500-01-01T00:00:00.000001", "9999-12-31T23:59:59.999999"], "M8[us]")
    stamps = pa.table({"far": old, "fine": pa.array([[1], [-1, None]], pa.list_(pa.timestamp("ns")))})
    pq.write_table(stamps, folder / "int96.parquet", use_deprecated_int96_timestamps=True)
    intervals = pa.table({"span": pa.array([(14, -3, 1_500_000_000)], pa.month_day_nano_interval())})
    with pa.ipc.new_file(folder / "interval.arrow", intervals.schema) as writer:
        writer.write_table(intervals)
    ids = np.arange(700_000)
    long = pa.table({"id": ids, "name": pa.array(ids).cast(pa.string())})
    for codec in (None, "lz4", "zstd"):
        with pa.ipc.new_file(
            folder / f"long-{codec}.arrow", long.schema, options=pa.ipc.IpcWriteOptions(compression=codec)
        ) as writer:
            writer.write_table(long)


def describe_samples(samples, folder):
    for path in sorted(samples.glob("*.parquet")):
        try:
            file = pq.ParquetFile(path, coerce_int96_timestamp_unit="us")
            table = file.read()
        except pa.ArrowInvalid:
            continue
        types = [str(field.type) for field in pq.read_schema(path)]
        for leaf in file.schema:
            if leaf.physical_type == "INT96":
                at = table.column_names.index(leaf.name)
                table = table.set_column(at, leaf.name, table[at].cast(pa.timestamp("us", "UTC")))
        (folder / f"{path.name}.expected").write_text(json.dumps(describe(table) | {"types": types}))


if __name__ == "__main__":
    if len(sys.argv) > 2:
        describe_samples(Path(sys.argv[2]), Path(sys.argv[1]))
    else:
        write_all(Path(sys.argv[1]))
