"""The probe in a process of its own, which the engine talks to through standard input and output.

The first line of input says what to open. Each later line is a key and a message, and is answered by that key and a
reply. The process ends when its input does.
"""

from __future__ import annotations

import atexit
import contextlib
import functools
import json
import os
import signal
import sys
import threading
from typing import Any, NoReturn

from framelens_lifetime import ask_for_time, take_children_along

from . import jobs
from .calls import call
from .errors import reply_for
from .variables import Scope

TIDY_SECONDS = 4


class Worker:
    def __init__(self) -> None:
        # The user's code, and a JVM that it starts, must neither read our requests nor print among our replies.
        self.requests = os.fdopen(os.dup(0), "rb")
        self.replies = os.fdopen(os.dup(1), "wb")
        os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
        os.dup2(2, 1)
        self.writing = threading.Lock()
        self.scope = Scope({}, {})
        self.opening = jobs.Job(lease=float("inf"))

    def send(self, key: str, reply: str) -> None:
        with self.writing, contextlib.suppress(OSError):
            self.replies.write(f"{key} {reply}\n".encode())
            self.replies.flush()

    def answer(self, key: str, message: str) -> None:
        self.send(key, call(message, *self.scope))

    def listen(self) -> None:
        for line in self.requests:
            key, _, message = line.decode().partition(" ")
            jobs.start_thread(functools.partial(self.answer, key, message))
        leave()

    def report_opening(self) -> None:
        self.opening.done.wait()
        self.send("opened", json.dumps(self.opening.reply))

    def pause(self, scope: Scope, changed_at: int | None) -> NoReturn:
        self.scope = scope
        self.opening.finish({"result": {"changedAt": changed_at}})
        wait_forever()

    def open(self, order: dict[str, Any]) -> NoReturn:
        given = {}
        if "target" in order:
            from .cluster import read, start_session

            given["spark"] = start_session(self.opening, order["target"], order.get("token"))
        if "read" in order:
            self.pause(Scope({**given, "df": read(given["spark"], order["read"])}, {}), None)
        from .script import run_script

        run_script(self.pause, order, given)


def wait_forever() -> NoReturn:
    while True:
        threading.Event().wait(3600)


def tidy_up() -> None:
    """Lets Spark and the script remove their temporary files, but runs no more of the script."""
    for job in list(jobs.running.values()):
        job.cancelled = True
    # A Connect server would go on with our queries after we have gone.
    connect = getattr(sys.modules.get("pyspark.sql.connect.session"), "SparkSession", None)
    session = getattr(connect, "_default_session", None)
    if session is not None and not session.is_stopped:
        session.interruptTag("framelens")
    atexit._run_exitfuncs()
    context = getattr(sys.modules.get("pyspark"), "SparkContext", None)
    jvm = getattr(getattr(context, "_gateway", None), "proc", None)
    if jvm:
        jvm.stdin.close()
        jvm.wait()


def leave() -> NoReturn:
    """Cleanup can hang on a server that is down, and the engine may no longer be there to kill us."""
    ask_for_time()
    tidying = jobs.start_thread(tidy_up)
    tidying.join(TIDY_SECONDS)
    if os.name != "nt" and os.getpgrp() == os.getpid():
        os.killpg(0, signal.SIGKILL)
    os._exit(0)


def main() -> NoReturn:
    take_children_along()
    worker = Worker()
    order = json.loads(worker.requests.readline())
    # Spark's workers would otherwise run in whichever python3 is first on the path.
    if order.get("target", {}).get("master", "local").startswith("local"):
        os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    jobs.start_thread(worker.listen)
    jobs.start_thread(worker.report_opening)
    try:
        worker.open(order)
    except BaseException as error:
        worker.opening.finish(reply_for(error))
    wait_forever()
