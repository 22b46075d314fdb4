"""Runs the statements that a function needs, and pickles the function as Spark's driver would."""

from __future__ import annotations
import __future__

import ast
import contextlib
import functools
import inspect
import io
import linecache
import os
import pickle
import re
import sys
import tokenize
import types
import warnings
from typing import Any, Callable, NoReturn

from pyspark import cloudpickle
from pyspark.serializers import CloudPickleSerializer
from pyspark.sql.types import StructType

from . import sessionless
from .calling import as_udf, parameters_of
from .declared_type import outline_with_type
from .eval_types import EVAL_TYPES
from .failure import describe_failure
from .guard import Guard
from .link import BadCall, Message
from .names import STAND_INS
from .needs import Needs
from .outline import Outline, first_line
from .user_modules import UserModules

MODULE_NAME = "__framelens_script__"
MAGIC = re.compile(r"^(\s*)[%!](?=[%\w]).*$", re.MULTILINE)


def _parse(path: str, text: str | None) -> tuple[ast.Module, list[str]]:
    if text is None:
        with tokenize.open(path) as file:
            text = file.read()
    # Before the parse, so that a syntax error quotes this text and not the last run's.
    lines = text.replace("\r\n", "\n").split("\n")
    linecache.cache[path] = (len(text), None, [f"{line}\n" for line in lines], path)
    try:
        tree = ast.parse(text, path)
    except SyntaxError:
        tree = ast.parse(MAGIC.sub(r"\1pass", text), path)
    if re.search("broadcast|accumulator|register|addPyFile", text):
        sessionless.redirect_session_calls(tree)
    return tree, lines


def _package_of(path: str) -> tuple[str, str]:
    """The folder above the script's outermost package, and the package's name."""
    folder, names = os.path.dirname(path), list[str]()
    while os.path.isfile(os.path.join(folder, "__init__.py")) and os.path.dirname(folder) != folder:
        folder, name = os.path.split(folder)
        names.insert(0, name)
    return folder, ".".join(names)


def _question(needs: Needs, source: list[str], stopped: Message | None = None) -> Message:
    spans = {
        (first_line(line.node), line.node.lineno if line.is_head else line.node.end_lineno or 0)
        for line in needs.to_confirm()
    }
    lines = [{"first": a, "last": b, "text": "\n".join(source[a - 1 : b])} for a, b in sorted(spans)]
    return {"question": {"outcome": "confirm", "lines": lines, "token": needs.token(), "stopped": stopped}}


def _defined(namespace: dict[str, Any], dotted: str, path: str) -> Any:
    name, *attributes = dotted.split(".")
    try:
        owner = functools.reduce(getattr, attributes[:-1], namespace[name])
        defined = getattr(owner, attributes[-1]) if attributes else owner
    except (AttributeError, KeyError):
        raise BadCall(f'{path} defines no function "{dotted}".') from None
    is_unbound = attributes and inspect.isclass(owner) and inspect.isfunction(defined)
    if (
        is_unbound
        and not hasattr(defined, "evalType")
        and [each.name for each in parameters_of(defined)][:1] == ["self"]
    ):
        raise BadCall(f'"{dotted}" needs an instance. Name a variable that holds one, as in job.{attributes[-1]}.')
    return defined


class Loader:
    def __init__(self, modules: UserModules, answer_and_exit: Callable[[Message], NoReturn]) -> None:
        self._modules = modules
        self._answer_and_exit = answer_and_exit
        self._guard = Guard()
        sessionless.watch_starts(lambda: self._guard.refuse("start Spark"))
        # The variables that each slow statement set, so that a model is not fitted again on every save.
        self._kept: tuple[str, list[dict[str, Any]]] = ("", [])

    def load(self, request: Message) -> Message:
        target = request["function"]
        path, name = target["file"], target["name"].partition(".")[0]
        line = 1
        try:
            tree, source = _parse(path, target.get("text"))
            root, package = _package_of(path)
            folders = list(dict.fromkeys([os.path.dirname(path), root, self._modules.folder]))
            outline = outline_with_type(
                lambda: Outline(tree, path, name, target.get("line"), folders), name, request["call"].get("declared")
            )
            line = outline.definition.lineno
            confirmed = request.get("confirmed")
            is_guarded = confirmed is not True
            needs = Needs(outline, name, confirmed if isinstance(confirmed, str) else "")
            if is_guarded and needs.must_ask():
                return _question(needs, source)

            def stop(number: int, action: str) -> NoReturn:
                needs.mark_computed(number)
                self._answer_and_exit(_question(needs, source, {"line": number, "action": action}))

            self._modules.reset(folders)
            with self._guard.loading(folders, stop) if is_guarded else contextlib.nullcontext():
                namespace = self._run(needs, tree, path, package, is_guarded)
            defined = _defined(namespace, target["name"], path)
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")
                udf = as_udf(defined, target["name"], request["call"])
            return {"loaded": {"line": line, **self._ship(udf, request)}}
        except BadCall:
            raise
        except BaseException as error:
            return {"failure": describe_failure(error, "load", path, line)}

    def _run(self, needs: Needs, tree: ast.Module, path: str, package: str, is_guarded: bool) -> dict[str, Any]:
        module = sys.modules[MODULE_NAME] = types.ModuleType(MODULE_NAME)
        namespace = vars(module)
        namespace.update({"__file__": path, "__package__": package, STAND_INS: sessionless.stand_ins()})
        futures = [node for node in tree.body if isinstance(node, ast.ImportFrom) and node.module == "__future__"]
        flags = sum({getattr(__future__, alias.name).compiler_flag for node in futures for alias in node.names})
        steps = needs.steps()
        key = repr([path, sys.argv]) + "".join(ast.dump(step.node) for step in steps if step.costly)
        is_kept = self._kept[0] == key and not self._modules.edited
        kept, bound = iter(self._kept[1]), []
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", module="pyspark")
            for step in steps:
                before = dict(namespace) if step.costly else {}
                if step.costly and is_kept:
                    namespace.update(next(kept))
                else:
                    code = compile(ast.Module([step.node], []), path, "exec", flags, dont_inherit=True)
                    is_watched = is_guarded and not step.asked
                    with self._guard.watching(step.node.lineno) if is_watched else contextlib.nullcontext():
                        exec(code, namespace)
                if step.costly:
                    bound.append({k: v for k, v in namespace.items() if k not in before or before[k] is not v})
        if bound:
            self._kept = (key, bound)
        self._modules.note_imported()
        return namespace

    def _ship(self, udf: Any, request: Message) -> Message:
        return_type = udf.returnType
        # A cluster does not have the user's helper modules, so they are pickled by value.
        whole = [sys.modules[MODULE_NAME], *(self._modules.imported() if request.get("forCluster") else [])]
        for module in whole:
            cloudpickle.register_pickle_by_value(module)
        try:
            with contextlib.redirect_stderr(io.StringIO()):
                pickled = CloudPickleSerializer().dumps((udf.func, return_type))
        finally:
            for module in whole:
                cloudpickle.unregister_pickle_by_value(module)
        with open(request["pickle"], "wb") as file:
            file.write(pickled)
        fields = return_type.fields if isinstance(return_type, StructType) else []
        positional = [each for each in parameters_of(udf.func) if each.kind <= each.POSITIONAL_OR_KEYWORD]
        return {
            "name": udf.__name__,
            "evalType": udf.evalType,
            "kind": EVAL_TYPES[udf.evalType].kind,
            "returns": return_type.simpleString(),
            "fields": [{"name": field.name, "spark": field.dataType.simpleString()} for field in fields],
            "parameters": [{"name": each.name, "required": each.default is each.empty} for each in positional],
            "paths": self._modules.added_paths(),
            "variables": self._modules.added_variables(),
            "needsScript": _needs_script(pickled),
        }


def _needs_script(pickled: bytes) -> bool:
    """Whether the pickle refers to the script by name (as with `lru_cache`), so that no other process can load it."""
    module = sys.modules.pop(MODULE_NAME)
    try:
        pickle.loads(pickled)
        return False
    except ModuleNotFoundError as error:
        if error.name != MODULE_NAME:
            raise
        return True
    finally:
        sys.modules[MODULE_NAME] = module
