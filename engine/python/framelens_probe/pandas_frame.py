"""The columns and cells of a pandas frame or series. The levels of its index count as columns after the others."""

from __future__ import annotations

from typing import Any

import pandas as pd

from .jobs import Job
from .pandas_types import type_of
from .pandas_values import values_of

# A frame with at most this many cells is examined when it is opened.
EXAMINED_AT_ONCE = 50_000


def as_frame(frame: Any) -> Any:
    return frame.to_frame() if frame.ndim == 1 else frame


def index_levels(frame: Any) -> list[str | None]:
    """The names of the index levels, unless it is the default index."""
    index = frame.index
    if index.nlevels == 1 and index.name is None and (len(index) == 0 or index.dtype.kind in "iu"):
        if len(index) == 0 or index.equals(pd.RangeIndex(len(index))):
            return []
    return [None if name is None else str(name) for name in index.names]


def column_at(frame: Any, place: int, rows: Any = slice(None)) -> Any:
    table = as_frame(frame)
    if place < table.shape[1]:
        # Unlike table[name], this leaves nothing in the frame's cache of columns.
        return table.iloc[rows, place]
    # pandas tries an integer as a level's name before it tries it as a position.
    unnamed = table.index[rows].set_names([None] * table.index.nlevels)
    level = unnamed.get_level_values(place - table.shape[1])
    return pd.Series(level, dtype=level.dtype, copy=False)


def field_of(table: Any, place: int, examine: bool) -> dict[str, object]:
    series = column_at(table, place)
    # pandas cannot measure the objects in a sparse column.
    deep = not isinstance(series.dtype, pd.SparseDtype)
    measured = {"bytes": int(series.memory_usage(deep=deep, index=False))} if examine else {}
    return {"name": str(table.columns[place]), "type": type_of(series, examine), **measured}


def describe_pandas(frame: Any, examined_cells: int = EXAMINED_AT_ONCE) -> dict[str, object]:
    table = as_frame(frame)
    width = table.shape[1]
    examined = table.size <= examined_cells
    levels = [
        {"name": name, "type": type_of(column_at(table, width + level, slice(1)), examine=True)}
        for level, name in enumerate(index_levels(table))
    ]
    columns = [field_of(table, place, examined) for place in range(width)]
    return {"origin": "pandas", "rows": len(table), "columns": columns, "levels": levels, "examined": examined}


def examine(job: Job, frame: Any) -> list[dict[str, object]]:
    """Each column with the classes of its objects, and its size."""
    table = as_frame(frame)
    fields = []
    for place in range(table.shape[1]):
        job.advance(place / table.shape[1])
        fields.append(field_of(table, place, examine=True))
    return fields


def cells(job: Job, frame: Any, rows: list[int], columns: list[int], longest: int, budget: int) -> list[object]:
    """By column: the cells, and the markers of missing values. Stops when the character budget is used up."""
    adjacent = len(rows) > 0 and rows == list(range(rows[0], rows[0] + len(rows)))
    taken = slice(rows[0], rows[-1] + 1) if adjacent else rows
    found: list[object] = []
    for place in columns:
        job.advance(len(found) / len(columns))
        values = values_of(column_at(frame, place, taken))
        texts = values.texts()
        budget -= sum(min(len(text), longest) for text in texts if text)
        if budget < 0:
            break
        cut = [
            {"start": text[:longest], "length": len(text)} if text and len(text) > longest else text for text in texts
        ]
        found.append({"cells": cut, "markers": values.markers() if values.missing.any() else None})
    return found
