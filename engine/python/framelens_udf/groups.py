"""Groups rows by key, in Spark's order: ascending, with null first and NaN last."""

from __future__ import annotations

import contextlib
import zlib
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from .link import Message
from .reading import at_path

# The fixed cost of a group, measured in rows. It is used to balance groups between workers.
GROUP_OVERHEAD_ROWS = 2000


def _orderable(value: Any) -> tuple[Any, ...]:
    if value is None:
        return (0,)
    if isinstance(value, (list, tuple, dict)):
        return (1, tuple(map(_orderable, value.values() if isinstance(value, dict) else value)))
    if isinstance(value, float):
        return (2,) if value != value else (1, value + 0.0)
    return (1, value)


def _distinct(keys: pa.Array) -> tuple[np.ndarray, list[Any] | pa.Array]:
    """Each row's rank among the distinct keys. 0.0 and -0.0 are one key, and so are all NaNs."""
    if pa.types.is_nested(keys.type) or pa.types.is_null(keys.type):
        places: dict[Any, int] = {}
        found = [places.setdefault(_orderable(each), len(places)) for each in keys.to_pylist()]
        return np.array(found, "i8"), list(places)
    if pa.types.is_floating(keys.type):
        keys = pc.if_else(pc.is_nan(keys), float("nan"), pc.add(keys, 0.0))
    encoded = keys.dictionary_encode(null_encoding="encode")
    return encoded.indices.to_numpy(), encoded.dictionary


def _ranks(keys: pa.Array) -> tuple[np.ndarray, int]:
    places, distinct = _distinct(keys)
    if isinstance(distinct, list):
        order = np.array(sorted(range(len(distinct)), key=distinct.__getitem__), "i8")
    else:
        order = np.roll(pc.sort_indices(distinct).to_numpy(), distinct.null_count)
    return np.argsort(order)[places], len(order)


def _group_numbers(columns: list[pa.Array], rows: int) -> tuple[np.ndarray, int]:
    numbers, count = np.zeros(rows, "i8"), min(rows, 1)
    for index, column in enumerate(columns):
        ranks, distinct = _ranks(column)
        numbers, count = (ranks, distinct) if index == 0 else _ranks(pa.array(numbers * distinct + ranks))
    return numbers, count


def _both(left: pa.Array, right: pa.Array) -> pa.Array:
    """A cogroup's keys are of one type, or integers of two widths."""
    return pa.concat_arrays([each if left.type == right.type else each.cast(pa.int64()) for each in (left, right)])


class Groups:
    """One worker's share of the groups of one frame, or of a cogroup's two."""

    def __init__(self, sides: list[pa.RecordBatch], references: list[list[Message]], share: int, shares: int) -> None:
        columns = [[at_path(side, key["path"]) for key in keys] for side, keys in zip(sides, references)]
        keys = [parts[0] if len(parts) == 1 else _both(*parts) for parts in zip(*columns)]
        numbers, count = _group_numbers(keys, sum(side.num_rows for side in sides))
        work = np.cumsum(np.bincount(numbers, minlength=count) + GROUP_OVERHEAD_ROWS)
        bounds = np.array([share, share + 1]) * (work[-1] if count else 0) / shares
        first, end = np.searchsorted(work, bounds, side="right").tolist()
        self.count = end - first
        self._names = [key["name"] for key in references[0]]
        self.sides: list[pa.RecordBatch] = []
        self.bounds: list[list[int]] = []
        first_rows, passed = np.full(self.count, -1), 0
        for side in sides:
            own = numbers[passed : passed + side.num_rows] - first
            rows = np.flatnonzero((own >= 0) & (own < self.count))
            own = own[rows]
            # NumPy sorts 16-bit integers by radix.
            rows = rows[np.argsort(own.astype("u2") if self.count < 2**16 else own, kind="stable")]
            sizes = np.bincount(own, minlength=self.count)
            ends = np.cumsum(sizes)
            unseen = (first_rows < 0) & (sizes > 0)
            first_rows[unseen] = rows[(ends - sizes)[unseen]] + passed
            self.sides.append(side.take(rows) if side.num_columns else side.slice(0, len(rows)))
            self.bounds.append([0, *ends.tolist()])
            passed += side.num_rows
        self.keys = [column.take(first_rows) for column in keys]

    def rows_of(self, group: int) -> list[pa.RecordBatch]:
        pairs = zip(self.sides, self.bounds)
        return [side.slice(bounds[group], bounds[group + 1] - bounds[group]) for side, bounds in pairs]

    def label(self, group: int) -> str:
        def format_key(key: pa.Scalar) -> str:
            try:
                value = key.as_py()
            except (ValueError, OverflowError):
                value = key.cast(pa.string()).as_py()
            return "null" if value is None else repr(value) if isinstance(value, str) else str(value)

        return (
            ", ".join(f"{name} = {format_key(key[group])[:80]}" for name, key in zip(self._names, self.keys))
            or "all rows"
        )


def _hashes(keys: pa.Array) -> np.ndarray:
    """The same in every process, which Python's own `hash` is not."""
    places, distinct = _distinct(keys)
    if not isinstance(distinct, list) and pa.types.is_integer(distinct.type):
        return (distinct.fill_null(0).to_numpy().astype("u8") * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(32))[places]
    values = distinct if isinstance(distinct, list) else distinct.to_pylist()
    return np.array([zlib.crc32(repr(each).encode()) for each in values], "u8")[places]


def _by_bucket(batch: pa.RecordBatch, paths: list[list[int]], count: int) -> Iterator[tuple[int, pa.RecordBatch]]:
    mixed = np.zeros(batch.num_rows, "u8")
    for path in paths:
        mixed = mixed * np.uint64(31) + _hashes(at_path(batch, path))
    buckets = (mixed % np.uint64(count)).astype("u2")
    ordered, start = batch.take(np.argsort(buckets, kind="stable")), 0
    for bucket, size in enumerate(np.bincount(buckets).tolist()):
        if size:
            yield bucket, ordered.slice(start, size)
        start += size


def shuffle(batches: Iterable[pa.RecordBatch], schema: pa.Schema, paths: list[list[int]], files: list[str]) -> None:
    """Splits rows into files so that each group is in one file, for a frame that does not fit in memory."""
    with contextlib.ExitStack() as stack:
        writers = [
            stack.enter_context(pa.ipc.new_stream(stack.enter_context(pa.OSFile(f, "w")), schema)) for f in files
        ]
        for batch in batches:
            for bucket, rows in _by_bucket(batch, paths, len(files)):
                writers[bucket].write_batch(rows)
