"""Rewrites a script so that it calls `STOP` at the statement where it must pause."""

from __future__ import annotations

import ast
from collections.abc import Iterator

STOP = "__framelens_stop__"

SCOPES = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef, ast.Lambda, ast.comprehension)
LOOPS = (ast.For, ast.AsyncFor, ast.While)
LEAVING = (ast.Return, ast.Raise, ast.Break, ast.Continue)

Block = list[ast.stmt]


def binds(node: ast.AST, name: str) -> bool:
    """Whether it assigns the name in its own scope."""
    if isinstance(node, ast.Name):
        return node.id == name and isinstance(node.ctx, ast.Store)
    if isinstance(node, ast.alias):
        return (node.asname or node.name) == name
    if isinstance(node, SCOPES) or (isinstance(node, ast.AnnAssign) and node.value is None):
        return False
    return any(binds(child, name) for child in ast.iter_child_nodes(node))


def blocks_of(statement: ast.stmt) -> Iterator[Block]:
    clauses = [statement, *getattr(statement, "handlers", []), *getattr(statement, "cases", [])]
    for clause in clauses:
        for part in ("body", "orelse", "finalbody"):
            if getattr(clause, part, None):
                yield getattr(clause, part)


def insert_stop(block: Block, place: int, beside: ast.stmt) -> None:
    stop = ast.parse(f"{STOP}()").body[0]
    for node in ast.walk(stop):
        ast.copy_location(node, beside)
    block.insert(place, stop)


def stop_after_last(block: Block, name: str) -> bool:
    """Stops inside `if`, `with` and `try`, since the rest of such a block often ends the Spark session."""
    place = max((at for at, statement in enumerate(block) if binds(statement, name)), default=None)
    if place is None:
        return False
    statement = block[place]
    insert_stop(block, place + 1, statement)
    if isinstance(statement, LOOPS):
        return True
    if stop_after_last(getattr(statement, "finalbody", []), name):
        return True
    # The `else` of a `try` continues its body.
    continued = hasattr(statement, "handlers") and any(binds(each, name) for each in getattr(statement, "orelse", []))
    for inner in list(blocks_of(statement))[continued:]:
        if inner is not getattr(statement, "finalbody", None):
            stop_after_last(inner, name)
    return True


def may_bind_unseen(module: ast.Module, name: str) -> bool:
    """Through `global` in a function, or `import *`."""
    return any(
        (isinstance(node, ast.Global) and name in node.names) or (isinstance(node, ast.alias) and node.name == "*")
        for node in ast.walk(module)
    )


def stop_at_line(block: Block, name: str, line: int) -> bool:
    """Stops after a statement that assigns the name. Otherwise stops before it, as it may be the expensive call."""
    for place, statement in enumerate(block):
        if statement.lineno <= line <= (statement.end_lineno or statement.lineno):
            inner = list(blocks_of(statement))
            if any(stop_at_line(each, name, line) for each in inner):
                return True
            if inner and heading_binds(statement, name):
                insert_stop(inner[0], 0, statement)
            else:
                after = not inner and not isinstance(statement, LEAVING) and binds(statement, name)
                insert_stop(block, place + after, statement)
            return True
    return False


def heading_binds(statement: ast.stmt, name: str) -> bool:
    """As a parameter, the variable of a loop, or the target of `with`."""
    if isinstance(statement, (ast.FunctionDef, ast.AsyncFunctionDef)):
        return any(isinstance(node, ast.arg) and node.arg == name for node in ast.walk(statement.args))
    parts = [*getattr(statement, "items", []), *filter(None, [getattr(statement, "target", None)])]
    return any(binds(part, name) for part in parts)


def changes_after(module: ast.Module, name: str, line: int) -> int | None:
    """The first later line that assigns into the frame, as `df["a"] = 1` does."""

    def root_of(node: ast.AST) -> ast.AST:
        return root_of(node.value) if isinstance(node, (ast.Subscript, ast.Attribute)) else node

    stores = (
        node
        for statement in module.body
        if not isinstance(statement, SCOPES)
        for node in ast.walk(statement)
        if isinstance(node, (ast.Subscript, ast.Attribute)) and isinstance(node.ctx, ast.Store) and node.lineno > line
    )
    return min((node.lineno for node in stores if getattr(root_of(node), "id", None) == name), default=None)
