"""Parses text as Spark's CSV reader does. A cell that does not fit its type becomes null."""

from __future__ import annotations

import datetime as dt
import re
import zoneinfo
from decimal import ROUND_HALF_UP, Context, Decimal
from typing import Any, Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

EPOCH = dt.datetime(1970, 1, 1)
MICROSECOND = dt.timedelta(microseconds=1)
# Daylight saving time always changes on a quarter hour.
QUARTER_HOUR = 900_000_000
DECIMALS = Context(prec=76, rounding=ROUND_HALF_UP)
OFFSET = re.compile(r"([+-])(\d\d?):?(\d\d)?")
MOMENT = re.compile(
    r"(?:(\d{4})(?:-(\d\d?)(?:-(\d\d?))?)?(?:[T ]|$))?T?"
    r"(?:(\d\d?)(?::(\d\d?)(?::(\d\d?)(?:\.(\d*))?)?)?)? ?(Z|UTC|[+-][\d:]+)?"
)


def zone_named(name: str) -> dt.tzinfo:
    if name in ("Z", "UTC"):
        return dt.timezone.utc
    offset = OFFSET.fullmatch(name)
    if not offset:
        return zoneinfo.ZoneInfo(name)
    span = dt.timedelta(hours=int(offset[2]), minutes=int(offset[3] or 0))
    return dt.timezone(-span if offset[1] == "-" else span)


def in_zone(wall_times: pa.Array, zone_name: str) -> pa.Array:
    """Microseconds from 1970. As in Java, a time that is skipped or repeated takes the offset before the change."""
    zone, micros = zone_named(zone_name), wall_times.cast(pa.int64())
    quarters, places = np.unique(micros.fill_null(0).to_numpy() // QUARTER_HOUR, return_inverse=True)
    offsets = [zone.utcoffset(EPOCH + MICROSECOND * QUARTER_HOUR * quarter) for quarter in quarters.tolist()]
    return pc.subtract(micros, np.array([(each or dt.timedelta()) // MICROSECOND for each in offsets], "i8")[places])


def _moment(text: str, zone_name: str) -> dt.datetime:
    found = MOMENT.fullmatch(text.strip())
    if not found or not (found[1] or found[5]):
        raise ValueError(text)
    year, month, day, hour, minute, second, fraction, offset = found.groups()
    zone = zone_named(offset or zone_name)
    date = dt.date(int(year), int(month or 1), int(day or 1)) if year else dt.datetime.now(zone).date()
    clock = dt.time(int(hour or 0), int(minute or 0), int(second or 0), int((fraction or "").ljust(6, "0")[:6]))
    return dt.datetime.combine(date, clock, zone)


def _parser(target: pa.DataType, zone: str) -> Callable[[str], Any]:
    if pa.types.is_timestamp(target) and target.tz:
        return lambda text: (_moment(text, zone) - EPOCH.replace(tzinfo=dt.timezone.utc)) // MICROSECOND
    if pa.types.is_timestamp(target):
        return lambda text: _moment(text, zone).replace(tzinfo=None)
    if pa.types.is_date(target):
        return lambda text: _moment(text, zone).date()
    if pa.types.is_time(target):
        return dt.time.fromisoformat
    if pa.types.is_decimal(target):
        return lambda text: DECIMALS.quantize(Decimal(text.replace(",", "")), Decimal(1).scaleb(-target.scale))
    if pa.types.is_floating(target):
        return lambda text: float(re.sub(r"(?<=[\d.])[dDfF]\s*$", "", text))
    return lambda text: int(text) if text == text.strip() else None


def _all_at_once(texts: pa.Array, target: pa.DataType, zone: str) -> pa.Array:
    if pa.types.is_boolean(target):
        return pc.index_in(pc.utf8_lower(texts), pa.array(["false", "true"])).cast(target)
    if pa.types.is_timestamp(target) and target.tz:
        try:
            return in_zone(texts.cast(pa.timestamp("us")), zone).cast(target)
        except pa.ArrowInvalid:
            return texts.cast(pa.timestamp("us", "UTC")).cast(target)
    return texts.cast(target)


def parse_text(texts: pa.Array, target: pa.DataType, zone: str) -> pa.Array:
    try:
        return _all_at_once(texts, target, zone)
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        parse = _parser(target, zone)

    def parsed(text: str) -> Any:
        try:
            value = parse(text)
            pa.scalar(value, target)
            return value
        except (ValueError, ArithmeticError):
            return None

    distinct = texts.dictionary_encode()
    return pa.array([parsed(text) for text in distinct.dictionary.to_pylist()], target).take(distinct.indices)
