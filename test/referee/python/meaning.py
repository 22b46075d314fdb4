"""What values mean, apart from the library that holds them, and whether a conversion kept that meaning."""

import datetime as dt
import math
import re
from dataclasses import dataclass
from decimal import Decimal, InvalidOperation
from zoneinfo import ZoneInfo

import numpy as np
import pandas as pd
import pyarrow as pa

NANOS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
EPOCH = dt.datetime(1970, 1, 1)
MICROSECOND = dt.timedelta(microseconds=1)
DAY = 86_400 * 10**9


@dataclass(frozen=True)
class Clock:
    kind: str  # instant, wall or duration
    nanos: int

    def __repr__(self):
        if self.kind == "duration":
            return f"{self.nanos}ns"
        return f"{np.datetime64(self.nanos // 1000, 'us')}{self.nanos % 1000 or ''}{'Z' * (self.kind == 'instant')}"


@dataclass(frozen=True)
class Entries:
    """A struct, a map or a dict."""

    items: tuple
    # A map's values are all in one place, whatever their keys.
    is_map: bool = False


@dataclass(frozen=True)
class Opaque:
    text: str


NAN = Opaque("NaN")


def of_arrow(scalar, naive="wall"):
    kind = scalar.type
    if not scalar.is_valid:
        return None
    if pa.types.is_dictionary(kind) or pa.types.is_union(kind) or isinstance(kind, pa.BaseExtensionType):
        return of_arrow(scalar.value, naive)
    if pa.types.is_timestamp(kind):
        return Clock("instant" if kind.tz else naive, scalar.value * NANOS[kind.unit])
    if pa.types.is_duration(kind):
        return Clock("duration", scalar.value * NANOS[kind.unit])
    if pa.types.is_date32(kind):
        return Clock("wall", scalar.value * DAY)
    if pa.types.is_map(kind):
        pairs = tuple((of_arrow(pair[0], naive), of_arrow(pair[1], naive)) for pair in scalar.values)
        return Entries(pairs, is_map=True)
    if pa.types.is_struct(kind):
        return Entries(tuple((field.name, of_arrow(scalar[index], naive)) for index, field in enumerate(kind)))
    if pa.types.is_nested(kind):
        return tuple(of_arrow(item, naive) for item in scalar.values)
    return of_python(scalar.as_py())


def of_python(value, nan=NAN):
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, (np.datetime64, np.timedelta64)):
        return of_python((pd.Timestamp if isinstance(value, np.datetime64) else pd.Timedelta)(value))
    if isinstance(value, np.generic):
        return of_python(value.item(), nan)
    if isinstance(value, float):
        return nan if math.isnan(value) else value
    if isinstance(value, (pd.Timestamp, pd.Timedelta)):
        kind = "duration" if isinstance(value, pd.Timedelta) else "instant" if value.tzinfo else "wall"
        return Clock(kind, int(value.asm8.view("i8")) * NANOS[value.unit])
    if isinstance(value, dt.datetime):
        since = value.replace(tzinfo=None) - EPOCH - (value.utcoffset() or dt.timedelta())
        return Clock("instant" if value.tzinfo else "wall", since // MICROSECOND * 1000)
    if isinstance(value, dt.date):
        return Clock("wall", (value - EPOCH.date()).days * DAY)
    if isinstance(value, dt.timedelta):
        return Clock("duration", value // MICROSECOND * 1000)
    if hasattr(value, "__fields__"):
        return of_python(dict(zip(value.__fields__, value)), nan)
    if isinstance(value, dict):
        return Entries(tuple((of_python(key), of_python(item, nan)) for key, item in value.items()))
    if isinstance(value, (list, tuple, set, np.ndarray)):
        return tuple(of_python(item, nan) for item in value)
    if isinstance(value, (bytes, bytearray)):
        return bytes(value)
    return value if isinstance(value, (int, str, Decimal)) else Opaque(str(value))


def wall_time(nanos, zone):
    # Python's dates end at the year 9999, and no zone changes its offset in the last days of it.
    seconds = min(max(nanos // 10**9, -62_135_000_000), 253_402_000_000)
    offset = (EPOCH + dt.timedelta(seconds=seconds)).replace(tzinfo=dt.timezone.utc).astimezone(ZoneInfo(zone))
    return nanos + offset.utcoffset() // MICROSECOND * 1000


class Judge:
    """Finds the rows of a column whose meaning changed."""

    def __init__(self, zone, to, text_allowed):
        self.zone, self.to, self.text_allowed = zone, to, text_allowed

    def changed_rows(self, before, after):
        """Those rows, and how many of them are wrong in themselves and not only equal to another."""
        if len(before) != len(after):
            return list(range(len(before))), len(before)
        self.seen = {}
        rows = {row for row, pair in enumerate(zip(before, after)) if not self.kept(*pair, (), row)}
        alone = len(rows)
        for sources in self.seen.values():
            if len(sources) > 1:
                rows.update(row for found in sources.values() for row in found)
        return sorted(rows), alone

    def kept(self, before, after, path, row):
        # The fix for ragged arrays wraps each inner one in a struct.
        if isinstance(after, Entries) and [name for name, _ in after.items] == ["items"]:
            after = after.items[0][1]
        if isinstance(before, Entries):
            return self.entries_kept(before, after, path, row)
        if isinstance(before, tuple):
            if isinstance(after, Entries):
                after = tuple(value for _, value in after.items)
            alike = isinstance(after, tuple) and len(after) == len(before)
            return alike and all([self.kept(*pair, (*path, "[]"), row) for pair in zip(before, after)])
        # Two values that each look right are still wrong where they come out as one.
        if after == NAN or isinstance(after, Clock):
            self.seen.setdefault((path, after), {}).setdefault(before, []).append(row)
        return self.scalar_kept(before, after)

    def entries_kept(self, before, after, path, row):
        if isinstance(after, tuple):
            pairs = [[value for _, value in pair.items] if isinstance(pair, Entries) else pair for pair in after]
            if not all(isinstance(pair, (list, tuple)) and len(pair) == 2 for pair in pairs):
                return False
            after = Entries(tuple(map(tuple, pairs)))
        if not isinstance(after, Entries):
            return False
        found = dict(after.items)
        places = [(value, found.get(key), (*path, "[]" if before.is_map else key)) for key, value in before.items]
        return all([self.kept(*place, row) for place in places])

    def scalar_kept(self, before, after):
        if before is None:
            return after is None or (after == NAN and self.to == "pandas")
        if after is None or isinstance(after, (tuple, Entries)):
            # Bounds are all that an interval is.
            return isinstance(before, Opaque) and isinstance(after, Entries) and len(after.items) == 2
        if isinstance(after, str) and not isinstance(before, str):
            return self.text_allowed and self.spells(after, before)
        if isinstance(before, str) and not isinstance(after, str):
            return after == before.encode() or (not re.match(r"0\d", before) and self.spells(before, after))
        if isinstance(before, Clock):
            return self.clock_kept(before, after)
        return before == after

    def clock_kept(self, before, after):
        if not isinstance(after, Clock):
            counted = before.kind == "duration" and self.to == "pandas"
            return (counted or self.text_allowed) and any(after * unit == before.nanos for unit in NANOS.values())
        if before.kind == after.kind:
            return before == after
        instant, wall = (before, after) if before.kind == "instant" else (after, before)
        # An instant that is declared to have no zone is its time in UTC.
        return wall.nanos == wall_time(instant.nanos, self.zone) or (
            before is instant and self.to == "spark" and wall.nanos == instant.nanos
        )

    def spells(self, text, value):
        if isinstance(value, Opaque):
            return text.lower() == value.text.lower()
        if isinstance(value, bool):
            return text.lower() in (str(value).lower(), str(int(value)))
        if isinstance(value, bytes):
            return text in (str(value), value.decode(errors="replace"))
        try:
            if isinstance(value, Clock):
                # pandas, like Spark, would give a bare time today's date.
                if value.kind != "duration" and not re.match(r"\d{4}-\d\d-\d\d", text):
                    return False
                parsed = pd.Timedelta(text) if value.kind == "duration" else pd.Timestamp(text)
                return self.clock_kept(value, of_python(parsed))
            if isinstance(value, float) and "." in text:
                return value in (float(text), float(np.float32(text)))
            return Decimal(text) == value
        except (ValueError, InvalidOperation):
            return False
