"""Turns a function from a script into the UDF that Spark would create for a call."""

from __future__ import annotations

import inspect
from typing import Any

from pyspark.sql import functions as F
from pyspark.sql import types as spark_types
from pyspark.sql.pandas import typehints

from . import eval_types
from .link import BadCall, Message
from .spark_worker import SPARK

FRAME_EVAL_TYPES = {
    "applyInPandas": eval_types.GROUPED_MAP,
    "applyInArrow": eval_types.GROUPED_MAP_ARROW,
    "cogrouped": eval_types.COGROUPED_MAP,
    "mapInPandas": eval_types.MAP_PANDAS,
    "mapInArrow": eval_types.MAP_ARROW,
}
COLUMN_EVAL_TYPES = {"scalar": 200, "aggregate": 202, "iterator": 204}
# From 4.1, type hints choose between a whole group and an iterator over its batches.
GROUP_INFERENCES = {
    "applyInPandas": "infer_group_pandas_eval_type_from_func",
    "applyInArrow": "infer_group_arrow_eval_type_from_func",
}


def parameters_of(function: Any) -> list[inspect.Parameter]:
    try:
        return list(inspect.signature(function).parameters.values())
    except (TypeError, ValueError):
        return []


def _kind_by_call(function: Any, name: str, call: Message) -> str | None:
    """None leaves it to `pandas_udf`, which reads the hints."""
    hints = " ".join(str(each.annotation) for each in parameters_of(function))
    of_arrow = "RecordBatch" in hints or "Table" in hints
    if call["twoFrames"]:
        return "cogrouped"
    gives_column = not isinstance(spark_types._parse_datatype_string(call["returns"]), spark_types.StructType)
    if "Series" in hints and (call.get("args") or gives_column):
        return None
    if call.get("args") and gives_column:
        raise BadCall(f'"{name}" has no decorator and no pandas hints. Choose how to call it (--kind scalar or plain).')
    if call.get("keys"):
        return "applyInArrow" if of_arrow else "applyInPandas"
    return "mapInArrow" if of_arrow else "mapInPandas"


def _frame_eval_type(function: Any, kind: str) -> int:
    if kind == "applyInArrow" and SPARK < (4, 0):
        raise AttributeError("'GroupedData' object has no attribute 'applyInArrow'")
    try:
        return getattr(typehints, GROUP_INFERENCES[kind])(function) or FRAME_EVAL_TYPES[kind]
    except Exception:
        return FRAME_EVAL_TYPES[kind]


def as_udf(defined: Any, name: str, call: Message) -> Any:
    if hasattr(defined, "evalType"):
        if defined.evalType not in eval_types.EVAL_TYPES:
            raise BadCall(f'"{name}" is of a kind that cannot be run here (PySpark\'s eval type {defined.evalType}).')
        if call.get("returns") and eval_types.EVAL_TYPES[defined.evalType].kind == "applyInPandas":
            return as_udf(defined.func, name, call)
        return defined
    if not callable(defined):
        raise BadCall(f'"{name}" is not a function: its type is {type(defined).__name__}.')
    returns = call.get("returns")
    if not returns:
        raise BadCall(f'"{name}" has no UDF decorator. Give the schema of its result (--returns).')
    kind = call.get("kind") or _kind_by_call(defined, name, call)
    if kind == "plain":
        return F.udf(defined, returns)
    if kind in FRAME_EVAL_TYPES:
        return F.pandas_udf(defined, returns, _frame_eval_type(defined, kind))
    hinted = bool(getattr(defined, "__annotations__", None))
    return F.pandas_udf(defined, returns, None if hinted or not kind else COLUMN_EVAL_TYPES[kind])
