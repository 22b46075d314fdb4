"""Ends a script that has used pyarrow's scanner."""

import atexit
import os
import sys


def exit_before_teardown():
    """pyarrow's threads free a scan's Python objects after the call has returned, and need the GIL for it.

    Once the interpreter is shutting down, it ends any thread that asks for the GIL, which C++ takes for an abort:
    "terminate called without an active exception" (apache/arrow#34314). Nothing waits for those threads.
    """
    atexit._run_exitfuncs()
    sys.stdout.flush()
    sys.stderr.flush()
    os._exit(0)
