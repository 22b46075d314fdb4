"""Runs a program a statement at a time, and prints the real schema of each frame that it assigns to a name."""

import ast
import json
import os
import sys
import warnings
from pathlib import Path

sys.path.append(str(Path(__file__).parents[1] / "referee" / "python"))
from ending import exit_before_teardown  # noqa: E402


def describe(value):
    package = type(value).__module__
    if type(value).__name__ != "DataFrame":
        return None
    if package.startswith("pyspark.sql"):
        return "spark", list(value.dtypes)
    kind = "pandas-on-spark" if package.startswith("pyspark") else "pandas"
    return kind, [(str(name), str(dtype)) for name, dtype in zip(value.columns, value.dtypes, strict=True)]


def record(path):
    names = {"__name__": "__main__", "__file__": str(path)}
    for statement in ast.parse(path.read_text()).body:
        exec(compile(ast.Module([statement], []), str(path), "exec"), names)
        target = statement.targets[0] if isinstance(statement, ast.Assign) else None
        if isinstance(target, ast.Name) and (found := describe(names[target.id])):
            kind, columns = found
            yield {"line": statement.lineno, "kind": kind, "columns": [{"name": n, "type": t} for n, t in columns]}


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    program = Path(sys.argv[1])
    os.chdir(program.parent)
    Path(sys.argv[2]).write_text(json.dumps(list(record(program))))
    exit_before_teardown()
