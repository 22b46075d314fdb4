"""The interpreter's packages and zone, and the settings of its Spark session."""

from __future__ import annotations

import contextlib
import functools
import os
import platform
import sys
from typing import Any

from .jobs import Job, start_thread
from .variables import library_of

# Each module, with the distributions that may provide it.
PACKAGES = {
    "pyspark": ["pyspark", "pyspark-client"],
    "pandas": ["pandas"],
    "pyarrow": ["pyarrow"],
    "numpy": ["numpy"],
    "setuptools": ["setuptools"],
}


@functools.cache
def installed_version(package: str) -> str | None:
    from importlib import metadata

    for distribution in PACKAGES[package]:
        with contextlib.suppress(metadata.PackageNotFoundError):
            return metadata.version(distribution)
    return None


def versions() -> dict[str, str]:
    """Prefers an imported module to an installed one, because Spark's own PySpark is often only on sys.path."""
    found = {name: getattr(sys.modules.get(name), "__version__", None) or installed_version(name) for name in PACKAGES}
    return {"python": platform.python_version(), **{name: version for name, version in found.items() if version}}


def local_zone() -> str | None:
    """The local time zone's name, if the system reports it."""
    named = os.environ.get("TZ", "").lstrip(":") if os.name != "nt" else ""
    if named and not named.startswith("/"):
        return named
    _, found, name = os.path.realpath(named or "/etc/localtime").rpartition("/zoneinfo/")
    return name if found else None


def is_connect(spark_object: object) -> bool:
    return any(base.__module__.startswith("pyspark.sql.connect.") for base in type(spark_object).__mro__)


def is_stopped(session: Any) -> bool:
    return bool(session.is_stopped) if is_connect(session) else session.sparkContext._jsc is None


def session_of(frame: Any, variables: dict[str, Any]) -> Any:
    """A Spark frame's own session. For any other frame, the one that is running, if any is."""
    library = library_of(frame)
    if library == "spark":
        return frame.sparkSession
    if library == "pandas-on-spark":
        return frame._internal.spark_frame.sparkSession
    modules = [sys.modules.get(f"pyspark.sql.{name}") for name in ("session", "connect.session")]
    classes = tuple(module.SparkSession for module in modules if module and hasattr(module, "SparkSession"))
    named = [value for value in [variables.get("spark"), *variables.values()] if issubclass(type(value), classes)]
    defaults = [getattr(each, name, None) for each in classes for name in ("_instantiatedSession", "_default_session")]
    return next((session for session in named + defaults if session is not None and not is_stopped(session)), None)


def read_settings(job: Job, session: Any, keys: list[str]) -> dict[str, object]:
    """`given` has the explicit settings. `effective` also has the session's defaults."""
    from .spark_jobs import watched

    connect = is_connect(session)
    with watched(job, session):
        # Over a network, each of the two takes one request for all the keys.
        if connect:
            given = dict(zip(keys, session.client.get_config_with_defaults(*((key, None) for key in keys))))
        else:
            given = {key: session.conf.get(key, None) for key in keys}
        unset = [key for key in keys if given[key] is None and key.startswith("spark.sql.")]
        effective = dict(given)
        # A server may not know a key, or may hide it.
        with contextlib.suppress(Exception):
            effective.update(
                zip(unset, session.client.get_configs(*unset) if connect else map(session.conf.get, unset))
            )
        parallelism = None if connect else session.sparkContext.defaultParallelism
    return {"connect": connect, "given": given, "effective": effective, "parallelism": parallelism}


def describe_session(session: Any, keys: list[str]) -> dict[str, object]:
    """A session that does not answer is left out, since a pandas frame beside it can still be read."""
    reading = Job(lease=float("inf"))
    if session is not None:
        start_thread(lambda: reading.run(lambda job: read_settings(job, session, keys)))
        reading.done.wait()
    spark = {"spark": reading.reply.get("result"), "unread": reading.reply.get("failure")}
    return {"packages": versions(), "zone": local_zone(), **spark}
