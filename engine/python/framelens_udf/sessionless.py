"""Lets a script define UDFs without a Spark session, by imitating the few session features that they use."""

from __future__ import annotations

import ast
import functools
import os
import sys
import types
from collections.abc import Iterator
from typing import Any, Callable

import pyspark
import pyspark.sql.functions
from pyspark.sql import SparkSession
from pyspark.sql import types as spark_types

from .link import Message
from .names import STAND_INS, last_name


class ParseException(Exception):
    """Named as Spark's own, since the user sees the name."""


def _replace_everywhere(name: str, replace: Callable[[Any], Any]) -> None:
    """Several PySpark modules import the function under their own names."""
    for module_name, module in list(sys.modules.items()):
        if module_name.startswith("pyspark.") and name in vars(module):
            setattr(module, name, replace(getattr(module, name)))


def install(parse_ddl: Callable[[str], Message], conf: dict[str, str]) -> None:
    """`conf` is read whenever a UDF is defined, so the caller may change it."""

    def parse(text: str) -> Any:
        answer = parse_ddl(text)
        if "error" in answer:
            raise ParseException(answer["error"])
        return spark_types._parse_datatype_json_value(answer["type"])

    def in_session(define: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(define)
        def defined(*args: Any, **keywords: Any) -> Any:
            real = SparkSession._instantiatedSession
            SparkSession._instantiatedSession = real or types.SimpleNamespace(conf=conf)
            try:
                return define(*args, **keywords)
            finally:
                SparkSession._instantiatedSession = real

        return defined

    _replace_everywhere("_parse_datatype_string", lambda _: parse)
    _replace_everywhere("_create_py_udf", in_session)


def watch_starts(before: Callable[[], None]) -> None:
    """A helper module may start Spark as it is imported, or take a running session, which the guard would not see."""

    def watched(start: Callable[..., Any]) -> Callable[..., Any]:
        @functools.wraps(start)
        def started(*args: Any, **keywords: Any) -> Any:
            before()
            return start(*args, **keywords)

        return started

    starts = [(SparkSession.Builder, "getOrCreate"), (SparkSession.Builder, "create")]
    for owner, name in [*starts, (getattr(pyspark, "SparkContext", None), "__init__")]:
        if owner and name in vars(owner):
            setattr(owner, name, watched(vars(owner)[name]))


def stand_ins() -> Any:
    """Its classes are local, so that they are pickled by value and can be loaded without Framelens."""

    class Shared:
        def __init__(self, value: Any, _adder: Any = None) -> None:
            self.value = value

        def add(self, _term: Any) -> None:
            pass

        def __iadd__(self, _term: Any) -> Any:
            return self

    def register(name: str, f: Any, returnType: Any = "string") -> Any:
        return f if hasattr(f, "evalType") else pyspark.sql.functions.udf(renamed(f, name), returnType)

    def renamed(function: Callable[..., Any], name: str) -> Callable[..., Any]:
        wrapper = functools.update_wrapper(functools.partial(function), function)
        wrapper.__name__ = name
        return wrapper

    def add_py_file(path: str) -> None:
        sys.path.append(os.path.dirname(os.path.abspath(path)) if path.endswith(".py") else path)

    return types.SimpleNamespace(broadcast=Shared, accumulator=Shared, register=register, addPyFile=add_py_file)


def _context_names(tree: ast.Module) -> Iterator[str]:
    """The script's own names for the `SparkContext`."""
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign) and last_name(node.value) in ("sparkContext", "SparkContext"):
            yield from filter(None, map(last_name, node.targets))


def redirect_session_calls(tree: ast.Module) -> None:
    """Calls such as `sc.broadcast(x)` and `spark.udf.register(...)` go to the stand-ins."""
    contexts = {"sparkContext", "sc", *_context_names(tree)}
    owners = {"broadcast": contexts, "accumulator": contexts, "addPyFile": contexts, "register": {"udf"}}
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and last_name(node.value) in owners.get(node.attr, ()):
            node.value = ast.copy_location(ast.Name(STAND_INS, ast.Load()), node.value)
