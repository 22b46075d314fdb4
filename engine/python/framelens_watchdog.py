"""Kills a worker and its child processes when the engine exits or releases it. It is not used on Windows.

It is a process of its own, since a worker that is stuck in C code runs no other thread. The one line of its input is
the worker's process id, and that input closes with the engine.
"""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
import sys
import time
from collections.abc import Iterator

# A responsive worker reports within the first period that it is cleaning up, and is then given the second.
ANSWER_SECONDS = 0.5
TIDY_SECONDS = 5.0
MOST_ROUNDS = 20


def processes() -> Iterator[tuple[int, int, int, bytes]]:
    """The id, the parent's id, the group and the environment of each process that is running."""
    if os.path.exists("/proc/self/stat"):
        for name in filter(str.isdigit, os.listdir("/proc")):
            with contextlib.suppress(OSError, ValueError), open(f"/proc/{name}/stat", "rb") as stat:
                state, parent, group = stat.read().rpartition(b")")[2].split()[:3]
                if state != b"Z":
                    with open(f"/proc/{name}/environ", "rb") as environment:
                        yield int(name), int(parent), int(group), environment.read()
        return
    with contextlib.suppress(OSError, ValueError):
        listing = subprocess.run(["/bin/ps", "-AEww", "-o", "pid=,ppid=,pgid=,state=,command="], capture_output=True)
        for fields in (line.split(None, 4) for line in listing.stdout.splitlines()):
            if len(fields) == 5 and all(each.isdigit() for each in fields[:3]) and not fields[3].startswith(b"Z"):
                yield int(fields[0]), int(fields[1]), int(fields[2]), fields[4]


def started_by(worker: int, mark: bytes) -> set[int]:
    """A process that left the worker's group still has a parent in it, or our marker in its environment."""
    running = list(processes())
    found = {pid for pid, _, group, environment in running if group == worker or mark in environment}
    while more := {pid for pid, parent, _, _ in running if parent in found} - found:
        found |= more
    return found


def is_running(pid: int) -> bool:
    try:
        os.kill(pid, 0)
    except OSError:
        return False
    return True


def main() -> None:
    patience = ANSWER_SECONDS

    def wait_longer(*_: object) -> None:
        nonlocal patience
        patience = TIDY_SECONDS

    signal.signal(signal.SIGURG, wait_longer)
    given = sys.stdin.read()
    if not given:
        return
    worker, mark, began = int(given), f"-{sys.argv[1]}".encode(), time.monotonic()
    while is_running(worker) and time.monotonic() < began + patience:
        time.sleep(0.02)
    # A process may start another while it is being ended.
    for _ in range(MOST_ROUNDS):
        found = started_by(worker, mark)
        with contextlib.suppress(OSError):
            os.killpg(worker, signal.SIGKILL)
        for pid in found:
            with contextlib.suppress(OSError):
                os.kill(pid, signal.SIGKILL)
        if not found:
            break


main()
