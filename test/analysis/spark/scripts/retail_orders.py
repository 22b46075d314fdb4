"""A nightly job that cleans orders and builds sales reports."""

from datetime import date, datetime
from decimal import Decimal
from functools import reduce

import pyspark.sql.functions as F
from pyspark.sql import DataFrame, Row, SparkSession, Window
from pyspark.sql.types import ArrayType, DecimalType, IntegerType, LongType, StringType, StructField, StructType

spark = SparkSession.builder.appName("retail").getOrCreate()

LINE = StructType().add("sku", "string").add("qty", IntegerType()).add("price", DecimalType(10, 2))
ORDER = StructType(
    [
        StructField("Order ID", LongType(), False),
        StructField("Customer ID", IntegerType()),
        StructField("Placed At", StringType()),
        StructField("Lines", ArrayType(LINE)),
    ]
)
VAT = 0.19
QUARTERS = [1, 2, 3, 4]


def snake_case(frame: DataFrame) -> DataFrame:
    return frame.toDF(*[name.lower().replace(" ", "_") for name in frame.columns])


def with_calendar(frame, column, parts=("year", "quarter")):
    for part in parts:
        frame = frame.withColumn(f"{column}_{part}", getattr(F, part)(column))
    return frame


def prefixed(frame, prefix, keep):
    return frame.select([F.col(c) if c in keep else F.col(c).alias(prefix + c) for c in frame.columns])


raw = spark.createDataFrame([(1, 7, "2024-03-01 10:00:00", [("A-1", 2, Decimal("9.99"))])], ORDER)
customers = spark.createDataFrame(
    [
        Row(customer_id=7, name="Ann", since=date(2020, 1, 5), tags={"tier": "gold"}, seen=datetime(2024, 1, 1)),
        Row(customer_id=8, name=None, since=None, tags={}, seen=None),
    ]
)
rates = spark.sparkContext.parallelize([("EUR", 1.0), ("USD", 0.9)]).toDF(["currency", "rate"])
stock = spark.createDataFrame([{"sku": "A-1", "left": 4}, {"sku": "B-2", "left": 0, "bin": "x"}])

orders = (
    raw.transform(snake_case)
    .withColumn("placed_at", F.to_timestamp("placed_at"))
    .transform(with_calendar, "placed_at")
    .dropDuplicates(["order_id"])
)
lines = orders.select("*", F.posexplode("lines").alias("line_no", "line")).select("*", "line.*").drop("lines", "line")
priced = lines.withColumns(
    {
        "net": F.col("qty") * F.col("price"),
        "gross": F.round(F.col("qty") * F.col("price") * (1 + VAT), 2),
        "bulk": F.when(F.col("qty") >= 10, "yes").otherwise("no"),
    }
)
enriched = priced.join(F.broadcast(prefixed(customers, "c_", {"customer_id"})), "customer_id", "left").join(
    stock, on="sku", how="left_outer"
)
by_customer = enriched.groupBy("customer_id", F.col("c_tags")["tier"].alias("tier")).agg(
    F.sum("net").alias("revenue"),
    F.avg("price"),
    F.countDistinct("order_id").alias("orders"),
    F.collect_set("sku").alias("skus"),
    F.datediff(F.max("placed_at"), F.min("c_since")).alias("tenure"),
)
everyone = Window.partitionBy()
ranked = by_customer.select(
    "*",
    (F.col("revenue") / F.sum("revenue").over(everyone) * 100).alias("share"),
    (F.col("revenue") / F.col("orders")).alias("basket"),
    F.ntile(10).over(Window.orderBy(F.desc("revenue"))).alias("decile"),
)
quarterly = priced.groupBy("sku").pivot("placed_at_quarter", QUARTERS).agg(F.sum("net")).na.fill(0)
yearly = quarterly.withColumn("total", sum(F.col(str(q)) for q in QUARTERS))
long = quarterly.unpivot("sku", [str(q) for q in QUARTERS], "quarter", "net")
converted = ranked.crossJoin(rates).selectExpr("customer_id", "currency", "revenue / rate AS amount")
nulls = enriched.select([F.count(F.when(F.col(c).isNull(), c)).alias(c) for c in enriched.columns])
numeric = [name for name, kind in priced.dtypes if kind in ("int", "bigint", "double")]
extremes = priced.agg(*[f(name) for name in numeric for f in (F.min, F.max)])
texts = [field.name for field in enriched.schema.fields if isinstance(field.dataType, StringType)]
trimmed = reduce(lambda frame, name: frame.withColumn(name, F.trim(F.col(name))), texts, enriched)
parts = [priced.filter(F.col("placed_at_quarter") == q).withColumn("part", F.lit(q)) for q in QUARTERS]
stacked = reduce(DataFrame.unionByName, parts)
train, test = stacked.randomSplit([0.8, 0.2], seed=1)
total = lines.count()
shares = lines.groupBy("sku").count().withColumn("share", F.col("count") / total)

top = ranked.orderBy(F.col("revenu").desc())
late = by_customer.filter(F.col("placed_at") > "2024-01-01")
average = by_customer.select("avg_price")
both = enriched.join(customers, enriched.customer_id == customers.customer_id).select("customer_id")
