"""Computes the plain expressions of a script's steps and arguments on a batch, as Spark would."""

from __future__ import annotations

import functools
import math
from typing import Any, Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import types as kinds
from pyspark.sql import types as spark_types

from .arrow_types import arrow_type
from .link import Message
from .spark_values import (
    COMPARISONS,
    ON_DECIMALS,
    NotExact,
    Session,
    alike,
    arithmetic,
    cast,
    checked,
    compare,
    each_value,
    is_nan,
    is_number,
    rounded,
)

ON_TEXT: dict[str, Callable[..., pa.Array]] = {
    "upper": lambda texts: _in_case(texts, pc.ascii_upper, str.upper),
    "lower": lambda texts: _in_case(texts, pc.ascii_lower, str.lower),
    "trim": lambda texts: pc.utf8_trim(texts, " "),
    "ltrim": lambda texts: pc.utf8_ltrim(texts, " "),
    "rtrim": lambda texts: pc.utf8_rtrim(texts, " "),
    "length": pc.utf8_length,
    "concat": lambda *texts: pc.binary_join_element_wise(*texts, ""),
    "contains": lambda texts, parts: each_value(str.__contains__, pa.bool_(), texts, parts),
    "startswith": lambda texts, parts: each_value(str.startswith, pa.bool_(), texts, parts),
    "endswith": lambda texts, parts: each_value(str.endswith, pa.bool_(), texts, parts),
}
DATE_PARTS = {"year": pc.year, "month": pc.month, "dayofmonth": pc.day}
LARGEST_EXACT_DOUBLE = 2**53


def _in_case(texts: pa.Array, of_ascii: Callable[..., pa.Array], of_text: Callable[[str], str]) -> pa.Array:
    is_ascii = pc.all(pc.string_is_ascii(texts)).as_py() is not False
    return of_ascii(texts) if is_ascii else each_value(of_text, pa.string(), texts)


def _family(type_: pa.DataType) -> Any:
    return "number" if is_number(type_) else type_


def _is_missing(values: pa.Array) -> pa.Array:
    """`dropna` and `fillna` also treat NaN as missing."""
    return pc.or_(values.is_null(), is_nan(values))


def _field(struct: pa.Array, name: str) -> pa.Array:
    names = [field.name.lower() for field in struct.type] if kinds.is_struct(struct.type) else []
    if names.count(name.lower()) != 1:
        raise NotExact(f'it takes "{name}" from a value that has no such field')
    return struct.flatten()[names.index(name.lower())]


class Evaluator:
    def __init__(self, session: Session) -> None:
        self._session = session
        # Spark skips Parquet row groups by their min and max statistics, which ignore NaN.
        self.may_skip_nan = False
        self._type_of = functools.cache(lambda ddl: arrow_type(spark_types._parse_datatype_string(ddl), session.zone))

    def value(self, formula: Message, batch: pa.RecordBatch) -> pa.Array:
        kind = formula["kind"]
        if kind == "column":
            place, *fields = formula["path"]
            return functools.reduce(_field, fields, batch.column(int(place)))
        if kind == "constant":
            text = (
                None if formula["type"] == "void" else pa.scalar(formula["text"]).cast(self._type_of(formula["type"]))
            )
            return pa.nulls(batch.num_rows) if text is None else pa.repeat(text, batch.num_rows)
        if kind == "cast":
            return cast(self.value(formula["operand"], batch), self._type_of(formula["type"]), self._session)
        if kind == "case":
            return self._case(formula["branches"], formula.get("otherwise"), batch)
        return self._call(formula["name"], formula["args"], batch)

    def condition(self, formula: Message, batch: pa.RecordBatch, where: pa.Array | None = None) -> pa.Array:
        values = self.value(formula, batch) if where is None else self._value_where(formula, batch, where)
        if not (kinds.is_boolean(values.type) or kinds.is_null(values.type)):
            raise NotExact("its condition is not a boolean")
        return values.cast(pa.bool_())

    def _value_where(self, formula: Message, batch: pa.RecordBatch, where: pa.Array) -> pa.Array:
        """Null in the other rows. Spark does not compute those, so nothing in them can make it raise."""
        chosen = where.to_numpy(zero_copy_only=False)
        return self.value(formula, rows_where(batch, where)).take(pa.array(np.cumsum(chosen) - 1, mask=~chosen))

    def _first_present(self, columns: list[pa.Array]) -> pa.Array:
        columns = alike(columns, self._session)
        return columns[0] if kinds.is_null(columns[0].type) else pc.coalesce(*columns)

    def _case(self, branches: list[list[Message]], otherwise: Message | None, batch: pa.RecordBatch) -> pa.Array:
        left, values = pa.repeat(True, batch.num_rows), []
        for test, value in branches:
            chosen = self.condition(test, batch, left).fill_null(False)
            values.append(self._value_where(value, batch, chosen))
            left = pc.and_not(left, chosen)
        return self._first_present([*values, *([self._value_where(otherwise, batch, left)] if otherwise else [])])

    def _operands(self, args: list[Message], batch: pa.RecordBatch) -> list[pa.Array]:
        """Coerces a constant to match the other operand: a string becomes a date, and an integer a decimal."""
        columns = [self.value(each, batch) for each in args]
        for place, (formula, other) in enumerate(zip(args, reversed(columns))):
            if formula["kind"] != "constant":
                continue
            if formula["type"] == "string" and (kinds.is_date(other.type) or kinds.is_timestamp(other.type)):
                columns[place] = cast(columns[place], other.type, self._session)
            elif formula["type"] in ("smallint", "int", "bigint") and kinds.is_decimal(other.type):
                digits = pa.decimal128(len(formula["text"].lstrip("-")), 0)
                columns[place] = pa.repeat(pa.scalar(int(formula["text"]), digits), batch.num_rows)
        return columns

    def _compare(self, name: str, left: Message, right: Message, batch: pa.RecordBatch) -> pa.Array:
        a, b = self._operands([left, right], batch)
        is_pushed_down = self.may_skip_nan and {left["kind"], right["kind"]} == {"column", "constant"}
        passes_nan = name in ((">", ">=") if left["kind"] == "column" else ("<", "<="))
        if is_pushed_down and passes_nan and (is_nan(a).true_count or is_nan(b).true_count):
            raise NotExact("whether Spark keeps a NaN depends on the file's row groups")
        if name != "<=>":
            return compare(name, a, b, self._session)
        return pc.coalesce(compare("=", a, b, self._session), pc.and_(a.is_null(), b.is_null()))

    def _call(self, name: str, args: list[Message], batch: pa.RecordBatch) -> pa.Array:
        if name in COMPARISONS or name == "<=>":
            return self._compare(name, args[0], args[1], batch)
        if name in ON_DECIMALS:
            left, right = self._operands(args, batch)
            return arithmetic(name, left, right, self._session)
        if name in ("and", "or"):
            first = self.condition(args[0], batch)
            second = self.condition(args[1], batch, pc.equal(first, name == "and").fill_null(True))
            return (pc.and_kleene if name == "and" else pc.or_kleene)(first, second)
        if name == "not":
            return pc.invert(self.condition(args[0], batch))
        if name == "between":
            low, high = self._compare(">=", args[0], args[1], batch), self._compare("<=", args[0], args[2], batch)
            return pc.and_kleene(low, high)
        if name == "in":
            first, *others = alike([self._operands([each, args[0]], batch)[0] for each in args], self._session)
            tests = (compare("=", first, each, self._session) for each in others)
            return functools.reduce(pc.or_kleene, tests, pa.repeat(False, batch.num_rows))
        return self._of_columns(name, args, [self.value(each, batch) for each in args])

    def _of_columns(self, name: str, args: list[Message], columns: list[pa.Array]) -> pa.Array:
        first, *others = columns
        constants = [each["text"] for each in args if each["kind"] == "constant"]
        are_texts = all(kinds.is_string(each.type) for each in columns)
        if name in ("isnull", "isnotnull"):
            return first.is_null() if name == "isnull" else first.is_valid()
        if name in ("coalesce", "nvl", "ifnull"):
            return self._first_present(columns)
        if name == "named_struct":
            return pa.StructArray.from_arrays(columns[1::2], [each["text"] for each in args[::2]])
        if name == "at_least":
            present = (pc.invert(_is_missing(each)).cast(pa.int32()) for each in others)
            return pc.greater_equal(functools.reduce(pc.add, present, pa.repeat(0, len(first))), first)
        if name in ("fill", "fill_alike"):
            return self._filled(first, others[0], name == "fill_alike")
        if name == "replace_values":
            return self._replaced(first, others[::2], others[1::2])
        if name in ON_TEXT and are_texts:
            return ON_TEXT[name](*columns)
        if name == "like" and are_texts and args[1]["kind"] == "constant" and "\\" not in constants[-1]:
            return pc.match_like(first, constants[-1])
        if name in DATE_PARTS and (kinds.is_date(first.type) or kinds.is_timestamp(first.type)):
            return DATE_PARTS[name](first).cast(pa.int32())
        if is_number(first.type) and all(each["kind"] == "constant" and each["type"] == "int" for each in args[1:]):
            return self._of_number(name, first, int(constants[-1]) if others else 0)
        raise NotExact(f"it applies {name} to a type that Spark converts by its own rules")

    def _of_number(self, name: str, values: pa.Array, places: int) -> pa.Array:
        type_ = values.type
        if name == "isnan":
            return is_nan(values)
        if name in ("abs", "unary-"):
            return checked("abs" if name == "abs" else "negate", self._session, values)
        if name == "sqrt":
            return pc.sqrt(cast(values, pa.float64(), self._session))
        if name in ("floor", "ceil") and not kinds.is_decimal(type_):
            whole = values if kinds.is_integer(type_) else pc.call_function(name, [values])
            return cast(whole, pa.int64(), self._session)
        if name == "round" and kinds.is_integer(type_):
            return each_value(lambda value: int(rounded(value, min(places, 0))), type_, values)
        if name == "round" and kinds.is_float64(type_):
            # Java's decimals have no negative zero.
            return each_value(lambda x: float(rounded(x, places)) + 0.0 if math.isfinite(x) else x, type_, values)
        if name == "round" and kinds.is_decimal(type_) and places >= 0 and type_.precision < 38:
            scale = min(type_.scale, places)
            result = pa.decimal128(type_.precision - type_.scale + 1 + scale, scale)
            return each_value(lambda value: rounded(value, scale), result, values)
        raise NotExact(f"it applies {name} to a type that Spark converts by its own rules")

    def _filled(self, values: pa.Array, filler: pa.Array, only_alike: bool) -> pa.Array:
        if only_alike and _family(values.type) != _family(filler.type):
            return values
        if only_alike and kinds.is_integer(filler.type) and abs(pc.max(filler).as_py() or 0) > LARGEST_EXACT_DOUBLE:
            raise NotExact("Spark may round the fill value")
        return pc.if_else(_is_missing(values), cast(filler, values.type, self._session), values)

    def _replaced(self, values: pa.Array, olds: list[pa.Array], news: list[pa.Array]) -> pa.Array:
        result, session = values, self._session
        for old, new in zip(olds, news):
            if _family(values.type) != _family(old.type):
                continue
            # Spark compares numbers as doubles here.
            a, b = (cast(each, pa.float64(), session) if is_number(each.type) else each for each in (values, old))
            result = pc.if_else(compare("=", a, b, session).fill_null(False), cast(new, values.type, session), result)
        return result


def rows_where(batch: pa.RecordBatch, where: pa.Array) -> pa.RecordBatch:
    return batch.filter(where) if batch.num_columns else batch.slice(0, where.true_count)
