"""Writes some columns of a pandas or Arrow frame to a file, which the engine can sort, filter and summarize."""

from __future__ import annotations

import importlib.util
import itertools
import json
from typing import IO, Any

from .jobs import Job
from .transfer import file_for
from .variables import library_of

Selection = dict[str, Any]


def arrow_column(series: Any) -> Any:
    import pyarrow as pa

    from .writing import text_array, typed_array

    array = typed_array(series)
    kind = None if array is None else getattr(array.type, "value_type", array.type)
    if kind is None:
        return text_array(series)
    if not getattr(kind, "extension_name", "").startswith("pandas."):
        return array
    # Periods and intervals go as the text of their cells, in categories that keep their order.
    codes, values = series.factorize(sort=True)
    texts = pa.array([str(value) for value in values], pa.string())
    return pa.DictionaryArray.from_arrays(pa.array(codes, pa.int32(), mask=codes < 0), texts, ordered=True)


def runs_of(rows: list[int]) -> list[tuple[int, int]]:
    """The start and length of each run of consecutive rows."""
    runs = [list(run) for _, run in itertools.groupby(enumerate(rows), lambda pair: pair[1] - pair[0])]
    return [(run[0][1], len(run)) for run in runs]


def batches_at(table: Any, rows: list[int] | None) -> list[Any]:
    from .writing import BATCH_ROWS, REFUSALS

    if rows is None:
        return table.to_batches(BATCH_ROWS)
    # take() on the whole table would first combine its chunks, which copies it.
    slices = [batch for start, length in runs_of(rows) for batch in table.slice(start, length).to_batches()]
    try:
        return table.from_batches(slices, table.schema).combine_chunks().to_batches()
    except REFUSALS:
        return slices


def write_arrow(job: Job, file: IO[bytes], columns: list[Any], names: list[str], rows: list[int] | None) -> None:
    import pyarrow as pa

    from .writing import write_batches

    arrays = [column if isinstance(column, (pa.Array, pa.ChunkedArray)) else arrow_column(column) for column in columns]
    table = pa.Table.from_arrays(arrays, names=names)
    write_batches(job, file, table.schema, batches_at(table, rows))


def write_lines(job: Job, file: IO[bytes], columns: list[Any], names: list[str]) -> None:
    """JSON Lines, for a pandas that has no pyarrow."""
    from .pandas_values import chunks_of, values_of

    keys = [json.dumps(name if name not in names[:place] else f"{name}.{place}") for place, name in enumerate(names)]
    for start, end in chunks_of(len(columns[0])):
        job.advance(start / len(columns[0]))
        for row in zip(*(values_of(column.iloc[start:end]).json_texts() for column in columns)):
            file.write(f"{{{','.join(f'{key}:{text}' for key, text in zip(keys, row))}}}\n".encode(errors="replace"))


def excerpt(
    job: Job,
    frame: Any,
    path: str,
    proof: str,
    columns: list[int | Selection],
    names: list[str],
    rows: list[int] | None,
) -> dict[str, object]:
    """A selection in the columns becomes a boolean column of its rows. `rows` applies to Arrow-backed columns."""
    if library_of(frame) == "arrow":
        data = [frame.column(column) for column in columns]
    else:
        from .pandas_answers import rows_picked
        from .pandas_frame import column_at

        data = [column_at(frame, each) if isinstance(each, int) else rows_picked(job, frame, each) for each in columns]
    reply: dict[str, object] = {}
    with file_for(path, proof, reply) as file:
        if importlib.util.find_spec("pyarrow"):
            write_arrow(job, file, data, names, rows)
        else:
            write_lines(job, file, data, names)
    return reply
