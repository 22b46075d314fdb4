"""The probe's only entry point: a JSON message and its reply, with types in engine/live/probe/requests.ts."""

from __future__ import annotations

import importlib
import json
from collections.abc import Mapping
from typing import Any

from . import jobs
from .errors import reply_for
from .variables import Scope, look_up

# The module that has the function for each request. It is imported only when it is needed.
MODULES = {
    "find": "describing",
    "describe": "describing",
    "schemas": "describing",
    "derive": "describing",
    "release": "describing",
    "examine": "pandas_frame",
    "cells": "pandas_frame",
    "answer": "pandas_answers",
    "excerpt": "excerpts",
    "write": "writing",
    "fetch": "transfer",
    "query": "spark_frame",
    "plan": "spark_frame",
}


def begin(message: Mapping[str, Any], scope: Scope) -> None:
    name, params = message["request"], dict(message["params"])
    # A debugger's variables can be read only during its call.
    for key in ("frame", "other"):
        if key in params:
            params[key] = look_up(params[key], scope)
    if MODULES[name] == "describing":
        params["variables"] = scope.variables()

    def work(job: jobs.Job) -> object:
        return getattr(importlib.import_module(f".{MODULES[name]}", __package__), name)(job, **params)

    jobs.start(message["job"], message["lease"], work)


def call(text: str | bytes, global_names: dict[str, Any], local_names: Mapping[str, Any]) -> str:
    """Starts, polls or cancels a request. Returns within `wait` seconds."""
    try:
        message = json.loads(text)
        if message.get("cancel"):
            jobs.cancel(message["job"])
            return "{}"
        if "request" in message:
            begin(message, Scope(global_names, local_names))
        return json.dumps(jobs.await_reply(message["job"], message["wait"]), allow_nan=False, separators=(",", ":"))
    except Exception as error:
        return json.dumps(reply_for(error))
