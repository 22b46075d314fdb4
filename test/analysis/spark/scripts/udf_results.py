"""UDFs whose results do or do not fit their schemas. Each is run, since that is when Spark finds out."""

import pandas as pd
from pyspark.sql import SparkSession
from pyspark.sql import functions as F

spark = SparkSession.builder.getOrCreate()
df = spark.createDataFrame([("a", 1, 1.5), ("a", 2, 2.25)], "key string, n bigint, v double")
groups = df.groupBy("key")


def centred(pdf):
    pdf["gap"] = pdf["v"] - pdf["v"].mean()
    return pdf


def summary(key, pdf):
    return pd.DataFrame({"total": [pdf["v"].sum()], "key": [key[0]]})


def unnamed(key, pdf):
    return pd.DataFrame([(key[0], 1.5)])


def widened(batches):
    for pdf in batches:
        pdf["extra"] = 1
        yield pdf


@F.pandas_udf("key string, n bigint, v double")
def hinted(pdf: pd.DataFrame) -> pd.DataFrame:
    return pdf


@F.pandas_udf("key string, n bigint, v double", F.PandasUDFType.GROUPED_MAP)
def stated(pdf):
    return pdf


groups.applyInPandas(centred, "key string, n bigint, v double, gap double").collect()
groups.applyInPandas(centred, df.schema).collect()
groups.applyInPandas(centred, "key string, n bigint, v double, Gap double").collect()
groups.applyInPandas(summary, "key string, total double").collect()
groups.applyInPandas(summary, "key string, total double, mean double").collect()
groups.applyInPandas(unnamed, "key string, total double").collect()
groups.applyInPandas(unnamed, "key string").collect()
df.mapInPandas(widened, "key string, n bigint, v double, extra int").collect()
df.mapInPandas(widened, df.schema).collect()
df.mapInPandas(widened, "key string, n bigint, v double, other int").collect()
x = groups.apply(hinted)
x = groups.apply(stated)
x = groups.applyInPandas(hinted.func, schema=hinted.returnType)
x.collect()
