"""What the calls in a statement do: whether they may take long, and which globals they change."""

from __future__ import annotations

import ast
import os
import re
from collections.abc import Iterable

from .names import FUNCTIONS, Function, bound_by, changed_directly, last_name, root_of, running_parts

# These may run for hours without triggering the guard, or use a session that is already running.
SLOW_CALL = re.compile(r"(partial_)?fit(_.*)?|train|getOrCreate|getActiveSession|createDataFrame|sql|collect|toPandas")
UDF_DEFINER = re.compile(r"(pandas_|arrow_|predict_batch_)?udf|register|partial|defaultdict|vectorize")


class Effects:
    """Knows one module's imports and definitions, whatever their order or scope."""

    def __init__(self, statements: Iterable[ast.AST], folders: list[str], modules: dict[str, Effects] | None = None):
        self._folders = folders
        self._modules = {} if modules is None else modules
        self._origins: dict[str, str] = {}
        self._stars: list[str] = []
        self._functions: dict[str, list[Function]] = {}
        self._methods: dict[str, list[Function]] = {}
        self._computing: dict[Function, bool] = {}
        self._changing: dict[Function, set[str]] = {}
        for statement in statements:
            for node in running_parts(statement):
                self._note(node)

    def _note(self, node: ast.AST) -> None:
        if isinstance(node, ast.Import):
            for alias in node.names:
                (name,) = bound_by(alias)
                self._origins[name] = alias.name if alias.asname else name
        elif isinstance(node, ast.ImportFrom):
            for alias in node.names:
                if alias.name == "*":
                    self._stars.append(node.module or "")
                self._origins[alias.asname or alias.name] = f"{node.module or ''}.{alias.name}".lstrip(".")
        elif isinstance(node, ast.ClassDef):
            for method in (each for each in node.body if isinstance(each, FUNCTIONS)):
                self._methods.setdefault(method.name, []).append(method)
                if method.name in ("__new__", "__init__", "__post_init__"):
                    self._functions.setdefault(node.name, []).append(method)
        elif isinstance(node, FUNCTIONS) and node not in self._methods.get(node.name, []):
            # Calling a UDF only builds a column.
            if not any(UDF_DEFINER.fullmatch(last_name(each)) for each in node.decorator_list):
                self._functions.setdefault(node.name, []).append(node)

    def origin_of(self, node: ast.AST) -> str | None:
        """Such as `numpy.random.seed` for `np.random.seed`."""
        if isinstance(node, ast.Attribute):
            owner = self.origin_of(node.value)
            return owner and f"{owner}.{node.attr}"
        return self._origins.get(node.id) if isinstance(node, ast.Name) else None

    def is_plain_function(self, name: str) -> bool:
        return name in self._functions

    def _called(self, callee: ast.AST) -> list[Function]:
        if isinstance(callee, ast.Name):
            return self._functions.get(callee.id, [])
        return [] if self.origin_of(callee) else self._methods.get(last_name(callee), [])

    def computes(self, node: ast.AST) -> bool:
        """Whether it fits a model or uses Spark."""
        for part in running_parts(node):
            if isinstance(part, ast.Call) and self._call_computes(part):
                return True
            if isinstance(part, FUNCTIONS) and any(self._run_computes(self._called(d)) for d in part.decorator_list):
                return True
        return False

    def _run_computes(self, functions: list[Function]) -> bool:
        for function in functions:
            if function not in self._computing:
                # The answer for a recursive call.
                self._computing[function] = False
                self._computing[function] = any(map(self.computes, function.body))
        return any(self._computing[function] for function in functions)

    def _call_computes(self, call: ast.Call) -> bool:
        name = last_name(call)
        if not UDF_DEFINER.fullmatch(name):
            for given in [*call.args, *(keyword.value for keyword in call.keywords)]:
                if self.computes(given.body) if isinstance(given, ast.Lambda) else self._passed_computes(given):
                    return True
        if self._called(call.func):
            return self._run_computes(self._called(call.func))
        origin = self.origin_of(call.func)
        if origin and self._helper_computes(origin):
            return True
        if not origin and isinstance(call.func, ast.Name):
            helpers = [self._helper(module) for module in self._stars]
            if any(each and each._run_computes(each._called(call.func)) for each in helpers):
                return True
        return bool(SLOW_CALL.fullmatch(name))

    def _passed_computes(self, given: ast.AST) -> bool:
        return isinstance(given, ast.Name) and self._run_computes(self._called(given))

    def _helper_computes(self, origin: str) -> bool:
        module, _, name = origin.rpartition(".")
        helper = self._helper(module)
        if helper:
            return helper._call_computes(ast.Call(ast.Name(name), [], []))
        # A method of something that a helper module holds.
        outer = self._helper(module.rpartition(".")[0])
        return bool(outer and outer._call_computes(ast.Call(ast.Attribute(ast.Constant(None), name), [], [])))

    def _helper(self, module: str) -> Effects | None:
        """One of the user's own modules, read and not run."""
        stems = [os.path.join(folder, *module.split(".")) for folder in self._folders if module]
        for path in (each for stem in stems for each in (f"{stem}.py", os.path.join(stem, "__init__.py"))):
            if path not in self._modules and os.path.isfile(path):
                try:
                    with open(path, "rb") as file:
                        body = ast.parse(file.read()).body
                except (OSError, SyntaxError, ValueError):
                    body = []
                self._modules[path] = Effects(body, [os.path.dirname(path), *self._folders], self._modules)
            if path in self._modules:
                return self._modules[path]
        return None

    def changes(self, node: ast.AST) -> set[str]:
        """The names whose objects it changes, itself or through the module's own functions."""
        changed = changed_directly(node)
        for part in running_parts(node):
            if isinstance(part, ast.Call):
                changed |= self._call_changes(part.func, [*part.args, *(keyword.value for keyword in part.keywords)])
            elif isinstance(part, (*FUNCTIONS, ast.ClassDef)):
                for decorator in part.decorator_list:
                    changed |= self._call_changes(decorator.func if isinstance(decorator, ast.Call) else decorator, [])
        return changed

    def _changed_within(self, function: Function) -> set[str]:
        """The globals and the parameters that a call of it changes."""
        if function not in self._changing:
            self._changing[function] = set()
            parts = [part for statement in function.body for part in running_parts(statement)]
            declared = {name for part in parts if isinstance(part, ast.Global) for name in part.names}
            local = {name for statement in function.body for name in bound_by(statement)}
            # A decorator's own inner function is where it registers what it is given.
            inner = [
                each
                for part in parts
                if isinstance(part, FUNCTIONS) and part.name in self._returned(parts)
                for each in part.body
            ]
            inside = {name for each in [*function.body, *inner] for name in self.changes(each)}
            self._changing[function] = (inside - (local - declared)) | (declared & local)
        return self._changing[function]

    @staticmethod
    def _returned(parts: list[ast.AST]) -> set[str]:
        return {last_name(part.value) for part in parts if isinstance(part, ast.Return) and part.value}

    def _call_changes(self, callee: ast.AST, arguments: list[ast.expr]) -> set[str]:
        changed: set[str | None] = set()
        for function in self._called(callee):
            inside, parameters = self._changed_within(function), [each.arg for each in function.args.args]
            # Calling a class creates its first argument, `self`.
            receiver = [callee] if isinstance(callee, ast.Attribute) else [ast.Pass()] * (parameters[:1] == ["self"])
            changed |= inside - set(parameters)
            changed |= {root_of(given) for name, given in zip(parameters, [*receiver, *arguments]) if name in inside}
        return {name for name in changed if name}
