"""Starts a Spark session from the user's settings, and opens a table or a query in it."""

from __future__ import annotations

import socket
from typing import Any
from urllib.parse import quote

from .errors import ProbeError
from .jobs import Job

CONNECT_SECONDS = 10
STANDALONE = "spark://"


def check_master(master: str) -> None:
    """Fails fast: Spark would retry a standalone master for a minute, and then return a stopped session."""
    if not master.startswith(STANDALONE):
        return
    cause = ""
    for address in master.removeprefix(STANDALONE).split(","):
        host, _, port = address.rstrip("/").rpartition(":")
        try:
            socket.create_connection((host.strip("[]"), int(port)), CONNECT_SECONDS).close()
            return
        except (OSError, ValueError, OverflowError) as error:
            cause = getattr(error, "strerror", None) or str(error)
    advice = "Check its address, and that it is running"
    raise ProbeError("unreachable", f"the Spark master at {master} does not answer ({cause}). {advice}")


def with_token(remote: str, token: str | None) -> str:
    if not token:
        return remote
    address, _, parameters = remote.partition("/;")
    return f"{address.rstrip('/')}/;{parameters and parameters.rstrip(';') + ';'}token={quote(token, safe='')}"


def start_session(job: Job, target: dict[str, Any], token: str | None) -> Any:
    if target.get("remote"):
        from pyspark.sql.connect.session import SparkSession as ConnectSession

        from .spark_jobs import watched

        session = ConnectSession.builder.remote(with_token(target["remote"], token)).getOrCreate()
        with watched(job, session):
            # The first request checks that the server answers and accepts the token.
            session.conf.get("spark.sql.session.timeZone")
            for key, value in target["conf"].items():
                if session.conf.isModifiable(key) or not key.startswith("spark."):
                    session.conf.set(key, value)
        return session
    from pyspark.sql import SparkSession

    builder = SparkSession.builder.appName("Framelens").config("spark.ui.showConsoleProgress", "false")
    if target.get("master"):
        check_master(target["master"])
        builder = builder.master(target["master"])
    for key, value in target["conf"].items():
        builder = builder.config(key, value)
    return builder.getOrCreate()


def read(session: Any, what: dict[str, str]) -> Any:
    if "table" in what:
        return session.table(what["table"])
    if "query" in what:
        # Spark runs a command such as DROP immediately. Inside parentheses, only a query parses.
        return session.sql(f"SELECT * FROM (\n{what['query'].strip().rstrip(';')}\n)")
    return session.read.format(what["format"]).load(what["path"])
