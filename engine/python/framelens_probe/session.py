"""The interpreter's packages and zone, and the settings of its Spark session."""

from __future__ import annotations

import contextlib
import functools
import os
import platform
import sys
from typing import Any

from .jobs import Job
from .variables import library_of

# With the distributions that may hold each.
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
    """A loaded module counts before an installed one, since Spark's own PySpark is often only on the path."""
    found = {name: getattr(sys.modules.get(name), "__version__", None) or installed_version(name) for name in PACKAGES}
    return {"python": platform.python_version(), **{name: version for name, version in found.items() if version}}


def local_zone() -> str | None:
    """Its name, where the system tells it."""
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


def read_settings(session: Any, keys: list[str]) -> dict[str, object]:
    """`given` is what somebody has set, and `effective` also has the session's own defaults."""
    given = {key: session.conf.get(key, None) for key in keys}
    effective = dict(given)
    for key in keys:
        if given[key] is None and key.startswith("spark.sql."):
            with contextlib.suppress(Exception):
                effective[key] = session.conf.get(key)
    connect = is_connect(session)
    parallelism = None if connect else session.sparkContext.defaultParallelism
    return {"connect": connect, "given": given, "effective": effective, "parallelism": parallelism}


def describe_session(job: Job, session: Any, keys: list[str]) -> dict[str, object]:
    spark = None
    if session is not None:
        from .spark_jobs import watched

        with watched(job, session):
            spark = read_settings(session, keys)
    return {"packages": versions(), "zone": local_zone(), "spark": spark}
