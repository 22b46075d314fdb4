"""Tags our work in Spark, so that it can be followed and cancelled apart from the user's own."""

from __future__ import annotations

import contextlib
import threading
import time
import uuid
from collections.abc import Callable, Iterable, Iterator
from typing import Any

from .errors import ProbeError, reply_for
from .jobs import Job, start_thread
from .session import is_connect, is_stopped

TICK_SECONDS = 0.25
# The Connect client retries a dead server for ten minutes.
SILENT_SECONDS = 4


def share_done(stages: Iterable[tuple[int, int]]) -> float:
    counts = list(stages)
    return sum(done for done, _ in counts) / max(1, sum(tasks for _, tasks in counts))


@contextlib.contextmanager
def polling(tick: Callable[[], None]) -> Iterator[None]:
    over = threading.Event()

    def run() -> None:
        while not over.wait(TICK_SECONDS):
            # If the session has stopped, the job itself reports that.
            with contextlib.suppress(Exception):
                tick()

    start_thread(run)
    try:
        yield
    finally:
        over.set()


class Line:
    """Whether the Connect client's channel has been failing, and since when."""

    def __init__(self, session: Any) -> None:
        self.channel = getattr(session.client, "_channel", None)
        self.listening = False
        self.failing_since: float | None = None

    def note(self, state: Any) -> None:
        if state.name == "READY":
            self.failing_since = None
        elif state.name == "TRANSIENT_FAILURE":
            self.failing_since = self.failing_since or time.monotonic()

    def is_dead(self) -> bool:
        if self.channel is not None and not self.listening:
            self.listening = True
            self.channel.subscribe(self.note)
        return self.failing_since is not None and time.monotonic() - self.failing_since > SILENT_SECONDS

    def close(self) -> None:
        if self.listening and self.channel is not None:
            self.channel.unsubscribe(self.note)


@contextlib.contextmanager
def watched(job: Job, session: Any) -> Iterator[None]:
    """Fails the job without a long wait if the session has stopped or its server does not answer."""
    if is_stopped(session):
        raise ProbeError(
            "session-stopped", "its Spark session has been stopped. Start a session and create the DataFrame again"
        )
    if not is_connect(session):
        yield
        return
    line = Line(session)

    def tick() -> None:
        if line.is_dead():
            cause = f"the Spark Connect server at {session.client.host} does not answer"
            job.finish(reply_for(ProbeError("unreachable", f"{cause}. Check its address, and that it is running")))

    with contextlib.closing(line), polling(tick):
        yield


@contextlib.contextmanager
def tagged_classic(job: Job, context: Any, tag: str, label: str) -> Iterator[None]:
    # These are thread-local, and the thread ends with the job.
    context.setJobGroup(tag, f"Framelens: {label}", interruptOnCancel=True)
    context.addJobTag("framelens")

    def tick() -> None:
        if job.should_stop:
            context.cancelJobGroup(tag)
            return
        tracker = context.statusTracker()
        started = filter(None, map(tracker.getJobInfo, tracker.getJobIdsForGroup(tag)))
        stages = filter(None, (tracker.getStageInfo(stage) for each in started for stage in each.stageIds))
        job.progress = share_done((stage.numCompletedTasks, stage.numTasks) for stage in stages)

    with polling(tick):
        yield


@contextlib.contextmanager
def tagged_connect(job: Job, session: Any, tag: str) -> Iterator[None]:
    own_thread = threading.get_ident()

    def report(stages: Any, *_: object, **__: object) -> None:
        # The session calls each handler for every query, in the thread that runs it.
        if threading.get_ident() == own_thread and stages:
            job.progress = share_done((stage.num_completed_tasks, stage.num_tasks) for stage in stages)

    def tick() -> None:
        if job.should_stop:
            session.interruptTag(tag)

    with contextlib.ExitStack() as undo:
        for each in (tag, "framelens"):
            session.addTag(each)
        # Check the class, because a 3.5 session raises on an unknown attribute.
        if hasattr(type(session), "registerProgressHandler"):
            session.registerProgressHandler(report)
            undo.callback(session.removeProgressHandler, report)
        with polling(tick):
            yield


@contextlib.contextmanager
def tagged(job: Job, session: Any, label: str) -> Iterator[None]:
    tag = f"framelens-{uuid.uuid4().hex}"
    with watched(job, session):
        job.advance(0)
        if is_connect(session):
            tagging = tagged_connect(job, session, tag)
        else:
            tagging = tagged_classic(job, session.sparkContext, tag, label)
        with tagging:
            yield
