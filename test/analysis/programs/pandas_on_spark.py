"""Runs after conversions.py, whose session it uses."""

import pyspark.pandas as ps

psdf = ps.DataFrame({"id": [1, 2, 3], "city": ["a", "b", "a"], "fare": [1.5, 2.0, None]})
r = psdf[psdf.id > 1][["city", "fare"]]
r = psdf.assign(double=psdf.id * 2, half=psdf.id / 2, loud=psdf.city.str.upper())
r = psdf.groupby("city").sum().reset_index()
r = psdf.groupby("city").agg({"fare": "mean", "id": "count"})
r = psdf.merge(ps.DataFrame({"city": ["a"], "n": [1]}), on="city", how="left")
r = psdf.to_spark()
r = psdf.to_spark(index_col="row")
r = psdf.to_pandas()
r = ps.from_pandas(psdf.to_pandas())
r = ps.range(3)
r = ps.read_csv("trips.csv")
r = spark.read.parquet("orders.parquet").pandas_api()  # noqa: F821
r = r.rename(columns={"count": "n"}).to_spark()
r = spark.read.parquet("orders.parquet").pandas_api(index_col="id").to_pandas()  # noqa: F821
