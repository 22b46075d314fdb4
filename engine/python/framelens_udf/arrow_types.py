"""Brings stored values into the Arrow types in which Spark hands them to Python."""

from __future__ import annotations

import inspect
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc
from pyspark.sql.pandas.types import to_arrow_type

from .text_values import in_zone, parse_text

_TAKES_ZONE = "timezone" in inspect.signature(to_arrow_type).parameters


def as_nullable(type_: pa.DataType, zone: str) -> pa.DataType:
    """The type with its timestamps in the given time zone, and every field nullable."""
    if pa.types.is_timestamp(type_) and type_.tz:
        return pa.timestamp(type_.unit, zone)
    if pa.types.is_map(type_):
        return pa.map_(as_nullable(type_.key_type, zone), as_nullable(type_.item_type, zone))
    if pa.types.is_list(type_):
        return pa.list_(pa.field("element", as_nullable(type_.value_type, zone)))
    if pa.types.is_struct(type_):
        # A variant's fields are told from a struct's by their metadata.
        marked = any(field.metadata for field in type_)
        return type_ if marked else pa.struct([(field.name, as_nullable(field.type, zone)) for field in type_])
    return type_


def declared_arrow_type(spark_type: Any) -> pa.DataType:
    return to_arrow_type(spark_type, timezone="UTC") if _TAKES_ZONE else to_arrow_type(spark_type)


def arrow_type(spark_type: Any, zone: str) -> pa.DataType:
    return as_nullable(declared_arrow_type(spark_type), zone)


def one_array(column: pa.Array | pa.ChunkedArray) -> pa.Array:
    if not isinstance(column, pa.ChunkedArray):
        return column
    return column.chunk(0) if column.num_chunks == 1 else column.combine_chunks()


def entries_of(array: pa.Array) -> pa.Array:
    """A map as the list of structs that it is, on which more of Arrow's functions work."""
    entry = pa.field("entries", pa.struct([array.type.key_field, array.type.item_field]), nullable=False)
    return pa.Array.from_buffers(
        pa.list_(entry), len(array), array.buffers()[:2], array.null_count, array.offset, [array.values]
    )


def _offsets(lists: pa.Array) -> pa.Array:
    """From 0, with a null for each null list."""
    lengths = pc.list_value_length(lists).fill_null(0).cast(pa.int32())
    starts = pa.concat_arrays([pa.array([0], pa.int32()), pc.cumulative_sum(lengths)])
    return pc.if_else(pa.concat_arrays([lists.is_null(), pa.array([False])]), None, starts)


def conformed(array: pa.Array, target: pa.DataType, zone: str) -> pa.Array:
    """Parses text, localizes naive timestamps in the time zone, and matches struct fields by name."""
    source = array.type
    if source == target and not pa.types.is_nested(source):
        return array
    if pa.types.is_null(source) or pa.types.is_null(target):
        return pa.nulls(len(array), target)
    if isinstance(array, pa.ExtensionArray):
        return conformed(array.storage, target, zone)
    if pa.types.is_dictionary(source):
        return conformed(array.dictionary_decode(), target, zone)
    if pa.types.is_map(target):
        return _conformed_map(array, target, zone)
    if pa.types.is_list(target):
        return pa.ListArray.from_arrays(_offsets(array), conformed(array.flatten(), target.value_type, zone), target)
    if pa.types.is_struct(target):
        children, names = array.flatten(), [field.name for field in source]
        if names != [field.name for field in target] and all(field.name in names for field in target):
            children = [children[names.index(field.name)] for field in target]
        fields = [conformed(child, field.type, zone) for child, field in zip(children, target)]
        if not fields:
            return pa.array([{} if valid else None for valid in array.is_valid().to_pylist()], target)
        return pa.StructArray.from_arrays(fields, fields=list(target), mask=array.is_null())
    is_text = pa.types.is_string(source) or pa.types.is_large_string(source)
    if is_text and not (pa.types.is_string(target) or pa.types.is_binary(target)):
        return parse_text(array.cast(pa.string()), target, zone)
    if pa.types.is_timestamp(source) and pa.types.is_timestamp(target) and target.tz and not source.tz:
        return in_zone(array.cast(pa.timestamp("us"), safe=False), zone).cast(target)
    if pa.types.is_integer(source) and pa.types.is_decimal(target):
        array = array.cast(pa.decimal128(38, 0))
    return array.cast(target, safe=False)


def _conformed_map(array: pa.Array, target: pa.DataType, zone: str) -> pa.Array:
    if pa.types.is_struct(array.type):
        # Spark without Arrow turns dicts into maps, where Arrow turns them into structs.
        return pa.array([each and list(each.items()) for each in array.to_pylist()], target, from_pandas=False)
    entries = entries_of(array) if pa.types.is_map(array.type) else array
    keys, values = entries.flatten().flatten()
    parts = conformed(keys, target.key_type, zone), conformed(values, target.item_type, zone)
    return pa.MapArray.from_arrays(_offsets(entries), *parts)
