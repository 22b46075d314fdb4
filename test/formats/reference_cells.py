"""Spells pyarrow's values as Framelens should, with none of its code."""

import datetime as dt
import json
import math
import re
import uuid
from zoneinfo import ZoneInfo

import numpy as np
import pyarrow as pa

NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}


def fraction_text(nanos):
    return re.sub(r"\.?(000)+$", "", f".{nanos:09}")


def clock_text(nanos):
    seconds, fraction = divmod(nanos, 10**9)
    return f"{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}" + fraction_text(fraction)


def timestamp_text(nanos, zone):
    suffix = "Z" if zone else ""
    if zone not in (None, "UTC"):
        tzinfo = dt.datetime.strptime(zone, "%z").tzinfo if zone[0] in "+-" else ZoneInfo(zone)
        local = (dt.datetime(1970, 1, 1, tzinfo=dt.UTC) + dt.timedelta(seconds=nanos // 10**9)).astimezone(tzinfo)
        nanos += int(local.utcoffset().total_seconds()) * 10**9
        suffix = local.isoformat()[19:]
    days, rest = divmod(nanos, 86400 * 10**9)
    return f"{date_text(days)}T{clock_text(rest)}{suffix}"


def date_text(days):
    year, rest = re.fullmatch(r"(-?\d+)(-\d\d-\d\d)", str(np.datetime64(days, "D"))).groups()
    return (f"{int(year):04}" if 0 <= int(year) <= 9999 else f"{int(year):+05}") + rest


def float_text(value, bits):
    if not math.isfinite(value):
        return json.dumps(value)
    return repr(float(np.format_float_scientific(np.dtype(f"f{bits // 8}").type(value), unique=True)))


def unwrap(scalar):
    while scalar is not None and scalar.is_valid:
        kind = scalar.type
        wraps = pa.types.is_dictionary(kind) or pa.types.is_union(kind) or pa.types.is_run_end_encoded(kind)
        if not wraps and not (isinstance(kind, pa.BaseExtensionType) and kind != pa.uuid()):
            return scalar
        scalar = scalar.value
    return None


def json_text(scalar):
    scalar = unwrap(scalar)
    if scalar is None:
        return "null"
    kind, spelled = scalar.type, text(scalar)
    number = pa.types.is_integer(kind) or pa.types.is_decimal(kind) or pa.types.is_boolean(kind)
    finite = pa.types.is_floating(kind) and spelled[-1].isdigit()
    return spelled if number or finite or pa.types.is_nested(kind) else quoted(spelled)


def quoted(value):
    return json.dumps(value, ensure_ascii=False)


def text(scalar):
    scalar = unwrap(scalar)
    if scalar is None:
        return None
    kind = scalar.type
    if pa.types.is_map(kind):
        return "{" + ",".join(f"{quoted(text(pair[0]))}:{json_text(pair[1])}" for pair in scalar.values) + "}"
    if pa.types.is_struct(kind):
        return "{" + ",".join(f"{quoted(field.name)}:{json_text(scalar[at])}" for at, field in enumerate(kind)) + "}"
    if pa.types.is_nested(kind):
        return "[" + ",".join(json_text(item) for item in scalar.values) + "]"
    if pa.types.is_timestamp(kind):
        return timestamp_text(scalar.value * NANOSECONDS[kind.unit], kind.tz)
    if pa.types.is_date(kind):
        return date_text(scalar.value // (86_400_000 if kind == pa.date64() else 1))
    if pa.types.is_time(kind):
        return clock_text(scalar.value * NANOSECONDS[kind.unit])
    if pa.types.is_duration(kind):
        seconds, fraction = divmod(abs(scalar.value) * NANOSECONDS[kind.unit], 10**9)
        return "-" * (scalar.value < 0) + f"PT{seconds}" + fraction_text(fraction) + "S"
    value = scalar.as_py()
    if pa.types.is_floating(kind):
        return float_text(float(value), kind.bit_width)
    if pa.types.is_decimal(kind):
        return f"{value:f}"
    if isinstance(value, bytes):
        return "0x" + value.hex()
    return str(value) if isinstance(value, (str, uuid.UUID)) else json.dumps(value)


def describe(table):
    columns = [[text(scalar) for scalar in column] for column in table.columns]
    return {
        "columns": table.column_names,
        "types": [str(field.type) for field in table.schema],
        "rows": [list(row) for row in zip(*columns, strict=True)],
    }
