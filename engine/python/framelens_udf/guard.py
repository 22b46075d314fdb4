"""Stops a statement that is being loaded before it changes anything outside this process.

An audit hook sees what Python itself does. A trace function sees where a line reaches compiled code, whose own file
access raises no audit event. Stopping ends the process, because the script could catch an exception and continue.
"""

from __future__ import annotations

import contextlib
import sys
import threading
import time
from collections.abc import Iterator
from importlib.machinery import SourceFileLoader
from types import CodeType, FrameType, ModuleType
from typing import Any, Callable, NoReturn

from . import compiled
from .changes import EVENTS, Changes
from .user_modules import is_users

THREAD_START = threading.Thread.start.__code__
THREAD_SECONDS = 1.0
# Later iterations of a loop reach the same code as the first, and checking each one would be very slow.
LOOKS_AT_A_LINE = 4

Tracer = Callable[[FrameType, str, Any], Any]
# It is given the first line of the statement, and a phrase such as "delete /data/a.csv".
Stop = Callable[[int, str], NoReturn]


class Guard:
    def __init__(self) -> None:
        self._changes = Changes()
        self._stop: Stop | None = None
        self._stopping = threading.RLock()
        # Each guarded thread, with the line of the statement that it runs or that started it.
        self._lines: dict[threading.Thread, int] = {}
        # For each thread that is inside a library's import or reader, the frame where that began.
        self._trusted: dict[int, FrameType] = {}
        self._followers: dict[CodeType, Tracer] = {}
        self._is_installed = False

    @contextlib.contextmanager
    def loading(self, folders: list[str], stop: Stop) -> Iterator[None]:
        """One load, in which some statements run under `watching`. It ends when the threads that they started end."""
        if not self._is_installed:
            sys.addaudithook(self._audit)
            _import_libraries_untraced()
            self._is_installed = True
        self._changes.folders = folders
        self._stop = stop
        threading.settrace(self._enter_thread)
        try:
            yield
        finally:
            self._wait_for_threads()
            threading.settrace(None)  # type: ignore[arg-type, unused-ignore]
            self._lines.clear()
            self._followers.clear()

    @contextlib.contextmanager
    def watching(self, line: int) -> Iterator[None]:
        thread, tracer = threading.current_thread(), sys.gettrace()
        self._lines[thread] = line
        sys.settrace(self._enter)
        try:
            yield
        finally:
            sys.settrace(tracer)
            del self._lines[thread]

    def refuse(self, action: str | None) -> None:
        """Stops the load, unless the user has agreed to the statement that is running."""
        line = self._lines.get(threading.current_thread())
        if action and line and self._stop:
            with self._stopping:
                self._stop(line, action)

    def _wait_for_threads(self) -> None:
        deadline = time.monotonic() + THREAD_SECONDS
        while running := [each for each in list(self._lines) if each.is_alive() and not _is_librarys(each)]:
            running[0].join(max(0, deadline - time.monotonic()))
            if running[0].is_alive() and self._stop:
                with self._stopping:
                    self._stop(self._lines[running[0]], "leave a thread running")

    def _audit(self, event: str, args: tuple[Any, ...]) -> None:
        if event in EVENTS and self._lines and threading.current_thread() in self._lines:
            self.refuse(self._changes.describe(event, args, sys._getframe(1)))

    def _enter_thread(self, frame: FrameType, event: str, value: Any) -> Tracer | None:
        is_guarded = threading.current_thread() in self._lines
        sys.settrace(self._enter if is_guarded else None)
        return self._enter(frame, event, value) if is_guarded else None

    def _enter(self, frame: FrameType, _event: str, _value: Any) -> Tracer | None:
        if compiled.is_users_code(frame.f_code.co_filename):
            return self._follower(frame.f_code)
        if threading.get_ident() in self._trusted:
            return None
        if frame.f_code is THREAD_START:
            self._lines[frame.f_locals["self"]] = self._lines[threading.current_thread()]
        if compiled.is_trusted(frame):
            self.refuse(compiled.remote_read(frame))
            self._trusted[threading.get_ident()] = frame
            frame.f_trace_lines = False
            return self._leave_trusted
        return None if compiled.is_known(frame.f_globals.get("__name__")) else self._follower(frame.f_code)

    def _leave_trusted(self, _frame: FrameType, event: str, _value: Any) -> Tracer:
        if event == "return":
            del self._trusted[threading.get_ident()]
        return self._leave_trusted

    def _follower(self, code: CodeType) -> Tracer:
        """Looks at each line of the code before it runs."""
        if code in self._followers:
            return self._followers[code]
        lines = compiled.lines_of(code)
        looks = dict.fromkeys(lines, LOOKS_AT_A_LINE)

        def follow(frame: FrameType, event: str, _value: Any) -> Tracer:
            if not looks:
                frame.f_trace_lines = False
            elif event == "line" and (left := looks.get(frame.f_lineno)):
                try:
                    name = compiled.reached_by(frame, lines[frame.f_lineno])
                except Exception:
                    # Letting the exception through would end the tracing, and the script could catch it and continue.
                    name = "an unusual object"
                self.refuse(name and f"use {name}, whose file and network access cannot be checked")
                if left > 1:
                    looks[frame.f_lineno] = left - 1
                else:
                    looks.pop(frame.f_lineno, None)
            return follow

        self._followers[code] = follow
        return follow


def _import_libraries_untraced() -> None:
    """Under a trace function, scikit-learn takes twice as long to import. The audit hook still sees it."""
    execute = SourceFileLoader.exec_module

    def exec_module(loader: SourceFileLoader, module: ModuleType) -> None:
        tracer = sys.gettrace()
        if tracer is None or compiled.is_users_code(loader.path):
            return execute(loader, module)
        sys.settrace(None)
        try:
            return execute(loader, module)
        finally:
            sys.settrace(tracer)

    SourceFileLoader.exec_module = exec_module  # type: ignore[assignment, method-assign, unused-ignore]


def _is_librarys(thread: threading.Thread) -> bool:
    """Such as the monitor of a progress bar, which never ends."""
    file = getattr(sys.modules.get(type(thread).__module__), "__file__", None)
    return thread.daemon and file is not None and not is_users(file) and type(thread).__module__ != "threading"
