"""PySpark's numbers for the ways of calling a function. They are the same in every version that has them."""

from __future__ import annotations

from typing import Literal, NamedTuple


class EvalType(NamedTuple):
    kind: str
    # What the JVM sends: the arguments, a frame's columns, or one struct that holds them.
    sends: Literal["arguments", "columns", "struct"]
    # How the function is called: for each row, for each batch or group, or once with an iterator that it yields to.
    calls: Literal["row", "batch", "iterator"]
    pandas: bool


PICKLED_ROWS = 100
ARROW_ROWS = 101
GROUPED_MAP = 201
MAP_PANDAS = 205
COGROUPED_MAP = 206
MAP_ARROW = 207
GROUPED_MAP_ARROW = 209

EVAL_TYPES = {
    PICKLED_ROWS: EvalType("plain", "arguments", "row", False),
    ARROW_ROWS: EvalType("plain", "arguments", "row", False),
    200: EvalType("scalar", "arguments", "batch", True),
    GROUPED_MAP: EvalType("applyInPandas", "columns", "batch", True),
    202: EvalType("aggregate", "arguments", "batch", True),
    204: EvalType("iterator", "arguments", "iterator", True),
    MAP_PANDAS: EvalType("mapInPandas", "struct", "iterator", True),
    COGROUPED_MAP: EvalType("cogrouped", "columns", "batch", True),
    MAP_ARROW: EvalType("mapInArrow", "struct", "iterator", False),
    GROUPED_MAP_ARROW: EvalType("applyInArrow", "struct", "batch", False),
    215: EvalType("applyInArrow", "struct", "iterator", False),
    216: EvalType("applyInPandas", "columns", "iterator", True),
    217: EvalType("aggregate", "arguments", "batch", True),
    250: EvalType("scalar", "arguments", "batch", False),
    251: EvalType("iterator", "arguments", "iterator", False),
    252: EvalType("aggregate", "arguments", "batch", False),
    254: EvalType("aggregate", "arguments", "batch", False),
}
