"""A column scaled by a scalar UDF."""

from pathlib import Path

import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql.functions import pandas_udf

HERE = Path(__file__).parent
DEGREES_APART = 32

spark = SparkSession.builder.getOrCreate()


@pandas_udf("double")
def fahrenheit(celsius: pd.Series) -> pd.Series:
    return (celsius * 1.8 + DEGREES_APART).round(2)


readings = spark.read.parquet(str(HERE / "readings"))
scaled = readings.withColumn("fahrenheit", fahrenheit("celsius"))
scaled.show(5)
