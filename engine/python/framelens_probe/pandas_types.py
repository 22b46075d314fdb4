"""Dtypes and the classes in object columns, as engine/schema/pandas-type.ts has them."""

from __future__ import annotations

import base64
import datetime as dt
import enum
import functools
import itertools
from collections.abc import Iterable, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from .formatting import DEEPEST

Type = dict[str, Any]

# A dict with more distinct keys than this is used as a lookup table, so its fields are left unknown.
MOST_FIELDS = 2000
MOST_POSITIONS = 32
# Each level of nested tuples is examined twice.
POSITIONS_DEPTH = 4

# The first match wins: a bool is also an int, and a datetime is also a date.
CLASSES: list[tuple[Any, str]] = [
    ((bool, np.bool_), "bool"),
    ((dt.timedelta, np.timedelta64), "timedelta"),
    ((int, np.integer), "int"),
    ((float, np.floating), "float"),
    (str, "str"),
    ((bytes, bytearray), "bytes"),
    (Decimal, "decimal"),
    ((dt.datetime, np.datetime64), "datetime"),
    (dt.date, "date"),
    (dt.time, "time"),
    (list, "list"),
    (tuple, "tuple"),
    (np.ndarray, "ndarray"),
    (dict, "dict"),
]
PLAIN_KINDS = {"bool", "int", "float", "str", "bytes", "date", "time", "timedelta"}
NUMBER_KINDS = {"b": "bool", "i": "int", "u": "int", "f": "float", "c": "complex"}


class TooComplex(Exception):
    """The values are too deeply nested or too varied to describe."""


@functools.lru_cache(maxsize=256)
def kind_of(cls: Any) -> str:
    return next((kind for classes, kind in CLASSES if issubclass(cls, classes)), "other")


def objects(values: Iterable[object]) -> Any:
    """An object array of the values, without NumPy unpacking nested sequences."""
    return np.fromiter(values, dtype=object)


def zone_name(zone: dt.tzinfo | None) -> str | None:
    """An IANA name, or an offset such as +05:30."""
    if zone is None:
        return None
    named = getattr(zone, "key", None) or getattr(zone, "zone", None) or getattr(zone, "_filename", None)
    if named:
        return str(named).rpartition("zoneinfo/")[2]
    offset = zone.utcoffset(None) or zone.utcoffset(dt.datetime(2000, 1, 1)) or dt.timedelta()
    minutes = round(offset.total_seconds() / 60)
    return f"{'-' if minutes < 0 else '+'}{abs(minutes) // 60:02}:{abs(minutes) % 60:02}" if minutes else "UTC"


def items_of(containers: Sequence[Any]) -> Any:
    """All their items in one array, which keeps the dtype of NumPy arrays."""
    arrays = len(containers) > 0 and all(type(each) is np.ndarray and each.ndim == 1 for each in containers)
    if arrays:
        # An empty array is of floats unless it was told otherwise.
        filled = [each for each in containers if len(each)] or containers[:1]
        if len({each.dtype for each in filled}) == 1 and filled[0].dtype.kind in "biufmM":
            return np.concatenate(filled)
    return objects(itertools.chain.from_iterable(containers))


def positions_of(tuples: Sequence[Any], depth: int) -> Type:
    """The classes at each position, if the tuples are short and of equal length."""
    if len(set(map(len, tuples))) > 1 or len(tuples[0]) > MOST_POSITIONS or depth > POSITIONS_DEPTH:
        return {}
    names = getattr(tuples[0], "_fields", None) or getattr(tuples[0], "__fields__", None)
    positions = [classes_in(objects(items), depth + 1) for items in zip(*tuples)]
    return {"positions": positions, **({"names": list(map(str, names))} if names else {})}


def contents_of(values: Sequence[Any], depth: int) -> Type:
    """Describes sets, and dicts whose keys are not strings."""
    if all(isinstance(value, dict) for value in values):
        inner = items_of([value.values() for value in values])
        return {"entries": {"keys": classes_in(items_of(values), depth + 1), "values": classes_in(inner, depth + 1)}}
    return {"items": classes_in(items_of(values), depth + 1)} if all(type(value) is set for value in values) else {}


def origin_of(cls: type) -> Type:
    """Which library's class it is, where it is not Python's own."""
    library = cls.__module__.partition(".")[0]
    bits = {"bits": np.dtype(cls).itemsize * 8} if issubclass(cls, (np.integer, np.floating)) else {}
    return {"library": library, **bits} if library in ("numpy", "pandas") and cls is not np.ndarray else {}


def is_subclassed(cls: type, kind: str) -> bool:
    """Spark looks most classes up exactly, but takes any dict or tuple."""
    library = cls.__module__.partition(".")[0]
    return kind not in ("dict", "tuple", "other") and library not in (
        "builtins",
        "datetime",
        "decimal",
        "numpy",
        "pandas",
    )


def traits_of(classes: Sequence[type], kind: str) -> Type:
    if any(issubclass(cls, enum.Enum) for cls in classes):
        return {"subclass": "enum"}
    return {"subclass": "other"} if any(is_subclassed(cls, kind) for cls in classes) else {}


def details_of(kind: str, values: Sequence[Any], depth: int) -> Type:
    if kind == "decimal":
        exponents = (value.as_tuple().exponent for value in values if value.is_finite())
        return {"scale": max(0, -min(exponents, default=0))}
    if kind == "datetime":
        return {"zone": zone_name(getattr(values[0], "tzinfo", None))}
    if kind in ("list", "tuple"):
        return {
            "items": classes_in(items_of(values), depth + 1),
            **(positions_of(values, depth) if kind == "tuple" else {}),
        }
    if kind == "ndarray" and all(value.ndim == 1 for value in values):
        items = items_of(values)
        inner = {"kind": "object", "holds": classes_in(items, depth + 1)} if items.dtype == object else None
        return {"items": inner or type_of(pd.Series(items), examine=False)}
    names = dict.fromkeys(itertools.chain.from_iterable(values)) if kind == "dict" else None
    if names is None or not all(isinstance(name, str) for name in names):
        slots = {} if hasattr(values[0], "__dict__") or kind != "other" else {"slots": True}
        return {"kind": "other", "name": type(values[0]).__name__, **slots, **contents_of(values, depth)}
    if len(names) > MOST_FIELDS:
        raise TooComplex
    field_classes = {name: classes_in(objects(value.get(name) for value in values), depth + 1) for name in names}
    return {"fields": [{"name": name, "holds": holds} for name, holds in field_classes.items()]}


def classes_in(values: Any, depth: int = 0) -> list[Type]:
    if depth > DEEPEST:
        raise TooComplex
    present = ~pd.isna(values)
    classes = dict.fromkeys(map(type, itertools.compress(values, present)))
    found = []
    for kind in dict.fromkeys(map(kind_of, classes)):
        own = [cls for cls in classes if kind_of(cls) == kind]
        if kind in PLAIN_KINDS:
            found.append({"kind": kind, **origin_of(own[0]), **traits_of(own, kind)})
        else:
            chosen = [value for value in itertools.compress(values, present) if type(value) in own]
            found.append({"kind": kind, **origin_of(own[0]), **traits_of(own, kind), **details_of(kind, chosen, depth)})
    return found


def holds_of(series: Any) -> list[Type] | None:
    try:
        return classes_in(np.asarray(series))
    except TooComplex:
        return None


def arrow_type(dtype: Any) -> Type:
    """The engine reads the type from Arrow's own encoding."""
    import pyarrow as pa

    return {"kind": "arrow", "schema": base64.b64encode(pa.schema([("", dtype.pyarrow_dtype)]).serialize()).decode()}


def dense(series: Any) -> Any:
    """A sparse column with every value stored. Any other column is returned as it is."""
    if not isinstance(series.dtype, pd.SparseDtype):
        return series
    values = np.asarray(series.array)
    return pd.Series(values, dtype=values.dtype, copy=False)


def type_of(series: Any, examine: bool) -> Type:
    """Without `examine`, no value is looked at."""
    dtype = series.dtype
    if isinstance(dtype, pd.SparseDtype):
        return {**type_of(dense(series), examine), "sparse": str(dtype)}
    if isinstance(dtype, pd.CategoricalDtype):
        categories = type_of(pd.Series(dtype.categories, copy=False), examine)
        return {"kind": "category", "categories": categories, "ordered": bool(dtype.ordered)}
    if isinstance(dtype, pd.StringDtype):
        kind = "string" if dtype.na_value is pd.NA else "str"
        if dtype.storage == "python":
            return {"kind": kind, "storage": "python"}
        return {"kind": kind, "storage": "pyarrow", "chunks": list(map(len, series.array.__arrow_array__().chunks))}
    if hasattr(dtype, "pyarrow_dtype"):
        return arrow_type(dtype)
    if isinstance(dtype, pd.PeriodDtype):
        return {"kind": "period", "frequency": str(dtype)[len("period[") : -1]}
    if isinstance(dtype, pd.IntervalDtype):
        bounds = type_of(pd.Series([], dtype=dtype.subtype), examine=False)
        return {"kind": "interval", "bounds": bounds, "closed": dtype.closed}
    if isinstance(dtype, pd.DatetimeTZDtype):
        return {"kind": "datetime", "unit": dtype.unit, "zone": zone_name(dtype.tz)}
    masked = is_masked(series)
    if not masked and not isinstance(dtype, np.dtype):
        return {"kind": "unknown"}
    if dtype.kind in "Mm":
        unit = np.datetime_data(dtype)[0]
        return (
            {"kind": "datetime", "unit": unit, "zone": None}
            if dtype.kind == "M"
            else {"kind": "timedelta", "unit": unit}
        )
    if dtype.kind == "O":
        return {"kind": "object", "holds": holds_of(series) if examine else None}
    if dtype.kind not in NUMBER_KINDS:
        return {"kind": "unknown"}
    return {"kind": NUMBER_KINDS[dtype.kind], "bits": dtype.itemsize * 8, "signed": dtype.kind != "u", "masked": masked}


def is_masked(series: Any) -> bool:
    return isinstance(series.array, (pd.arrays.IntegerArray, pd.arrays.FloatingArray, pd.arrays.BooleanArray))
