"""Records how values changed going into and out of a function. The engine turns these facts into findings."""

from __future__ import annotations

import numbers
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from .arrow_types import entries_of
from .link import Message
from .text_values import zone_named


def _leaves(array: pa.Array, name: str) -> Iterator[tuple[str, pa.Array]]:
    if pa.types.is_struct(array.type):
        for field, child in zip(array.type, array.flatten()):
            yield from _leaves(child, f"{name}.{field.name}")
    elif pa.types.is_map(array.type):
        yield from _leaves(entries_of(array).flatten(), name)
    elif pa.types.is_list(array.type):
        yield from _leaves(array.flatten(), f"{name}.element")
    else:
        yield name, array


def _float_fields(value: Any, name: str) -> list[str]:
    if isinstance(value, pd.DataFrame):
        return [f"{name}.{each}" if name else each for each, dtype in value.dtypes.items() if dtype.kind == "f"]
    return [name] if isinstance(value, pd.Series) and value.dtype.kind == "f" else []


def _is_number(value: Any) -> bool:
    return isinstance(value, (numbers.Real, Decimal)) and not isinstance(value, bool) and value == value


def _is_missing(value: Any) -> bool:
    return (
        value is None or value is pd.NA or value is pd.NaT or (isinstance(value, (float, Decimal)) and value != value)
    )


class Losses:
    def __init__(self) -> None:
        self.found: dict[tuple[str, str], Message] = {}
        self.integers_with_nulls: list[tuple[str, str, pa.Array]] = []

    def _note(self, what: str, column: str, field: str, count: int, before: Any, after: Any, **more: Any) -> None:
        first = {"what": what, "column": column, "field": field, "before": str(before), "after": str(after), **more}
        self.found.setdefault((what, field), {**first, "count": 0})["count"] += count

    def going_in(self, array: pa.Array, column: str) -> None:
        for field, leaf in _leaves(array, column):
            if pa.types.is_floating(leaf.type):
                count = pc.sum(pc.is_nan(leaf)).as_py()
                if count:
                    self._note("nanIn", column, field, count, "NaN", "null")
            elif pa.types.is_integer(leaf.type) and 0 < leaf.null_count < len(leaf):
                self.integers_with_nulls.append((column, field, leaf))

    def arrived(self, given: Iterable[tuple[str, Any]] | None) -> None:
        """`given` names what the function got for those integers. None says that all of them became floats."""
        floats = {field for name, value in given or [] for field in _float_fields(value, name)}
        for column, field, leaf in self.integers_with_nulls:
            if given is None or field in floats:
                values = leaf.drop_null().to_numpy()
                self._note("floatsIn", column, field, len(values), values[0], float(values[0]))
                self._rounded("digitsIn", column, field, values, np.float64)
        self.integers_with_nulls.clear()

    def _rounded(self, what: str, column: str, field: str, values: np.ndarray, float_type: Any) -> None:
        with np.errstate(invalid="ignore"):
            changed = values[values.astype(float_type).astype(values.dtype) != values]
        if len(changed):
            self._note(what, column, field, len(changed), changed[0], int(float_type(changed[0])))

    def instants_going_in(self, array: pa.Array, column: str, zone: str) -> None:
        """pandas gets naive local times, and Spark reads an ambiguous one back as standard time."""
        for field, leaf in _leaves(array, column):
            if not pa.types.is_timestamp(leaf.type) or not leaf.type.tz or "/" not in zone:
                continue
            micros = leaf.drop_null().cast(pa.int64()).to_numpy()
            instants = pd.to_datetime(micros[np.abs(micros) < 2**63 // 1001], unit="us", utc=True)
            walls = instants.tz_convert(zone_named(zone)).tz_localize(None)
            moved = np.flatnonzero(
                walls.tz_localize(zone_named(zone), ambiguous=np.zeros(len(walls), bool)) != instants
            )
            if len(moved):
                before = instants[moved[0]].isoformat().replace("+00:00", "Z")
                self._note("hourIn", column, field, len(moved), before, walls[moved[0]].isoformat())

    def coming_out(self, returned: Any, array: pa.Array, column: str, field: str) -> None:
        """`returned` is what the function gave for the array: a frame, a series, or a list of Python's values."""
        if isinstance(returned, pd.DataFrame):
            self._frame_out(returned, array, column, field)
        elif isinstance(returned, pd.Series) and isinstance(returned.dtype, np.dtype) and returned.dtype != object:
            self._numbers_out(returned.to_numpy(), array, column, field)
        elif isinstance(returned, list) or (isinstance(returned, pd.Series) and self._may_change(returned, array)):
            self._objects_out(list(returned), array, column, field)

    @staticmethod
    def _may_change(returned: pd.Series, array: pa.Array) -> bool:
        is_masked = returned.dtype != object and returned.dtype.kind == "i"
        fits = is_masked and pa.types.is_integer(array.type) and returned.dtype.itemsize * 8 <= array.type.bit_width
        return not fits and (pa.types.is_integer(array.type) or pa.types.is_floating(array.type))

    def _frame_out(self, frame: pd.DataFrame, array: pa.Array, column: str, path: str) -> None:
        if not pa.types.is_struct(array.type) or len(frame) != len(array) or not len(array):
            return
        names, dtypes = list(frame.columns), list(frame.dtypes)
        by_name = any(isinstance(name, str) for name in names)
        for index, field in enumerate(array.type):
            place = names.index(field.name) if by_name and field.name in names else index
            is_watched = (
                pa.types.is_integer(field.type) or pa.types.is_floating(field.type) or dtypes[place].kind == "M"
            )
            if is_watched and (pa.types.is_temporal(field.type) or dtypes[place] != field.type.to_pandas_dtype()):
                label = f"{path}.{field.name}" if path else field.name
                self.coming_out(frame.iloc[:, place], array.field(index), column or field.name, label)

    def _numbers_out(self, values: np.ndarray, array: pa.Array, column: str, field: str) -> None:
        kind = values.dtype.kind
        if kind in "iu" and pa.types.is_floating(array.type):
            self._rounded("digitsOut", column, field, values, array.type.to_pandas_dtype())
        elif kind in "iuf" and pa.types.is_integer(array.type) and values.dtype != array.type.to_pandas_dtype():
            kept = array.fill_null(0).to_numpy()
            changed = (values != kept) & (values == values)
            beyond = changed & (np.abs(np.trunc(values.astype("f8")) + 0.5) >= 2.0 ** (array.type.bit_width - 1))
            for what, hits in (("wrappedOut", np.flatnonzero(beyond)), ("cutOut", np.flatnonzero(changed & ~beyond))):
                if len(hits):
                    self._note(what, column, field, len(hits), values[hits[0]], kept[hits[0]])
        elif values.dtype == "datetime64[ns]" and pa.types.is_timestamp(array.type):
            finer = values[(values.view("i8") % 1000 != 0) & ~np.isnat(values)]
            if len(finer):
                self._note("nanosecondsOut", column, field, len(finer), finer[0], finer[0].astype("datetime64[us]"))

    def _objects_out(self, values: list[Any], array: pa.Array, column: str, field: str) -> None:
        is_integer = pa.types.is_integer(array.type)
        is_numeric = is_integer or pa.types.is_decimal(array.type) or pa.types.is_floating(array.type)
        if not (is_numeric or array.null_count) or len(values) != len(array):
            return
        kept_values = array.to_pylist() if is_numeric else [valid or None for valid in array.is_valid().to_pylist()]
        for value, kept in zip(values, kept_values):
            if kept is None and not _is_missing(value):
                self._note("nulledOut", column, field, 1, repr(value)[:200], "null", returned=type(value).__name__)
            elif not is_numeric or kept is None or not _is_number(value) or value == kept:
                continue
            elif is_integer:
                wrapped = abs(value) >= 2 ** (array.type.bit_width - 1)
                self._note("wrappedOut" if wrapped else "cutOut", column, field, 1, value, kept)
            elif isinstance(value, Decimal) and isinstance(kept, Decimal):
                self._note("cutOut", column, field, 1, value, kept)
            elif isinstance(value, numbers.Integral) and isinstance(kept, float):
                self._note("digitsOut", column, field, 1, value, int(kept))
