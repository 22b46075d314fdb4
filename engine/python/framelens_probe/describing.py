"""Describes frames without reading their rows."""

from __future__ import annotations

import base64
import contextlib
from typing import Any

from .errors import ProbeError
from .jobs import Job
from .session import describe_session, session_of
from .variables import derived, frames_in, library_of, mark_of

MOST_SCHEMAS = 200
MOST_COLUMNS = 2000

Variables = dict[str, Any]


def find(job: Job, variables: Variables) -> list[dict[str, object]]:
    """Sends no request to Spark, whose server may be slow or down."""
    found: list[dict[str, object]] = []
    for name, library, frame in frames_in(variables):
        rows, columns = (None, None) if "spark" in library else (*frame.shape, 1)[:2]
        found.append({"name": name, "library": library, "rows": rows, "columns": columns})
    return found


def layout_of(job: Job, frame: Any, library: str) -> dict[str, object]:
    if library == "arrow":
        chunks = [len(batch) for batch in frame.to_batches()] if hasattr(frame, "to_batches") else [len(frame)]
        schema = base64.b64encode(frame.schema.serialize()).decode()
        return {"origin": "arrow", "schema": schema, "chunks": chunks, "bytes": frame.get_total_buffer_size()}
    if "spark" in library:
        from .spark_frame import describe_spark

        return describe_spark(job, frame)
    from .pandas_frame import describe_pandas

    return describe_pandas(frame)


def describe(job: Job, variables: Variables, frame: Any, name: str, keys: list[str]) -> dict[str, object]:
    library = library_of(frame)
    if library is None:
        raise ProbeError(None, f"it is of type {type(frame).__name__}, not a pandas, Arrow or Spark frame")
    return {
        "library": library,
        "series": library == "series" or (library == "pandas-on-spark" and frame.ndim == 1),
        "mark": mark_of(name, frame),
        "layout": layout_of(job, frame, library),
        "session": describe_session(session_of(frame, variables), keys),
    }


def schemas(job: Job, variables: Variables, keys: list[str]) -> dict[str, object]:
    layouts = {}
    for name, library, frame in list(frames_in(variables))[:MOST_SCHEMAS]:
        # A frame whose session has stopped has no schema. Still report the other frames.
        with contextlib.suppress(Exception):
            if library == "spark":
                layouts[name] = layout_of(job, frame, library)
            elif library == "pandas" and frame.shape[1] <= MOST_COLUMNS:
                from .pandas_frame import describe_pandas

                layouts[name] = describe_pandas(frame, examined_cells=0)
    return {"layouts": layouts, "session": describe_session(session_of(None, variables), keys)}


def derive(job: Job, variables: Variables, frame: Any, code: str, key: str, other: Any = None) -> None:
    from .spark_frame import in_spark

    def plain(each: Any) -> Any:
        return in_spark(each, with_index=False) if library_of(each) == "pandas-on-spark" else each

    names = {"__name__": "framelens_derived", "frame": plain(frame), "other": plain(other)}
    exec(compile(code, "<framelens>", "exec"), names)
    derived[key] = names.get("result")


def release(job: Job, variables: Variables, key: str) -> None:
    derived.pop(key, None)
