"""Answers the engine's requests, one at a time."""

from __future__ import annotations

import sys
import traceback
from typing import Callable

import pandas as pd
import pyspark

from . import sessionless
from .computing import Computation
from .groups import shuffle
from .link import BadCall, Link, Message
from .loading import Loader
from .reading import Input, Unreadable
from .recheck import Recheck
from .tasks import Task
from .user_modules import UserModules


class Server:
    def __init__(self, link: Link) -> None:
        self._link = link
        self._conf: dict[str, str] = {}
        sessionless.install(lambda text: link.ask({"ddl": text}), self._conf)
        self._modules = UserModules()
        self._loader = Loader(self._modules, link.answer_and_exit)
        self._pickle = ""

    def _set_up(self, settings: Message) -> None:
        self._conf.clear()
        self._conf.update(settings["conf"])
        self._modules.zone = settings["driverZone"]

    def _load(self, request: Message) -> Message:
        self._set_up(request)
        self._pickle = request["pickle"]
        sys.argv = request["argv"]
        return self._loader.load(request)

    def join(self, job: Message) -> None:
        """Receives a function that another worker has loaded."""
        if job["pickle"] != self._pickle:
            self._set_up(job)
            self._modules.reset(job["paths"], job["variables"])
            self._pickle = job["pickle"]

    def _count(self, rows: int) -> None:
        self._link.rows_read += rows

    def _run(self, request: Message) -> Message:
        self.join(request["job"])
        return Task(request, self._count).run()

    def _recheck(self, request: Message) -> Message:
        self.join(request["job"])
        self._link.printed.muted = True
        try:
            return Recheck(request).answer()
        finally:
            self._link.printed.muted = False

    def _shuffle(self, request: Message) -> Message:
        side = request["side"]
        source = Input(side, request["sessionZone"])
        try:
            shuffle(source.read(side["pieces"]), source.schema, [key["path"] for key in side["keys"]], request["files"])
        except Unreadable as error:
            return {"unreadable": str(error)}
        return {}

    def serve(self) -> None:
        handlers: dict[str, Callable[[Message], Message]] = {
            "load": self._load,
            "run": self._run,
            "recheck": self._recheck,
            "shuffle": self._shuffle,
            "compute": lambda request: Computation(request).write(),
        }
        self._link.listen()
        self._link.send({"answer": {"spark": pyspark.__version__, "pandas": pd.__version__}})
        while True:
            request = self._link.next_request()
            try:
                self._link.send({"answer": handlers[request["do"]](request)})
            except (BadCall, OSError) as error:
                self._link.send({"badCall": str(error)})
            except Exception:
                self._link.send({"error": traceback.format_exc()})
