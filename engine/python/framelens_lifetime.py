"""The worker's side of exiting when the engine does. `framelens_watchdog.py` does the rest."""

import contextlib
import os
import signal
import sys

KILL_ON_JOB_CLOSE = 0x2000
EXTENDED_LIMIT_INFORMATION = 9


def take_children_along() -> None:
    """On Windows, Node kills this process when it exits, but not our children. A job object kills those."""
    if sys.platform == "win32":
        import ctypes
        from ctypes import wintypes

        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = wintypes.HANDLE
        # Its one handle stays open until the process ends, however that happens.
        job = wintypes.HANDLE(kernel.CreateJobObjectW(None, None))
        # JOBOBJECT_EXTENDED_LIMIT_INFORMATION, whose flags follow two 64-bit times.
        limits = (wintypes.DWORD * (36 if sys.maxsize > 2**32 else 28))()
        limits[4] = KILL_ON_JOB_CLOSE
        kernel.SetInformationJobObject(job, EXTENDED_LIMIT_INFORMATION, limits, ctypes.sizeof(limits))
        kernel.AssignProcessToJobObject(job, wintypes.HANDLE(kernel.GetCurrentProcess()))


def ask_for_time() -> None:
    """Tells the watchdog that this process is cleaning up and is not stuck. Other processes ignore the signal."""
    if sys.platform != "win32":
        with contextlib.suppress(KeyError, ValueError, OSError):
            os.kill(int(os.environ["FRAMELENS_WATCHDOG"].partition("-")[0]), signal.SIGURG)
