"""Formats pandas values for the grid, exactly as the same values in a file are formatted."""

from __future__ import annotations

import datetime as dt
import json
import math
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

SECOND = 10**9
DAY = 86_400 * SECOND
NANOSECONDS = {
    "W": 7 * DAY,
    "D": DAY,
    "h": 3600 * SECOND,
    "m": 60 * SECOND,
    "s": SECOND,
    "ms": 10**6,
    "us": 1000,
    "ns": 1,
}
DAYS_IN_400_YEARS = 146_097
EPOCH = dt.date(1970, 1, 1).toordinal()
DEEPEST = 64


class Clock(NamedTuple):
    """Nanoseconds since 1970, since midnight, or of a duration."""

    shows: str
    nanos: int
    # Seconds east of UTC, for an instant.
    offset: int | None = None
    utc: bool = False


def marker_of(value: object) -> str | None:
    """The marker of a missing value, such as "NaT", or None if the value is not missing."""
    if value is None or value is pd.NA:
        return "None" if value is None else "NA"
    if value is pd.NaT or (isinstance(value, (np.datetime64, np.timedelta64)) and np.isnat(value)):
        return "NaT"
    if isinstance(value, Decimal):
        return "NaN" if value.is_nan() else None
    return "NaN" if isinstance(value, (float, complex, np.inexact)) and value != value else None


def nanos_of_day(value: dt.time | dt.datetime) -> int:
    seconds = (value.hour * 60 + value.minute) * 60 + value.second
    return seconds * SECOND + value.microsecond * 1000


def numpy_nanos(value: Any) -> int:
    unit, step = np.datetime_data(value.dtype)
    if unit not in NANOSECONDS:
        return numpy_nanos(value.astype(f"{value.dtype.kind}8[{'D' if unit in 'YM' else 'ns'}]"))
    return int(value.astype("int64")) * step * NANOSECONDS[unit]


def instant(nanos: int, value: dt.datetime) -> Clock:
    try:
        offset = value.utcoffset()
    except (ValueError, OverflowError, NotImplementedError):
        # Time zone rules are not available outside Python's range of years.
        return Clock("timestamp", nanos, 0, True)
    utc = str(value.tzinfo) in ("UTC", "Etc/UTC", "tzutc()")
    return Clock("timestamp", nanos, None if offset is None else int(offset.total_seconds()), utc)


def clock_of(value: Any) -> Clock | None:
    if isinstance(value, Clock):
        return value
    if isinstance(value, pd.Timestamp):
        return instant(numpy_nanos(value.asm8), value)
    if isinstance(value, dt.datetime):
        wall = instant((value.toordinal() - EPOCH) * DAY + nanos_of_day(value), value)
        return wall._replace(nanos=wall.nanos - (wall.offset or 0) * SECOND)
    if isinstance(value, dt.date):
        return Clock("date", (value.toordinal() - EPOCH) * DAY)
    if isinstance(value, dt.time):
        return Clock("time", nanos_of_day(value))
    if isinstance(value, (pd.Timedelta, np.timedelta64)):
        return Clock("duration", numpy_nanos(getattr(value, "asm8", value)))
    if isinstance(value, dt.timedelta):
        return Clock("duration", value // dt.timedelta(microseconds=1) * 1000)
    if isinstance(value, np.datetime64):
        return Clock("date" if np.datetime_data(value.dtype)[0] in "YMWD" else "timestamp", numpy_nanos(value))
    return None


def format_fraction(nanos: int) -> str:
    digits = f"{nanos % SECOND:09}"
    while digits.endswith("000"):
        digits = digits[:-3]
    return digits and f".{digits}"


def format_time(nanos: int) -> str:
    minutes, seconds = divmod(nanos % DAY // SECOND, 60)
    return f"{minutes // 60:02}:{minutes % 60:02}:{seconds:02}{format_fraction(nanos)}"


def format_date(nanos: int) -> str:
    """The calendar repeats in 400 years, which brings any date within Python's range."""
    cycles, days = divmod(nanos // DAY, DAYS_IN_400_YEARS)
    date = dt.date.fromordinal(EPOCH + days)
    year = date.year + 400 * cycles
    return f"{'-' if year < 0 else '+' if year > 9999 else ''}{abs(year):04}-{date.month:02}-{date.day:02}"


def format_clock(clock: Clock) -> str:
    shows, nanos, offset, utc = clock
    if shows == "duration":
        return f"{'-' * (nanos < 0)}PT{abs(nanos) // SECOND}{format_fraction(abs(nanos))}S"
    if shows != "timestamp":
        return format_date(nanos) if shows == "date" else format_time(nanos)
    wall = nanos + (offset or 0) * SECOND
    text = f"{format_date(wall)}T{format_time(wall)}"
    if offset is None or utc:
        return text + "Z" * utc
    return f"{text}{'-' if offset < 0 else '+'}{format_time(abs(offset) * SECOND).removesuffix(':00')}"


def format_float(value: Any) -> str:
    if not math.isfinite(value):
        return "NaN" if value != value else "Infinity" if value > 0 else "-Infinity"
    narrow = isinstance(value, (np.float16, np.float32))
    return repr(float(np.format_float_scientific(value) if narrow else value))


def format_number(value: Any) -> str | None:
    """Also handles booleans, which are unquoted in JSON too."""
    if isinstance(value, (bool, np.bool_)):
        return "true" if value else "false"
    if isinstance(value, (int, np.integer)) and not isinstance(value, np.timedelta64):
        # str() refuses an integer of thousands of digits.
        return format(Decimal(int(value)), "f")
    if isinstance(value, (float, np.floating)):
        return format_float(value)
    return format(value, "f") if isinstance(value, Decimal) else None


def members_of(value: Any) -> Any:
    """A container's items, or a dict of them. None if the value is not a container."""
    if isinstance(value, Clock):
        return None
    if isinstance(value, tuple) and hasattr(value, "__fields__"):
        return dict(zip(value.__fields__, value))
    if isinstance(value, np.ndarray):
        return value if value.ndim > 0 else None
    return value if isinstance(value, (dict, list, tuple, set, frozenset)) else None


def format_json(value: Any, within: tuple[int, ...] = ()) -> str:
    number = format_number(value)
    if number is not None:
        return number if number[-1] not in "Ny" else f'"{number}"'
    if marker_of(value):
        return "null"
    members = members_of(value)
    if members is None:
        return json.dumps(format_value(value), ensure_ascii=False)
    if id(value) in within or len(within) > DEEPEST:
        return '"…"'
    inside = (*within, id(value))
    if not isinstance(members, dict):
        return f"[{','.join(format_json(item, inside) for item in members)}]"
    pairs = (
        f"{json.dumps(format_value(key), ensure_ascii=False)}:{format_json(item, inside)}"
        for key, item in members.items()
    )
    return f"{{{','.join(pairs)}}}"


def format_value(value: Any) -> str:
    if isinstance(value, str):
        return str.__str__(value)
    number = format_number(value)
    if number is not None:
        return number
    if isinstance(value, (bytes, bytearray, memoryview)):
        return f"0x{value.hex()}"
    clock = None if marker_of(value) else clock_of(value)
    if clock:
        return format_clock(clock)
    if members_of(value) is not None:
        return format_json(value)
    try:
        return str(value)
    except Exception:
        return f"<{type(value).__name__}>"
