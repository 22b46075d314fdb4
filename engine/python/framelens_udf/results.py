"""Checks a result as Spark's JVM does, and saves its rows."""

from __future__ import annotations

from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq
from pyspark.sql.types import ArrayType, MapType, StructType

from .arrow_types import as_nullable, conformed, entries_of
from .failure import Refused

BUFFER_BYTES = 16 << 20


def _reader_of(type_: pa.DataType) -> str:
    """The JVM reads a column as its declared type, with no cast. Types with the same layout are interchangeable."""
    if pa.types.is_temporal(type_):
        return f"int{type_.bit_width}"
    return "decimal" if pa.types.is_decimal(type_) else str(type_).removeprefix("large_").partition("<")[0]


def _is_unreadable(type_: pa.DataType) -> bool:
    if pa.types.is_timestamp(type_) or pa.types.is_duration(type_):
        return bool(type_.unit != "us")
    unknown = (pa.types.is_unsigned_integer, pa.types.is_date64, pa.types.is_float16, pa.types.is_fixed_size_list)
    return any(test(type_) for test in unknown)


def accepted(array: pa.Array, field: pa.Field) -> pa.Array:
    """The column in its declared type. Fields are taken by position, and any beyond the schema's are dropped."""
    given, declared = array.type, field.type
    target = as_nullable(declared, "UTC")
    if not field.nullable and array.null_count:
        raise Refused(f'"{field.name}" is declared not null, and the result has a null there.')
    if given == declared and not pa.types.is_nested(given):
        return array
    if _is_unreadable(given) or (_reader_of(given) != _reader_of(declared) and array.null_count < len(array)):
        raise Refused(
            f'"{field.name}" is declared as {declared}, and the result has {given}, which Spark does not cast.'
        )
    if array.null_count == len(array):
        return pa.nulls(len(array), target)
    if pa.types.is_struct(declared):
        children = array.flatten()
        if len(children) < declared.num_fields:
            raise Refused(f"The result has {len(children)} columns where the schema has {declared.num_fields}.")
        fields = [accepted(c, f.with_nullable(f.nullable or array.null_count > 0)) for c, f in zip(children, declared)]
        return pa.StructArray.from_arrays(
            fields, fields=list(target), mask=array.is_null() if array.null_count else None
        )
    if pa.types.is_nested(declared):
        is_map = pa.types.is_map(declared)
        inner = (
            pa.field(field.name, pa.struct([declared.key_field, declared.item_field]))
            if is_map
            else declared.value_field
        )
        accepted((entries_of(array) if is_map else array).flatten(), inner.with_name(field.name))
        return conformed(array, target, "UTC")
    return array.view(target) if _reader_of(given).startswith("int") else array.cast(target, safe=False)


def check_nullability(given: pa.DataType, declared: Any) -> None:
    """The JVM requires a column UDF's result to match its declared type exactly, including nullability."""
    if pa.types.is_struct(given) and isinstance(declared, StructType):
        parts = [(field, each.nullable, each.dataType) for field, each in zip(given, declared)]
    elif pa.types.is_map(given) and isinstance(declared, MapType):
        parts = [(given.item_field, declared.valueContainsNull, declared.valueType)]
    elif pa.types.is_list(given) and isinstance(declared, ArrayType):
        parts = [(given.value_field, declared.containsNull, declared.elementType)]
    else:
        return
    for field, nullable, inner in parts:
        if field.nullable != nullable:
            raise Refused(f'"{field.name}" is declared not null, which Spark does not allow for this kind of UDF.')
        check_nullability(field.type, inner)


class ResultFile:
    """Parquet, written a few megabytes at a time."""

    def __init__(self, path: str, schema: pa.Schema, most_rows: int | None) -> None:
        self.schema = schema
        self._path = path
        self._room = float("inf") if most_rows is None else most_rows
        self._buffered: list[pa.RecordBatch] = []
        self._contained_namestes = 0
        self._writer: pq.ParquetWriter | None = None

    @property
    def is_full(self) -> bool:
        return self._room <= 0

    def add(self, batch: pa.RecordBatch) -> None:
        self._buffered.append(batch.slice(0, int(min(self._room, batch.num_rows))))
        self._room -= batch.num_rows
        self._contained_namestes += batch.nbytes
        if self._contained_namestes > BUFFER_BYTES:
            self._write()

    def _write(self) -> None:
        if not self._writer:
            self._writer = pq.ParquetWriter(self._path, self.schema, use_dictionary=False)
        if self._buffered:
            self._writer.write_table(pa.Table.from_batches(self._buffered, self.schema).combine_chunks())
        self._buffered, self._contained_namestes = [], 0

    def close(self) -> None:
        self._write()
        if self._writer:
            self._writer.close()
