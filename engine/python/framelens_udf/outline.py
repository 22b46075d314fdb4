"""Flattens a script into the list of statements that lead to one function, so that the needed ones can be picked."""

from __future__ import annotations

import ast
import copy
import functools
from collections.abc import Iterator

from .effects import Effects
from .link import BadCall
from .names import FUNCTIONS, Function, Reads, bound_by, last_name, read_by, running_parts

BLOCKS = ("body", "orelse", "finalbody")
LEAVING = (ast.Return, ast.Yield, ast.YieldFrom, ast.Await, ast.Nonlocal)


class Line:
    """A statement, or the header of an `if`, `with` or `try`. The statements in such a block are separate lines."""

    def __init__(self, node: ast.stmt, outer: Line | None, in_main: bool, head: ast.stmt | None = None) -> None:
        self.node = node
        self.outer = outer
        # Whether it is under `if __name__ == "__main__"`.
        self.in_main = in_main
        self.is_head = head is not None
        self.own = head or node
        self.binds = bound_by(self.own)

    @property
    def top(self) -> Line:
        """The statement of the script that holds it."""
        return self.outer.top if self.outer else self

    @functools.cached_property
    def reads(self) -> Reads:
        return read_by(self.own)

    @property
    def replaces(self) -> bool:
        """Whether it always overwrites the names it assigns, so that earlier values matter only if it reads them."""
        if isinstance(self.node, ast.Import):
            return False
        certain = isinstance(self.node, (ast.Assign, ast.AnnAssign, ast.ImportFrom, ast.ClassDef, ast.With, *FUNCTIONS))
        outer = self.outer
        while outer and isinstance(outer.node, ast.With):
            outer = outer.outer
        return certain and not outer


def blocks_of(node: ast.AST) -> Iterator[list[ast.stmt]]:
    yield from (getattr(node, name) for name in BLOCKS if getattr(node, name, None))
    yield from (each.body for each in getattr(node, "handlers", []))


def _with_blocks(node: ast.stmt, kept: dict[ast.stmt, Line]) -> ast.stmt:
    """A copy of a compound statement that holds only the kept statements."""

    def pruned(owner: ast.AST) -> ast.AST:
        result = copy.copy(owner)
        for name in BLOCKS:
            if getattr(owner, name, None):
                setattr(result, name, rebuilt(getattr(owner, name), kept) or [ast.copy_location(ast.Pass(), node)])
        return result

    result = pruned(node)
    if isinstance(result, ast.Try):
        result.handlers = [each for each in map(pruned, result.handlers) if isinstance(each, ast.ExceptHandler)]
    assert isinstance(result, ast.stmt)
    return result


def rebuilt(block: list[ast.stmt], kept: dict[ast.stmt, Line]) -> list[ast.stmt]:
    return [_with_blocks(node, kept) if kept[node].is_head else node for node in block if node in kept]


def _is_main_guard(node: ast.stmt) -> bool:
    return isinstance(node, ast.If) and ast.unparse(node.test) in ("__name__ == '__main__'", "'__main__' == __name__")


def _calls(node: ast.AST) -> bool:
    return any(isinstance(part, ast.Call) for part in running_parts(node))


def _has_fallback(node: ast.stmt) -> bool:
    """Whether it has a fallback for an exception, so that any of its statements may decide a value."""

    def only_reports(handler: ast.ExceptHandler) -> bool:
        is_broad = handler.type is None or last_name(handler.type) in ("Exception", "BaseException")
        tells = _calls(handler) or any(isinstance(each, ast.Raise) for each in handler.body)
        return is_broad and tells and not any(map(bound_by, handler.body))

    return isinstance(node, ast.Try) and not node.finalbody and not all(map(only_reports, node.handlers))


def _as_assignment(item: ast.withitem) -> ast.stmt:
    """Rewrites `with session as spark` as an assignment, so that its block can run without the session."""
    value = item.context_expr
    return ast.copy_location(ast.Assign([item.optional_vars], value) if item.optional_vars else ast.Expr(value), value)


def _scopes_to(block: list[ast.stmt], name: str, around: list[Function]) -> Iterator[tuple[ast.stmt, list[Function]]]:
    """Each statement that defines the name, with the functions that it lies in."""
    for node in block:
        if isinstance(node, (ast.Assign, ast.AnnAssign, ast.ImportFrom, ast.ClassDef, *FUNCTIONS)):
            if name in bound_by(node):
                yield node, around
        if isinstance(node, FUNCTIONS):
            yield from _scopes_to(node.body, name, [*around, node])
        elif isinstance(node, ast.ClassDef):
            for method in (each for each in node.body if isinstance(each, FUNCTIONS)):
                yield from _scopes_to(method.body, name, [*around, method])
        else:
            for inner in blocks_of(node):
                yield from _scopes_to(inner, name, around)


def first_line(node: ast.stmt) -> int:
    return min(each.lineno for each in [node, *getattr(node, "decorator_list", [])])


class Outline:
    def __init__(self, tree: ast.Module, path: str, name: str, line: int | None, folders: list[str]) -> None:
        found = list(_scopes_to(tree.body, name, []))
        at_line = [each for each in found if line and first_line(each[0]) <= line <= (each[0].end_lineno or 0)]
        candidates = at_line or [each for each in found if not each[1]] or found
        if not candidates:
            raise BadCall(f'{path} defines no function "{name}".')
        self.definition, around = candidates[-1]
        self.effects = Effects([*tree.body, *(node for function in around for node in function.body)], folders)
        self.lines: list[Line] = []
        self.top: list[ast.stmt] = []
        # The parameters of the functions around it that have no default, and the function of each.
        self.parameters: dict[str, str] = {}
        self._add_top(tree.body, in_main=False)
        self.first_local = len(self.lines)
        for function in around:
            self._add_top([*self._defaults(function), *function.body], in_main=False)

    def _defaults(self, function: Function) -> Iterator[ast.stmt]:
        spec = function.args
        positional = [*spec.posonlyargs, *spec.args]
        values = [*[None] * (len(positional) - len(spec.defaults)), *spec.defaults, *spec.kw_defaults]
        for parameter, value in zip([*positional, *spec.kwonlyargs], values):
            if value:
                assignment = ast.Assign([ast.Name(parameter.arg, ast.Store())], value)
                yield ast.fix_missing_locations(ast.copy_location(assignment, value))
            else:
                self.parameters[parameter.arg] = function.name

    def _add_top(self, block: list[ast.stmt], in_main: bool) -> None:
        for node in block:
            if isinstance(node, ast.If) and _is_main_guard(node):
                self._add_top(node.body, in_main=True)
                self._add_top(node.orelse, in_main)
                continue
            if isinstance(node, ast.With) and [last_name(each.context_expr) for each in node.items] == ["getOrCreate"]:
                self._add_top([_as_assignment(node.items[0]), *node.body], in_main)
                continue
            for each in self._one_import_each(node):
                self.top.append(each)
                self._add(each, None, in_main)

    @staticmethod
    def _one_import_each(node: ast.stmt) -> Iterator[ast.stmt]:
        if not isinstance(node, (ast.Import, ast.ImportFrom)):
            yield node
            return
        for alias in node.names:
            single = copy.copy(node)
            single.names = [alias]
            yield single

    def _add(self, node: ast.stmt, outer: Line | None, in_main: bool) -> None:
        compound = isinstance(node, (ast.If, ast.With, ast.Try))
        leaves = any(isinstance(part, LEAVING) for part in running_parts(node))
        # A block that makes calls may contain the job, so split it into its statements.
        if not compound or not (leaves or self.effects.computes(node) or (_calls(node) and not _has_fallback(node))):
            if not leaves:
                self.lines.append(Line(node, outer, in_main))
            return
        head = Line(node, outer, in_main, head=_with_blocks(node, {}))
        self.lines.append(head)
        for block in blocks_of(node):
            for inner in block:
                self._add(inner, head, in_main)
