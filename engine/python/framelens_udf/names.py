"""Which global names a statement reads, binds and changes."""

from __future__ import annotations

import ast
import contextlib
import dis
import re
from collections.abc import Iterator
from types import CodeType
from typing import NamedTuple, Union

Function = Union[ast.FunctionDef, ast.AsyncFunctionDef]
FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef)
DEFINITIONS = (*FUNCTIONS, ast.ClassDef)

# Any other method is assumed not to change its object, so `model.save(...)` or `df.show()` is never needed.
CHANGING_METHOD = re.compile(
    r"append.*|extend.*|insert|add.*|update|set.*|pop.*|remove|discard|clear|sort|reverse|register|subtract|.*_update"
    r"|fill|put|resize|seed|fit.*|partial_fit|train|eval|compile|load.*|build.*|make_.*|init.*|create.*TempView"
    r"|readline|seek"
)
CHANGING_AND_GIVING = re.compile(r"pop.*|setdefault|fit.*|partial_fit|readline")
CHANGING_FUNCTION = re.compile(r"shuffle|heap.+|insort.*|setattr|fill_diagonal|put|copyto|next")
NEW_LOCALS = 0x2
# The global that receives the script's calls to its Spark session.
STAND_INS = "__framelens__"


class Reads(NamedTuple):
    now: set[str]
    # In the bodies of its functions, which run when they are called.
    later: set[str]


def running_parts(node: ast.AST) -> Iterator[ast.AST]:
    """The node and all in it, but for the bodies of functions and lambdas."""
    pending = [node]
    while pending:
        part = pending.pop()
        yield part
        if isinstance(part, FUNCTIONS):
            pending += [*part.decorator_list, part.args]
        elif not isinstance(part, ast.Lambda):
            pending += ast.iter_child_nodes(part)


def root_of(node: ast.AST) -> str | None:
    """The `a` of `a.b[c].d`."""
    while isinstance(node, (ast.Attribute, ast.Subscript)):
        node = node.value
    return node.id if isinstance(node, ast.Name) else None


def last_name(node: ast.AST) -> str:
    """The `c` of `a.b.c` or `a.b.c()`."""
    if isinstance(node, ast.Call):
        return last_name(node.func)
    return node.attr if isinstance(node, ast.Attribute) else node.id if isinstance(node, ast.Name) else ""


def bound_by(node: ast.AST) -> set[str]:
    if isinstance(node, DEFINITIONS):
        return {node.name}
    if isinstance(node, ast.alias):
        return {node.asname or node.name.partition(".")[0]}
    if isinstance(node, ast.Name):
        return set() if isinstance(node.ctx, ast.Load) else {node.id}
    if isinstance(node, (ast.comprehension, ast.Lambda)) or (isinstance(node, ast.AnnAssign) and not node.value):
        return set()
    return {name for child in ast.iter_child_nodes(node) for name in bound_by(child)}


def changed_directly(node: ast.AST) -> set[str]:
    """The names whose objects it changes in place."""
    changed: set[str | None] = set()
    parts = list(running_parts(node))
    discarded = {part.value for part in parts if isinstance(part, ast.Expr)}
    for part in parts:
        if isinstance(part, (ast.Attribute, ast.Subscript)) and not isinstance(part.ctx, ast.Load):
            changed.add(root_of(part))
        elif isinstance(part, ast.Call):
            callee = part.func
            in_place = any(keyword.arg == "inplace" for keyword in part.keywords)
            if part.args and CHANGING_FUNCTION.fullmatch(last_name(callee)):
                changed.add(root_of(part.args[0]))
            # `df.sort(...)` whose value is used makes a new frame, where `names.sort()` changes a list.
            changing = CHANGING_METHOD if part in discarded else CHANGING_AND_GIVING
            if isinstance(callee, ast.Attribute) and (in_place or changing.fullmatch(callee.attr)):
                owner = callee.value
                chained = isinstance(owner, ast.Call) and last_name(owner) == "setdefault"
                changed.add(root_of(owner.func if chained and isinstance(owner, ast.Call) else owner))
    return {name for name in changed if name}


def _gather(code: CodeType, reads: Reads, later: bool, skip_own: bool) -> None:
    own: set[str] = set()
    for instruction in dis.get_instructions(code):
        name = instruction.argval
        if instruction.opname == "STORE_NAME" and skip_own:
            own.add(name)
        elif instruction.opname in ("LOAD_NAME", "LOAD_GLOBAL", "DELETE_NAME") and name not in own:
            (reads.later if later else reads.now).add(name)
    for inner in code.co_consts:
        if isinstance(inner, CodeType):
            is_function = bool(inner.co_flags & NEW_LOCALS) and not inner.co_name.startswith("<")
            _gather(inner, reads, later or is_function, skip_own=True)
            if inner.co_name == "<lambda>":
                _gather(inner, reads, later=True, skip_own=True)


def read_by(node: ast.stmt) -> Reads:
    """Python's own compiler says which names are global."""
    reads = Reads(set(), set())
    code = compile(ast.Module([node], []), "<needs>", "exec", dont_inherit=True)
    _gather(code, reads, later=False, skip_own=isinstance(node, (ast.For, ast.With)))
    if isinstance(node, FUNCTIONS):
        # PySpark evaluates hints that are written as text.
        for hint in [node.returns, *(each.annotation for each in node.args.args)]:
            if isinstance(hint, ast.Constant) and isinstance(hint.value, str):
                with contextlib.suppress(SyntaxError):
                    reads.now.update(each.id for each in ast.walk(ast.parse(hint.value)) if isinstance(each, ast.Name))
    return reads
