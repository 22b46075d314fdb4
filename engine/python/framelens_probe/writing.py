"""Writes a frame's rows as an Arrow stream or a Parquet file."""

from __future__ import annotations

import contextlib
from collections.abc import Iterable
from typing import IO, Any

import pyarrow as pa

from .jobs import Job
from .transfer import file_for
from .variables import library_of

BATCH_ROWS = 2**20
# What pyarrow raises for values that it has no type for.
REFUSALS = (pa.ArrowException, OverflowError, TypeError, ValueError)


def write_batches(job: Job, file: IO[bytes], schema: Any, batches: Iterable[Any], parquet: bool = False) -> int:
    if parquet:
        from pyarrow.parquet import ParquetWriter
    rows = 0
    with (ParquetWriter if parquet else pa.ipc.new_stream)(file, schema) as writer:
        for batch in batches:
            job.advance(job.progress)
            writer.write_batch(batch)
            rows += len(batch)
    return rows


def as_table(frame: Any) -> Any:
    return frame if isinstance(frame, pa.Table) else pa.Table.from_batches([frame])


def is_describable(series: Any) -> bool:
    """pyarrow would crash the process on a list that contains itself."""
    from .pandas_types import holds_of

    return series.dtype != object or holds_of(series) is not None


def typed_array(series: Any) -> Any:
    """None if no single Arrow type fits the values."""
    from .pandas_types import dense

    try:
        return pa.array(dense(series), from_pandas=True) if is_describable(series) else None
    except REFUSALS:
        return None


def text_array(series: Any) -> Any:
    from .pandas_values import values_of

    texts = values_of(series).texts()
    return pa.array([text and text.encode(errors="replace") for text in texts], pa.binary()).cast(pa.string())


def from_pandas(frame: Any, index: bool) -> tuple[Any, list[int]]:
    """The table, and the columns in it that had to become text."""
    from .pandas_frame import column_at, index_levels

    if all(isinstance(name, str) and is_describable(column_at(frame, at)) for at, name in enumerate(frame.columns)):
        with contextlib.suppress(*REFUSALS):
            return pa.Table.from_pandas(frame, preserve_index=None if index else False, nthreads=1), []
    levels = index_levels(frame) if index else []
    names = [*map(str, frame.columns), *(name or f"__index_level_{level}__" for level, name in enumerate(levels))]
    arrays = [typed_array(column_at(frame, place)) for place in range(len(names))]
    refused = [place for place, array in enumerate(arrays) if array is None]
    for place in refused:
        arrays[place] = text_array(column_at(frame, place))
    return pa.Table.from_arrays(arrays, names=names), refused


def write(
    job: Job, frame: Any, path: str, proof: str, parquet: bool, index: bool, limit: int | None
) -> dict[str, object]:
    library = library_of(frame) or ""
    reply: dict[str, object] = {"asText": [], "cut": False}
    with contextlib.ExitStack() as stack:
        if "spark" in library:
            from .spark_batches import arrow_schema, batches_of
            from .spark_frame import working_on

            # Read one extra row, to see whether the limit truncates the frame.
            ending = [] if limit is None else [["limit", limit + 1]]
            table = stack.enter_context(working_on(job, frame, ending, "read the rows"))
            schema = arrow_schema(table)
            batches = batches_of(table, schema)
        else:
            first = (
                frame if limit is None else frame.slice(0, limit + 1) if library == "arrow" else frame.iloc[: limit + 1]
            )
            if library == "arrow":
                table = as_table(first)
            else:
                table, reply["asText"] = from_pandas(first.to_frame() if library == "series" else first, index)
            schema, batches = table.schema, iter(table.to_batches(BATCH_ROWS))

        def within_limit() -> Iterable[Any]:
            room = limit
            for batch in batches:
                kept = batch if room is None else batch.slice(0, room)
                reply["cut"] = reply["cut"] or len(kept) < len(batch)
                room = None if room is None else room - len(kept)
                if len(kept):
                    yield kept

        file = stack.enter_context(file_for(path, proof, reply))
        reply["rows"] = write_batches(job, file, schema, within_limit(), parquet)
    return reply
