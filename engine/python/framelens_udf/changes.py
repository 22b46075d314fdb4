"""Which of Python's audit events change something outside the process, and which of those changes are harmless."""

from __future__ import annotations

import os
import re
import tempfile
from types import FrameType
from typing import Any, NamedTuple

from .compiled import is_standard, is_users_code

WRITING = os.O_WRONLY | os.O_RDWR | os.O_CREAT | os.O_TRUNC | os.O_APPEND


class FileEvent(NamedTuple):
    verb: str
    # The positions, in the event's arguments, of the paths that it touches and of their base folders.
    paths: tuple[int, ...] = (0,)
    descriptors: tuple[int, ...] = ()


FILE_EVENTS = {
    "open": FileEvent("write"),
    "os.truncate": FileEvent("write"),
    "os.mkdir": FileEvent("create", (0,), (2,)),
    "os.link": FileEvent("link", (0, 1), (2, 3)),
    "os.symlink": FileEvent("create", (1,), (2,)),
    "os.rename": FileEvent("rename", (0, 1), (2, 3)),
    "os.remove": FileEvent("delete", (0,), (1,)),
    "os.rmdir": FileEvent("delete", (0,), (1,)),
    "shutil.rmtree": FileEvent("delete", (0,), (1,)),
    "shutil.copyfile": FileEvent("write", (1,)),
    "_winapi.CopyFile2": FileEvent("write", (1,)),
    "_winapi.CreateFile": FileEvent("write"),
    "_winapi.CreateJunction": FileEvent("create", (1,)),
    "os.chmod": FileEvent("change", (0,), (2,)),
    "os.chown": FileEvent("change", (0,), (3,)),
    "os.utime": FileEvent("change", (0,), (3,)),
    "os.chflags": FileEvent("change"),
    "os.setxattr": FileEvent("change"),
    "os.removexattr": FileEvent("change"),
}
PROGRAMS = ("subprocess.Popen", "_winapi.CreateProcess", "os.system", "os.exec", "os.spawn", "os.posix_spawn")
REGISTRY = ("CreateKey", "DeleteKey", "DeleteValue", "LoadKey", "SaveKey", "SetValue")
# Libraries do these on import, to detect what the machine supports.
PROBING_EVENTS = {
    **dict.fromkeys([*PROGRAMS, "os.startfile", "os.fork", "os.forkpty"], "start a process"),
    **dict.fromkeys(["ctypes.dlopen", "ctypes.dlsym"], "call a C library"),
    "socket.bind": "listen on the network",
}
OTHER_EVENTS = {
    **dict.fromkeys(["socket.connect", "socket.sendto", "socket.sendmsg", "urllib.Request"], "open a connection"),
    **dict.fromkeys(["socket.getaddrinfo", "socket.gethostbyname"], "open a connection"),
    **dict.fromkeys(["os.kill", "os.killpg"], "send a signal to a process"),
    **dict.fromkeys([f"winreg.{each}" for each in REGISTRY], "change the registry"),
    "sqlite3.connect": "open a SQLite database",
    "syslog.syslog": "write to the system's log",
}
TEMPORARY_EVENTS = ("tempfile.mkstemp", "tempfile.mkdtemp")
EVENTS = frozenset([*FILE_EVENTS, *PROBING_EVENTS, *OTHER_EVENTS, *TEMPORARY_EVENTS])

STREAM = re.compile(r"/dev/(null|tty|stdout|stderr)|nul|con", re.IGNORECASE)
CACHE_VARIABLE = re.compile(r".*CACHE.*|MPLCONFIGDIR|LOCALAPPDATA")
# These write on behalf of the script, to any path.
DATA_LIBRARIES = ("numpy", "pandas", "pyarrow", "pyspark")
# These only ask the system about itself, some through a program such as `uname`.
PROBING_MODULES = ("platform", "uuid", "ctypes.util", "threadpoolctl", "joblib.externals.loky.backend.context")


class Caller(NamedTuple):
    """The calls between the user's own code and an event, the innermost first."""

    modules: list[str]
    # Whether a library is being imported.
    importing: bool
    # The file and the package of the innermost code that is not Python's own.
    file: str
    package: str


def _caller_of(frame: FrameType | None) -> Caller:
    modules, importing, actors = [], False, []
    while frame:
        file, module = frame.f_code.co_filename, str(frame.f_globals.get("__name__"))
        if is_users_code(file) or not is_standard(module):
            actors.append((file, module.partition(".")[0]))
        if is_users_code(file):
            break
        modules.append(module)
        importing = importing or frame.f_code.co_name == "<module>"
        frame = frame.f_back
    return Caller(modules, importing, *(actors[0] if actors else ("", "")))


def _real(path: str) -> str:
    return os.path.normcase(os.path.realpath(path))


def _is_within(path: str, folder: str) -> bool:
    return os.path.join(path, "").startswith(os.path.join(folder, ""))


class Changes:
    def __init__(self) -> None:
        # Those of the script and its helper modules.
        self.folders: list[str] = []
        self._temporary = _real(tempfile.gettempdir())
        self._home = _real(os.path.expanduser("~"))
        named = [value for name, value in os.environ.items() if CACHE_VARIABLE.fullmatch(name) and os.path.isabs(value)]
        usual = [os.path.join(self._home, *each) for each in ([".cache"], ["Library", "Caches"])]
        self._caches = [_real(each) for each in [*named, *usual]]
        # The temporary files and folders that this load created, and so may change freely.
        self._own: list[str] = []

    def describe(self, event: str, args: tuple[Any, ...], frame: FrameType) -> str | None:
        """What the event is about to do, or None where that is harmless."""
        if event == "open" and (isinstance(args[0], int) or not args[2] & WRITING):
            return None
        if event in TEMPORARY_EVENTS:
            path = _real(os.fsdecode(args[0]))
            if os.path.dirname(path) == self._temporary:
                self._own.append(path)
            return None
        caller = _caller_of(frame)
        if event in FILE_EVENTS:
            return self._describe_file_event(event, args, caller)
        if event in PROBING_EVENTS:
            is_probe = caller.importing or any(each in PROBING_MODULES for each in caller.modules)
            return None if is_probe else PROBING_EVENTS[event]
        # PySpark reads the session's settings when it defines a UDF. Only an approved line can have started one.
        return None if caller.package == "py4j" else OTHER_EVENTS[event]

    def _describe_file_event(self, event: str, args: tuple[Any, ...], caller: Caller) -> str | None:
        verb, paths, descriptors = FILE_EVENTS[event]
        is_relative = any(each not in (None, -1) for place in descriptors for each in args[place : place + 1])
        if is_relative and caller.modules[:1] == ["shutil"] and event != "shutil.rmtree":
            # One step of a `rmtree` that was already allowed.
            return None
        for given in (args[place] for place in paths):
            if isinstance(given, int):
                return f"{verb} an open file"
            path = os.fsdecode(given)
            if is_relative or not self._is_harmless(event, path, caller):
                return f"{verb} {path}"
        return None

    def _is_harmless(self, event: str, given: str, caller: Caller) -> bool:
        if event == "open" and STREAM.fullmatch(given) and (given.startswith("/") or os.name == "nt"):
            return True
        # As in `makedirs(exist_ok=True)`, and `TemporaryFile()`, which opens the folder.
        if event in ("open", "os.mkdir") and os.path.isdir(given):
            return True
        path = _real(given)
        if caller.importing and os.path.dirname(path) == self._temporary and not os.path.lexists(path):
            self._own.append(path)
        return any(_is_within(path, own) for own in self._own) or self._is_cache(path, caller)

    def _is_cache(self, path: str, caller: Caller) -> bool:
        if "__pycache__" in path.split(os.sep):
            return True
        project = [_real(each) for each in self.folders]
        is_script = is_users_code(caller.file) and any(_is_within(_real(caller.file), each) for each in project)
        if is_script or caller.file.startswith("<") or (caller.package in DATA_LIBRARIES and not caller.importing):
            return False
        caches = list(self._caches)
        if caller.importing and path.startswith(os.path.join(self._home, ".")):
            # A library's own settings, such as ~/.keras.
            caches.append(os.path.join(self._home, os.path.relpath(path, self._home).split(os.sep)[0]))
        if not is_users_code(caller.file):
            caches.append(os.path.dirname(_real(caller.file)))
        return any(_is_within(path, cache) and not any(_is_within(each, cache) for each in project) for cache in caches)
