"""A scikit-learn model that is fitted on a sample, and applied to the whole frame."""

from pathlib import Path

import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql.functions import pandas_udf
from sklearn.linear_model import LinearRegression

HERE = Path(__file__).parent

spark = SparkSession.builder.getOrCreate()

orders = spark.read.parquet(str(HERE / "orders.parquet"))
sample = orders.select("quantity", "discount").dropna().sample(fraction=0.1, seed=7).limit(2000).toPandas()
model = LinearRegression().fit(sample[["quantity"]], sample["discount"])


@pandas_udf("double")
def expected_discount(quantity: pd.Series) -> pd.Series:
    known = quantity.dropna().to_frame("quantity")
    return pd.Series(model.predict(known), index=known.index).reindex(quantity.index)


predicted = orders.withColumn("expected_discount", expected_discount("quantity"))
predicted.select("order_id", "discount", "expected_discount").show(5)
