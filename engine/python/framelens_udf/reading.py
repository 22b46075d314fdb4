"""A partition's rows, read a piece at a time and cut into Spark's batches."""

from __future__ import annotations

import itertools
import json
from collections.abc import Iterable, Iterator

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyspark.sql.types import _parse_datatype_json_value

from .arrow_types import arrow_type, conformed, one_array
from .link import Message

READ_ROWS = 65_536
READ_BUFFER_BYTES = 1 << 20


class Unreadable(Exception):
    """The input could not be read. This is not an error in the user's function."""


def _row_groups(file: pq.ParquetFile, byte_range: list[int] | None) -> Iterator[int]:
    """As in Spark, a row group belongs to the range that holds its middle."""
    for index in range(file.metadata.num_row_groups):
        group = file.metadata.row_group(index)
        if not byte_range:
            yield index
            continue
        chunks = [group.column(place) for place in range(group.num_columns)]
        start = min(filter(None, (chunks[0].dictionary_page_offset, chunks[0].data_page_offset)), default=0)
        if byte_range[0] <= start + sum(chunk.total_compressed_size for chunk in chunks) // 2 < byte_range[1]:
            yield index


def _stored(piece: Message, places: list[int], rows: int) -> Iterator[tuple[int, list[pa.Array]]]:
    if piece["format"] == "arrow":
        # With a memory map, the batches before the range are skipped without being read.
        with (pa.memory_map if "range" in piece else pa.OSFile)(piece["path"]) as source:
            for batch in itertools.islice(pa.ipc.open_stream(source), *piece.get("range", [None])):
                yield batch.num_rows, [batch.column(place) for place in places]
        return
    options = {"pre_buffer": False, "buffer_size": READ_BUFFER_BYTES, "coerce_int96_timestamp_unit": "us"}
    with pq.ParquetFile(piece["path"], **options) as file:
        all_names = file.schema_arrow.names
        names = [all_names[place] for place in places]
        for group in _row_groups(file, piece.get("range")):
            for batch in file.iter_batches(rows, [group], names, use_threads=False):
                yield batch.num_rows, [batch.column(name) for name in names]


def _unquoted(text: str | None) -> str | None:
    return json.loads(text) if text and text.startswith('"') else text


class Input:
    """The columns that a run takes from one frame."""

    def __init__(self, description: Message, zone: str) -> None:
        self._columns = description["columns"]
        self.spark_types = [_parse_datatype_json_value(column["type"]) for column in self._columns]
        types = [arrow_type(each, zone) for each in self.spark_types]
        self.schema = pa.schema([(column["name"], each) for column, each in zip(self._columns, types)])

    def _column(self, array: pa.Array, column: Message, target: pa.DataType) -> pa.Array:
        if column.get("stored") == "csv":
            array = pc.if_else(pc.equal(array, column.get("nullValue", "")), None, array)
        elif column.get("stored") == "json":
            array = pa.array([_unquoted(text) for text in array.to_pylist()], pa.string())
        array = conformed(array, target, column["wallZone"])
        return (
            array.fill_null(float("nan")) if column.get("stored") == "rows" and pa.types.is_floating(target) else array
        )

    def read(self, pieces: list[Message], rows: int = READ_ROWS) -> Iterator[pa.RecordBatch]:
        """No batch spans two row groups."""
        for piece in pieces:
            constants = {int(place): text for place, text in piece.get("constants", {}).items()}
            places = [column["source"] for column in self._columns if column["source"] not in constants]
            try:
                for count, stored in _stored(piece, places, rows):
                    arrays = dict(zip(places, stored))
                    for place, text in constants.items():
                        arrays[place] = pa.repeat(pa.scalar(text, pa.string()), count)
                    columns = zip(self._columns, self.schema.types)
                    yield batch_of([self._column(arrays[c["source"]], c, t) for c, t in columns], self.schema, count)
            except (pa.ArrowException, OSError) as error:
                raise Unreadable(str(error)) from error

    def read_all(self, pieces: list[Message]) -> pa.Table:
        return pa.Table.from_batches(list(self.read(pieces)), self.schema)


def batch_of(arrays: list[pa.Array], schema: pa.Schema, rows: int) -> pa.RecordBatch:
    if arrays:
        return pa.RecordBatch.from_arrays(arrays, schema=schema)
    return pa.RecordBatch.from_arrays([pa.nulls(rows)], ["rows"]).select([])


def joined(batches: list[pa.RecordBatch]) -> pa.RecordBatch:
    if len(batches) == 1:
        return batches[0]
    arrays = [pa.concat_arrays(list(parts)) for parts in zip(*(batch.columns for batch in batches))]
    return batch_of(arrays, batches[0].schema, sum(batch.num_rows for batch in batches))


def whole(table: pa.Table) -> pa.RecordBatch:
    return batch_of([one_array(column) for column in table.columns], table.schema, table.num_rows)


def cut(batches: Iterable[pa.RecordBatch], rows: int) -> Iterator[pa.RecordBatch]:
    """Batches of exactly `rows` rows, except the last. With 0 or less, a single batch."""
    pending: list[pa.RecordBatch] = []
    count = 0
    for batch in batches:
        while 0 < rows <= count + batch.num_rows:
            yield joined([*pending, batch.slice(0, rows - count)])
            batch, pending, count = batch.slice(rows - count), [], 0
        if batch.num_rows:
            pending.append(batch)
            count += batch.num_rows
    if pending:
        yield joined(pending)


def at_path(batch: pa.RecordBatch, path: list[int]) -> pa.Array:
    """A column, or a field of a struct in it."""
    array = batch.column(path[0])
    for place in path[1:]:
        array = array.flatten()[place]
    return array
