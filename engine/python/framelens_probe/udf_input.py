"""Stops a script where it gives a UDF to a frame's method, and takes the frame and the arguments from that call."""

from __future__ import annotations

import ast
import re
from collections.abc import Callable
from typing import Any, NoReturn

from .errors import ProbeError

ON_METHOD = "__framelens_method__"
ON_UDF = "__framelens_udf__"


def _position(text: str, offset: int) -> tuple[int, int]:
    """Converts the engine's UTF-16 offset to the line and UTF-8 column that `ast` uses."""
    lines = re.split(r"\r\n?|\n", text.encode("utf-16-le")[: 2 * offset].decode("utf-16-le"))
    return len(lines), len(lines[-1].encode())


def _wrap_callee(module: ast.Module, end: tuple[int, int], hook: str) -> None:
    for node in ast.walk(module):
        if isinstance(node, ast.Call) and (node.end_lineno, node.end_col_offset) == end:
            node.func = ast.copy_location(ast.Call(ast.Name(hook, ast.Load()), [node.func], []), node.func)
            ast.fix_missing_locations(node)
            return
    raise ProbeError("no-variable", f"there is no call that ends on line {end[0]}")


def _frame_of(owner: Any, side: int) -> Any:
    """The method may belong to grouped or cogrouped data."""
    owner = vars(owner).get(f"_gd{side + 1}", owner)
    return owner if hasattr(type(owner), "printSchema") else vars(owner)["_df"]


def stop_at_udf(module: ast.Module, text: str, call: dict[str, Any], stop: Callable[[Any], NoReturn]) -> dict[str, Any]:
    """Gives the globals that the changed script needs. `call["computed"]` names a new column for some arguments."""
    given: list[tuple[Any, ...]] = []

    def on_udf(udf: Callable[..., Any]) -> Callable[..., Any]:
        def apply(*args: Any, **keywords: Any) -> Any:
            given.append(args)
            return udf(*args, **keywords)

        return apply

    def on_method(method: Any) -> Callable[..., NoReturn]:
        def take(*_args: Any, **_keywords: Any) -> NoReturn:
            from pyspark.sql.functions import col

            frame = _frame_of(method.__self__, call["side"])
            named = [(given[0][place], name) for place, name in call["computed"]]
            columns = [(col(each) if isinstance(each, str) else each).alias(name) for each, name in named]
            stop(frame.select("*", *columns) if columns else frame)

        return take

    _wrap_callee(module, _position(text, call["methodEnd"]), ON_METHOD)
    if call["computed"]:
        _wrap_callee(module, _position(text, call["udfEnd"]), ON_UDF)
    return {ON_METHOD: on_method, ON_UDF: on_udf}
