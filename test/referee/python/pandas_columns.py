"""Random pandas columns, each with the Spark types that someone might declare for it."""

import datetime as dt

import numpy as np
import pandas as pd
import pools
import stored_columns

INTEGER_TYPES = ["bigint", "bigint", "int", "smallint", "double", "float", "string", "decimal(20,0)"]
FLOAT_TYPES = ["double", "double", "float", "bigint", "int", "string"]
TIME_TYPES = ["timestamp", "timestamp", "timestamp_ntz", "date"]


def objects(values):
    array = np.empty(len(values), dtype=object)
    for index, value in enumerate(values):
        array[index] = value
    return pd.Series(array, dtype=object)


def marker(rng):
    return rng.choice([None, None, None, np.nan, pd.NA])


def numpy_integers(rng, count, dtypes=("int8", "int32", "int64", "int64")):
    dtype = rng.choice(dtypes)
    return pd.Series(pools.integers(rng, count, dtype, nulls=0), dtype=dtype), INTEGER_TYPES


def nullable_integers(rng, count, dtypes=("Int16", "Int64", "Int64")):
    dtype = rng.choice(dtypes)
    return pd.Series(pd.array(pools.integers(rng, count, dtype), dtype=dtype)), INTEGER_TYPES


def floats(rng, count):
    dtype = rng.choice(["float64", "float64", "float32", "Float64"])
    return pd.Series(pools.floats(rng, count, nan=False), dtype=dtype), FLOAT_TYPES


def booleans(rng, count):
    dtype = rng.choice(["bool", "boolean", object])
    values = pools.booleans(rng, count, nulls=0 if dtype == "bool" else 0.5, missing=marker(rng))
    return pd.Series(values, dtype=dtype), ["boolean", "boolean", "string", "int"]


def texts(rng, count):
    dtype = rng.choice([None, None, object, "string"])
    if dtype is object:
        return objects(pools.texts(rng, count, missing=marker(rng))), ["string"]
    return pd.Series(pools.texts(rng, count), dtype=dtype), ["string", "string", "string", "bigint"]


def timestamps(rng, count):
    unit = rng.choice(["ns", "ns", "us"])
    series = pd.Series(np.array(pools.timestamps(rng, count, unit), dtype=f"datetime64[{unit}]"))
    zone = rng.choice([None, None, "UTC", "Asia/Tokyo"])
    return (series.dt.tz_localize("UTC").dt.tz_convert(zone) if zone else series), TIME_TYPES


def durations(rng, count):
    values = np.array(pools.durations(rng, count, "ns"), dtype="timedelta64[ns]")
    return pd.Series(values), ["interval day to second"]


def categories(rng, count):
    if rng.random() < 0.3:
        values = pools.some(rng, count, lambda: rng.choice([10, 20]))
        return pd.Series(pd.Categorical(values, [10, 20]).remove_unused_categories()), ["bigint", "double"]
    values = pools.some(rng, count, lambda: rng.choice(["low", "high"]))
    categorical = pd.Categorical(values, ["low", "high"], ordered=rng.random() < 0.5)
    return pd.Series(categorical.remove_unused_categories()), ["string"]


def datetime_objects(rng, count):
    zone = rng.choice([None, dt.timezone.utc])
    values = [value and value.item().replace(tzinfo=zone) for value in pools.timestamps(rng, count, "us")]
    return objects(values), TIME_TYPES


def lists(rng, count):
    items, kind = rng.choice(
        [
            (lambda size: pools.integers(rng, size, "int64", nulls=0.1), "bigint"),
            (lambda size: pools.texts(rng, size, nulls=0.1), "string"),
            (lambda size: pools.floats(rng, size, nulls=0.1), "double"),
        ]
    )
    return objects(pools.some(rng, count, lambda: [item for item in items(rng.randint(0, 3))])), [f"array<{kind}>"]


def arrays(rng, count):
    dtype = rng.choice(["int32", "float64", "uint8"])
    values = pools.some(rng, count, lambda: np.arange(9, dtype=dtype)[: rng.randint(0, 3)])
    return objects(values), ["array<double>", "array<int>"]


def dicts(rng, count):
    other = rng.choice([lambda: rng.randint(1, 9) / 2, lambda: "kg", lambda: rng.randint(1, 9)])
    values = pools.some(rng, count, lambda: {"weight": rng.randint(1, 9) / 2, "unit": other()})
    return objects(values), ["struct<weight:double,unit:string>", "map<string,double>", "struct<weight:double>"]


def arrow_backed(rng, count):
    array = rng.choice(stored_columns.COMMON)(rng, count)
    own = {"int": "bigint", "flo": "double", "dou": "double", "str": "string", "boo": "boolean", "tim": "timestamp"}
    return pd.Series(pd.arrays.ArrowExtensionArray(array)), [own.get(str(array.type)[:3], "string")]


def mixed(rng, count):
    pair = rng.choice([(1, "x"), ("n/a", 3.5), (1, 2.5), (True, "yes"), (True, 2), (b"a", "b"), (2**70, 1)])
    return objects(pools.some(rng, count, lambda: rng.choice(pair), missing=marker(rng))), ["string", "double"]


COMMON = [numpy_integers, nullable_integers, floats, floats, booleans, texts, texts, timestamps, timestamps, categories]

# Rare columns that pandas can write to Parquet.
STORABLE = [
    lambda rng, count: numpy_integers(rng, count, ["uint8", "uint32", "uint64"]),
    lambda rng, count: nullable_integers(rng, count, ["UInt8", "UInt64"]),
    arrow_backed,
    arrow_backed,
    durations,
]

RARE = [
    *STORABLE,
    lambda rng, count: (pd.Series(np.arange(count) / 2, dtype="float16"), ["float"]),
    lambda rng, count: (pd.Series(pd.period_range("2024-01", periods=count, freq="M")), ["timestamp"]),
    lambda rng, count: (objects(pools.integers(rng, count, "int64", missing=marker(rng))), INTEGER_TYPES),
    lambda rng, count: (objects(pools.dates(rng, count)), ["date", "date", "timestamp"]),
    lambda rng, count: (objects(pools.binaries(rng, count)), ["binary"]),
    lambda rng, count: (objects(pools.some(rng, count, lambda: dt.time(12, 30))), ["timestamp"]),
    lambda rng, count: (
        objects(pools.decimals(rng, count, rng.choice([0, 2, 3, 20]))),
        ["decimal(38,20)", "decimal(8,2)", "double", "bigint"],
    ),
    datetime_objects,
    lists,
    arrays,
    dicts,
    mixed,
    mixed,
]


def pandas_column(rng, count):
    return rng.choice(RARE if rng.unusual(0.32) else COMMON)(rng, count)
