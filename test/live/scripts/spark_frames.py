import os
import tempfile
import time

import pandas as pd
from session import start_spark

CONNECT = os.environ["LIVE_CONNECT"] == "true"

folder = tempfile.TemporaryDirectory()
spark = start_spark(
    CONNECT,
    os.environ["LIVE_MASTER"],
    **{
        "spark.sql.session.timeZone": "America/Chicago",
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.warehouse.dir": folder.name,
        "spark.executorEnv.SPARK_LOCAL_IP": "127.0.0.1",
        "spark.executor.extraJavaOptions": os.environ.get("SPARK_SUBMIT_OPTS", ""),
    },
)

typed = spark.sql(r"""
    SELECT * FROM VALUES
      (9007199254740993, 0.25D, 0.1F, 0.10, 'café', X'FF61', true, DATE'1970-04-11', TIMESTAMP'2023-11-05 06:15:00Z',
       TIMESTAMP_NTZ'2024-03-10 02:30:00.000001', INTERVAL '1 00:00:00.5' DAY TO SECOND, array(9007199254740993, NULL),
       named_struct('a b', 1Y, 't', array(TIMESTAMP'1970-01-01 00:00:00.0005Z')), map('é', array(double('NaN'))), NULL),
      (NULL, double('NaN'), NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL),
      (9223372036854775807, 2E23D, 16777216F, -127.25, 'Ω\nx', X'', false, DATE'0001-01-01',
       TIMESTAMP'2023-11-05 07:15:00Z', TIMESTAMP_NTZ'1969-12-31 23:59:59.5', INTERVAL '-0.000001' SECOND, array(),
       named_struct('a b', NULL, 't', NULL), map(), NULL),
      (-3, double('-inf'), float('NaN'), 0.00, '😀', X'00', true, DATE'9999-12-31', TIMESTAMP'1970-04-11 00:00:00Z',
       TIMESTAMP_NTZ'1970-04-11 00:00:00', INTERVAL '0' SECOND, array(1, 2, 3), named_struct('a b', -1Y, 't', array()),
       map('a"', NULL, 'b', array(1E-7D, NULL)), NULL)
    AS t(id, double, single, price, text, blob, flag, day, instant, wall, span, ints, record, pairs, nothing)
""")

orders = spark.range(0, 300_000, 1, 3).selectExpr(
    "id",
    "IF(id % 100 = 7, NULL, id + 9007199254740000) AS parent",
    "repeat('x', IF(id < 250000, 2, 40)) AS note",
)


def jobs_run():
    """The ids of the jobs that the probe has run."""
    tracker = spark.sparkContext._jsc.sc().statusTracker()
    spark.sparkContext._jsc.sc().listenerBus().waitUntilEmpty()
    return list(tracker.getJobIdsForTag("framelens"))


def slow(seconds, partitions=1):
    """A frame whose every row takes a tenth of a second."""
    rows = spark.range(0, seconds * 10, 1, partitions)
    return rows.where("java_method('java.lang.Thread', 'sleep', 100 + id * 0) IS NOT NULL")


def wait_until(holds):
    while not holds():
        time.sleep(0.05)


ready = pd.DataFrame()
