"""Gets a file to the engine, which may be on another machine than a kernel or a debugged program."""

from __future__ import annotations

import base64
import contextlib
import os
import tempfile
import uuid
from collections.abc import Iterator
from typing import IO

from .errors import ProbeError
from .jobs import Job

PIECE_BYTES = 4 * 2**20
MOST_WAITING = 8

# Anonymous temporary files, so that nothing is left behind however this process ends.
waiting: dict[str, IO[bytes]] = {}


@contextlib.contextmanager
def file_for(path: str, proof: str, reply: dict[str, object]) -> Iterator[IO[bytes]]:
    """Opens `path` if the folder `proof` shows that we share the engine's disk; else a file for it to `fetch`."""
    if os.path.exists(proof) and os.access(path, os.W_OK):
        with open(path, "r+b") as shared:
            yield shared
        return
    with contextlib.ExitStack() as on_failure:
        own = on_failure.enter_context(tempfile.TemporaryFile())
        yield own
        on_failure.pop_all()
    own.seek(0)
    reply["fetch"] = key = uuid.uuid4().hex
    waiting[key] = own
    for forgotten in list(waiting)[:-MOST_WAITING]:
        waiting.pop(forgotten).close()


def fetch(job: Job, key: str, discard: bool = False) -> str:
    """The next piece in base64, and nothing at the end."""
    if key not in waiting:
        raise ProbeError(None, "its rows were dropped before they could be fetched. Try again")
    piece = b"" if discard else waiting[key].read(PIECE_BYTES)
    if not piece:
        waiting.pop(key).close()
    return base64.b64encode(piece).decode()
