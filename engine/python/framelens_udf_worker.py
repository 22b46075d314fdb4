"""A worker that the engine keeps warm. It loads functions and runs them, a request at a time."""

import faulthandler
import gc
import os
import sys
import warnings

from framelens_lifetime import take_children_along
from framelens_udf import memory
from framelens_udf.link import Link


def main() -> None:
    take_children_along()
    link = Link()
    faulthandler.enable()
    memory.prefer_oom_kill()
    # These would make PySpark look for a Connect server, where the function needs no Spark at all.
    for name in ("SPARK_CONNECT_MODE_ENABLED", "SPARK_TESTING"):
        os.environ.pop(name, None)
    # Lines that the user has agreed to may start Spark, whose own workers need these packages too.
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    # The imports make a million objects and no garbage.
    gc.disable()
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            from framelens_udf.serve import Server
    except ImportError as error:
        link.send({"badCall": f"Running a UDF needs PySpark, pandas and pyarrow. The import failed: {error}"})
        return
    gc.freeze()
    gc.enable()
    warnings.filterwarnings("ignore", module="pyspark")
    Server(link).serve()


main()
