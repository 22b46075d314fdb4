"""Calls the function again on a batch or two, changed in ways that should not change the result."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Iterator
from typing import Any, Callable

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql.types import LongType

from .execution import Execution
from .link import Message
from .reading import Input, at_path
from .recheck_batches import around_riskiest, is_narrow

Check = Callable[[pa.RecordBatch, dict[str, pa.Array]], Iterator[Message]]

# Sums of floats differ in their last digits with the length of the batch.
TOLERANCES = {32: 1e-4, 64: 1e-9}


def _alike(a: Any, b: Any) -> bool:
    if isinstance(a, float) and isinstance(b, float):
        return math.isclose(a, b, rel_tol=TOLERANCES[32]) or (a != a and b != b)
    if isinstance(a, (list, tuple)) and isinstance(b, (list, tuple)):
        return len(a) == len(b) and all(map(_alike, a, b))
    return _alike(list(a.values()), list(b.values())) if isinstance(a, dict) and isinstance(b, dict) else bool(a == b)


def _differing_rows(a: pa.Array, b: pa.Array) -> list[int]:
    if a.equals(b):
        return []
    if pa.types.is_floating(a.type):
        x, y = (each.to_numpy(zero_copy_only=False) for each in (a, b))
        tolerance = TOLERANCES[a.type.bit_width]
        floor = tolerance * np.abs(x[np.isfinite(x)]).max(initial=0) / 1000
        return np.flatnonzero(~np.isclose(x, y, tolerance, floor, equal_nan=True)).tolist()
    return [row for row, pair in enumerate(zip(a.to_pylist(), b.to_pylist())) if not _alike(*pair)]


def _read(path: str) -> pa.RecordBatch:
    with pa.OSFile(path) as file:
        return pa.ipc.open_stream(file).read_next_batch()


def _format_value(value: pa.Scalar) -> str:
    return str(value.as_py())[:200] if value.is_valid else "null"


class Recheck:
    def __init__(self, task: Message) -> None:
        self._task, self._job, self._side = task, task["job"], task["sides"][0]
        self._input = Input(self._side, self._job["sessionZone"])
        self._executions: list[Execution] = []

    def _result(self, batches: list[pa.RecordBatch], types: list[Any] | None = None) -> dict[str, pa.Array]:
        execution = Execution(self._job, [self._side], [types or self._input.spark_types], 0)
        self._executions.append(execution)
        parts = [pa.nulls(0, execution.result_type)]
        if self._job["grouped"]:
            execution.on_groups([batches], parts.append)
        else:
            execution.on_batches(batches, parts.append)
        result = pa.concat_arrays(parts)
        if execution.gives_frames:
            return {field.name: column for field, column in zip(result.type, result.flatten())}
        return {self._job["resultName"]: result}

    @staticmethod
    def _differences(what: str, first: dict[str, pa.Array], second: dict[str, pa.Array]) -> Iterator[Message]:
        for name, a in first.items():
            b, fact = second[name], {"what": what, "column": name, "field": name, "count": None}
            if len(a) != len(b):
                yield {**fact, "column": None, "field": None, "before": f"rows: {len(a)}", "after": f"rows: {len(b)}"}
                return
            for row in _differing_rows(a, b)[:1]:
                yield {**fact, "before": _format_value(a[row]), "after": _format_value(b[row])}

    def _cut_differently(self, batch: pa.RecordBatch, usual: dict[str, pa.Array]) -> Iterator[Message]:
        rows = batch.num_rows
        # A forward fill gives a different result only if a batch starts with a null.
        nulls = [
            pc.index(at_path(batch, each["path"]).is_null(nan_is_null=True), True).as_py()
            for each in self._side["args"]
        ]
        cuts = sorted({0, rows // 3, rows // 2, rows, *[row for row in nulls if row > 0][:2]})
        pieces = self._result([batch.slice(start, end - start) for start, end in zip(cuts, cuts[1:])])
        if self._job["kind"].startswith("map") and self._same_rows(usual, pieces):
            return
        yield from itertools.islice(self._differences("batchDependent", usual, pieces), 1)

    @staticmethod
    def _same_rows(first: dict[str, pa.Array], second: dict[str, pa.Array]) -> bool:
        """The rows of a returned DataFrame may be in any order."""
        if all(first[name].equals(second[name]) for name in first):
            return True
        rows = [sorted(map(repr, zip(*(each.to_pylist() for each in one.values())))) for one in (first, second)]
        return rows[0] == rows[1]

    def _widened(self, batch: pa.RecordBatch, usual: dict[str, pa.Array]) -> Iterator[Message]:
        """NumPy's arithmetic wraps around at the width of its arguments, whatever type is declared."""
        narrow = [is_narrow(each.type) and not each.null_count for each in batch.columns]
        numeric = {name: each for name, each in usual.items() if str(each.type).startswith(("int", "double", "float"))}
        if not numeric:
            return
        columns = [column.cast(pa.int64()) if widens else column for column, widens in zip(batch.columns, narrow)]
        types = [LongType() if widens else each for each, widens in zip(self._input.spark_types, narrow)]
        wide = pa.RecordBatch.from_arrays(columns, batch.schema.names)
        try:
            result = self._result([wide], types)
        except Exception as error:
            # The true values do not fit the declared type, and a safe cast refused them.
            if "not in range" in f"{error} {error.__cause__}":
                name = next(iter(numeric)) if len(numeric) == 1 else None
                yield {
                    "what": "wrappedInside",
                    "column": name,
                    "field": name,
                    "count": None,
                    "before": None,
                    "after": None,
                }
            return
        yield from self._differences("wrappedInside", {name: result[name] for name in numeric}, numeric)

    def _checked(self, check: Check, batch: pa.RecordBatch) -> list[Message]:
        # A function that fails on these batches still succeeded on the real ones.
        with contextlib.suppress(Exception, SystemExit):
            usual = self._result([batch])
            found = list(check(batch, usual))
            # A function that uses random numbers or the clock gives different results for the same batch.
            unsteady = {each["column"] for each in self._differences("", usual, self._result([batch]))} if found else ()
            return [each for each in found if each["column"] not in unsteady and None not in unsteady]
        return []

    def answer(self) -> Message:
        first, riskiest, rows = self._task.get("first"), self._task.get("riskiest"), self._task["mostRows"]
        found = self._checked(self._cut_differently, _read(first).slice(0, rows)) if first else []
        found += self._checked(self._widened, around_riskiest(_read(riskiest), rows)) if riskiest else []
        return {"losses": found, "calls": sum(each.calls for each in self._executions)}
