"""Card transactions with a risk score and a summary for each customer: joined, filtered and collected."""

from pathlib import Path

import numpy as np
import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

HERE = Path(__file__).parent
CATEGORY_RISK = {"groceries": 0.0, "fuel": 0.1, "travel": 0.2, "electronics": 0.3}
UNKNOWN_CATEGORY_RISK = 0.25

spark = SparkSession.builder.getOrCreate()


@F.pandas_udf("double")
def risk_score(amount: pd.Series, category: pd.Series, abroad: pd.Series) -> pd.Series:
    by_size = np.minimum(amount / 2000, 0.5)
    by_category = category.map(CATEGORY_RISK).fillna(UNKNOWN_CATEGORY_RISK)
    return (by_size + by_category + abroad * 0.2).round(3)


def summarise(key, payments: pd.DataFrame) -> pd.DataFrame:
    amounts = payments["amount"]
    return pd.DataFrame({"customer_id": [key[0]], "payments": [len(amounts)], "usual_amount": [amounts.median()]})


transactions = spark.read.csv(str(HERE / "transactions.csv"), header=True, inferSchema=True)
scored = transactions.withColumn("risk", risk_score("amount", "category", "abroad"))
summaries = transactions.groupBy("customer_id").applyInPandas(
    summarise, "customer_id int, payments int, usual_amount double"
)
joined = scored.join(summaries, "customer_id")
suspect = joined.filter((F.col("risk") > 0.6) & (F.col("amount") > 5 * F.col("usual_amount")))
to_review = suspect.orderBy(F.desc("risk")).limit(100).toPandas()
print(to_review)
