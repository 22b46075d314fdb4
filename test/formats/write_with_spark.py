"""Writes folders with real Spark, in the forms that only Spark writes."""

import sys

from session import start_spark

folder = sys.argv[1]
spark = start_spark(**{"spark.sql.session.timeZone": "UTC"})
rows = spark.sql(
    """SELECT * FROM VALUES
    (1, '007', TIMESTAMP'1500-01-01 00:00:00.000001', array(named_struct('at', TIMESTAMP'2024-01-01')), map('a', 1.50)),
    (2, 'a/b: 100%', TIMESTAMP'9999-12-31 23:59:59.999999', array(), map('b', NULL)),
    (3, NULL, NULL, NULL, NULL)
    t(id, k, at, events, prices)"""
)
rows.write.partitionBy("k").parquet(f"{folder}/keyed")
spark.range(60_000).selectExpr("id", "sha2(string(id), 256) AS hash").write.parquet(f"{folder}/lz4", compression="lz4")
spark.sql("SELECT 1 AS id, parse_json('[1]') AS v").write.parquet(f"{folder}/variant")
spark.conf.set("spark.sql.parquet.writeLegacyFormat", "true")
rows.write.partitionBy("k").parquet(f"{folder}/legacy")
spark.sql("SELECT array(named_struct('a', 1)) AS l, array(array(1, 2)) AS ll").write.parquet(f"{folder}/two-level")
spark.stop()
