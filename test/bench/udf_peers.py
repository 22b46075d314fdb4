"""Runs the benchmark's functions on Spark, on Sail or in a pandas loop, and prints the milliseconds of each run."""

import json
import os
import runpy
import sys
import time

peer, script, small, grouped = sys.argv[1:]


def session():
    if peer == "spark":
        sys.path.insert(0, os.path.join(os.path.dirname(__file__), "..", "referee", "python"))
        from session import start_spark

        return start_spark(master="local[*]", **{"spark.sql.shuffle.partitions": str(os.cpu_count())})
    from pysail.spark import SparkConnectServer
    from pyspark.sql import SparkSession

    global server
    server = SparkConnectServer(ip="127.0.0.1")
    server.start()
    return SparkSession.builder.remote("sc://{}:{}".format(*server.listening_address)).getOrCreate()


if peer == "pandas":
    import pandas as pd

    def scalar():
        return pd.read_parquet(small)["v"] * 7

    def groups():
        parts = [group.assign(v=group.v - group.v.mean()) for _, group in pd.read_parquet(grouped).groupby("k")]
        return len(pd.concat(parts))
else:
    spark = session()

    def scalar():
        return spark.read.parquet(small).select(runpy.run_path(script, run_name="__main__")["scaled"]("v")).collect()

    def groups():
        result = (
            spark.read.parquet(grouped)
            .groupBy("k")
            .applyInPandas(runpy.run_path(script, run_name="__main__")["centred"], "k long, v double")
        )
        return result.selectExpr("count(v)").collect()[0][0]


def times(act, rounds, rows):
    found = []
    for _ in range(rounds):
        began = time.perf_counter()
        assert act() == rows
        found.append((time.perf_counter() - began) * 1000)
    return found


rows = len(scalar())
print("first", flush=True)
if sys.stdin.readline().strip() == "warm":
    print(
        json.dumps({"again": times(lambda: len(scalar()), 9, rows), "groups": times(groups, 6, 1_000_000)[1:]}),
        flush=True,
    )
