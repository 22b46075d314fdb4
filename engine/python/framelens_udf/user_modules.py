"""Unloads the user's modules between runs, while libraries stay imported."""

from __future__ import annotations

import importlib
import os
import site
import sys
import sysconfig
import time
from types import ModuleType

_LIBRARY_FOLDERS = tuple(
    os.path.join(os.path.normcase(folder), "")
    for folder in [
        *(sysconfig.get_path(name) for name in ("stdlib", "platstdlib", "purelib", "platlib")),
        site.getusersitepackages(),
        os.path.dirname(os.path.dirname(os.path.abspath(__file__))),
    ]
)


def is_users(path: str) -> bool:
    path = os.path.normcase(path)
    in_library = path.startswith(_LIBRARY_FOLDERS) or "site-packages" in path or "dist-packages" in path
    return os.path.isabs(path) and not in_library


def _stamp(path: str) -> int | None:
    return os.stat(path).st_mtime_ns if os.path.exists(path) else None


class UserModules:
    def __init__(self) -> None:
        self.folder = os.getcwd()
        self._path = list(sys.path)
        self._variables = dict(os.environ)
        self._libraries = set(sys.modules)
        self._stamps: dict[str, int | None] = {}
        # Whether a module of the user's had changed on disk at the last reset.
        self.edited = False
        self.zone = "UTC"
        # Cached bytecode is validated by file size and whole seconds, so it can be stale after a quick edit.
        sys.dont_write_bytecode = True

    def _names(self) -> list[str]:
        files = {name: getattr(sys.modules[name], "__file__", None) for name in sys.modules.keys() - self._libraries}
        own = [name for name, file in files.items() if file and file.endswith(".py") and is_users(file)]
        self._libraries.update(name for name, file in files.items() if file and name not in own)
        return own

    def imported(self) -> list[ModuleType]:
        return [sys.modules[name] for name in self._names() if not name.startswith("__framelens")]

    def reset(self, folders: list[str], variables: dict[str, str] | None = None) -> None:
        self.edited = any(_stamp(path) != stamp for path, stamp in self._stamps.items())
        for name in self._names():
            module = sys.modules.pop(name)
            parent, _, child = name.rpartition(".")
            # A package with no file of its own stays, and `from package import child` would find the old one in it.
            if getattr(sys.modules.get(parent), child, None) is module:
                delattr(sys.modules[parent], child)
        os.chdir(self.folder)
        sys.path[:] = [*folders, *self._path]
        wanted = {**self._variables, **(variables or {})}
        if os.environ != wanted:
            os.environ.clear()
            os.environ.update(wanted)
        _use_zone(self.zone)
        importlib.invalidate_caches()

    def note_imported(self) -> None:
        if self.edited:
            self._stamps.clear()
        self._stamps.update({file: _stamp(file) for module in self.imported() if (file := module.__file__)})

    def added_paths(self) -> list[str]:
        return [os.path.abspath(each) for each in sys.path if each not in self._path]

    def added_variables(self) -> dict[str, str]:
        return {name: value for name, value in os.environ.items() if self._variables.get(name) != value}


def _use_zone(zone: str) -> None:
    """Plain UDFs see instants in the process's own zone. Windows has no way to change it."""
    if hasattr(time, "tzset"):
        # POSIX counts offsets westwards.
        os.environ["TZ"] = (
            f"<{zone.replace(':', '')}>{'-' if zone[0] == '+' else '+'}{zone[1:]}" if zone[0] in "+-" else zone
        )
        time.tzset()
