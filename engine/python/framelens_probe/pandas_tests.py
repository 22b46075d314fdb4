"""The tests of engine/forecast/facts/question.ts: vectorized for NumPy arrays, and one by one for objects."""

from __future__ import annotations

import bisect
import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np

from .formatting import DAY, clock_of, format_value, marker_of
from .pandas_values import Values

Test = dict[str, Any]


def magnitude_of(value: Any) -> Any:
    """A number as Python's own, or a time's nanoseconds. None for NaN and for anything else."""
    if type(value) is int or (type(value) is Decimal and not value.is_nan()):
        return value
    clock = clock_of(value)
    if clock:
        return clock.nanos
    if isinstance(value, (bool, np.bool_)) or not isinstance(value, (int, float, Decimal, np.integer, np.floating)):
        return None
    return None if marker_of(value) else value.item() if isinstance(value, np.generic) else value


def float_at_least(bound: Any) -> float:
    near = float(bound)
    return math.nextafter(near, math.inf) if near < bound else near


def within(values: Values, test: Test) -> Any:
    ranges = [(-math.inf if a is None else int(a), math.inf if b is None else int(b)) for a, b in test["ranges"]]
    data = values.data
    if data.dtype.kind == "f":
        data = data.astype(np.float64, copy=False)
        ranges = [(float_at_least(low), -float_at_least(-high)) for low, high in ranges]
    elif data.dtype.kind in "iumM":
        unit = values.nanos_per_unit() if data.dtype.kind in "mM" else 1
        data = data.view(np.int64) if data.dtype.kind in "mM" else data
        least, most = (int(end) * unit for end in (np.iinfo(data.dtype).min, np.iinfo(data.dtype).max))
        ranges = [(-(-max(low, least) // unit), min(high, most) // unit) for low, high in ranges]
        ranges = [(low, high) for low, high in ranges if low <= high]
    else:
        highs = [high for _, high in ranges]

        def holds(value: Any) -> bool:
            size = magnitude_of(value)
            place = len(ranges) if size is None else bisect.bisect_left(highs, size)
            return place < len(ranges) and ranges[place][0] <= size

        return values.each(holds)
    if not ranges:
        return np.zeros(len(data), bool)
    lows, ends = (np.array(side, data.dtype) for side in zip(*ranges))
    places = np.minimum(np.searchsorted(ends, data), len(ranges) - 1)
    return (lows[places] <= data) & (data <= ends[places])


def rounded_by(values: Values, test: Test) -> Any:
    narrow = np.float32 if test["bits"] == 32 else np.float64
    data = values.data
    if data.dtype.kind == "f":
        return (data.astype(narrow) != data) & (data == data)
    if data.dtype.kind in "iu":
        floats = data.astype(narrow)
        # A float that has been rounded up past the integers' range cannot be cast back.
        return (floats >= float(np.iinfo(data.dtype).max + 1)) | (floats.astype(data.dtype) != data)

    def holds(value: Any) -> bool:
        number = None if clock_of(value) else magnitude_of(value)
        try:
            return isinstance(number, (int, float)) and float(narrow(number)) != number
        except OverflowError:
            return True

    return values.each(holds)


def finer_than(values: Values, test: Test) -> Any:
    def holds(value: Any) -> bool:
        if not isinstance(value, (float, np.floating, Decimal)):
            return False
        return len(format(Decimal(format_value(value)), "f").partition(".")[2].rstrip("0")) > test["places"]

    data = values.data
    if data.dtype.kind != "f":
        return values.each(holds) if data.dtype == object else np.zeros(len(data), bool)
    fractional = np.isfinite(data) & (data != np.trunc(data))
    # Only a value that rounding changes can have more decimal places, so only those are formatted.
    suspects = fractional & (np.round(data, test["places"]) != data)
    return suspects if test["places"] == 0 else Values(data, ~suspects).each(holds)


def not_multiple_of(values: Values, unit_nanos: int) -> Any:
    """Times that are not a multiple of the given number of nanoseconds."""
    if values.data.dtype.kind in "mM":
        return values.data.view(np.int64) % max(1, unit_nanos // values.nanos_per_unit()) != 0
    return values.each(lambda value: (clock := clock_of(value)) and clock.nanos % unit_nanos)


def wider_than(values: Values, test: Test) -> Any:
    widest = chr(test["codePoint"])
    return values.each(lambda text: isinstance(text, str) and not text.isascii() and max(text) > widest)


def matching(values: Values, test: Test) -> Any:
    pattern = re.compile(test["pattern"], re.DOTALL | re.ASCII)
    return values.each(lambda value: pattern.fullmatch(values.text_of(value)))


# All of these are false for a missing value.
VALUE_TESTS: dict[str, Callable[[Values, Test], Any]] = {
    "nan": lambda values, _: values.each(lambda value: marker_of(value) == "NaN"),
    "within": within,
    "roundedBy": rounded_by,
    "finerThan": finer_than,
    "subMicrosecond": lambda values, _: not_multiple_of(values, 1000),
    "timeOfDay": lambda values, _: not_multiple_of(values, DAY),
    "widerThan": wider_than,
    "matching": matching,
}


def missing_as(values: Values, marker: str) -> Any:
    if values.marker:
        return values.missing & (values.marker == marker)
    return Values(values.data, ~values.missing).each(lambda value: marker_of(value) == marker)


def passing(values: Values, test: Test) -> Any:
    name = test["is"]
    if name in ("any", "null"):
        return values.missing | (name == "any")
    if name == "missingAs":
        return missing_as(values, test["marker"])
    if name == "not":
        return ~passing(values, test["test"])
    if name in ("all", "some"):
        found = np.full(len(values.data), name == "all")
        for part in test["tests"]:
            found = found & passing(values, part) if name == "all" else found | passing(values, part)
        return found
    if name == "nan" and values.data.dtype != object:
        return (values.data != values.data) & ~values.missing
    with np.errstate(all="ignore"):
        return VALUE_TESTS[name](values, test) & ~values.missing
