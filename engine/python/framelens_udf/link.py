"""The worker's connection to the engine: one JSON document per line, in each direction."""

from __future__ import annotations

import io
import json
import os
import queue
import sys
import threading
import time
import traceback
from typing import Any, NoReturn

from . import memory

Message = dict[str, Any]

TICK_SECONDS = 0.05
WATCHDOG_SECONDS = 2
MOST_PRINTED_CHARACTERS = 1_000_000
OUT_OF_MEMORY_STATUS = 86


class BadCall(Exception):
    """The request is invalid. This is different from a run that would also fail in Spark."""


class Printed(io.TextIOBase):
    """Buffers what the user's code prints, so that a tight loop does not send a message for each print."""

    encoding = "utf-8"

    def __init__(self) -> None:
        self.pieces: list[str] = []
        self.room = MOST_PRINTED_CHARACTERS
        self.muted = False

    def write(self, text: str) -> int:
        if not isinstance(text, str):
            raise TypeError(f"write() argument must be str, not {type(text).__name__}")
        if self.room > 0 and not self.muted:
            self.pieces.append(text[: self.room])
            self.room -= len(text)
            if self.room <= 0:
                self.pieces.append("\n[The rest of the output is left out.]\n")
        return len(text)

    def fileno(self) -> int:
        return 2

    @property
    def buffer(self) -> Any:
        return sys.__stderr__ and sys.__stderr__.buffer

    def take(self) -> str:
        count = len(self.pieces)
        text = "".join(self.pieces[:count])
        del self.pieces[:count]
        return text


def _main_stack() -> str:
    """As a crash prints it, the innermost call first. The engine reads the user's line from either."""
    frame = sys._current_frames().get(threading.main_thread().ident or 0)
    return "".join(reversed(traceback.format_stack(frame)))


class Link:
    """Takes over the standard streams, so that nothing the user's code does with them can garble a message."""

    def __init__(self) -> None:
        self._incoming = os.fdopen(os.dup(0), encoding="utf-8")
        self._outgoing = os.fdopen(os.dup(1), "w", encoding="utf-8")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self._requests: queue.SimpleQueue[Message] = queue.SimpleQueue()
        self._lock = threading.Lock()
        self._busy = threading.Event()
        self.printed = Printed()
        self.rows_read = 0
        self.memory_limit = 0

    def listen(self) -> None:
        """Call it after the imports: on Windows, loading a DLL waits for a read that is pending on a pipe."""
        for loop in (self._read, self._watch):
            threading.Thread(target=loop, daemon=True).start()

    def next_request(self) -> Message:
        self._busy.clear()
        request = self._requests.get()
        self.printed.room = MOST_PRINTED_CHARACTERS
        self.memory_limit = request["memoryLimit"]
        sys.stdout = sys.stderr = self.printed
        self._busy.set()
        return request

    def ask(self, question: Message) -> Message:
        self.send(question)
        return self._requests.get()

    def send(self, message: Message) -> None:
        with self._lock:
            rows, self.rows_read = self.rows_read, 0
            self._outgoing.write(json.dumps({**message, "printed": self.printed.take(), "rowsRead": rows}) + "\n")
            self._outgoing.flush()

    def answer_and_exit(self, answer: Message) -> NoReturn:
        self.send({"answer": answer, "last": True})
        os._exit(0)

    def _read(self) -> None:
        try:
            for line in self._incoming:
                self._requests.put(json.loads(line))
        finally:
            # The engine is gone, and the function may never return. Let the watchdog act first: it can best
            # find our child processes while this process is alive.
            time.sleep(WATCHDOG_SECONDS)
            os._exit(0)

    def _watch(self) -> None:
        while self._busy.wait():
            time.sleep(TICK_SECONDS)
            if self.printed.pieces or self.rows_read:
                self.send({})
            if self._busy.is_set() and (memory.resident_bytes() or 0) > self.memory_limit:
                self.send({"stack": _main_stack()})
                os._exit(OUT_OF_MEMORY_STATUS)
