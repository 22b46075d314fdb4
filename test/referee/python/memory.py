"""Measures how far a fresh Python process grows during a conversion. Linux only.

memory.py FOLDER [SEED COUNT]    prints one JSON line for each frame, direction and path
"""

import ctypes
import gc
import json
import os
import subprocess
import sys
import warnings

import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
from large_frames import FIT, drawn_frames, large_table
from pyspark.java_gateway import launch_gateway
from session import start_spark


def status_bytes(key):
    with open("/proc/self/status") as status:
        return next(int(line.split()[1]) * 1024 for line in status if line.startswith(key))


def heap_in_use(spark):
    spark._jvm.System.gc()
    runtime = spark._jvm.Runtime.getRuntime()
    return runtime.totalMemory() - runtime.freeMemory()


def give_back_freed_memory():
    """What the read freed would otherwise serve the call by chance, and hide what it needs."""
    gc.collect()
    pa.default_memory_pool().release_unused()
    ctypes.CDLL(None).malloc_trim(0)


def size_of(frame):
    return int(frame.memory_usage(deep=True, index=False).sum())


def measure(path, to, arrow):
    spark = start_spark(master="local[2]", **{"spark.driver.maxResultSize": "0"})
    spark.conf.set("spark.sql.execution.arrow.pyspark.enabled", arrow)
    source = spark.read.parquet(path) if to == "pandas" else pd.read_parquet(path)
    # A string that has been through Arrow keeps its UTF-8 and is larger, so the source is measured first.
    size_before = None if to == "pandas" else size_of(source)
    heap_before = heap_in_use(spark)
    if to == "spark":
        give_back_freed_memory()
    with open("/proc/self/clear_refs", "w") as marks:
        marks.write("5")  # Resets the high-water mark.
    before = status_bytes("VmRSS")
    try:
        result = source.toPandas() if to == "pandas" else spark.createDataFrame(source)
        growth = status_bytes("VmHWM") - before
        size = size_of(result) if to == "pandas" else size_before
        measured = {"path": path, "to": to, "arrow": arrow == "true", "growth": growth, "bytes": size}
        if to == "spark":
            measured["driverBytes"] = heap_in_use(spark) - heap_before
            measured["partitions"] = result._jdf.rdd().getNumPartitions()
        print(json.dumps(measured), flush=True)
    except TypeError:
        pass  # Without Arrow, Spark takes no NumPy arrays, so there is nothing to measure.
    finally:
        spark.stop()


def measure_all(frames, folder):
    # Each measurement needs a Python of its own, since an allocator keeps what it freed. They can share a JVM.
    os.environ["PYSPARK_SUBMIT_ARGS"] = "--driver-memory 6g pyspark-shell"
    gateway = launch_gateway().gateway_parameters
    shared = {**os.environ, "PYSPARK_GATEWAY_PORT": str(gateway.port), "PYSPARK_GATEWAY_SECRET": gateway.auth_token}
    for name, frame in frames.items():
        for arrow in ("true", "false"):
            path = os.path.join(folder, f"{name} {arrow}.parquet")
            pq.write_table(large_table(frame, arrow == "true"), path)
            for to in ("pandas", "spark"):
                subprocess.run([sys.executable, __file__, "measure", path, to, arrow], env=shared, check=True)


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if sys.argv[1] == "measure":
        measure(*sys.argv[2:])
    else:
        folder, *drawn = sys.argv[1:]
        measure_all(drawn_frames(drawn[0], int(drawn[1])) if drawn else FIT, folder)
