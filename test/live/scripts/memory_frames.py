import datetime as dt
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa

BIG = 2**53 + 1
NAN = float("nan")


def objects(*values):
    return pd.Series(values, dtype=object)


def times(*texts, unit="ns"):
    return pd.Series(np.array(texts, f"datetime64[{unit}]"))


typed = pd.DataFrame(
    {
        "id": [BIG, -3, 2**63 - 1, 127],
        "unsigned": np.array([2**64 - 1, 0, 16777217, 2**63], "uint64"),
        "masked": pd.array([BIG, None, -1, 5], "Int64"),
        "double": [0.25, NAN, -np.inf, 1e300],
        "single": np.array([0.1, 2.5, NAN, 16777216], "float32"),
        "flag": pd.array([True, None, False, True], "boolean"),
        "text": ["café", None, "Ω\nx", "😀"],
        "string": pd.array(["12", "", None, "b"], "string"),
        "category": pd.Categorical(["b", None, "é", "b"]),
        "naive": times("2024-01-01T00:00:00.000000001", "NaT", "1969-12-31T23:59:59.9999995", "1970-04-11"),
        "far": times("1500-03-01", "NaT", "9999-12-31T23:59:59", "12000-01-01", unit="s"),
        "zoned": times("2023-10-29T00:30", "2023-10-29T01:30", "NaT", "2024-01-01", unit="us")
        .dt.tz_localize("UTC")
        .dt.tz_convert("Europe/London"),
        "span": pd.to_timedelta([1500, None, -86_400_000_000_001, 0]),
        "price": objects(Decimal("0.10"), None, Decimal("-127.25"), Decimal("200.00")),
        "day": objects(dt.date(1970, 4, 11), dt.date(1, 1, 1), None, dt.date(9999, 12, 31)),
        "clock": objects(dt.time(0, 0, 0, 500), None, dt.time(23, 0), dt.time(1, 2, 3, 4000)),
        "blob": objects(b"", b"\xffa", None, b"abc"),
        "ints": objects([BIG, None], [], None, [1, 2, 3]),
        "arrays": objects(np.array([0.5, 1.25]), np.array([]), None, np.array([-1.0])),
        "record": objects({"a": 1, "b": ["é"]}, None, {"a": None, "b": []}, {"a": BIG, "b": None}),
        "arrow": pd.array([[1.5, NAN], None, [], [None]], pd.ArrowDtype(pa.list_(pa.float64()))),
    }
)

loop = []
loop.append(loop)
odd = pd.DataFrame(
    {
        "mixed": objects(1, "one", 2.5, True, [1], 10**30),
        "missing": objects(None, NAN, pd.NA, pd.NaT, "None", "NaN"),
        "others": objects(uuid.UUID(int=1), {1}, 1j, (1, "a"), {1: NAN}, "\ud800"),
        "loop": objects(loop, None, None, None, None, None),
        "period": pd.period_range("2024-01", periods=6, freq="M"),
        "bin": pd.cut(range(6), [-1, 2, 5]),
    }
)

keyed = pd.DataFrame(
    {"city": ["Köln", "Bonn", "Köln", "Ulm"], "year": [2023, 2023, 2024, 2024], "sales": [3.5, NAN, 1.0, 3.5]}
).set_index(["city", "year"])

table = pa.concat_tables(
    [
        pa.table({"id": [BIG, None], "tag": pa.array(["a", "b"]).dictionary_encode(), "pairs": [[1], None]}),
        pa.table({"id": [3, 4], "tag": pa.array(["c", None]).dictionary_encode(), "pairs": [[], [2, None]]}),
    ]
)

ready = pd.DataFrame()
