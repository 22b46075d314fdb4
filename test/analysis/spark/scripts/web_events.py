"""Sessions and funnels from a log of JSON events, half in the DataFrame API and half in SQL."""

from collections import namedtuple
from dataclasses import dataclass

import pandas as pd
from pyspark.sql import SparkSession, Window
from pyspark.sql import functions as sf
from pyspark.sql import types as T

spark = SparkSession.builder.getOrCreate()

Visit = namedtuple("Visit", "user at payload")
PAYLOAD = "page string, ms int, device struct<os:string,screen:struct<w:int,h:int>>, clicks array<map<string,string>>"


@dataclass
class Campaign:
    page: str
    budget: float


class Sessioniser:
    GAP_SECONDS = 30 * 60

    def __init__(self, key, time="at"):
        self.key = key
        self.time = time
        self.order = Window.partitionBy(key).orderBy(time)

    def __call__(self, events):
        gap = sf.col(self.time).cast("long") - sf.lag(self.time).over(self.order).cast("long")
        starts = sf.coalesce((gap > self.GAP_SECONDS).cast("int"), sf.lit(1))
        return events.withColumn("gap", gap).withColumn("session", sf.sum(starts).over(self.order))


def flattened(frame):
    nested = [field for field in frame.schema if isinstance(field.dataType, T.StructType)]
    if not nested:
        return frame
    plain = [name for name in frame.columns if name not in [field.name for field in nested]]
    inner = [sf.col(f"{f.name}.{g}").alias(f"{f.name}_{g}") for f in nested for g in f.dataType.names]
    return flattened(frame.select(plain + inner))


@sf.udf(returnType=T.ArrayType(T.StringType()))
def segments(page):
    return page.strip("/").split("/")


@sf.pandas_udf("double")
def seconds(ms: pd.Series) -> pd.Series:
    return ms / 1000


@sf.pandas_udf("double")
def typical(ms: pd.Series) -> float:
    return ms.median()


def standardised(pdf):
    return pdf.assign(z=(pdf.ms - pdf.ms.mean()) / pdf.ms.std())


log = spark.createDataFrame([Visit("u1", "2024-05-01T10:00:00", '{"page": "/a/b"}')])
campaigns = spark.createDataFrame([Campaign("/a/b", 10.0)])
words = spark.sparkContext.parallelize(["a b", "b"]).flatMap(lambda line: line.split()).map(lambda word: (word, 1))
counts = words.reduceByKey(lambda a, b: a + b).toDF(["word", "n"])
ids = spark.createDataFrame([1, 2, 3], T.IntegerType())

parsed = log.select("user", sf.col("at").cast(T.TimestampType()), sf.from_json("payload", PAYLOAD).alias("p"))
events = flattened(parsed.select("user", "at", "p.*"))
sessions = Sessioniser("user")(events)
clicks = events.select("user", sf.explode_outer("clicks").alias("click")).select("user", sf.explode("click"))
paths = events.select(segments("page"), seconds(events.ms), sf.element_at(segments("page"), -1).alias("leaf"))
speeds = events.groupby(sf.window("at", "10 minutes"), "device_os").agg(typical("ms"), sf.expr("percentile(ms, 0.9)"))
starts = speeds.select("window.start", sf.date_format("window.end", "HH:mm").alias("until"))
slim = events.select("user", "ms")
scores = slim.groupBy("user").applyInPandas(standardised, T.StructType(list(slim.schema)).add("z", "double"))
areas = events.rdd.map(lambda row: (row.user, 1.5)).toDF("user string, area float")

sessions.createOrReplaceTempView("sessions")
campaigns.createOrReplaceTempView("campaigns")
spark.udf.register("depth", lambda page: page.count("/"), T.IntegerType())
LEAST = 2
funnel = spark.sql(f"""
    -- one row for each session
    WITH per_session AS (
        SELECT user, session, MIN(at) AS began, COUNT(*) views, SUM(ms) / 1000.0 AS seconds,
               MAX(CASE WHEN page LIKE '/checkout%' THEN 1 ELSE 0 END) AS bought,
               FIRST(page) AS landing
        FROM sessions
        GROUP BY user, session
        HAVING COUNT(*) >= {LEAST}
    )
    SELECT DATE(s.began) day, c.budget, depth(s.landing), ROUND(100.0 * SUM(bought) / COUNT(*), 1) AS rate,
           AVG(seconds), ROW_NUMBER() OVER (ORDER BY SUM(views) DESC) AS place
    FROM per_session s LEFT JOIN campaigns c ON s.landing = c.page
    GROUP BY 1, 2, 3
    ORDER BY day
""")
best = funnel.where("place <= 3 AND rate IS NOT NULL").withColumnRenamed("avg(seconds)", "seconds")

screens = parsed.select("p.device.screen.width")
pages = spark.sql("SELECT page FROM sessions s JOIN campaigns c ON s.page = c.page")
slow = sessions.filter("duration > 100")
merged = events.union(sessions)
