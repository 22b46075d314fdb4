"""Spark forks a new worker after each failure. From this daemon, it need not import pandas again."""

import pandas  # noqa: F401
import pyarrow  # noqa: F401
from pyspark import daemon

if __name__ == "__main__":
    daemon.manager()
