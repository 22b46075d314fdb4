"""Which names share an object, so that a change made through one of them is a change of the others."""

from __future__ import annotations

import ast
from collections.abc import Iterator

from .names import bound_by, running_parts

GIVING_PARTS = ("get", "setdefault", "values", "items")


def _whole_of(value: ast.AST) -> str | None:
    """The variable that owns this object, or contains it. A slice or a row selection counts as a copy."""
    if isinstance(value, ast.Call) and isinstance(value.func, ast.Attribute) and value.func.attr in GIVING_PARTS:
        return _whole_of(value.func.value)
    if isinstance(value, ast.Subscript):
        return _whole_of(value.value) if isinstance(value.slice, (ast.Constant, ast.Name)) else None
    if isinstance(value, ast.Attribute):
        return _whole_of(value.value)
    return value.id if isinstance(value, ast.Name) else None


def _contained_names(value: ast.AST) -> Iterator[str]:
    if isinstance(value, ast.Name):
        yield value.id
    elif isinstance(value, (ast.List, ast.Tuple, ast.Dict)):
        for item in value.values if isinstance(value, ast.Dict) else value.elts:
            yield from _contained_names(item)


def _links_in(node: ast.AST) -> Iterator[tuple[str, str]]:
    """Pairs of names, where a change of the first is a change of the second."""
    if isinstance(node, ast.For):
        wholes = [*_contained_names(node.iter), _whole_of(node.iter)]
        yield from ((name, whole) for name in bound_by(node.target) for whole in wholes if whole)
    elif isinstance(node, (ast.Assign, ast.AnnAssign)) and node.value:
        targets = node.targets if isinstance(node, ast.Assign) else [node.target]
        names = [each.id for each in targets if isinstance(each, ast.Name)]
        wholes = [*names, _whole_of(node.value)]
        yield from ((name, whole) for name in names for whole in wholes if whole)
        yield from ((inner, name) for name in names for inner in _contained_names(node.value))


class Aliases:
    """Receives a script's statements in order."""

    def __init__(self) -> None:
        self._links: set[tuple[str, str]] = set()

    def follow(self, statement: ast.stmt) -> None:
        rebound = set() if isinstance(statement, ast.AugAssign) else bound_by(statement)
        self._links = {link for link in self._links if rebound.isdisjoint(link)}
        self._links.update(link for part in running_parts(statement) for link in _links_in(part))

    def changed_with(self, names: set[str]) -> set[str]:
        changed = set(names)
        while more := {second for first, second in self._links if first in changed} - changed:
            changed |= more
        return changed
