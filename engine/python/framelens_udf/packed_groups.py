"""`applyInPandas` on many small groups, where PySpark's conversions would cost several times the function itself.

PySpark still does every conversion, but converts many groups at once when that gives the same result for each.
"""

from __future__ import annotations

import inspect
from collections.abc import Iterator
from typing import Any, Callable, NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
from pyspark.util import fail_on_stopiteration

from .eval_types import GROUPED_MAP
from .execution import Execution
from .groups import Groups
from .link import Message
from .meter import Meter

LEAST_GROUPS = 50
PACK_ROWS = 100_000
PACK_GROUPS = 1000


class Returned(NamedTuple):
    """What the function gave for a group, before it is converted."""

    value: Any
    unit: Message
    position: Message


def is_worth_packing(execution: Execution, groups: Groups, side: Message) -> bool:
    given = [each["path"] for each in side["args"]]
    has_keys = all(key["path"] in given for key in side["keys"])
    # How a nested value is converted can depend on the other values in its column.
    is_flat = not any(map(pa.types.is_nested, groups.sides[0].schema.types))
    return execution.eval_type == GROUPED_MAP and groups.count >= LEAST_GROUPS and has_keys and is_flat


def _arrow_columns(dtypes: list[Any]) -> list[int]:
    return [place for place, dtype in enumerate(dtypes) if getattr(dtype, "storage", "").startswith("pyarrow")]


class PackedGroups:
    def __init__(
        self, execution: Execution, groups: Groups, side: Message, meter: Meter, keep: Callable[[pa.Array], None]
    ) -> None:
        self._execution, self._groups, self._meter, self._keep = execution, groups, meter, keep
        self._rows, self._bounds = groups.sides[0], np.array(groups.bounds[0])
        self._function = fail_on_stopiteration(execution.function)
        given = [each["path"] for each in side["args"]]
        takes_key = len(inspect.getfullargspec(execution.function).args) == 2
        self._key_places = [given.index(key["path"]) for key in side["keys"]] if takes_key else None
        self._waiting: list[Returned] = []
        self._waiting_rows = 0
        self._dtypes: list[Any] = []

    def run(self) -> None:
        first, count = 0, len(self._bounds) - 1
        while first < count:
            fitting = int(np.searchsorted(self._bounds, self._bounds[first] + PACK_ROWS, side="right")) - 1
            end = min(max(fitting, first + 1), first + PACK_GROUPS)
            frames = self._frames(first, end)
            for group in range(first, end):
                if group in frames:
                    self._call(group, *frames[group])
                else:
                    self._call_alone(group)
            self._convert_waiting()
            first = end

    def _alike(self, first: int, end: int) -> Iterator[np.ndarray]:
        """Sets of groups that have nulls in the same integer and boolean columns, which decides their dtypes."""
        starts = self._bounds[first:end] - self._bounds[first]
        pack = self._rows.slice(self._bounds[first], self._bounds[end] - self._bounds[first])
        fickle = [c for c in pack.columns if c.null_count and (pa.types.is_integer(c.type) or c.type == pa.bool_())]
        marks = [np.logical_or.reduceat(each.is_null().to_numpy(zero_copy_only=False), starts) for each in fickle]
        kinds = np.unique(np.array(marks), axis=1, return_inverse=True)[1].ravel() if marks else np.zeros(end - first)
        for kind in np.unique(kinds):
            yield np.flatnonzero(kinds == kind) + first

    def _frames(self, first: int, end: int) -> dict[int, tuple[pd.DataFrame, list[Any], int]]:
        """For each group: the frame that holds it, that frame's key columns, and where the group starts there."""
        found = {}
        for members in self._alike(first, end):
            starts, sizes = self._bounds[members], self._bounds[members + 1] - self._bounds[members]
            places = np.cumsum(sizes) - sizes
            if len(members) == end - first:
                rows = self._rows.slice(starts[0], sizes.sum())
            else:
                rows = self._rows.take(np.repeat(starts - places, sizes) + np.arange(sizes.sum()))
            try:
                frame = self._execution.as_given(rows)
            except Exception:
                # Convert each group separately, so that the failure names its group.
                continue
            keys = [frame.iloc[:, place] for place in self._key_places or []]
            found.update({group: (frame, keys, place) for group, place in zip(members.tolist(), places.tolist())})
        return found

    def _begin(self, group: int) -> Message:
        label = self._groups.label(group)
        self._meter.start(label)
        return self._meter.going_in(group, label, self._groups.rows_of(group), None)

    def _call_alone(self, group: int) -> None:
        self._convert_waiting()
        self._begin(group)
        results: list[pa.Array] = []
        self._execution.on_groups([self._groups.rows_of(group)], results.append)
        self._meter.coming_out(self._meter.unit, results[0])
        self._keep(results[0])

    def _call(self, group: int, frame: pd.DataFrame, keys: list[Any], place: int) -> None:
        position = self._begin(group)
        given = frame.iloc[place : place + position["rows"]].copy()
        given.index = pd.RangeIndex(position["rows"])
        arguments = [given] if self._key_places is None else [tuple(key.iloc[place] for key in keys), given]
        self._execution.calls += 1
        try:
            result = self._function(*arguments)
        except BaseException:
            # Spark would have reported an earlier group's error first.
            self._convert_waiting()
            self._meter.point_at(position)
            self._execution.stage = "function"
            raise
        self._meter.note_memory()
        self._meter.stop()
        self._hold(Returned(result, self._meter.unit, position))

    def _hold(self, returned: Returned) -> None:
        result = returned.value
        dtypes = result.dtypes.tolist() if type(result) is pd.DataFrame else []
        chunks = [result.iloc[:, place].array.__arrow_array__().num_chunks for place in _arrow_columns(dtypes)]
        # Some versions refuse a column that is in several chunks.
        joins = bool(dtypes) and set(chunks) <= {1}
        is_like = joins and self._waiting and dtypes == self._dtypes
        if not (is_like and result.columns.equals(self._waiting[0].value.columns)):
            self._convert_waiting()
        self._dtypes = dtypes
        # The function may change the same frame again for the next group.
        self._waiting.append(returned._replace(value=result.copy()) if joins else returned)
        self._waiting_rows += len(result) if joins else 0
        if not joins or self._waiting_rows > PACK_ROWS:
            self._convert_waiting()

    def _joined(self, frames: list[pd.DataFrame]) -> pd.DataFrame:
        frame = pd.concat(frames, ignore_index=True)
        for place in _arrow_columns(self._dtypes):
            whole = frame.iloc[:, place].array.__arrow_array__().combine_chunks()
            frame.isetitem(place, self._dtypes[place].__from_arrow__(whole))
        return frame

    def _convert_together(self, waiting: list[Returned]) -> bool:
        try:
            result = self._execution.as_taken(self._joined([each.value for each in waiting]), self._rows.slice(0, 0))
        except Exception:
            return False
        start = 0
        for each in waiting:
            self._meter.coming_out(each.unit, result.slice(start, len(each.value)))
            start += len(each.value)
        self._keep(result)
        return True

    def _convert_waiting(self) -> None:
        waiting, self._waiting, self._waiting_rows = self._waiting, [], 0
        if len(waiting) > 1 and self._convert_together(waiting):
            return
        for each in waiting:
            self._meter.point_at(each.position)
            result = self._execution.as_taken(each.value, self._rows.slice(0, 0))
            self._meter.coming_out(each.unit, result)
            self._keep(result)
