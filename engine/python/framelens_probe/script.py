"""Runs a user's script as `python script.py` would, as far as one statement."""

from __future__ import annotations

import ast
import os
import sys
import traceback
import types
from collections.abc import Callable
from typing import Any, NoReturn

from .errors import ProbeError, headline, known_error
from .stopping import STOP, changes_after, insert_stop, may_bind_unseen, stop_after_last, stop_at_line
from .udf_input import stop_at_udf
from .variables import Scope

# Gets the script's current variables, and a later line that would change the frame. It never returns.
Pause = Callable[[Scope, "int | None"], NoReturn]
# The exit status of argparse and click for invalid arguments.
USAGE_STATUS = 2


def parse(path: str, text: str | None) -> ast.Module:
    try:
        if text is not None:
            return ast.parse(text, path)
        with open(path, "rb") as file:
            return ast.parse(file.read(), path)
    except (SyntaxError, ValueError) as error:
        raise invalid(error) from None


def invalid(error: Exception) -> ProbeError:
    line = getattr(error, "lineno", None)
    cause = getattr(error, "msg", error)
    return ProbeError("script-failed", f"the script is not valid Python{f' at line {line}' if line else ''}: {cause}")


def place_stop(module: ast.Module, name: str, line: int | None) -> None:
    if line is not None:
        if not stop_at_line(module.body, name, line):
            raise ProbeError("no-variable", f"there is no statement on line {line}")
    elif not stop_after_last(module.body, name):
        if not may_bind_unseen(module, name):
            raise ProbeError("no-variable", f"the script has no top-level assignment to {name}")
        insert_stop(module.body, len(module.body), module.body[-1])


def failure_of(error: BaseException, path: str) -> ProbeError:
    lines = [entry.lineno for entry in traceback.extract_tb(error.__traceback__) if entry.filename == path]
    at = f" at line {lines[-1]}" if lines else ""
    if isinstance(error, SystemExit):
        said = f'saying "{error.code}"' if isinstance(error.code, str) else f"with status {error.code or 0}"
        cause = ". It may need other arguments" if error.code == USAGE_STATUS else ""
        return ProbeError("script-failed", f"the script exited{at} {said}, before it created the frame{cause}")
    known = known_error(error)
    if known:
        return ProbeError(known.code, f"the script failed{at}: {known}")
    return ProbeError("script-failed", f"the script failed{at} with {headline(error)}")


def run_script(pause: Pause, order: dict[str, Any], given: dict[str, Any]) -> NoReturn:
    """Its `with` blocks stay open while it pauses, and nothing after the statement ever runs."""
    path, name, line, text = order["path"], order["name"], order.get("line"), order.get("text")
    module = parse(path, text)
    if "udfCall" in order:
        hooks = stop_at_udf(
            module, order["text"], order["udfCall"], lambda frame: pause(Scope({name: frame}, {}), None)
        )
        given = {**given, **hooks}
    else:
        place_stop(module, name, line)
    try:
        code = compile(module, path, "exec", dont_inherit=True)
    except SyntaxError as error:
        raise invalid(error) from None

    def stop() -> None:
        caller = sys._getframe(1)
        later = None if line else changes_after(module, name, caller.f_lineno)
        pause(Scope(caller.f_globals, dict(caller.f_locals)), later)

    main = types.ModuleType("__main__")
    main.__dict__.update(given, __file__=path, **{STOP: stop})
    sys.modules["__main__"] = main
    sys.argv = [path, *order.get("args", [])]
    sys.path.insert(0, os.path.dirname(os.path.realpath(path)))
    try:
        exec(code, main.__dict__)
    except BaseException as error:
        traceback.print_exc()
        raise failure_of(error, path) from None
    raise ProbeError("script-failed", f"the script ended without reaching line {line}")
