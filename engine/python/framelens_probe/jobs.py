"""Runs each request in its own thread, so that a kernel stays free and a cancel never has to interrupt it."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from .errors import ProbeError, reply_for

Reply = dict[str, object]


def start_thread(run: Callable[[], object]) -> threading.Thread:
    thread = threading.Thread(target=run, name="framelens", daemon=True)
    # debugpy neither lists nor pauses a thread with these marks.
    thread.__dict__.update(pydev_do_not_trace=True, is_pydev_daemon_thread=True)
    thread.start()
    return thread


class Job:
    """A running request. It is cancelled if it is not polled for `lease` seconds."""

    def __init__(self, lease: float) -> None:
        self.lease = lease
        self.progress = 0.0
        self.reply: Reply = {}
        self.done = threading.Event()
        self.asked = time.monotonic()
        self.cancelled = False

    @property
    def should_stop(self) -> bool:
        return self.cancelled or time.monotonic() - self.asked > self.lease

    def advance(self, progress: float) -> None:
        """Records progress, and raises if the request was cancelled."""
        self.progress = progress
        if self.should_stop:
            raise ProbeError(None, "the request was cancelled")

    def finish(self, reply: Reply) -> None:
        if not self.done.is_set():
            self.reply = reply
            self.done.set()

    def run(self, work: Callable[[Job], object]) -> None:
        try:
            self.finish({"result": work(self)})
        except BaseException as error:
            self.finish(reply_for(error))


running: dict[str, Job] = {}


def start(key: str, lease: float, work: Callable[[Job], object]) -> None:
    for other, each in list(running.items()):
        if each.should_stop:
            running.pop(other, None)
    job = running[key] = Job(lease)
    start_thread(lambda: job.run(work))


def await_reply(key: str, seconds: float) -> Reply:
    job = running.get(key)
    if job is None:
        raise ProbeError(None, "the request timed out. Try again")
    job.asked = time.monotonic()
    if not job.done.wait(seconds):
        return {"progress": job.progress}
    running.pop(key, None)
    return job.reply


def cancel(key: str) -> None:
    job = running.pop(key, None)
    if job:
        job.cancelled = True
