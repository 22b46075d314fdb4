"""Runs the engine's queries on a Spark frame, classic or Connect. Every expression arrives as Spark SQL."""

from __future__ import annotations

import contextlib
import importlib
import re
from collections.abc import Iterator
from typing import Any

from .jobs import Job
from .session import is_connect, session_of
from .spark_jobs import tagged, watched
from .variables import library_of

Step = list[Any]

SHUFFLE = re.compile(r"(?<!Broadcast)Exchange\b|TakeOrderedAndProject|JDBCRelation")
# A plan is printed from its last step to its first.
LAST_ORDERING = re.compile(r"\bSort \[(.*)\], true|orderBy=\[(.*)\], output=|(?<!Broadcast)Exchange\b")


def index_names(frame: Any) -> list[str]:
    """The named levels of a pandas-on-Spark index. The default one has no name, and would take a job to number."""
    if library_of(frame) != "pandas-on-spark" or None in frame.index.names:
        return []
    return [str(name) for name in frame.index.names]


def in_spark(frame: Any, with_index: bool = True) -> Any:
    """The Spark frame itself, or the one under a pandas-on-Spark frame with its index after its columns."""
    if library_of(frame) == "spark":
        return frame
    table = frame.to_frame() if frame.ndim == 1 else frame
    # to_spark() does the same, but prints advice into the user's notebook.
    plain = table._to_spark()
    levels = index_names(frame) if with_index else []
    if not levels:
        return plain
    stored = [f"__framelens_{place}" for place in range(len(levels) + len(plain.columns))]
    both = table._to_spark(index_col=stored[: len(levels)]).toDF(*stored)
    return both.select(*stored[len(levels) :], *stored[: len(levels)]).toDF(*plain.columns, *levels)


def describe_type(kind: Any) -> object:
    name = type(kind).__name__
    if name == "ArrayType":
        return {"element": describe_type(kind.elementType), "containsNull": kind.containsNull}
    if name == "MapType":
        parts = {"key": describe_type(kind.keyType), "value": describe_type(kind.valueType)}
        return {**parts, "valueContainsNull": kind.valueContainsNull}
    if name == "StructType":
        return {"fields": [{"name": f.name, "type": describe_type(f.dataType), "nullable": f.nullable} for f in kind]}
    return kind.simpleString()


def describe_spark(job: Job, frame: Any) -> dict[str, object]:
    with watched(job, session_of(frame, {})):
        table = in_spark(frame)
        described = {"type": describe_type(table.schema), "streaming": table.isStreaming}
    return {"origin": "spark", "levels": len(index_names(frame)), **described}


def apply(table: Any, steps: list[Step]) -> Any:
    module = "pyspark.sql.connect.functions" if is_connect(table) else "pyspark.sql.functions"
    expr = importlib.import_module(module).expr
    for method, *args in steps:
        if method == "orderBy":
            keys = [
                expr(sql).desc_nulls_last() if descending else expr(sql).asc_nulls_last() for sql, descending in args
            ]
            table = table.orderBy(*keys)
        elif method == "agg":
            table = table.agg(*map(expr, args))
        else:
            table = getattr(table, method)(*args)
    return table


@contextlib.contextmanager
def working_on(job: Job, frame: Any, steps: list[Step], label: str) -> Iterator[Any]:
    with tagged(job, session_of(frame, {}), label):
        yield apply(in_spark(frame), steps)


def query(job: Job, frame: Any, steps: list[Step], label: str) -> list[list[object]]:
    """The engine selects only text and small integers, and bounds their number."""
    with working_on(job, frame, steps, label) as table:
        return [list(row) for row in table.collect()]


def plan(job: Job, frame: Any, count: bool) -> dict[str, object]:
    """Counting the partitions (`count`) runs the plan's shuffles."""
    partitions = None
    with working_on(job, frame, [], "plan") as table:
        if is_connect(table):
            text = table._explain_string()
        else:
            # Plan a derived frame, because the user's frame would cache the plan, with the current settings in it.
            execution = table.toDF(*table.columns)._jdf.queryExecution()
            text = execution.executedPlan().toString()
            partitions = execution.toRdd().getNumPartitions() if count else None
    last = LAST_ORDERING.search(text)
    keys = (last[1] or last[2] or "") if last else ""
    order = re.findall(r"(.*? NULLS (?:FIRST|LAST)),? ?", keys)
    return {"shuffled": bool(SHUFFLE.search(text)), "order": order, "partitions": partitions}
