"""Imitates the JVM for a Python UDF without Arrow: pickles values, and accepts only results of the right class."""

from __future__ import annotations

import array
import datetime as dt
import math
import struct
from decimal import Decimal
from typing import Any, Callable

import numpy as np
import pyarrow as pa
from pyspark.sql import types as T

from .arrow_types import arrow_type
from .failure import Refused
from .text_values import DECIMALS

Convert = Callable[[Any], Any]

JAVA_CLASSES = (type(None), bool, int, float, str, bytes, bytearray, Decimal, list, tuple, dict, set, array.array)
JAVA_SEQUENCES = (list, tuple, array.array, bytes, bytearray)
JAVA_TIMES = (dt.date, dt.datetime, dt.time, dt.timedelta)
INTEGER_BITS = {T.ByteType: 8, T.ShortType: 16, T.IntegerType: 32, T.LongType: 64, T.DateType: 32}
MICROSECOND_TYPES = (T.TimestampType, T.TimestampNTZType, T.DayTimeIntervalType)


def _bare(type_: pa.DataType) -> pa.DataType:
    """The type with its times as the integers that the JVM holds."""
    if pa.types.is_temporal(type_):
        return pa.int32() if type_.bit_width == 32 else pa.int64()
    if pa.types.is_map(type_):
        return pa.map_(_bare(type_.key_type), _bare(type_.item_type))
    if pa.types.is_list(type_):
        return pa.list_(type_.value_field.with_type(_bare(type_.value_type)))
    return pa.struct([each.with_type(_bare(each.type)) for each in type_]) if pa.types.is_struct(type_) else type_


def _unless_null(convert: Convert) -> Convert:
    return lambda value: None if value is None else convert(value)


def _to_internal(type_: Any, binary: type) -> Convert:
    if isinstance(type_, T.UserDefinedType):
        return _to_internal(type_.sqlType(), binary)
    if isinstance(type_, T.ArrayType):
        element = _to_internal(type_.elementType, binary)
        return _unless_null(lambda items: [element(item) for item in items])
    if isinstance(type_, T.MapType):
        key, value = _to_internal(type_.keyType, binary), _to_internal(type_.valueType, binary)
        return _unless_null(lambda entries: {key(k): value(v) for k, v in entries})
    if isinstance(type_, T.StructType):
        fields = [_to_internal(field.dataType, binary) for field in type_]
        return _unless_null(lambda row: tuple(field(value) for field, value in zip(fields, row.values())))
    return _unless_null(binary) if isinstance(type_, T.BinaryType) else lambda value: value


def to_python(column: pa.Array, type_: Any, binary: type) -> list[Any]:
    values = column.view(_bare(column.type)).to_pylist()
    if pa.types.is_nested(column.type) or pa.types.is_binary(column.type):
        values = list(map(_to_internal(type_, binary), values))
    return list(map(type_.fromInternal, values)) if type_.needConversion() else values


def _check_unpickles(value: Any) -> None:
    """The JVM can unpickle an instance of a Python class only from its `__dict__`."""
    kind = type(value)
    if kind in (list, tuple, set, dict):
        for item in [*value, *value.values()] if kind is dict else value:
            _check_unpickles(item)
    elif kind not in JAVA_CLASSES and kind not in JAVA_TIMES:
        if isinstance(value, (*JAVA_CLASSES, *JAVA_TIMES)) or not hasattr(value, "__dict__") or hasattr(value, "name"):
            name = f"{kind.__module__}.{kind.__qualname__}"
            raise Refused(f"PickleException: the JVM cannot unpickle a {name}. Return a value of Python's own types.")


def _java_double(value: float) -> str:
    if not math.isfinite(value):
        return "NaN" if math.isnan(value) else f"{'-' if value < 0 else ''}Infinity"
    if value == 0 or 1e-3 <= abs(value) < 1e7:
        return repr(value)
    digits, exponent = np.format_float_scientific(value, trim="0").split("e")
    return f"{digits}E{int(exponent)}"


def _java_hash(key: Any) -> int:
    """Only so that a map prints in Java's order."""
    code = key if type(key) is int else 0
    for unit in memoryview(key.encode("utf-16-le")).cast("H") if isinstance(key, str) else ():
        code = code * 31 + unit
    code &= 0xFFFFFFFF
    return code ^ code >> 16


def _java_text(value: Any) -> str:
    """`toString()` of what the value becomes in the JVM. What follows `@` or `[` there differs from run to run."""
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, float):
        return _java_double(value)
    if isinstance(value, (dict, set)):
        slots = max(16, 2 ** math.ceil(math.log2(len(value) / 0.75 or 1)))
        keys = sorted(reversed(list(value)), key=lambda key: _java_hash(key) % slots)
        if isinstance(value, set):
            return _java_text(keys)
        return "{" + ", ".join(f"{_java_text(key)}={_java_text(value[key])}" for key in keys) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(_java_text, value))}]"
    if isinstance(value, (tuple, bytes, bytearray)):
        return "[Ljava.lang.Object;@…" if isinstance(value, tuple) else "[B@…"
    return "java.util.GregorianCalendar[…]" if isinstance(value, dt.date) else str(value)


def _integer(bits: int) -> Convert:
    half = 2 ** (bits - 1)
    return lambda value: (
        (value + half) % (2 * half) - half if type(value) is int and -(2**63) <= value < 2**63 else None
    )


def _decimal(type_: Any) -> Convert:
    def convert(value: Any) -> Any:
        if not isinstance(value, Decimal):
            return None
        if not value.is_finite():
            raise Refused(f"PickleException: the JVM has no decimal {value}.")
        rounded = DECIMALS.quantize(value, Decimal(1).scaleb(-type_.scale))
        if len(rounded.as_tuple().digits) > type_.precision:
            raise Refused(f"{value} does not fit {type_.simpleString()}.")
        return rounded

    return convert


def _struct(type_: Any) -> Convert:
    fields = [_from_java(field.dataType) for field in type_]

    def convert(value: Any) -> Any:
        if not isinstance(value, tuple):
            return None
        if len(value) != len(fields):
            raise Refused(f"The function returned {len(value)} values for a struct of {len(fields)} fields.")
        return tuple(field(item) for field, item in zip(fields, value))

    return convert


def _single(value: Any) -> Any:
    if type(value) is not float:
        return None
    try:
        return struct.unpack("f", struct.pack("f", value))[0]
    except OverflowError:
        return math.copysign(math.inf, value)


def _binary(value: Any) -> Any:
    return value.encode() if isinstance(value, str) else bytes(value) if isinstance(value, (bytes, bytearray)) else None


SIMPLE: dict[type, Convert] = {
    T.BooleanType: lambda value: value if type(value) is bool else None,
    T.DoubleType: lambda value: value if type(value) is float else None,
    T.FloatType: _single,
    T.StringType: lambda value: value if value is None or type(value) is str else _java_text(value),
    T.BinaryType: _binary,
    T.NullType: lambda _: None,
    **{kind: _integer(bits) for kind, bits in INTEGER_BITS.items()},
    **{kind: _integer(64) for kind in MICROSECOND_TYPES},
}


def _from_java(type_: Any) -> Convert:
    if isinstance(type_, T.UserDefinedType):
        return _from_java(type_.sqlType())
    if isinstance(type_, T.ArrayType):
        element = _from_java(type_.elementType)
        return lambda value: list(map(element, value)) if isinstance(value, JAVA_SEQUENCES) else None
    if isinstance(type_, T.MapType):
        key, item = _from_java(type_.keyType), _from_java(type_.valueType)
        return lambda value: [(key(k), item(v)) for k, v in value.items()] if isinstance(value, dict) else None
    if isinstance(type_, T.StructType):
        return _struct(type_)
    return _decimal(type_) if isinstance(type_, T.DecimalType) else SIMPLE.get(type(type_), _integer(64))


def from_python(values: list[Any], type_: Any) -> pa.Array:
    if not {type(value) for value in values} <= {type(None), bool, int, float, str}:
        _check_unpickles(values)
    target = arrow_type(type_, "UTC")
    return pa.array(list(map(_from_java(type_), values)), _bare(target)).view(target)
