"""Finds where a running line reaches compiled code that could write or connect with no audit event.

Compiled code is untrusted unless it is listed here, so an unlisted library only causes a prompt.
"""

from __future__ import annotations

import ast
import builtins
import ctypes
import dis
import functools
import inspect
import linecache
import os
import re
import sys
import types
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from .user_modules import is_users

# Their compiled code only computes, or opens files through Python. pandas' and SciPy's writers are exceptions.
KNOWN = re.compile(
    r"(framelens_udf|pyspark|py4j|cloudpickle|numpy|pandas(?!\.io\.(?!formats))|scipy(?!\.io\b)|sklearn|statsmodels"
    r"|joblib|threadpoolctl|numba|llvmlite|numexpr|bottleneck|matplotlib|PIL|shapely|dateutil|pytz|regex|rapidfuzz"
    r"|yaml|tomli|orjson|ujson|simplejson|msgpack|zstandard|pydantic|pydantic_core|markupsafe|wrapt|cryptography|mmh3"
    r"|xxhash|pyarrow\.(_?compute|_?acero|types|pandas_compat|util|vendored))(\..*)?"
)
# In pyarrow: its arrays and types, and the readers that accept only local paths.
KNOWN_IN_PYARROW = re.compile(
    r"pyarrow\.(lib\.(?!OSFile|MemoryMappedFile|\w*Writer|(?!Buffer)\w*OutputStream|output_stream|\w*memory_map).*"
    r"|\w+\.(read_\w+|\w+Options.*))"
)
# The parts of Python itself that raise no audit event.
UNAUDITED = re.compile(
    r"(_?dbm|_gdbm|_posixsubprocess|_posixshmem|_tkinter|readline|fcntl|posix\.(mkfifo|mknod)"
    r"|_thread\.start_\w+|multiprocessing\.(util|shared_memory))(\..*)?"
)
LOADS = re.compile(r"LOAD_(NAME|GLOBAL|FAST.*|DEREF|CLASSDEREF|FROM_DICT_OR_.*)|STORE_FAST_LOAD_FAST")
# The classes of functions that Cython, pybind11 and nanobind make.
COMPILED_FUNCTION = re.compile(r"cython_function_or_method|fused_cython_function|instancemethod|nb_(func|method)")
IMPORTERS = {"__import__", "import_module", "modules"}
REFLECTING = {"getattr", "vars", "__dict__", "attrgetter", "methodcaller"}
URL = re.compile(r"(?!file:)[a-z][a-z0-9+.-]+://", re.IGNORECASE)
DECORATOR = re.compile(r"\s*@\s*(\w+)")
PYTHON_FUNCTIONS = (types.FunctionType, staticmethod, classmethod)
MOST_ITEMS = 50


@functools.cache
def is_users_code(file: str) -> bool:
    """Text that is given to `exec` counts as the user's."""
    return is_users(file) or not (os.path.isabs(file) or file.startswith("<frozen"))


def is_standard(module: str) -> bool:
    package = module.partition(".")[0]
    if sys.version_info >= (3, 10):
        return package in sys.stdlib_module_names
    else:
        file = getattr(sys.modules.get(package), "__file__", None) or ""
        return package in sys.builtin_module_names or bool(file and not is_users(file) and "-packages" not in file)


@functools.cache
def is_known(name: str | None) -> bool:
    """Whether an audit hook sees everything that a module does. Also accepts `module.function` or `module.Class`."""
    if not isinstance(name, str) or UNAUDITED.fullmatch(name):
        return False
    return is_standard(name) or bool(KNOWN.fullmatch(name) or KNOWN_IN_PYARROW.fullmatch(name))


def _package_of(frame: types.FrameType) -> str:
    return str(frame.f_globals.get("__name__")).partition(".")[0]


def is_trusted(frame: types.FrameType) -> bool:
    """Whether a library's frame imports, reads, unpickles or decorates, which its compiled code may help with."""
    name, package = frame.f_code.co_name, _package_of(frame)
    if name in ("<module>", "__setstate__") or (name.startswith("read_") and package in ("pandas", "pyarrow")):
        return True
    caller = frame.f_back
    if not caller or not is_users_code(caller.f_code.co_filename) or is_known(package) or package == "pyarrow":
        return False
    written = DECORATOR.match(linecache.getline(caller.f_code.co_filename, caller.f_lineno))
    decorator = written and caller.f_globals.get(written[1])
    module = getattr(decorator, "__name__" if inspect.ismodule(decorator) else "__module__", None)
    return str(module).partition(".")[0] == package


def remote_read(frame: types.FrameType) -> str | None:
    """pyarrow fetches a URL by itself, for pandas too."""
    given = list(frame.f_locals.values()) if frame.f_code.co_name.startswith("read_") else []
    texts = [each for value in given for each in [value, *_items(value)] if isinstance(each, str)]
    return "open a connection" if any(map(URL.match, texts)) else None


@dataclass
class References:
    # Such as ["pa", "fs", "copy_files"].
    chains: list[list[str]] = field(default_factory=list)
    imports: list[str] = field(default_factory=list)
    texts: list[str] = field(default_factory=list)
    calls: bool = False


def lines_of(code: types.CodeType) -> dict[int, References]:
    """What each line that reads a name refers to."""
    starts, lines = dict(dis.findlinestarts(code)), dict[int, References]()
    line, chain = References(), list[str]()
    for each in dis.get_instructions(code):
        if starts.get(each.offset):
            line = lines.setdefault(starts[each.offset], References())
        if each.opname in ("LOAD_ATTR", "LOAD_METHOD"):
            chain.append(each.argval)
        elif LOADS.fullmatch(each.opname):
            # From Python 3.13 one instruction may load two names.
            line.chains += [[name] for name in (each.argval if isinstance(each.argval, tuple) else [each.argval])]
            chain = line.chains[-1]
        elif each.opname != "EXTENDED_ARG":
            chain = []
            line.calls = line.calls or each.opname.startswith("CALL")
            if each.opname == "IMPORT_NAME":
                line.imports.append(each.argval)
            elif isinstance(each.argval, str) and each.opname == "LOAD_CONST":
                line.texts.append(each.argval)
    return {number: line for number, line in lines.items() if line.chains}


@functools.lru_cache(maxsize=16)
def _hint_lines(text: str) -> set[int]:
    """The lines that use a class as a type hint or a base class, which does not call it."""
    try:
        nodes = list(ast.walk(ast.parse(text)))
    except (SyntaxError, ValueError):
        return set()
    hints = [getattr(node, name, None) for node in nodes for name in ("annotation", "returns")]
    hints += [base for node in nodes if isinstance(node, ast.ClassDef) for base in node.bases]
    return {line for hint in hints if hint for line in range(hint.lineno, hint.end_lineno + 1)}


def _items(value: Any) -> list[Any]:
    if type(value) is functools.partial:
        return [value.func]
    if type(value) in (list, tuple, dict) and len(value) <= MOST_ITEMS:
        return list(value.values() if isinstance(value, dict) else value)
    return []


def _values_along(chain: list[str], scopes: list[Any]) -> Iterator[Any]:
    """The value of each part of `a.b.c`, found without running any property."""
    value = next((scope[chain[0]] for scope in scopes if chain[0] in scope), None)
    for name in (each for each in chain[1:] if each != "__dict__"):
        if type(value) is not types.ModuleType:
            yield value
        try:
            value = getattr(value, name) if type(value) is types.ModuleType else inspect.getattr_static(value, name)
        except Exception:
            return
    yield from [value, *_items(value)]


def _class_name(cls: type) -> str:
    # Classes that are written in Rust say that they are built in.
    is_foreign = cls.__module__ == "builtins" and cls.__flags__ & (1 << 9) and not hasattr(builtins, cls.__name__)
    return cls.__qualname__ if is_foreign else f"{cls.__module__}.{cls.__qualname__}"


def _compiled_names(value: Any, with_classes: bool) -> list[str]:
    """The compiled code that a call of the value would run. Python's own functions are followed as they run."""
    kind = type(value)
    if kind is types.MethodType:
        return _compiled_names(value.__func__, with_classes)
    if issubclass(kind, (*PYTHON_FUNCTIONS, types.ModuleType)):
        return []
    if issubclass(kind, type):
        makers = [(each, vars(each).get(name)) for each in value.__mro__ for name in ("__new__", "__init__")]
        compiled = [each for each, maker in makers if maker and not isinstance(maker, PYTHON_FUNCTIONS)]
        return [_class_name(each) for each in compiled if with_classes]
    if issubclass(kind, ctypes.CDLL):
        return ["a C library"]
    if kind is types.BuiltinFunctionType or kind is types.MethodDescriptorType:
        owner = getattr(value, "__objclass__", None) or getattr(value, "__self__", None)
        if getattr(value, "__module__", None) or owner is None:
            return [f"{value.__module__}.{value.__name__}"]
        return [f"{_class_name(owner if isinstance(owner, type) else type(owner))}.{value.__name__}"]
    if COMPILED_FUNCTION.fullmatch(kind.__name__):
        return [f"{value.__module__}.{value.__qualname__}"]
    call = next((vars(each)["__call__"] for each in kind.__mro__ if "__call__" in vars(each)), None)
    return [_class_name(call.__objclass__)] if isinstance(call, types.WrapperDescriptorType) else []


def reached_by(frame: types.FrameType, line: References) -> str | None:
    """The name of unknown compiled code that the frame's next line refers to."""
    file = frame.f_code.co_filename
    scopes = [frame.f_locals, frame.f_globals, frame.f_builtins]
    values = [value for chain in line.chains for value in _values_along(chain, scopes)]
    names = [name for value in values for name in _compiled_names(value, True) if not is_known(name)]
    if names and not line.calls:
        linecache.checkcache(file)
        if not is_users_code(file) or frame.f_lineno in _hint_lines("".join(linecache.getlines(file))):
            names = [name for value in values for name in _compiled_names(value, False)]
    if line.calls and is_users_code(file):
        words = {name for chain in line.chains for name in chain}
        # A module that this same line imports cannot be inspected yet.
        names += [*line.imports, *(line.texts[:1] if words & IMPORTERS else [])]
        if words & REFLECTING:
            modules = [each for each in values if type(each) is types.ModuleType]
            names += [each.__name__ for each in modules if not is_users(vars(each).get("__file__") or "")]
    return next((name for name in names if not is_known(name)), None)
