"""Staff records, in the many ways in which people make and reshape small frames."""

import datetime as dt
import json
import re
from itertools import chain

from pyspark.sql import Row, SparkSession
from pyspark.sql import functions as F
from pyspark.sql import types as T
from pyspark.sql.functions import col, lit, when
from pyspark.sql.window import Window

spark = SparkSession.builder.getOrCreate()
sc = spark.sparkContext

Person = Row("name", "dept", "salary")
HEADER = "id,name,dept,boss,salary,hired".split(",")
TYPES = {"id": T.IntegerType(), "salary": T.DecimalType(9, 2), "hired": T.DateType()}
SITES = {"sales": "Lyon", "ops": "Graz"}
CELLS = [["1", "Ann Lee", "sales", None, "900.50", "2020-01-02"], ["2", "Bo Ek", "ops", "1", "700", "2021-03-04"]]

texts = spark.createDataFrame(CELLS, T.StructType([T.StructField(name, T.StringType(), True) for name in HEADER]))
staff = texts
for name, kind in TYPES.items():
    staff = staff.withColumn(name, col(name).cast(kind))  # partly unknown
staff = staff.cache()
people = spark.createDataFrame([Person("Cy", "ops", 10), Person("Di", "sales", 20)])
zipped = spark.createDataFrame(zip(["a", "b"], [1.5, 2.5]), schema=("code", "rate"))
numbered = spark.createDataFrame(enumerate(["p", "q"])).toDF("n", "letter")
short = spark.createDataFrame([(1, "a", True)], ["id"])
mixed = spark.createDataFrame([(1, [None, 2], {"k": None, "l": 1.5}), ("one", [], None)], ["v", "xs", "m"])
nested = spark.createDataFrame([(("Ann", "Lee"), Row(city="Lyon", zip=69), [Row(n=1)], bytearray(b"a"))])
renamed = spark.createDataFrame([Row(b=1, a="p")], ["first", "second"])
days = spark.createDataFrame([(dt.date(2024, 1, 1) + dt.timedelta(days=n), n / 2) for n in range(400)], ["day", "v"])
many = spark.createDataFrame([{"id": n, "tag": f"t{n % 3}", "even": n % 2 == 0} for n in range(100_000) if n < 5])
words = spark.createDataFrame(["a", "b"], "string").toDF("word")
empty = spark.createDataFrame(sc.emptyRDD(), staff.schema)
lines = sc.parallelize(["Ann,30", "Bo,40"]).map(lambda line: line.split(","))
parsed = lines.map(lambda cells: Row(name=cells[0], age=int(cells[1]))).toDF()
pairs = spark.createDataFrame(lines.map(lambda cells: (cells[0], float(cells[1])))).toDF("name", "score")
doubled = people.rdd.map(lambda row: (row["name"], row.salary * 2)).toDF(["name", "pay"])
indexed = people.rdd.zipWithIndex().map(lambda pair: (*pair[0], pair[1])).toDF(people.columns + ["n"])
copied = spark.createDataFrame(people.collect())
again = spark.createDataFrame(people.rdd, people.schema)
restored = spark.createDataFrame([], T.StructType.fromJson(json.loads(people.schema.json())))  # partly unknown
TAGS = {"type": "array", "elementType": "long", "containsNull": True}
STORED = {"type": "struct", "fields": [{"name": "tags", "type": TAGS, "nullable": True, "metadata": {}}]}
declared = spark.createDataFrame([], T.StructType.fromJson(STORED))

parts = F.split(staff["name"], " ")
named = staff.withColumn("first", parts.getItem(0)).withColumn("last", parts[1]).drop(staff.name)
located = staff.withColumn("site", F.create_map([lit(x) for x in chain(*SITES.items())])[col("dept")])
graded = staff.select(
    "id",
    when(col("salary") > 800, "high").when(col("salary").isNull(), None).otherwise("low").alias("band"),
    (F.months_between(F.current_date(), "hired") / 12).cast("int").alias("years"),
    F.floor(F.datediff(F.current_date(), "hired") / 365.25),
    (col("salary") * 1.1).alias("raised"),
    (col("salary") * 12).alias("yearly"),
    F.concat_ws("-", *[col(c).cast("string") for c in ("id", "dept")]),
    F.sha2(F.concat(*staff.columns[1:3]), 256).alias("key"),
    F.greatest("id", lit(1.5)),
)
cleaned = staff.select([col(c).alias(re.sub(r"[aeiou]", "", c)) for c in staff.columns if c != "id"])
ordered = staff.select(sorted(set(staff.columns) - {"boss"}))
bosses = staff.alias("e").join(staff.alias("m"), col("e.boss") == col("m.id"), "left")
chart = bosses.select("e.*", col("m.name").alias("boss_name"))
by_pay = Window.partitionBy("dept").orderBy(col("salary").desc())
best = staff.withColumn("rn", F.row_number().over(by_pay)).where("rn = 1").drop("rn")
spread = staff.groupBy("dept").agg(
    F.stddev("salary"), F.percentile_approx("salary", [0.5, 0.9]).alias("p"), F.max_by("name", "salary")
)
team = staff.groupBy("dept").agg(F.sort_array(F.collect_list(F.struct("hired", "name"))).alias("members"))
newest = team.select("dept", F.element_at("members", -1)["name"].alias("newest"), col("members.hired"))
summed = staff.groupBy("dept").sum("salary").withColumnRenamed("sum(salary)", "total")
mean = staff.agg(F.avg("id")).first()[0]
filled = staff.withColumn("gap", col("id") - mean)  # partly unknown
latest = staff.select(F.max("hired").alias("day")).collect()[0]["day"]
stamped = staff.withColumn("latest", lit(latest)).withColumn("rows", lit(staff.count()))
depts = [row.dept for row in staff.select("dept").distinct().collect()]
chosen = staff.filter(col("dept").isin(depts))[["id", "name"]]
calendar = staff.select(F.explode(F.sequence("hired", F.current_date(), F.expr("interval 1 month"))).alias("month"))
mapped = staff.select(F.map_from_entries(F.array(F.struct("dept", "salary"))).alias("m")).select(F.map_keys("m"))
sample = '{"a": 1, "b": [{"c": 1.5}]}'
inferred = words.select(F.from_json("word", F.schema_of_json(lit(sample))).alias("j"))  # partly unknown
padded = people
for missing in [c for c in staff.columns if c not in people.columns]:
    padded = padded.withColumn(missing, lit(None).cast(staff.schema[missing].dataType))  # partly unknown
together = staff.union(padded.select(staff.columns))
shout = F.udf(str.upper)
loud = staff.select(shout("name").alias("name"), F.udf(len, T.IntegerType())("name").alias("length"))
reordered = staff.to(T.StructType([T.StructField("dept", T.StringType()), T.StructField("id", T.LongType())]))
counted = staff.cube("dept", "boss").agg(F.grouping_id(), F.count("*").alias("n")).sort("dept", ascending=False)
