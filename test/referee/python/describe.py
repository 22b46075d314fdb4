"""A frame in memory as the forecast wants it: a schema, and rows of the texts that the grid would show."""

import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
from meaning import NAN, NANOS, Clock, Entries, Opaque, of_python

CLASSES = [
    ((bool, np.bool_), "bool"),
    ((int, np.integer), "int"),
    ((float, np.floating), "float"),
    (str, "str"),
    (bytes, "bytes"),
    (Decimal, "decimal"),
    (dt.datetime, "datetime"),
    (dt.date, "date"),
    (dt.time, "time"),
    (dt.timedelta, "timedelta"),
    (list, "list"),
    (np.ndarray, "ndarray"),
    (dict, "dict"),
]


def marker_of(value):
    if isinstance(value, (float, np.floating)):
        return "NaN" if value != value else None
    return "None" if value is None else "NA" if value is pd.NA else "NaT" if value is pd.NaT else None


def class_of(value):
    return next((kind for classes, kind in CLASSES if isinstance(value, classes)), "other")


def python_types(values):
    groups = {}
    for value in values:
        if marker_of(value) is None:
            groups.setdefault(class_of(value), []).append(value)
    return [{"kind": kind, **details(kind, found)} for kind, found in groups.items()]


def details(kind, values):
    if kind == "decimal":
        return {"scale": max(max(-value.as_tuple().exponent, 0) for value in values)}
    if kind == "datetime":
        return {"zone": values[0].tzinfo and str(values[0].tzinfo)}
    if kind == "list":
        return {"items": python_types([item for value in values for item in value])}
    if kind == "ndarray":
        return {"items": pandas_type(pd.Series(np.concatenate(values)))}
    if kind == "dict":
        names = dict.fromkeys(name for value in values for name in value)
        return {"fields": [{"name": name, "holds": python_types([v.get(name) for v in values])} for name in names]}
    return {"name": type(values[0]).__name__} if kind == "other" else {}


def pandas_type(series):
    dtype = series.dtype
    masked = not isinstance(dtype, np.dtype)
    if isinstance(dtype, pd.CategoricalDtype):
        return {"kind": "category", "categories": pandas_type(dtype.categories.to_series()), "ordered": dtype.ordered}
    if isinstance(dtype, pd.StringDtype):
        chunks = (
            {"chunks": [len(chunk) for chunk in series.array._pa_array.chunks]} if dtype.storage != "python" else {}
        )
        return {"kind": str(dtype), "storage": dtype.storage, **chunks}
    if isinstance(dtype, pd.PeriodDtype):
        return {"kind": "period", "frequency": str(dtype)[7:-1]}
    if isinstance(dtype, pd.IntervalDtype):
        return {"kind": "interval", "bounds": pandas_type(pd.Series([], dtype=dtype.subtype)), "closed": dtype.closed}
    if dtype.kind == "M":
        return {"kind": "datetime", "unit": series.dt.unit, "zone": series.dt.tz and str(series.dt.tz)}
    if dtype.kind == "m":
        return {"kind": "timedelta", "unit": series.dt.unit}
    if dtype.kind == "O":
        return {"kind": "object", "holds": python_types(series)}
    kind = {"b": "bool", "i": "int", "u": "int", "f": "float", "c": "complex"}[dtype.kind]
    return {"kind": kind, "bits": dtype.itemsize * 8, "signed": dtype.kind != "u", "masked": masked}


def text_of(meaning):
    if isinstance(meaning, Entries):
        return [text_of(value) for _, value in meaning.items]
    if isinstance(meaning, tuple):
        return [text_of(value) for value in meaning]
    if isinstance(meaning, Clock):
        seconds, nanos = divmod(abs(meaning.nanos) if meaning.kind == "duration" else meaning.nanos, NANOS["s"])
        fraction = f".{nanos:09}" if nanos else ""
        if meaning.kind == "duration":
            return f"{'-' * (meaning.nanos < 0)}PT{seconds}{fraction}S"
        return f"{np.datetime64(seconds, 's')}{fraction}{'Z' * (meaning.kind == 'instant')}"
    if isinstance(meaning, Opaque):
        return NAN.text if meaning == NAN else meaning.text
    if isinstance(meaning, bytes):
        return "0x" + meaning.hex()
    if isinstance(meaning, (bool, float)):
        return str(meaning).lower().replace("inf", "Infinity")
    return meaning if meaning is None else format(meaning, "f") if isinstance(meaning, Decimal) else str(meaning)


def object_datum(value, holds):
    if marker_of(value):
        return {"missing": marker_of(value)}
    kind = class_of(value)
    held = next(each for each in holds if each["kind"] == kind)
    if kind == "list":
        return {"python": kind, "value": [object_datum(item, held["items"]) for item in value]}
    if kind == "dict":
        return {"python": kind, "value": [object_datum(value.get(f["name"]), f["holds"]) for f in held["fields"]]}
    return {"python": kind, "value": text_of(of_python(value, nan=None))}


def describe_pandas(frame):
    columns, data = [], []
    for name, series in frame.items():
        kind = pandas_type(series)
        columns.append({"name": name, "type": kind})
        if kind["kind"] == "object":
            data.append([object_datum(value, kind["holds"]) for value in series])
        else:
            data.append([text_of(of_python(value, nan=None)) for value in series.array])
    counts_rows = frame.index.equals(pd.RangeIndex(len(frame))) and frame.index.name is None
    schema = {"origin": "pandas", "columns": columns, "index": [] if counts_rows else list(frame.index.names)}
    return {"schema": schema, "rows": [list(row) for row in zip(*data)]}
