"""Errors as one sentence, with a code that the editor uses to offer a next step."""

from __future__ import annotations

import re
import sys
import traceback

LONGEST_CAUSE = 600

# The first pattern that an error's text matches says what went wrong.
SPARK_ERRORS = [
    (
        r"JAVA_GATEWAY_EXITED|Java gateway process exited",
        "no-java",
        "Spark could not start Java. Install Java 17 or later, or point JAVA_HOME at it",
    ),
    (
        r"stopped SparkContext|SparkContext (was|has been) shut ?down|NO_ACTIVE_SESSION|SESSION_CLOSED|SESSION_CHANGED",
        "session-stopped",
        "its Spark session has been stopped. Start a session and create the DataFrame again",
    ),
    (
        r"UNAUTHENTICATED|StatusCode.PERMISSION_DENIED",
        "token-refused",
        'the Spark Connect server rejected the token. Store another with "Set Spark Connect Token"',
    ),
    (
        r"DATA_SOURCE_NOT_FOUND",
        None,
        "this Spark has no reader for the format. Name its package in spark.jars.packages, or use one that has it",
    ),
    (
        r"RETRIES_EXCEEDED|StatusCode.UNAVAILABLE",
        "unreachable",
        "the Spark Connect server does not answer. Check its address, and that it is running",
    ),
]


class ProbeError(Exception):
    """The message is a clause, which follows "Cannot read NAME:"."""

    def __init__(self, code: str | None, message: str) -> None:
        super().__init__(message)
        self.code = code


def text_of(error: BaseException) -> str:
    try:
        return str(error).strip()
    except Exception:
        # Py4J asks the JVM for the text, and the JVM may be gone.
        return ""


def headline(error: BaseException) -> str:
    """What an error says, without the stacks and plans that Spark adds."""
    text = text_of(error)
    if "Traceback (most recent call last)" in text:
        # A Python worker's own error is the last line of its traceback.
        raised = re.findall(r"^[\w.]*(?:Error|Exception)\b.*", text.rpartition("Traceback (most recent")[2], re.M)
        text = raised[0] if raised else text
    text = re.sub(r"^An error occurred while calling \S+\s*: ", "", text)
    text = re.split(r"\n\s*(?:at |JVM stacktrace|== (?:SQL|DataFrame))|;\n| SQLSTATE: ", text)[0]
    text = " ".join(text.split()).rstrip(".")
    named = f"{type(error).__name__}: {text}" if text else type(error).__name__
    return named if len(named) <= LONGEST_CAUSE else f"{named[:LONGEST_CAUSE]}…"


def known_error(error: BaseException) -> ProbeError | None:
    if isinstance(error, ProbeError):
        return error
    if isinstance(error, ModuleNotFoundError) and error.name:
        package = error.name.partition(".")[0]
        cause = f"{sys.executable} has no module {error.name}. Install {package}, or choose another interpreter"
        return ProbeError("missing-package", cause)
    text = text_of(error)
    if isinstance(error, ImportError) and "must be installed" in text:
        return ProbeError("missing-package", f"{headline(error)}. Install it, or choose another interpreter")
    if type(error).__name__ == "Py4JNetworkError" or "Answer from Java side is empty" in text:
        return ProbeError(
            "session-stopped", "Spark's Java process has ended. Restart Python and create the DataFrame again"
        )
    return next((ProbeError(code, cause) for pattern, code, cause in SPARK_ERRORS if re.search(pattern, text)), None)


def reply_for(error: BaseException) -> dict[str, object]:
    known = known_error(error)
    if known:
        return {"failure": str(known), "code": known.code}
    stack = "".join(traceback.format_tb(error.__traceback__))
    return {"failure": headline(error), "code": None, "details": f"{stack}{text_of(error)}"[:20_000]}
