"""Casts, arithmetic and comparisons on Arrow arrays, with Spark's results. Raises NotExact if Spark could differ."""

from __future__ import annotations

import decimal
import operator
from decimal import Decimal
from typing import Any, Callable, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import types as kinds

from .text_values import parse_text

MOST_DIGITS = 38
LEAST_SCALE = 6
INTEGER_DIGITS = {8: 3, 16: 5, 32: 10, 64: 20}
EXACT = decimal.Context(prec=120, rounding=decimal.ROUND_HALF_UP)
ISO_DATE = r"\d{4}-\d\d-\d\d"
# Text that every version of Spark casts alike, with ANSI mode and without.
CASTABLE_TEXT: list[tuple[Callable[[pa.DataType], bool], str]] = [
    (kinds.is_integer, r"-?\d{1,18}"),
    (kinds.is_float64, r"-?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?"),
    (kinds.is_decimal, r"-?\d+(\.\d+)?"),
    (kinds.is_date, ISO_DATE),
    (kinds.is_timestamp, ISO_DATE + r"([ T]\d\d:\d\d:\d\d(\.\d{1,6})?)?"),
]
COMPARISONS = {"=": pc.equal, "<": pc.less, "<=": pc.less_equal, ">": pc.greater, ">=": pc.greater_equal}
ARITHMETIC = {"+": "add", "-": "subtract", "*": "multiply"}
ON_DECIMALS = {"+": EXACT.add, "-": EXACT.subtract, "*": EXACT.multiply, "/": EXACT.divide, "%": EXACT.remainder}


class NotExact(Exception):
    """Spark could give another result, or raise. The message says why."""


class Session(NamedTuple):
    zone: str
    ansi: bool
    decimals_lose_digits: bool


def is_number(type_: pa.DataType) -> bool:
    return bool(kinds.is_integer(type_) or kinds.is_floating(type_) or kinds.is_decimal(type_))


def is_nan(values: pa.Array) -> pa.Array:
    return pc.is_nan(values).fill_null(False) if kinds.is_floating(values.type) else pa.repeat(False, len(values))


def each_value(function: Callable[..., Any], type_: pa.DataType, *columns: pa.Array) -> pa.Array:
    rows = zip(*(column.to_pylist() for column in columns))
    try:
        return pa.array([None if None in row else function(*row) for row in rows], type_)
    except (pa.ArrowInvalid, ArithmeticError):
        raise NotExact("a value overflows its type") from None


def rounded(value: Any, places: int) -> Decimal:
    """Half away from zero. Spark rounds a double by the digits that it prints."""
    return EXACT.quantize(Decimal(str(value)), Decimal(1).scaleb(-places))


def decimal_of(type_: pa.DataType) -> pa.DataType:
    return type_ if kinds.is_decimal(type_) else pa.decimal128(INTEGER_DIGITS[type_.bit_width], 0)


def wider(a: pa.DataType, b: pa.DataType, session: Session) -> pa.DataType:
    if a == b or kinds.is_null(b):
        return a
    if kinds.is_null(a):
        return b
    if not (is_number(a) and is_number(b)):
        raise NotExact("it mixes types that Spark converts by its own rules")
    if kinds.is_integer(a) and kinds.is_integer(b):
        return max(a, b, key=lambda each: each.bit_width)
    if kinds.is_floating(a) or kinds.is_floating(b):
        stays_float = not session.ansi and all(kinds.is_integer(each) or each == pa.float32() for each in (a, b))
        return pa.float32() if stays_float else pa.float64()
    a, b = decimal_of(a), decimal_of(b)
    scale = max(a.scale, b.scale)
    precision = max(a.precision - a.scale, b.precision - b.scale) + scale
    if precision > MOST_DIGITS:
        raise NotExact("it needs a decimal of more than 38 digits")
    return pa.decimal128(precision, scale)


def _from_text(texts: pa.Array, target: pa.DataType, session: Session) -> pa.Array:
    pattern = next((pattern for fits, pattern in CASTABLE_TEXT if fits(target)), None)
    if pattern is None:
        raise NotExact("it casts text by Spark's own rules")
    if not session.ansi and is_number(target):
        could_be_number = pc.match_substring_regex(texts, r"\d|inf|nan", ignore_case=True)
        texts = pc.if_else(could_be_number, texts, None)
    odd = texts.filter(pc.invert(pc.match_substring_regex(texts, f"^(?:{pattern})$")))
    if len(odd):
        raise NotExact(f"it casts the text {odd[0].as_py()[:40]!r}")
    if kinds.is_decimal(target):
        return each_value(lambda text: rounded(text, target.scale), target, texts)
    if is_number(target):
        return cast(texts.cast(pa.int64() if kinds.is_integer(target) else target), target, session)
    parsed = parse_text(texts, target, session.zone)
    if parsed.null_count > texts.null_count:
        raise NotExact("it casts text that is not a valid date")
    return parsed


def cast(values: pa.Array, target: pa.DataType, session: Session) -> pa.Array:
    source = values.type
    if source == target:
        return values
    if kinds.is_null(source):
        return pa.nulls(len(values), target)
    if kinds.is_string(source):
        return _from_text(values, target, session)
    if kinds.is_string(target) and (kinds.is_integer(source) or kinds.is_boolean(source) or kinds.is_date(source)):
        return values.cast(target)
    if kinds.is_boolean(source) and (kinds.is_integer(target) or kinds.is_floating(target)):
        return values.cast(target)
    if not (is_number(source) and is_number(target)):
        raise NotExact("it casts by Spark's own rules")
    if kinds.is_floating(target):
        # Arrow's own cast of a decimal can be off in the last digit.
        return values.cast(pa.string()).cast(target) if kinds.is_decimal(source) else values.cast(target, safe=False)
    if kinds.is_decimal(target):
        if source == pa.float32():
            raise NotExact("it casts a float to a decimal")
        return each_value(lambda value: rounded(value, target.scale), target, values)
    if kinds.is_decimal(source):
        return each_value(int, target, values)
    if kinds.is_floating(source):
        values = pc.trunc(values)
        return each_value(_whole, target, values) if _is_large(values, target) else values.cast(target, safe=False)
    try:
        return values.cast(target)
    except pa.ArrowInvalid:
        raise NotExact("a value overflows its type") from None


def _is_large(values: pa.Array, target: pa.DataType) -> bool:
    return bool(pc.any(pc.invert(pc.less(pc.abs(values), 2.0 ** (target.bit_width - 1)))).as_py())


def _whole(value: float) -> int:
    if value != value:
        raise NotExact("it casts NaN to an integer")
    return int(value)


def alike(columns: list[pa.Array], session: Session) -> list[pa.Array]:
    target = pa.null()
    for column in columns:
        target = wider(target, column.type, session)
    return [cast(column, target, session) for column in columns]


def compare(name: str, left: pa.Array, right: pa.Array, session: Session) -> pa.Array:
    left, right = alike([left, right], session)
    if kinds.is_null(left.type):
        return pa.nulls(len(left), pa.bool_())
    if kinds.is_nested(left.type):
        raise NotExact("it compares nested values")
    result = COMPARISONS[name](left, right)
    if not kinds.is_floating(left.type):
        return result
    # In Spark, NaN equals itself and is greater than every other number.
    a, b = pc.is_nan(left), pc.is_nan(right)
    return pc.if_else(pc.or_(a, b), COMPARISONS[name](a, b), result)


def _decimal_result(name: str, a: pa.DataType, b: pa.DataType, session: Session) -> pa.DataType:
    whole_a, whole_b, finer = a.precision - a.scale, b.precision - b.scale, max(a.scale, b.scale)
    whole, scale = {
        "*": (whole_a + whole_b + 1, a.scale + b.scale),
        "/": (whole_a + b.scale, max(LEAST_SCALE, a.scale + b.precision + 1)),
        "%": (min(whole_a, whole_b), finer),
    }.get(name, (max(whole_a, whole_b) + 1, finer))
    if whole + scale <= MOST_DIGITS:
        return pa.decimal128(whole + scale, scale)
    if not session.decimals_lose_digits:
        raise NotExact("it needs a decimal of more than 38 digits")
    return pa.decimal128(MOST_DIGITS, max(MOST_DIGITS - whole, min(scale, LEAST_SCALE)))


def _divisor(left: pa.Array, right: pa.Array, session: Session) -> pa.Array:
    is_zero = pc.equal(right, pa.scalar(0, pa.int8()).cast(right.type) if not kinds.is_decimal(right.type) else 0)
    if session.ansi and pc.any(pc.and_(is_zero, left.is_valid())).as_py():
        raise NotExact("it divides by zero, which raises in ANSI mode")
    return pc.if_else(is_zero, None, right)


def arithmetic(name: str, left: pa.Array, right: pa.Array, session: Session) -> pa.Array:
    types = left.type, right.type
    if not all(map(is_number, types)):
        raise NotExact("it computes with values that are not numbers")
    if any(map(kinds.is_decimal, types)) and not any(map(kinds.is_floating, types)):
        result = _decimal_result(name, decimal_of(left.type), decimal_of(right.type), session)
        right = _divisor(left, right, session) if name in "/%" else right
        return each_value(lambda a, b: rounded(ON_DECIMALS[name](a, b), result.scale), result, left, right)
    target = pa.float64() if name == "/" else wider(left.type, right.type, session)
    left, right = cast(left, target, session), cast(right, target, session)
    if name in ARITHMETIC:
        return checked(ARITHMETIC[name], session, left, right)
    right = _divisor(left, right, session)
    missing = pc.or_(left.is_null(), right.is_null()).to_numpy(zero_copy_only=False)
    with np.errstate(all="ignore"):
        function = operator.truediv if name == "/" else np.fmod
        return pa.array(function(left.fill_null(1).to_numpy(), right.fill_null(1).to_numpy()), target, mask=missing)


def checked(function: str, session: Session, *columns: pa.Array) -> pa.Array:
    """Integers wrap around, except in ANSI mode."""
    try:
        return pc.call_function(f"{function}_checked" if session.ansi else function, list(columns))
    except pa.ArrowInvalid:
        raise NotExact("a value overflows, which raises in ANSI mode") from None
