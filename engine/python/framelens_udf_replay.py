"""Calls a function on the one batch or group that a run failed on, and lets the exception through, for a debugger."""

import json
import sys

from framelens_udf import sessionless
from framelens_udf.tasks import Task
from framelens_udf.user_modules import UserModules


def main() -> None:
    with open(sys.argv[1], encoding="utf-8") as file:
        task = json.load(file)
    job = task["job"]
    # A helper module may define UDFs as it is imported, with the schemas that the run has parsed.
    sessionless.install(lambda text: job["schemas"][text], job["conf"])
    modules = UserModules()
    modules.zone = job["driverZone"]
    modules.reset(job["paths"], job["variables"])
    Task(task, lambda _rows: None).run_or_raise()


main()
