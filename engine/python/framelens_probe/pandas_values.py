"""The values of a column or nested field in one chunk of a pandas frame, and the steps into nested values."""

from __future__ import annotations

import dataclasses
import re
from collections.abc import Callable, Iterable, Iterator
from typing import Any

import numpy as np
import pandas as pd

from .formatting import NANOSECONDS, SECOND, Clock, format_json, format_value, marker_of, numpy_nanos
from .pandas_types import dense, is_masked, items_of, kind_of, objects

# The number of rows processed at a time, which limits the memory that a question uses.
CHUNK_ROWS = 2**18


@dataclasses.dataclass
class Values:
    # A NumPy array. Its content is undefined where a value is missing.
    data: Any
    missing: Any
    # The row of each value within the chunk, or None if there is exactly one value for each row.
    rows: Any = None
    # The marker of all missing values (such as "NaT"), or None if it differs between objects.
    marker: str | None = None
    # The time zone of timestamps. `data` has them in UTC.
    zone: Any = None

    def row_numbers(self) -> Any:
        return np.arange(len(self.data)) if self.rows is None else self.rows

    def only(self, kept: Any) -> Values:
        if kept.all():
            return self
        return dataclasses.replace(
            self, data=self.data[kept], missing=self.missing[kept], rows=self.row_numbers()[kept]
        )

    def each(self, holds: Callable[[Any], object]) -> Any:
        """Which values pass a test. No missing one does."""
        passing = np.zeros(len(self.data), bool)
        passing[~self.missing] = np.fromiter(map(bool, map(holds, self.data[~self.missing])), bool)
        return passing

    def nanos_per_unit(self) -> int:
        """For timestamps and durations."""
        return NANOSECONDS[np.datetime_data(self.data.dtype)[0]]

    def restored(self, value: Any) -> Any:
        """One of `data`, with its zone."""
        return value if self.zone is None else pd.Timestamp(value).tz_localize("UTC").tz_convert(self.zone)

    def text_of(self, value: Any) -> str:
        try:
            return format_value(self.restored(value))
        except (ValueError, OverflowError, NotImplementedError):
            # Time zone rules are not available outside Python's range of years.
            return format_value(Clock("timestamp", numpy_nanos(value), 0, True))

    def texts(self) -> list[str | None]:
        return [None if missing else self.text_of(value) for value, missing in zip(self.data, self.missing)]

    def json_texts(self) -> list[str]:
        pairs = zip(self.data, self.missing)
        return ["null" if missing else format_json(self.restored(value)) for value, missing in pairs]

    def markers(self) -> list[str | None]:
        return [
            (self.marker or marker_of(value)) if missing else None for value, missing in zip(self.data, self.missing)
        ]


def chunks_of(rows: int) -> Iterator[tuple[int, int]]:
    return ((start, min(rows, start + CHUNK_ROWS)) for start in range(0, rows, CHUNK_ROWS))


def from_array(data: Any, rows: Any = None) -> Values:
    marker = None if data.dtype == object else "NaT" if data.dtype.kind in "mM" else "NaN"
    return Values(data, pd.isna(data), rows, marker)


def values_of(series: Any) -> Values:
    """Uses a NumPy column without a copy. Other columns are copied as compactly as possible."""
    series = dense(series)
    dtype = series.dtype
    if isinstance(dtype, np.dtype):
        return from_array(np.asarray(series))
    missing = np.asarray(series.isna())
    if isinstance(dtype, pd.CategoricalDtype) and len(dtype.categories) > 0:
        taken = values_of(pd.Series(dtype.categories.take(series.array.codes), copy=False))
        return dataclasses.replace(taken, missing=missing, marker="NaT" if taken.marker == "NaT" else "NaN")
    if isinstance(dtype, pd.DatetimeTZDtype):
        return Values(np.asarray(series.array.tz_convert(None)), missing, None, "NaT", dtype.tz)
    if is_masked(series):
        return Values(series.to_numpy(dtype.numpy_dtype, na_value=dtype.numpy_dtype.type(0)), missing, None, "NA")
    return Values(series.to_numpy(object), missing, None, marker_of(getattr(dtype, "na_value", np.nan)) or "NaN")


def parse_time(text: str, zoned: bool) -> Clock | None:
    """The text has matched the engine's pattern, so only its date can be wrong."""
    date, time, *zone = text[:10], *re.split("(?=[Z+-])", text[11:])
    seconds, _, fraction = time.partition(".")
    try:
        wall = numpy_nanos(np.datetime64(f"{date}T{seconds or '00:00'}", "s"))
    except ValueError:
        return None
    digits = re.sub(r"\D", "", "".join(zone)).ljust(4, "0")
    offset = (int(digits[:2]) * 3600 + int(digits[2:]) * 60) * (-1 if "-" in "".join(zone) else 1)
    nanos = wall + int(fraction[:6].ljust(9, "0")) - offset * SECOND
    return Clock("timestamp", nanos, 0 if zoned else None, zoned)


PARSERS: dict[str, Callable[[str], object]] = {
    "integer": int,
    "double": float,
    "wallTime": lambda text: parse_time(text, zoned=False),
    "instant": lambda text: parse_time(text, zoned=True),
}


def lengths_of(containers: Iterable[Any]) -> Any:
    return np.fromiter(map(len, containers), np.int64)


def follow(values: Values, step: dict[str, Any]) -> Values:
    """A step of engine/forecast/facts/question.ts. It also has its field's name, or its pattern."""

    def of_kinds(*kinds: str) -> Values:
        return values.only(values.each(lambda value: kind_of(value.__class__) in kinds))

    to = step["to"]
    if to == "instances":
        return of_kinds(step["of"])
    if to == "field":
        dicts = of_kinds("dict")
        return from_array(objects(each.get(step["name"]) for each in dicts.data), dicts.row_numbers())
    if to == "parsed":
        texts = of_kinds("str")
        pattern, parse = re.compile(step["pattern"], re.ASCII), PARSERS[step["as"]]
        trimmed = (text.strip(step["spaces"]) for text in texts.data)
        parsed = objects(parse(text) if pattern.fullmatch(text) else None for text in trimmed)
        # Text that parses as NaN is a value, not a missing value.
        found = Values(parsed, np.zeros(len(parsed), bool), texts.row_numbers())
        return found.only(found.each(lambda value: value is not None))
    if to == "length":
        sized = of_kinds("list", "tuple", "ndarray", "dict", "bytes")
        return from_array(lengths_of(sized.data), sized.row_numbers())
    lists = of_kinds("list", "tuple", "ndarray")
    return from_array(items_of(lists.data), np.repeat(lists.row_numbers(), lengths_of(lists.data)))
