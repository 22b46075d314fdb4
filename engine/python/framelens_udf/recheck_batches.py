"""Picks and saves the two batches of a task on which the recheck calls the function again."""

from __future__ import annotations

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .groups import Groups

MOST_ROWS = 10_000


def is_narrow(type_: pa.DataType) -> bool:
    return bool(pa.types.is_integer(type_) and type_.bit_width < 64)


def overflow_score(batch: pa.RecordBatch) -> np.ndarray:
    """For each row, a score of how close its integers of under 64 bits are to overflowing."""
    total = np.zeros(batch.num_rows)
    for column in batch.columns:
        if is_narrow(column.type):
            total += np.log2(np.abs(column.fill_null(0).to_numpy().astype("f8")) + 1) / column.type.bit_width
    return total


def around_riskiest(batch: pa.RecordBatch, rows: int) -> pa.RecordBatch:
    return batch.slice(max(0, min(int(overflow_score(batch).argmax()), batch.num_rows - rows)), rows)


class RecheckBatches:
    """The first batch that can be split in two, and the batch in which arithmetic is most likely to overflow."""

    def __init__(self) -> None:
        self._first: pa.RecordBatch | None = None
        self._riskiest: pa.RecordBatch | None = None
        self._overflow_score = 0.0

    def offer(self, batch: pa.RecordBatch) -> None:
        if self._first is None and batch.num_rows > 1:
            self._first = batch.slice(0, MOST_ROWS)
        # With a null they arrive as floats, which do not wrap.
        narrow = [column for column in batch.columns if is_narrow(column.type) and not column.null_count]
        ends = [max(map(abs, pc.min_max(column).as_py().values())) for column in narrow if len(column)]
        found = sum(float(np.log2(end + 1)) / column.type.bit_width for end, column in zip(ends, narrow))
        if found > self._overflow_score:
            self._riskiest, self._overflow_score = batch, found

    def offer_groups(self, groups: Groups) -> None:
        rows = groups.sides[0]
        if rows.num_rows and any(map(is_narrow, rows.schema.types)):
            group = int(np.searchsorted(groups.bounds[0], overflow_score(rows).argmax(), side="right")) - 1
            self.offer(groups.rows_of(group)[0])

    def save(self, stem: str) -> dict[str, object]:
        """Returns the paths that it wrote, and the overflow score."""
        riskiest = None if self._riskiest is None else around_riskiest(self._riskiest, MOST_ROWS)
        saved: dict[str, object] = {"overflowScore": self._overflow_score}
        for name, batch in (("first", self._first), ("riskiest", riskiest)):
            if batch is not None:
                saved[name] = path = f"{stem}-{name}.arrows"
                with pa.OSFile(path, "w") as file, pa.ipc.new_stream(file, batch.schema) as writer:
                    writer.write_batch(batch)
        return saved
