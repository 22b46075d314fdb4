"""Prints, for some of the installed Python files, where CPython's parser finds each node."""

import ast
import json
import sys
import sysconfig
from pathlib import Path

NAMES = {
    ast.Call: "call",
    ast.Attribute: "attribute",
    ast.Subscript: "subscript",
    ast.BinOp: "binary",
    ast.UnaryOp: "unary",
    ast.Compare: "compare",
    ast.IfExp: "conditional",
    ast.Dict: "dict",
    ast.Assign: "assign",
    ast.AnnAssign: "assign",
    ast.AugAssign: "update",
    ast.For: "for",
    ast.AsyncFor: "for",
    ast.While: "while",
    ast.If: "if",
    ast.Try: "try",
    ast.With: "with",
    ast.AsyncWith: "with",
    ast.FunctionDef: "function",
    ast.AsyncFunctionDef: "function",
    ast.Lambda: "function",
    ast.ClassDef: "class",
    ast.ImportFrom: "from",
    ast.Match: "match",
}


def nodes(node):
    # Python 3.11 has no true positions inside an f-string, and patterns and class keywords are not kept whole.
    if isinstance(node, ast.JoinedStr | ast.pattern):
        return
    if type(node) in NAMES:
        yield f"{NAMES[type(node)]} {node.lineno}:{node.col_offset} {node.end_lineno}"
    elif isinstance(node, ast.Constant) and isinstance(node.value, str):
        yield f"text {node.lineno}:{node.col_offset} {node.value}"
    for child in ast.iter_child_nodes(node):
        if not (isinstance(node, ast.ClassDef) and isinstance(child, ast.keyword)):
            yield from nodes(child)


def listings(step):
    packages = Path(sysconfig.get_path("purelib"))
    folders = [packages / "pyspark", packages / "pandas" / "core", Path(sysconfig.get_path("stdlib")) / "asyncio"]
    for path in sorted(path for folder in folders for path in folder.rglob("*.py"))[::step]:
        text = path.read_text(encoding="utf-8")
        if text.isascii() and "\\N{" not in text:
            yield {"path": str(path), "nodes": list(nodes(ast.parse(text)))}


if __name__ == "__main__":
    json.dump(list(listings(int(sys.argv[1]))), sys.stdout)
