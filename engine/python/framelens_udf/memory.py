"""The memory use of this process, where the system reports it."""

from __future__ import annotations

import contextlib
import mmap
import os
import sys

_STATM = os.open("/proc/self/statm", os.O_RDONLY) if os.path.exists("/proc/self/statm") else None


def resident_bytes() -> int | None:
    if sys.platform == "darwin":
        import resource

        # The peak so far, which is all that the standard library reports on this system.
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    if _STATM is None:
        return None
    return int(os.pread(_STATM, 128, 0).split()[1]) * mmap.PAGESIZE


def prefer_oom_kill() -> None:
    """If memory runs out, Linux should kill this process and not the editor."""
    with contextlib.suppress(OSError), open("/proc/self/oom_score_adj", "w") as file:
        file.write("1000")
