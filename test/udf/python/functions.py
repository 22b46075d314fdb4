"""The functions that the referee runs on real Spark and without it."""

import datetime as dt
import re
import threading
from collections.abc import Iterator
from typing import Tuple

import numpy as np
import pandas as pd
import pyarrow as pa
from pyspark import TaskContext
from pyspark.sql import functions as F
from pyspark.sql.functions import PandasUDFType, pandas_udf, udf
from pyspark.sql.types import ArrayType, IntegerType, LongType, StructField, StructType

YEARS = 7
LOCK = threading.Lock()
STRICT = StructType([StructField("id", LongType(), False)])


def spelled(value):
    """A value with its class, so that a result shows exactly what the function was given."""
    return re.sub(r"\s+", " ", f"{type(value).__name__} {value!r}")


def sight(data):
    if isinstance(data, pd.DataFrame):
        return f"frame {data.index!r} " + " | ".join(sight(data[name]) for name in data.columns)
    return f"{data.name} {data.dtype} {len(data)} " + ", ".join(spelled(value) for value in data.iloc[:5])


@pandas_udf("int")
def dog_years(age: pd.Series) -> pd.Series:
    return age * YEARS


@pandas_udf("bigint")
def long_dog_years(age: pd.Series) -> pd.Series:
    return age * YEARS


@F.pandas_udf(LongType())
def same(values):
    return values


@pandas_udf("double")
def ratio(a: pd.Series, b: pd.Series) -> pd.Series:
    return a / b


@pandas_udf("int")
def halved(age: pd.Series) -> pd.Series:
    return age / 2


@pandas_udf("double")
def rolling_mean(values: pd.Series) -> pd.Series:
    return values.rolling(3).mean()


@pandas_udf("timestamp")
def an_hour_later(at: pd.Series) -> pd.Series:
    return at + pd.Timedelta(hours=1)


@pandas_udf("string")
def scalar_sight(*columns):
    return pd.Series([" || ".join(sight(column) for column in columns)] * len(columns[0]))


@pandas_udf("int")
def partition_of(values: pd.Series) -> pd.Series:
    return pd.Series([TaskContext.get().partitionId()] * len(values))


@pandas_udf("first string, size int")
def split_name(name: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"size": name.str.len(), "first": name.str[:1]})


@pandas_udf("struct<a:int,b:int>")
def misnamed_fields(age: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"a": age, "c": age})


@pandas_udf("int")
def too_short(age: pd.Series) -> pd.Series:
    return age.iloc[1:]


@pandas_udf("int")
def as_array(age: pd.Series) -> pd.Series:
    return np.where(age > 30, 1, 0)


@pandas_udf("int")
def as_list(age: pd.Series) -> pd.Series:
    return list(age)


@pandas_udf("int")
def reversed_index(age: pd.Series) -> pd.Series:
    return age.sort_values(ascending=False)


@pandas_udf("int")
def raises(age: pd.Series) -> pd.Series:
    return age.map(lambda years: 100 // (years - 35))


@pandas_udf("int")
def in_place(age: pd.Series) -> pd.Series:
    age.to_numpy()[0] = 0
    return age


@pandas_udf("int")
def locked(age: pd.Series) -> pd.Series:
    with LOCK:
        return age


@pandas_udf("int")
def column_function(age: pd.Series) -> pd.Series:
    return F.abs(age)


@pandas_udf(STRICT)
def strict_struct(age: pd.Series) -> pd.DataFrame:
    return pd.DataFrame({"id": age})


@pandas_udf(ArrayType(IntegerType(), containsNull=False))
def strict_array(age: pd.Series) -> pd.Series:
    return age.map(lambda years: [years])


anonymous = pandas_udf(lambda age: age + 1, IntegerType())


@pandas_udf("bigint")
def running_count(batches: Iterator[pd.Series]) -> Iterator[pd.Series]:
    for number, batch in enumerate(batches):
        yield pd.Series([number * 100_000 + len(batch)] * len(batch))


@pandas_udf("double")
def products(batches: Iterator[Tuple[pd.Series, pd.Series]]) -> Iterator[pd.Series]:
    for a, b in batches:
        yield a * b


@pandas_udf("bigint")
def all_at_once(batches: Iterator[pd.Series]) -> Iterator[pd.Series]:
    yield pd.concat(list(batches))


@pandas_udf("bigint")
def first_batch_only(batches: Iterator[pd.Series]) -> Iterator[pd.Series]:
    yield next(batches)


@pandas_udf("double")
def mean(values: pd.Series) -> float:
    return values.mean()


@pandas_udf("int")
def whole_mean(values: pd.Series) -> int:
    return values.mean()


@pandas_udf("array<int>", PandasUDFType.GROUPED_AGG)
def listed(values):
    return list(values)


@pandas_udf("string")
def aggregate_sight(a: pd.Series, b: pd.Series) -> str:
    return f"{sight(a)} || {sight(b)}"


def centred(group):
    return group.assign(age=group.age - group.age.mean())[["age", "team"]]


def group_sight(key, group):
    return pd.DataFrame({"key": [", ".join(spelled(part) for part in key)], "sight": [sight(group)]})


def group_size(group):
    return pd.DataFrame({"size": [len(group)]})


def with_key(key, group):
    return pd.DataFrame([(*key, len(group))])


def keyed_by_name(key, group):
    return pd.DataFrame({"city": [key[0]], "size": [len(group)]})


def unchanged(group):
    return group


def summed(key, group):
    return pd.DataFrame({"tag": [key[0]], "total": [group.n.sum() / 2], "note": [group.note.iloc[0]]})


def edited(group):
    group.loc[group.ok.isna(), "n"] = -1
    group["note"] = group.tag.str.upper()
    return group[group.n < 100] if len(group.tag[0]) == 3 else pd.DataFrame()


def only_id(group):
    return group[["id"]]


def nothing(group):
    return pd.DataFrame()


def a_series(group):
    return group.age


def three_parameters(key, group, extra):
    return group


class Picker:
    def ids(self, group):
        return group[["id"]]

    def __call__(self, frames):
        return map(self.ids, frames)


picker = Picker()
bound_method = picker.ids


def group_pieces(pieces: Iterator[pd.DataFrame]) -> Iterator[pd.DataFrame]:
    for piece in pieces:
        yield pd.DataFrame({"size": [len(piece)]})


@pandas_udf("team int, size long", PandasUDFType.GROUPED_MAP)
def old_style(group):
    return pd.DataFrame({"team": [group.team.iloc[0]], "size": [len(group)]})


@pandas_udf("team int, age int")
def hinted_frames(group: pd.DataFrame) -> pd.DataFrame:
    return group[["team", "age"]]


def arrow_group(key, table):
    return pa.table({"key": [str(key)], "sight": [str(table.schema)]})


def both_sides(left, right):
    return pd.DataFrame({"left": [len(left)], "right": [len(right)]})


def cogroup_sight(key, left, right):
    return pd.DataFrame({"key": [spelled(key[0])], "sight": [f"{sight(left)} || {sight(right)}"]})


def adults(frames):
    for frame in frames:
        yield frame[frame.age > 30][["age", "name"]]


def map_sight(frames):
    yield pd.DataFrame({"sight": ["start"]})
    for frame in frames:
        yield pd.DataFrame({"sight": [sight(frame)]})


def passed_on(frames):
    return frames


def returns_a_frame(frames):
    return pd.concat(list(frames))


def arrow_sight(batches):
    for batch in batches:
        yield pa.RecordBatch.from_pydict({"sight": [f"{batch.schema} {batch.slice(0, 5).to_pylist()}"]})


def arrow_columns(batches):
    for batch in batches:
        yield pa.RecordBatch.from_arrays([batch.column("id"), batch.column("age")], ["a", "b"])


def arrow_tables(batches):
    for batch in batches:
        yield pa.Table.from_batches([batch])


@udf
def shouted(name):
    return name.upper() if name else None


@udf("int")
def length(name):
    return len(name)


@udf("double")
def int_for_double(age):
    return age


@udf("string")
def row_sight(*values):
    return ", ".join(spelled(value) for value in values)


@udf("string", useArrow=False)
def pickled_sight(*values):
    return ", ".join(spelled(value) for value in values)


@udf("string", useArrow=True)
def arrow_row_sight(first, *values):
    return ", ".join(spelled(value) for value in (first, *values))


@udf("timestamp")
def noon(age):
    return dt.datetime(2024, 1, 15, 12)


@udf("int")
def constant():
    return 1


@udf("int")
def hinted_plain(age: pd.Series) -> pd.Series:
    return age + 1


@udf("string", useArrow=False)
def pickled_vector(features):
    return spelled(features)


@udf("string", useArrow=True)
def arrow_vector(features):
    return spelled(features)


def grouped_vectors(frame):
    return pd.DataFrame({"seen": frame["features"].map(spelled)})
