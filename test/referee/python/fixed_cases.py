"""Small cases by name. Each shows one mechanism, or was once forecast wrongly."""

import datetime as dt
import enum
import uuid
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pandas as pd
import pyarrow as pa
from case import Case, in_csv, in_feather, in_folder, in_json, in_pandas, in_parquet, in_spark
from pandas_columns import objects

CHICAGO = {"sessionZone": "America/Chicago", "driverZone": "UTC"}
BIG = 2**53 + 1
FIXED_CASES = {}


def add(name, to, make, target=None, **settings):
    """`make` is called only when the case is wanted, since not every version can build every frame."""
    FIXED_CASES[name] = lambda: Case(to, make(), {**CHICAGO, **settings}, target)


def collected(name, *literals, **options):
    add(f"toPandas: {name}", "pandas", lambda: in_spark(*literals, **options))


def sent(name, make, target=None, **settings):
    def source():
        made = make()
        return in_pandas(made if isinstance(made, pd.DataFrame) else pd.DataFrame({"c": made}))

    add(f"createDataFrame: {name}", "spark", source, target, **settings)


def read(name, make, directions=("pandas", "spark"), **settings):
    for to in directions:
        add(f"read for {to}: {name}", to, make, **settings)


def times(*texts):
    return pd.Series(pd.to_datetime(list(texts)))


def parquet(**columns):
    return in_parquet(pa.table(columns))


def in_struct(array):
    return pa.StructArray.from_arrays([array], ["a"])


def arrow_backed(**columns):
    return in_parquet(pa.Table.from_pandas(pa.table(columns).to_pandas(types_mapper=pd.ArrowDtype)))


def csv(*texts, meant=None):
    cells = list(zip(texts, meant or [text or None for text in texts]))
    return in_csv({"n": [(str(row), row) for row in range(len(texts))], "c": cells})


def keyed(*keys):
    names = [f"k={'__HIVE_DEFAULT_PARTITION__' if key is None else key}/part.parquet" for key in keys]
    return in_folder({name: pa.table({"n": [row]}) for row, name in enumerate(names)}, list(keys))


collected("no rows", "1", where="c > 5")
collected("void", "null")
collected("ids with a null", f"{BIG}L", "null")
collected("durations", "interval '1 02:00:00' day to second", "null")
collected("durations past 292 years", "interval '200000 00:00:00' day to second")
collected("year-month intervals", "interval '1-2' year to month", comparable=False)
collected("the repeated hour", "timestamp'2023-11-05 06:15:00Z'", "timestamp'2023-11-05 07:15:00Z'")
collected(
    "the repeated hour in a map", "map('a', timestamp'2023-11-05 06:15:00Z', 'b', timestamp'2023-11-05 07:15:00Z')"
)
collected("one instant of the repeated hour", "timestamp'2023-11-05 06:15:00Z'")
collected("summer after 2037", "timestamp'2040-07-01 17:00:00Z'")
collected("the year 9999", "timestamp'9999-12-31 00:00:00Z'", "null")
collected("a naive year 9999", "timestamp_ntz'9999-12-31 00:00:00'", "null")
collected("the year 9999 in a struct", "named_struct('at', timestamp'9999-12-30 00:00:00Z')")
collected("the year 9999 in an array", "array(timestamp'9999-12-30 00:00:00Z')")
collected("a naive year 9999 in an array", "array(timestamp_ntz'9999-12-30 00:00:00')")
collected("the year 9999 in a map", "map('at', timestamp'9999-12-30 00:00:00Z')")
collected("durations past 292 years in an array", "array(interval '200000 00:00:00' day to second)")
collected("a struct under a null", f"named_struct('id', {BIG}L)", "null")
collected("a map with a null", f"map('a', {BIG}L, 'b', null)")
collected("a map keyed by arrays", "map(array(1), 'a')")
collected("a struct with a repeated name", "named_struct('a', 1, 'a', 2)", comparable=False)

sent("no rows", lambda: pd.Series([], dtype="int64"))
sent("no rows, under a schema", lambda: pd.Series([], dtype="int64"), "c bigint")
sent("only None", lambda: objects([None, None]))
sent("intervals", lambda: pd.cut(pd.Series([1, 70]), [0, 60, 80]))
sent("complex numbers", lambda: pd.Series([1 + 2j]))
sent("periods", lambda: pd.Series(pd.period_range("2024-01", periods=1, freq="M")))
sent("text in two chunks", lambda: pd.concat([pd.Series(["a"], dtype="string[pyarrow]")] * 2, ignore_index=True))
sent("the skipped hour", lambda: times("2023-03-12 02:30"))
sent("the skipped hour, in one zone", lambda: times("2023-03-12 02:30"), driverZone="America/Chicago")
sent("nanoseconds", lambda: times("2024-01-01 00:00:00.000000001", None))
sent("datetime objects", lambda: objects([dt.datetime(2024, 1, 15, 12)]))
sent("decimals of 40 digits", lambda: objects([Decimal(10**39)]))
for label, cell, scale in [("a scale above the precision", "0.00012", 5), ("a negative scale", "12E2", -2)]:
    sent(
        label,
        lambda cell=cell, scale=scale: pd.Series([Decimal(cell), None], dtype=pd.ArrowDtype(pa.decimal128(2, scale))),
    )
sent("decimal objects with a negative scale", lambda: objects([Decimal("12E2"), None]))
sent("aware times and a driver with no clock changes", lambda: times("2024-01-15 12:00Z"), driverZone="Asia/Kolkata")
sent("only NaT among durations", lambda: pd.Series([pd.NaT], dtype="timedelta64[ns]"))
sent("dicts that lead with a date", lambda: objects([{"day": dt.date(2024, 1, 1), "n": 1}]))
sent("dicts that lead with two types", lambda: objects([{"a": 1.5, "b": 1}, {"a": None, "b": 2}]))
sent("integer categories with a gap", lambda: pd.Categorical([10, None]), "c bigint")
sent("arrays of uint8", lambda: objects([np.arange(9, dtype="uint8")[:2]]))
sent("an index", lambda: pd.DataFrame({"n": [3]}, index=pd.Index(["A1"], name="sku")))
sent("ordered categories", lambda: pd.Categorical(["low", "high"], ["low", "high"], ordered=True))
sent("a repeated name", lambda: pd.DataFrame([[1, 2]], columns=["a", "a"]))
sent("names that differ in case", lambda: pd.DataFrame({"id": [1], "ID": [2]}))
sent("awkward names", lambda: pd.DataFrame({'a.b "c"': np.array([1], "uint8"), "class": np.array([1], "uint8")}))
sent("aware times declared naive", lambda: times("2024-01-15 12:00Z"), "c timestamp_ntz")
sent("bytes declared text", lambda: objects([b"a", "b"]), "c string")
sent("only NaN declared text", lambda: pd.Series([np.nan]), "c string")
sent("tuples", lambda: objects([(1, 2), None, (3, 4)]))
sent("tuples of two types", lambda: objects([(1, "a")]))
sent("dicts with integer keys", lambda: objects([{1: "a"}]))
sent("NumPy scalars", lambda: objects([np.int32(1), None]))
sent("Timestamp objects", lambda: objects([pd.Timestamp("2024-01-15 12:00Z")]))
sent("a decimal and an integer", lambda: objects([Decimal("1.5"), 2]))
sent("a date and then a datetime", lambda: objects([dt.date(2024, 1, 1), dt.datetime(2024, 1, 1, 5)]))
sent("Arrow timestamps", lambda: times("2024-01-15 12:00", None).astype("timestamp[us][pyarrow]"))
sent("Arrow timestamps in milliseconds", lambda: times("2024-01-15 12:00").astype("timestamp[ms][pyarrow]"))
sent("NaN in an Arrow dtype", lambda: pd.Series(pd.arrays.ArrowExtensionArray(pa.array([1.5, np.nan]))))
sent(
    "aware Arrow timestamps with a gap",
    lambda: times("2024-01-15 12:00Z", None).astype(pd.ArrowDtype(pa.timestamp("us", "UTC"))),
)
sent("dicts of lists of two types", lambda: objects([{"a": [1], "b": ["x"]}]))
sent("NaN in float32 arrays", lambda: objects([np.array([1.5, np.nan], "float32")]), "c array<float>")
sent("the year 1500", lambda: pd.Series(np.array(["1500-06-01"], "datetime64[us]")))
sent("Arrow integers declared wider", lambda: pd.Series([73, 84], dtype="int32[pyarrow]"), "c bigint")
sent("sets", lambda: objects([{1}, None]))
sent("UUIDs", lambda: objects([uuid.UUID(int=1)]))
sent(
    "Arrow decimals declared text",
    lambda: pd.Series([Decimal(5)], dtype=pd.ArrowDtype(pa.decimal128(3, 0))),
    "c string",
)
sent("overflow under a schema", lambda: pd.Series([3_000_000_000]), "c int")
sent("a fraction under a schema", lambda: pd.Series([2.9]), "c bigint")
sent("a null under not null", lambda: objects(["a", None]), "c string not null")
sent("a schema in another order", lambda: pd.DataFrame({"qty": [2], "price": [50]}), "price bigint, qty bigint")
sent("a schema that is too short", lambda: pd.DataFrame({"a": [1], "b": [2]}), "a bigint")
sent("a schema that is too long", lambda: pd.DataFrame({"a": [1]}), "a bigint, b bigint")
sent(
    "one uint8 changes the rest",
    lambda: pd.DataFrame(
        {
            "id": pd.array([BIG, None], dtype="Int64"),
            "at": times("2024-01-15 12:00", "2024-01-15 12:00"),
            "tag": objects(["a", np.nan]),
            "level": np.array([1, 2], "uint8"),
        }
    ),
)

read("leading zeros", lambda: csv("00501", "10001"))
read("leading zeros above an empty cell", lambda: csv("00501", ""), ["spark"])
read("the text NA", lambda: csv("DE", "NA"))
read("ids above an empty cell", lambda: csv(str(BIG), "", meant=[BIG, None]))
read("NA among numbers", lambda: csv("517", "NA", meant=[517, "NA"]), ["pandas"])
read("the least integer above an empty cell", lambda: csv(str(-(2**63)), "", meant=[-(2**63), None]), ["spark"])
read("an integer past 2^63 above an empty cell", lambda: csv(str(2**63), "", meant=[2**63, None]), ["spark"])
read("integers past both ends", lambda: csv(str(2**63), str(-(2**63) - 1), meant=[2**63, -(2**63) - 1]), ["spark"])
read("doubled quotes", lambda: csv('say "hi"', "x"))
read("a line break in quotes", lambda: csv("two\nlines", "x"))
read(
    "wall times after 2037, and in the driver's repeated hour",
    lambda: csv(
        "2040-07-01 12:00:00",
        "2023-10-28 19:30:00",
        meant=[dt.datetime(2040, 7, 1, 12), dt.datetime(2023, 10, 28, 19, 30)],
    ),
    ["pandas"],
    driverZone="Europe/Berlin",
)
read("times of day", lambda: csv("12:30", "13:45"), ["pandas"])
read("sizes that look like Java numbers", lambda: csv("2d", "3d"), ["pandas"])
read("a JSON name that suggests a date", lambda: in_json({"created_at": [1_700_000_000]}), ["spark"])
for label, cells in {
    "whole floats past 2^63": [1e20, 1.0],
    "long ids as text": [str(BIG), "1"],
    "long ids as text beside a null": [str(BIG), None],
    "digits past 2^63 as text": ["1234567890123456789012345", "1"],
    "whole floats as text": ["1e3", "2.0"],
}.items():
    read(f"JSON {label}", lambda cells=cells: in_json({"c": cells}), ["spark"])
read("JSON integers past 2^63 beside a null", lambda: in_json({"c": [2**63 + 1, None]}))
read("nanoseconds", lambda: parquet(c=pa.array([1, None], pa.timestamp("ns", "UTC"))))
read("a null map", lambda: parquet(c=pa.array([[("k", True)], None], pa.map_(pa.string(), pa.bool_()))))
read("unsigned integers with a null", lambda: parquet(c=pa.array([45, None], pa.uint8()), d=[[1], [2]]))
read("only nulls in a struct", lambda: parquet(c=pa.array([{"a": None}], pa.struct([("a", pa.string())]))))
read("a map of bytes", lambda: parquet(c=pa.array([[("k", b"\xff")]], pa.map_(pa.string(), pa.binary()))), ["spark"])
read("only null instants", lambda: parquet(c=pa.array([None], pa.timestamp("us", "UTC"))), ["pandas"])
read(
    "INT96 with nanoseconds",
    lambda: in_parquet(
        pa.table({"c": pa.array([999], pa.timestamp("ns"))}), use_deprecated_int96_timestamps=True, store_schema=False
    ),
)
read(
    "INT96 that wraps around",
    lambda: in_parquet(
        pa.table({"c": [dt.datetime(9999, 12, 30)]}), use_deprecated_int96_timestamps=True, store_schema=False
    ),
    ["spark"],
)
read("an array after text in a struct", lambda: parquet(c=pa.array([{"a": "x", "b": [1]}])), ["spark"])
read(
    "a map in a struct",
    lambda: parquet(c=pa.StructArray.from_arrays([pa.array([[("k", 1)]], pa.map_(pa.string(), pa.int64()))], ["m"])),
    ["spark"],
)
read("instants in a list", lambda: parquet(c=pa.array([[0]], pa.list_(pa.timestamp("us", "UTC")))), ["spark"])
read(
    "instants in a list in a struct",
    lambda: parquet(c=pa.array([{"a": [0]}], pa.struct([("a", pa.list_(pa.timestamp("us", "UTC")))]))),
    ["spark"],
)
read("only NaN in a struct", lambda: parquet(c=pa.array([{"a": float("nan"), "b": 1.5}])), ["spark"])
read("unequal arrays of structs", lambda: parquet(c=[[[{"a": 1}], []], [[{"a": 2}]]]), ["pandas"])
read(
    "equal arrays of instants",
    lambda: parquet(c=pa.array([[[0], [1]], [[]]], pa.list_(pa.list_(pa.timestamp("us", "UTC"))))),
    ["pandas"],
)
read("a null among float32 items", lambda: parquet(c=pa.array([[1.5, None]], pa.list_(pa.float32()))), ["spark"])
read("NaN among float32 items", lambda: parquet(c=pa.array([[1.5, np.nan]], pa.list_(pa.float32()))), ["spark"])
read("milliseconds in a list", lambda: parquet(c=pa.array([[0]], pa.list_(pa.timestamp("ms")))), ["spark"])
read(
    "a number after a map in a struct",
    lambda: parquet(
        c=pa.array([{"m": [("k", 1)], "n": 2}], pa.struct([("m", pa.map_(pa.string(), pa.int64())), ("n", pa.int64())]))
    ),
    ["spark"],
)
read("Arrow dtypes", lambda: arrow_backed(c=[True, None], d=pa.array([1, 2], pa.int8()), e=[1.5, 2.5]), ["spark"])
read("an Arrow dtype of lists", lambda: arrow_backed(c=[[1]]), ["spark"])
read("a list of fixed bytes", lambda: parquet(c=pa.array([[b"ab"]], pa.list_(pa.binary(2)))), ["spark"])
read("only null categories", lambda: parquet(c=pa.array([None], pa.string()).dictionary_encode()), ["spark"])
read("an instant after a number", lambda: parquet(c=[{"n": 1, "at": pd.Timestamp("2024-01-15 12:00Z")}]), ["spark"])
read("times of day in an Arrow file", lambda: in_feather(pa.table({"c": [dt.time(12)]})), ["pandas"])
read("nanosecond durations in a struct", lambda: parquet(c=in_struct(pa.array([1000], pa.duration("ns")))), ["spark"])
read("a null struct with null fields", lambda: in_feather(pa.table({"c": in_struct([1]).take([0, None])})), ["spark"])
read("a null struct with filled fields", lambda: in_feather(pa.table({"c": [{"a": 1}, None]})), ["spark"])
read(
    "a null among categories in a struct",
    lambda: in_feather(pa.table({"c": in_struct(pa.array([1, None]).dictionary_encode())})),
    ["spark"],
)
read("float16", lambda: parquet(c=np.array([1.5], "float16")))
read("durations", lambda: parquet(c=pa.array([90], pa.duration("s"))))
read("NaN beside null", lambda: parquet(c=pa.array([float("nan"), None, 1.0])))
read("an irregular index", lambda: in_parquet(pa.Table.from_pandas(pd.DataFrame({"c": [1, 2, 3]}, index=[4, 1, 9]))))
read("names that differ in case", lambda: parquet(id=[1], ID=[2]), ["pandas"])
read("zero rows", lambda: parquet(c=pa.array([], pa.int32()), t=pa.array([], pa.string())), ["pandas"])
read("keys with zeros", lambda: keyed("007", "042"))
read("the null partition", lambda: keyed("7", None))
read(
    "types that differ",
    lambda: in_folder({"a.parquet": pa.table({"n": [0], "c": ["x"]}), "b.parquet": pa.table({"n": [1], "c": [1.5]})}),
)
read(
    "a column in the second file",
    lambda: in_folder({"a.parquet": pa.table({"n": [0]}), "b.parquet": pa.table({"n": [1], "d": ["x"]})}),
)
read("a struct in an Arrow file", lambda: in_feather(pa.table({"c": [{"a": 1.5, "b": 2.5}]})), ["pandas"])
read(
    "a map in an Arrow file",
    lambda: in_feather(pa.table({"c": pa.array([[("k", 1)]], pa.map_(pa.string(), pa.int64()))})),
    ["pandas"],
)
read("floats with a null in an Arrow file", lambda: in_feather(pa.table({"c": [1.5, None]})), ["pandas"])
read(
    "a map of nulls in an Arrow file",
    lambda: in_feather(pa.table({"c": pa.array([[("a", None), ("b", None)]], pa.map_(pa.string(), pa.null()))})),
    ["pandas"],
)
read(
    "a union",
    lambda: in_feather(pa.table({"c": pa.UnionArray.from_sparse(pa.array([0], pa.int8()), [pa.array([1])])})),
)


class Tier(str, enum.Enum):
    GOLD = "gold"
    IRON = "iron"


class Level(enum.IntEnum):
    LOW = 1


class Color(enum.Enum):
    RED = 1


sent("sparse floats", lambda: pd.arrays.SparseArray([1.5, np.nan]))
sent("sparse integers", lambda: pd.arrays.SparseArray(np.array([1, 0], "int8")))
sent("sparse integers with NaN", lambda: pd.arrays.SparseArray([1, np.nan], dtype=pd.SparseDtype("int64", np.nan)))
sent("enum members that are strings", lambda: objects([Tier.GOLD, Tier.IRON]))
sent("enum members that are integers", lambda: objects([Level.LOW]))
sent("plain enum members", lambda: objects([Color.RED]))
sent("fractions", lambda: objects([Fraction(1, 2)]))
