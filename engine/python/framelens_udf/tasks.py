"""A task reads a partition or a share of the groups, calls the function, and measures and writes the result."""

from __future__ import annotations

import collections
from collections.abc import Iterator
from typing import Callable

import pyarrow as pa

from .arrow_types import as_nullable, conformed
from .execution import Execution
from .failure import describe_failure
from .groups import Groups
from .link import Message
from .meter import Meter
from .packed_groups import PackedGroups, is_worth_packing
from .reading import READ_ROWS, Input, Unreadable, at_path, cut, whole
from .recheck_batches import RecheckBatches
from .results import ResultFile


def _batches_of(source: Input, side: Message, job: Message) -> Iterator[pa.RecordBatch]:
    if side.get("scanRows"):
        return source.read(side["pieces"], side["scanRows"])
    if side.get("keepsBatches"):
        return (piece for batch in source.read(side["pieces"]) for piece in cut([batch], job["batchRows"]))
    return cut(source.read(side["pieces"], READ_ROWS), job["batchRows"])


class Task:
    def __init__(self, task: Message, on_rows: Callable[[int], None]) -> None:
        self._task, self._job, self._sides = task, task["job"], task["sides"]
        self._inputs = [Input(side, self._job["sessionZone"]) for side in self._sides]
        self._execution: Execution | None = None
        self._meter = Meter(task.get("position"), on_rows)
        self._recheck_batches = RecheckBatches()
        # The columns that come before the result: the keys or the arguments.
        self._ahead: collections.deque[list[pa.Array]] = collections.deque()

    def run(self) -> Message:
        try:
            self.run_or_raise()
            failure = None
        except BaseException as error:
            unreadable = isinstance(error, Unreadable)
            stage = "read" if unreadable else self._execution.stage if self._execution else "load"
            failure = describe_failure(error, stage, self._job["file"], self._job["line"])
            failure.update(position=self._meter.position, unreadable=unreadable)
        losses = list(self._execution.losses.found.values()) if self._execution else []
        stem = self._task.get("recheckPrefix")
        saved = self._recheck_batches.save(stem) if stem and not failure else None
        calls = self._execution.calls if self._execution else 0
        return {**self._meter.close(), "calls": calls, "losses": losses, "recheckBatches": saved, "failure": failure}

    def run_or_raise(self) -> None:
        types = [each.spark_types for each in self._inputs]
        execution = self._execution = Execution(self._job, self._sides, types, self._task["index"])
        execution.stage = "read"
        empty = pa.RecordBatch.from_pylist([], self._inputs[0].schema)
        ahead = [(each["name"], as_nullable(at_path(empty, each["path"]).type, "UTC")) for each in self._job["ahead"]]
        own = execution.result_type if execution.gives_frames else [(self._job["resultName"], execution.result_type)]
        self._file = ResultFile(self._task["result"], pa.schema([*ahead, *own]), self._job.get("keepRows"))
        if self._job["grouped"]:
            self._run_groups(execution)
        else:
            self._meter.start(f"partition {self._task['index']}")
            execution.on_batches(self._batches(execution), self._receive)
        self._meter.stop()
        self._file.close()

    def _batches(self, execution: Execution) -> Iterator[pa.RecordBatch]:
        first_row = 0
        for number, batch in enumerate(_batches_of(self._inputs[0], self._sides[0], self._job)):
            if self._task.get("only", number) == number:
                self._meter.going_in(number, f"batch {number} of {self._meter.unit['label']}", [batch], first_row)
                execution.watch_instants(batch, 0)
                self._recheck_batches.offer(batch)
                if self._job["ahead"] and not self._file.is_full:
                    self._ahead.append([at_path(batch, each["path"]) for each in self._job["ahead"]])
                yield batch
                if "only" in self._task:
                    return
            first_row += batch.num_rows

    def _run_groups(self, execution: Execution) -> None:
        groups = Groups(
            [whole(source.read_all(side["pieces"])) for source, side in zip(self._inputs, self._sides)],
            [side["keys"] for side in self._sides],
            *self._task["share"],
        )
        # Spark starts no worker for a partition with no groups.
        if not groups.count:
            return
        for side, rows in enumerate(groups.sides):
            execution.watch_instants(rows, side)
        self._recheck_batches.offer_groups(groups)
        if self._job["ahead"]:
            self._ahead.append(groups.keys)
        if execution.way.kind in ("scalar", "iterator", "plain"):
            execution.on_batches((rows.slice(0, 1) for (rows,) in self._each_group(groups)), self._receive)
        elif "only" not in self._task and is_worth_packing(execution, groups, self._sides[0]):
            PackedGroups(execution, groups, self._sides[0], self._meter, self._keep).run()
        else:
            execution.on_groups(self._each_group(groups), self._receive)

    def _each_group(self, groups: Groups) -> Iterator[list[pa.RecordBatch]]:
        for number in [self._task["only"]] if "only" in self._task else range(groups.count):
            label, sides = groups.label(number), groups.rows_of(number)
            self._meter.start(label)
            self._meter.going_in(number, label, sides, None)
            yield sides

    def _take_ahead(self, rows: int) -> list[pa.Array]:
        """An iterator UDF may return batches of other lengths than it received."""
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
        self._meter.note_memory()
        self._meter.coming_out(self._meter.unit, result)
        self._keep(result)

    def _keep(self, result: pa.Array) -> None:
        if len(result) and not self._file.is_full:
            columns = result.flatten() if self._execution and self._execution.gives_frames else [result]
            self._file.add(
                pa.RecordBatch.from_arrays([*self._take_ahead(len(result)), *columns], schema=self._file.schema)
            )
