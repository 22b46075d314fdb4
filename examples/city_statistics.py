"""Statistics for each city: one figure from a grouped aggregate, and several from applyInPandas."""

from pathlib import Path

import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql.functions import pandas_udf

HERE = Path(__file__).parent

spark = SparkSession.builder.getOrCreate()


@pandas_udf("double")
def median(quantity: pd.Series) -> float:
    return quantity.median()


def describe(orders: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "city": orders["city"].head(1),
            "orders": len(orders),
            "mean_quantity": orders["quantity"].mean(),
            "most_quantity": orders["quantity"].max(),
        }
    )


orders = spark.read.parquet(str(HERE / "orders.parquet")).select("city", "quantity")
medians = orders.groupBy("city").agg(median("quantity").alias("median_quantity"))
figures = orders.groupBy("city").applyInPandas(
    describe, "city string, orders bigint, mean_quantity double, most_quantity int"
)
statistics = figures.join(medians, "city")
statistics.show()
