"""Finds frames among a program's variables."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from .errors import ProbeError

# By the start of the module that defines a class, and its name. The first match counts.
LIBRARIES = [
    ("pyspark.pandas.", "DataFrame", "pandas-on-spark"),
    ("pyspark.pandas.", "Series", "pandas-on-spark"),
    ("pyspark.sql.", "DataFrame", "spark"),
    ("pandas.", "DataFrame", "pandas"),
    ("pandas.", "Series", "series"),
    ("pyarrow.", "Table", "arrow"),
    ("pyarrow.", "RecordBatch", "arrow"),
]

# The frames that were made for the editor, by their keys.
derived: dict[str, Any] = {}


class Scope(NamedTuple):
    globals: dict[str, Any]
    locals: Mapping[str, Any]

    def variables(self) -> dict[str, Any]:
        return {**self.globals, **self.locals}


def library_of(value: object) -> str | None:
    for base in type(value).__mro__:
        for module, name, library in LIBRARIES:
            if base.__name__ == name and f"{base.__module__}.".startswith(module):
                return library
    return None


def frames_in(variables: Mapping[str, Any]) -> Iterator[tuple[str, str, Any]]:
    """Leaves out the names under which IPython keeps the results of cells, such as `_` and `_12`."""
    for name, value in variables.items():
        library = library_of(value)
        if library and isinstance(name, str) and name.strip("_0123456789"):
            yield name, library, value


def mark_of(name: str, frame: Any) -> str:
    """Changes if the variable is reassigned, or if its frame gets other rows or columns."""
    library = library_of(frame)
    parts: list[object] = [id(frame) if name.isidentifier() else None]
    if library == "pandas":
        parts += [frame.shape, *map(str, frame.columns), *((type(dtype), dtype.kind) for dtype in frame.dtypes)]
    elif library == "series":
        parts += [frame.shape, type(frame.dtype), frame.dtype.kind]
    elif library == "pandas-on-spark" and frame.ndim == 2:
        parts += map(str, frame.columns)
    return str(hash(tuple(parts)))


def look_up(reference: Mapping[str, Any], scope: Scope) -> Any:
    if "derived" in reference:
        if reference["derived"] not in derived:
            raise ProbeError("python-ended", "Python was restarted after it was created. Run it again")
        return derived[reference["derived"]]
    name = reference["name"]
    try:
        value = eval(name, scope.globals, scope.locals)
    except NameError:
        raise ProbeError("no-variable", "there is no such variable now. Run the code that creates it") from None
    if library_of(value) is None:
        kind = f"{type(value).__module__.partition('.')[0]}.{type(value).__name__}".removeprefix("builtins.")
        raise ProbeError("no-variable", f"it is of type {kind}, not a pandas, Arrow or Spark frame")
    if "mark" in reference and reference["mark"] != mark_of(name, value):
        raise ProbeError("frame-changed", "it has changed since it was opened. Open it again")
    return value
