"""Measures a task's time and memory for each partition or group, and tracks the current batch."""

from __future__ import annotations

import json
import mmap
import time
from typing import Callable

import pyarrow as pa

from . import memory
from .link import Message

# There can be millions of groups, so only this many of the slowest and of the largest are reported.
MOST_UNITS = 500
POSITION_BYTES = 4096
MOST_LABEL_CHARACTERS = 300


class Meter:
    """After a crash, the engine reads the current batch from `position_file`."""

    def __init__(self, position_file: str | None, on_rows: Callable[[int], None]) -> None:
        self._on_rows = on_rows
        self._units: list[Message] = []
        self._unit_count = self._rows = 0
        self._started: float | None = None
        self.unit: Message = {}
        self.position: Message | None = None
        self._shared: mmap.mmap | None = None
        if position_file:
            with open(position_file, "wb+") as file:
                file.truncate(POSITION_BYTES)
                self._shared = mmap.mmap(file.fileno(), POSITION_BYTES)

    def start(self, label: str) -> None:
        self.stop()
        counts = dict.fromkeys(("rowsIn", "rowsOut", "batches", "bytesIn", "bytesOut"), 0)
        self.unit = {"label": label, **counts, "processBytes": None}
        self._unit_count += 1
        self._units.append(self.unit)
        self._started = time.perf_counter()

    def stop(self) -> None:
        if self._started is not None:
            self.unit["milliseconds"] = round((time.perf_counter() - self._started) * 1000, 3)
            self._started = None
            if len(self._units) > MOST_UNITS * 8:
                self._trim()

    def point_at(self, position: Message) -> None:
        self.position = position
        if self._shared:
            self._shared.seek(0)
            self._shared.write(f"{json.dumps(position)}\n".encode())

    def going_in(self, number: int, label: str, batches: list[pa.RecordBatch], first_row: int | None) -> Message:
        rows = sum(batch.num_rows for batch in batches)
        position = {"number": number, "label": label[:MOST_LABEL_CHARACTERS], "rows": rows, "firstRow": first_row}
        self.point_at(position)
        self.unit["rowsIn"] += rows
        self.unit["bytesIn"] += sum(batch.nbytes for batch in batches)
        self.unit["batches"] += 1
        self._on_rows(rows)
        return position

    def note_memory(self) -> None:
        self.unit["processBytes"] = max(self.unit["processBytes"] or 0, memory.resident_bytes() or 0) or None

    def coming_out(self, unit: Message, result: pa.Array) -> None:
        self._rows += len(result)
        unit["rowsOut"] += len(result)
        unit["bytesOut"] += result.nbytes

    def _trim(self) -> None:
        tops = [sorted(self._units, key=lambda unit: unit[by])[-MOST_UNITS:] for by in ("milliseconds", "bytesIn")]
        kept = {id(unit) for top in tops for unit in top}
        self._units = [unit for unit in self._units if id(unit) in kept]

    def close(self) -> Message:
        self.stop()
        if len(self._units) > MOST_UNITS * 2:
            self._trim()
        if self._shared:
            self._shared.close()
        return {"rows": self._rows, "units": self._units, "unitCount": self._unit_count}
