"""A moving average for each key, and the scalar UDF that only looks as if it gave one."""

from pathlib import Path

import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql.functions import pandas_udf

HERE = Path(__file__).parent
WINDOW = 5

spark = SparkSession.builder.getOrCreate()


def smooth(station: pd.DataFrame) -> pd.DataFrame:
    in_order = station.sort_values("taken_at")
    return in_order.assign(average=in_order["celsius"].rolling(WINDOW, min_periods=1).mean())


# This one mixes the stations and starts anew in each batch. "Run UDF" reports it.
@pandas_udf("double")
def smooth_each_batch(celsius: pd.Series) -> pd.Series:
    return celsius.rolling(WINDOW, min_periods=1).mean()


readings = spark.read.parquet(str(HERE / "readings"))
smoothed = readings.groupBy("station").applyInPandas(
    smooth, "station int, taken_at timestamp, celsius double, average double"
)
misleading = readings.withColumn("average", smooth_each_batch("celsius"))
smoothed.show(5)
misleading.show(5)
