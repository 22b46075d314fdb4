"""A task: a partition or a share of the groups, read, put through the function, measured and written."""

from __future__ import annotations

import collections
import contextlib
import itertools
import json
import mmap
import time
from collections.abc import Iterator
from typing import Callable

import pyarrow as pa

from . import memory
from .arrow_types import conformed, loosened
from .execution import Execution
from .failure import describe_failure
from .groups import Groups
from .link import Message
from .reading import READ_ROWS, Input, Unreadable, at_path, cut, whole
from .results import ResultFile

# Groups can be millions, so only so many of the slowest and of the largest are reported.
MOST_UNITS = 500
POSITION_BYTES = 4096


def batches_of(source: Input, side: Message, job: Message) -> Iterator[pa.RecordBatch]:
    if side.get("scanRows"):
        return source.read(side["pieces"], side["scanRows"])
    if side.get("keepsBatches"):
        return (piece for batch in source.read(side["pieces"]) for piece in cut([batch], job["batchRows"]))
    return cut(source.read(side["pieces"], READ_ROWS), job["batchRows"])


@contextlib.contextmanager
def _position_file(path: str | None) -> Iterator[Callable[[Message], None]]:
    """Which batch is in hand, kept where the engine can read it after a crash."""
    if not path:
        yield lambda _: None
        return
    with open(path, "wb+") as file:
        file.truncate(POSITION_BYTES)
        with mmap.mmap(file.fileno(), POSITION_BYTES) as shared:

            def note(position: Message) -> None:
                shared.seek(0)
                shared.write(f"{json.dumps(position)}\n".encode())

            yield note


class Task:
    def __init__(self, task: Message, on_rows: Callable[[int], None]) -> None:
        self._task, self._job, self._on_rows = task, task["job"], on_rows
        self._sides = task["sides"]
        self._inputs = [Input(side, self._job["sessionZone"]) for side in self._sides]
        self._execution: Execution | None = None
        self._position: Message | None = None
        self._units: list[Message] = []
        self._unit: Message = {}
        self._unit_count = self._rows = 0
        self._started = 0.0
        # The columns that go ahead of the result's: its keys, or its arguments.
        self._ahead: collections.deque[list[pa.Array]] = collections.deque()

    def run(self) -> Message:
        try:
            self.run_or_raise()
            failure = None
        except BaseException as error:
            stage = "read" if isinstance(error, Unreadable) else self._execution.stage if self._execution else "load"
            failure = describe_failure(error, stage, self._job["file"], self._job["line"])
            failure.update(position=self._position, unreadable=isinstance(error, Unreadable))
        self._close_unit()
        self._trim_units()
        losses = list(self._execution.losses.found.values()) if self._execution else []
        return {
            "rows": self._rows,
            "units": self._units,
            "unitCount": self._unit_count,
            "losses": losses,
            "failure": failure,
        }

    def run_or_raise(self) -> None:
        types = [each.spark_types for each in self._inputs]
        execution = self._execution = Execution(self._job, self._sides, types, self._task["index"])
        execution.stage = "read"
        empty = pa.RecordBatch.from_pylist([], self._inputs[0].schema)
        ahead = [(each["name"], loosened(at_path(empty, each["path"]).type, "UTC")) for each in self._job["ahead"]]
        result = (
            list(execution.result_type)
            if execution.gives_frames
            else [(self._job["resultName"], execution.result_type)]
        )
        self._file = ResultFile(self._task["result"], pa.schema([*ahead, *result]), self._job.get("keepRows"))
        with _position_file(self._task.get("position")) as self._note_position:
            if not self._job["grouped"]:
                self._open_unit(f"partition {self._task['index']}")
                execution.on_batches(self._batches(execution), self._receive)
            elif execution.way.kind in ("scalar", "iterator", "plain"):
                execution.on_batches((rows.slice(0, 1) for (rows,) in self._groups(execution)), self._receive)
            else:
                groups = self._groups(execution)
                # Spark starts no worker for a partition with no groups.
                for first in itertools.islice(groups, 1):
                    execution.on_groups(itertools.chain([first], groups), self._receive)
        self._close_unit()
        self._file.close()

    def _enter(self, number: int, label: str, rows: list[pa.RecordBatch], first_row: int | None) -> None:
        count = sum(batch.num_rows for batch in rows)
        self._position = {"number": number, "label": label[:300], "rows": count, "firstRow": first_row}
        self._note_position(self._position)
        self._unit["rowsIn"] += count
        self._unit["bytesIn"] += sum(batch.nbytes for batch in rows)
        self._unit["batches"] += 1
        self._on_rows(count)

    def _batches(self, execution: Execution) -> Iterator[pa.RecordBatch]:
        first_row = 0
        for number, batch in enumerate(batches_of(self._inputs[0], self._sides[0], self._job)):
            if self._task.get("only", number) == number:
                self._enter(number, f"batch {number} of {self._unit['label']}", [batch], first_row)
                execution.watch_instants(batch, 0)
                if self._job["ahead"] and not self._file.is_full:
                    self._ahead.append([at_path(batch, each["path"]) for each in self._job["ahead"]])
                yield batch
                if "only" in self._task:
                    return
            first_row += batch.num_rows

    def _groups(self, execution: Execution) -> Iterator[list[pa.RecordBatch]]:
        groups = Groups(
            [whole(source.read_all(side["pieces"])) for source, side in zip(self._inputs, self._sides)],
            [[key["path"] for key in side["keys"]] for side in self._sides],
            *self._task["share"],
        )
        for side, rows in enumerate(groups.sides):
            execution.watch_instants(rows, side)
        if self._job["ahead"] and groups.count:
            self._ahead.append(groups.keys)
        names = [key["name"] for key in self._sides[0]["keys"]]
        for number in [self._task["only"]] if "only" in self._task else range(groups.count):
            self._open_unit(groups.label(number, names))
            sides = groups.rows_of(number)
            self._enter(number, self._unit["label"], sides, None)
            yield sides

    def _take_ahead(self, rows: int) -> list[pa.Array]:
        """An iterator's batches may come out at other lengths than they went in."""
        parts = []
        while rows > 0 and self._ahead:
            arrays = self._ahead.popleft()
            if len(arrays[0]) > rows:
                self._ahead.appendleft([array.slice(rows) for array in arrays])
            parts.append([array.slice(0, rows) for array in arrays])
            rows -= len(arrays[0])
        types = self._file.schema.types
        return [conformed(pa.concat_arrays(list(each)), type_, "UTC") for each, type_ in zip(zip(*parts), types)]

    def _receive(self, result: pa.Array) -> None:
        size = result.nbytes
        self._rows += len(result)
        self._unit["rowsOut"] += len(result)
        self._unit["bytesOut"] += size
        self._unit["processBytes"] = max(self._unit["processBytes"] or 0, memory.held_bytes() or 0) or None
        if len(result) and not self._file.is_full:
            columns = result.flatten() if self._execution and self._execution.gives_frames else [result]
            arrays = [*self._take_ahead(len(result)), *columns]
            self._file.add(pa.RecordBatch.from_arrays(arrays, schema=self._file.schema), size)

    def _open_unit(self, label: str) -> None:
        self._close_unit()
        counts = dict.fromkeys(("rowsIn", "rowsOut", "batches", "bytesIn", "bytesOut"), 0)
        self._unit = {"label": label, **counts, "processBytes": None, "order": self._unit_count}
        self._unit_count += 1
        self._units.append(self._unit)
        self._started = time.perf_counter()

    def _close_unit(self) -> None:
        if self._unit and "milliseconds" not in self._unit:
            self._unit["milliseconds"] = round((time.perf_counter() - self._started) * 1000, 3)
            if len(self._units) > MOST_UNITS * 8:
                self._trim_units()

    def _trim_units(self) -> None:
        if len(self._units) > MOST_UNITS * 2:
            tops = [sorted(self._units, key=lambda unit: unit[by])[-MOST_UNITS:] for by in ("milliseconds", "bytesIn")]
            kept = {unit["order"] for top in tops for unit in top}
            self._units = [unit for unit in self._units if unit["order"] in kept]
