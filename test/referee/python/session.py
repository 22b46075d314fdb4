"""A small local Spark on loopback."""

import os
import sys

from pyspark.sql import SparkSession

CONF = {
    "spark.ui.enabled": "false",
    "spark.ui.showConsoleProgress": "false",
    "spark.driver.bindAddress": "127.0.0.1",
    "spark.driver.host": "127.0.0.1",
    "spark.connect.grpc.binding.address": "127.0.0.1",
    "spark.sql.shuffle.partitions": "1",
}


def start_spark(connect=False, master="local[1]", **extra):
    os.environ["PYSPARK_PYTHON"] = sys.executable
    builder = SparkSession.builder.remote(master) if connect else SparkSession.builder.master(master)
    for key, value in {**CONF, **extra}.items():
        builder = builder.config(key, value)
    spark = builder.getOrCreate()
    if not connect:
        spark.sparkContext.setLogLevel("OFF")
    return spark
