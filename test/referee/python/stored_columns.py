"""Random columns for files."""

import datetime as dt

import numpy as np
import pandas as pd
import pools
import pyarrow as pa

INTEGERS = ["int8", "int16", "int32", "int64", "int64", "int64"]


def clocks(values, kind):
    return pa.array([value if value is None else int(value.view("i8")) for value in values], pa.int64()).cast(kind)


def timestamps(rng, count, units=("us", "us", "us", "ms")):
    unit = rng.choice(units)
    zone = rng.choice([None, "UTC", "UTC", "Asia/Tokyo"])
    return clocks(pools.timestamps(rng, count, unit), pa.timestamp(unit, zone))


def integers(rng, count, dtypes=INTEGERS):
    dtype = rng.choice(dtypes)
    return pa.array(pools.integers(rng, count, dtype), pa.from_numpy_dtype(np.dtype(dtype)))


def decimals(rng, count):
    scale = rng.choice([0, 2, 6, 20])
    return pa.array(pools.decimals(rng, count, scale), pa.decimal128(scale + 10, scale))


def durations(rng, count):
    unit = rng.choice(["s", "us", "ns"])
    return clocks(pools.durations(rng, count, unit), pa.duration(unit))


def with_nulls(rng, array):
    """Unlike a mask, `take` empties the lists under a null struct, as Parquet needs."""
    kept = pools.some(rng, len(array), lambda: True, nulls=0.25)
    return array.take(pa.array([row if keep else None for row, keep in enumerate(kept)], pa.int32()))


def offsets(rng, count):
    """Where each list starts, with null for a null list, and the number of items."""
    starts, total = [], 0
    for length in pools.some(rng, count, lambda: rng.choice([0, 1, 2, 3, 3, 7]), nulls=0.25):
        starts.append(None if length is None else total)
        total += length or 0
    return pa.array([*starts, total], pa.int32()), total


def nested(rng, count, depth=1, rare=0.15):
    def inner(size):
        return (
            nested(rng, size, depth + 1, rare)
            if depth < 2 and rng.random() < 0.2
            else rng.choice(RARE if rng.unusual(rare) else COMMON)(rng, size)
        )

    kind = rng.choice(["list", "list", "struct", "struct", "map"])
    if kind == "struct":
        names = rng.sample(["z", "id", "a", "when"], rng.randint(1, 3))
        return with_nulls(rng, pa.StructArray.from_arrays([inner(count) for _ in names], names))
    starts, total = offsets(rng, count)
    if kind == "list":
        return pa.ListArray.from_arrays(starts, inner(total))
    return pa.MapArray.from_arrays(starts, pa.array([f"k{index}" for index in range(total)], pa.string()), inner(total))


COMMON = [
    integers,
    integers,
    timestamps,
    decimals,
    lambda rng, count: pa.array(pools.floats(rng, count), rng.choice([pa.float64(), pa.float64(), pa.float32()])),
    lambda rng, count: pa.array(pools.texts(rng, count), pa.string()),
    lambda rng, count: pa.array(pools.booleans(rng, count), pa.bool_()),
    lambda rng, count: pa.array(pools.dates(rng, count), pa.date32()),
    lambda rng, count: pa.array(pools.binaries(rng, count), pa.binary()),
]

RARE = [
    lambda rng, count: integers(rng, count, ["uint8", "uint16", "uint32", "uint64"]),
    lambda rng, count: integers(rng, count, ["uint8", "uint64"]),
    lambda rng, count: timestamps(rng, count, ["ns"]),
    durations,
    lambda rng, count: pa.array(np.arange(count, dtype="float16") / 2),
    lambda rng, count: pa.array(pools.texts(rng, count), pa.string()).dictionary_encode(),
    lambda rng, count: pa.array(pools.texts(rng, count), pa.large_string()),
    lambda rng, count: pa.array(pools.some(rng, count, lambda: dt.time(12, rng.randrange(60))), pa.time64("us")),
    lambda rng, count: pa.nulls(count),
    lambda rng, count: timestamps(rng, count, ["s"]),
    lambda rng, count: pa.array(pools.dates(rng, count), pa.date32()).cast(pa.date64()),
    lambda rng, count: pa.array(pools.some(rng, count, lambda: dt.time(rng.randrange(24), 5)), pa.time32("ms")),
    lambda rng, count: pa.array(pools.some(rng, count, lambda: rng.randbytes(4)), pa.binary(4)),
    lambda rng, count: pa.array(pools.binaries(rng, count), pa.large_binary()),
    lambda rng, count: pa.array(pools.decimals(rng, count, 2), pa.decimal256(rng.choice([20, 45]), 2)),
    lambda rng, count: integers(rng, count).dictionary_encode(),
    lambda rng, count: pa.FixedSizeListArray.from_arrays(integers(rng, count * 2), 2),
    lambda rng, count: pa.LargeListArray.from_arrays(list(range(count + 1)), rng.choice(COMMON)(rng, count)),
]


def arrow_column(rng, count):
    return nested(rng, count) if rng.unusual(0.22) else rng.choice(RARE if rng.unusual(0.23) else COMMON)(rng, count)


def spark_column(rng, count):
    """One that Spark reads from Parquet with no loss."""
    return nested(rng, count, rare=0) if rng.unusual(0.3) else rng.choice(COMMON)(rng, count)


def csv_column(rng, count):
    """Pairs of stored text and what its writer meant."""

    def stamps(zone):
        values = pools.timestamps(rng, count, "us")
        return [value if value is None else pd.Timestamp(value, tz=zone) for value in values]

    values = rng.choice(
        [
            lambda: pools.integers(rng, count, rng.choice(["int32", "int64"])),
            lambda: pools.integers(rng, count, "int64"),
            lambda: pools.floats(rng, count, nan=False),
            lambda: pools.booleans(rng, count),
            lambda: pools.dates(rng, count),
            lambda: stamps(rng.choice([None, "UTC"])),
            lambda: pools.some(rng, count, lambda: str(rng.randint(10_000, 99_999)), ["00501", "00042"]),
            lambda: pools.some(rng, count, lambda: rng.choice([rng.randint(1, 99), rng.randint(1, 99) / 4])),
            lambda: pools.some(rng, count, lambda: rng.randint(1, 99), [2**63, 2**64 + 1, -(2**63) - 1]),
            lambda: ["DE", *pools.some(rng, count - 1, lambda: "FR", ["NA", "None", "café", "a, b", "東京"])],
        ]
    )()

    def text(value):
        if isinstance(value, (dt.date, dt.datetime)):
            return value.isoformat()
        return "" if value is None else str(value).replace("inf", "Infinity")

    return [(text(value), value) for value in values]


def json_column(rng, count):
    def lists():
        return pools.some(rng, count, lambda: pools.integers(rng, rng.randint(0, 3), "int64", nulls=0.1))

    def records():
        return pools.some(rng, count, lambda: {"n": rng.randint(1, 9), "city": rng.choice(["Oslo", "Lima", None])})

    return rng.choice(
        [
            lambda: pools.integers(rng, count, "int64"),
            lambda: pools.some(rng, count, lambda: rng.randint(1, 99) / 4, [0.3]),
            lambda: pools.booleans(rng, count),
            lambda: pools.some(rng, count, lambda: rng.choice(["north", "south"]), ["café", "東京"]),
            lambda: pools.some(rng, count, lambda: str(rng.randint(10_000, 99_999)), ["00501"]),
            lambda: pools.some(rng, count, lambda: str(rng.randint(1, 99)), [str(2**53 + 1), "1e3"]),
            lambda: pools.some(rng, count, lambda: rng.choice([rng.randint(1, 99), 2.5]), [2**53 + 1]),
            lambda: [value and value.isoformat() for value in pools.dates(rng, count)],
            lambda: pools.some(rng, count, lambda: [{"n": n} for n in pools.integers(rng, rng.randint(0, 2), "int32")]),
            lists,
            records,
        ]
    )()
