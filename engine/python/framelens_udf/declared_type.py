"""Loads a UDF such as `@pandas_udf(df.schema)` without the Spark session that only its return type needs."""

from __future__ import annotations

import ast
import re
from typing import Callable

from .names import FUNCTIONS, last_name
from .needs import Needs
from .outline import Outline

DEFINER = re.compile(r"(pandas_|arrow_)?udf")


def _definer_of(definition: ast.stmt) -> tuple[ast.Call, int] | None:
    """The call that creates the UDF, and the position of the return type in its arguments."""
    is_decorated = isinstance(definition, FUNCTIONS)
    for call in getattr(definition, "decorator_list", [getattr(definition, "value", None)]):
        if isinstance(call, ast.Call) and DEFINER.fullmatch(last_name(call)) and not isinstance(call.func, ast.Call):
            return call, 0 if is_decorated else 1
    return None


def outline_with_type(read: Callable[[], Outline], name: str, ddl: str | None) -> Outline:
    """The DDL replaces the declared type only where fewer lines must then be computed."""
    outline = read()
    definer = _definer_of(outline.definition) if ddl else None
    computed = len(Needs(outline, name).computed) if definer else 0
    if not definer or not computed:
        return outline
    call, place = definer
    args, keywords = call.args, call.keywords
    text = ast.copy_location(ast.Constant(ddl), call)
    call.args = [text if at == place else each for at, each in enumerate(args)]
    call.keywords = [
        ast.copy_location(ast.keyword(each.arg, text), each) if each.arg == "returnType" else each for each in keywords
    ]
    stated = read()
    if len(Needs(stated, name).computed) < computed:
        return stated
    call.args, call.keywords = args, keywords
    return outline
