"""Describes an exception with only the user's own lines, and none from Spark or Framelens."""

from __future__ import annotations

import linecache
import traceback

from .link import Message
from .user_modules import is_users

MOST_MESSAGE_CHARACTERS = 4000
MOST_FRAMES = 50


class Refused(Exception):
    """What Spark's JVM raises on reading a result."""


def _message(error: BaseException) -> str:
    try:
        text = error.msg if isinstance(error, SyntaxError) else str(error)
    except Exception:
        text = ""
    # PySpark says that a conversion failed, and leaves the reason to the cause.
    if type(error).__module__.startswith("pyspark") and error.__cause__:
        text += f" Cause: {error.__cause__}"
    return text[:MOST_MESSAGE_CHARACTERS]


def describe_failure(error: BaseException, stage: str, file: str, line: int) -> Message:
    """`file` and `line` are used if the traceback has none of the user's code."""
    # Spark wraps a StopIteration, which would otherwise end its loop silently.
    origin = error.__cause__ or error.__context__ if isinstance(error, RuntimeError) else None
    raised = origin if isinstance(origin, StopIteration) else error
    places = [
        (frame.f_code.co_filename, at, frame.f_code.co_name) for frame, at in traceback.walk_tb(raised.__traceback__)
    ]
    if isinstance(error, SyntaxError) and error.filename and error.lineno:
        places.append((error.filename, error.lineno, "<module>"))
    linecache.checkcache()
    trace = [
        {"file": path, "line": at, "function": name, "code": linecache.getline(path, at).strip()}
        for path, at, name in places[-MOST_FRAMES * 20 :]
        if path == file or is_users(path)
    ][-MOST_FRAMES:]
    place = trace[-1] if trace else {"file": file, "line": line}
    return {
        "stage": "memory" if isinstance(error, MemoryError) else stage,
        "type": type(error).__name__,
        "message": _message(error),
        "file": place["file"],
        "line": place["line"],
        "trace": trace,
    }
