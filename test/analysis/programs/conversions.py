"""Reads and conversions on real Spark. Each frame's schema is compared with what the analysis says of it."""

import datetime as dt

import numpy as np
import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = (
    SparkSession.builder.master("local[1]")
    .config("spark.ui.enabled", "false")
    .config("spark.driver.bindAddress", "127.0.0.1")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.sql.shuffle.partitions", 1)
    .config("spark.sql.execution.arrow.pyspark.enabled", True)
    .getOrCreate()
)

trips = spark.read.csv("trips.csv", header=True, inferSchema=True)
r = spark.read.csv("trips.csv")
r = spark.read.option("header", "true").csv("trips.csv")
r = spark.read.format("csv").options(header=True, sep=";", inferSchema=True).load("semicolons.csv")
r = spark.read.csv("semicolons.csv", header=True)
r = spark.read.schema("n long, s string").csv("bare.csv")
r = spark.read.json("events.jsonl")
r = spark.read.text("bare.csv")
r = spark.read.load("parts")
r = spark.read.schema("id long").parquet("parts")
orders = spark.read.parquet("orders.parquet")

r = trips.toPandas()
r = orders.toPandas()
r = orders.select("id", F.col("count").alias("n")).filter("id > 1").limit(5).toPandas()
r = orders.groupBy("city").count().toPandas()
r = spark.range(3).toPandas()
r = spark.createDataFrame([(1, True, dt.date(2024, 1, 1)), (None, None, None)], "a int, b boolean, d date").toPandas()

pdf = pd.DataFrame({"n": np.array([1, 2], dtype="int32"), "s": ["a", "b"], "t": pd.to_datetime(["2024-01-01"] * 2)})
r = spark.createDataFrame(pdf)
r = spark.createDataFrame(pdf, ["x", "y", "z"])
r = spark.createDataFrame(pdf, "n long, s string, t timestamp_ntz")
r = spark.createDataFrame(pdf.assign(u=np.array([1, 2], dtype="uint8")))
r = spark.createDataFrame(pd.DataFrame({"l": [[1], [2]], "m": [{"a": 1}, {"a": 2}], "c": pd.Categorical(["a", "b"])}))
r = spark.createDataFrame(pd.read_csv("trips.csv"))
r = spark.createDataFrame(orders.toPandas())
r = spark.createDataFrame(pd.DataFrame({"n": np.arange(3)})).toPandas()
spark.conf.set("spark.sql.execution.arrow.pyspark.enabled", "false")
r = spark.createDataFrame(pdf)
r = orders.toPandas()
