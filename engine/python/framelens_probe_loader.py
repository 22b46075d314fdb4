"""Makes the probe importable in a kernel or a debugged program, which may have no way to reach our files."""

from __future__ import annotations

import importlib
import sys
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec
from types import ModuleType


class Sources(MetaPathFinder, Loader):
    def __init__(self, package: str, texts: dict[str, str]) -> None:
        self.package = package
        self.texts = texts

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        package, _, module = name.partition(".")
        known = package == self.package and (not module or module in self.texts)
        return ModuleSpec(name, self, is_package=not module) if known else None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__.partition(".")[2] or "__init__"
        exec(compile(self.texts[name], f"<framelens>/{name}.py", "exec"), module.__dict__)


def install(package: str, texts: dict[str, str]) -> str:
    """`package` is a name that no other version of the probe has."""
    sys.meta_path.insert(0, Sources(package, texts))
    importlib.import_module(f"{package}.calls")
    return package
