"""Writes the data for the quick fixes' programs, or runs those programs in one session and prints what they made.

run_fixed.py write FOLDER
run_fixed.py run PROGRAMS.json RESULTS.json
"""

import csv
import datetime as dt
import json
import math
import sys
import warnings
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq

UTC = dt.timezone.utc
BIG = 2**53 + 1
# The first two are 02:30 on the clocks of Berlin, an hour apart.
INSTANTS = [dt.datetime(2024, 10, 27, hour, 30, tzinfo=UTC) for hour in range(8)]
COLUMNS = {
    "k": (pa.int64(), list(range(8))),
    "g": (pa.int64(), [0, 0, 1, 1, 2, 2, 3, 3]),
    "id": (pa.int64(), [BIG, BIG + 2, None, None, BIG + 4, 5, -BIG, 7]),
    "whole": (pa.int64(), [BIG + 2 * row for row in range(8)]),
    "n": (pa.int32(), [1, None, 3, 4, 5, 6, None, 8]),
    "zip": (pa.string(), ["01234", "98765", None, "00001", "12345", "04109", "55555", "10115"]),
    "code": (pa.string(), ["007", "1", "2", "3", "4", "5", "6", "070"]),
    "land": (pa.string(), ["NA", "Germany", "France", None, "NA", "Italy", "None", "Spain"]),
    "flag": (pa.bool_(), [True, False, None, True, True, False, True, None]),
    "note": (pa.string(), ['say "hi", you', "two\nlines", "plain", "a", "b", "c", "d", "e"]),
    "amount": (pa.int64(), [1, 2, None, 4, 5, None, 7, 8]),
    "at": (pa.timestamp("us", "UTC"), [*INSTANTS[:7], None]),
    "wall": (pa.timestamp("us"), [dt.datetime(2024, 10, 27, hour, 30) for hour in range(8)]),
    "ratio": (pa.float64(), [0.1, math.nan, None, 1e300, 2.5, -0.5, None, 3.25]),
    "pair": (
        pa.struct([("a", pa.int64()), ("b", pa.int64())]),
        [{"a": BIG, "b": None}, {"a": None, "b": BIG}] * 4,
    ),
    "ids": (pa.list_(pa.int64()), [[BIG, None], [1]] * 4),
    "nanos": (pa.timestamp("ns"), [dt.datetime(2024, 1, 1, hour) for hour in range(7)] + [None]),
    "clock": (pa.time64("us"), [dt.time(hour) for hour in range(8)]),
    "small": (pa.uint8(), [0, 1, 2, 200, 4, 5, 6, 255]),
}
FILES = {
    "wide.parquet": "k g id whole n zip flag at ratio pair ids",
    "flat.parquet": "k g id whole n zip flag wall small",
    "plain.csv": "k g id whole n zip code land flag",
    "quoted.csv": "k g id whole zip note",
    "marked.csv": "k g id whole zip amount",
    "lines.jsonl": "k g id whole zip code",
    "nanos.parquet": "k nanos",
    "clock.parquet": "k id clock",
    "ratio.parquet": "k ratio ids",
    "keys": "k code",
}


def table_of(name):
    return pa.table({column: pa.array(COLUMNS[column][1], COLUMNS[column][0]) for column in FILES[name].split()})


def write(folder):
    for name in FILES:
        table, path = table_of(name), Path(folder) / name
        if name.endswith(".parquet"):
            pq.write_table(table, path)
        elif name == "keys":
            pq.write_to_dataset(table, path, partition_cols=["code"], existing_data_behavior="delete_matching")
        elif name.endswith(".jsonl"):
            path.write_text("".join(json.dumps(row) + "\n" for row in table.to_pylist()))
        else:
            with path.open("w", newline="") as file:
                writer = csv.DictWriter(file, table.column_names, lineterminator="\n")
                writer.writeheader()
                for row in table.to_pylist():
                    writer.writerow({**row, "amount": "NA"} if row.get("amount", 0) is None else row)


def exact(value, column, in_spark):
    """A value as JSON, whichever library holds it. In pandas a NaN stands for null, unless the column has both."""
    if isinstance(value, dict) or hasattr(value, "asDict"):
        items = value.items() if isinstance(value, dict) else value.asDict().items()
        return {key: exact(item, column, in_spark) for key, item in items}
    if isinstance(value, (list, np.ndarray)):
        return [exact(item, column, in_spark) for item in value]
    if isinstance(value, (float, np.floating)) and math.isnan(value):
        return "NaN" if in_spark or column == "ratio" else None
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, (bool, np.bool_)):
        return bool(value)
    if isinstance(value, dt.datetime):
        # Spark gives an instant in the process's zone, which is UTC.
        return (value.astimezone(UTC) if value.tzinfo else value).strftime("%Y-%m-%d %H:%M:%S.%f")
    if isinstance(value, (int, float, Decimal, np.number)):
        return str(int(value)) if value == int(value) else repr(float(value))
    return f"text {value}"


def columns_of(frame):
    in_spark = not isinstance(frame, pd.DataFrame)
    rows = frame.collect() if in_spark else list(zip(*(frame.iloc[:, place] for place in range(frame.shape[1]))))
    return {
        str(name): sorted((exact(row[place], name, in_spark) for row in rows), key=json.dumps)
        for place, name in enumerate(frame.columns)
    }


def run(programs):
    from pyspark.sql import SparkSession
    from pyspark.sql.pandas.types import from_arrow_schema

    builder = SparkSession.builder.master("local[1]").config("spark.ui.enabled", "false")
    spark = (
        builder.config("spark.sql.shuffle.partitions", "1").config("spark.sql.adaptive.enabled", "false").getOrCreate()
    )
    spark.sparkContext.setLogLevel("OFF")

    def stored(name, library):
        """The file's rows as they are meant, through no reader and no conversion that could lose any."""
        table = table_of(name)
        if library == "pandas":
            return pd.DataFrame({key: pd.Series(cells, dtype=object) for key, cells in table.to_pydict().items()})
        return spark.createDataFrame(table.to_pylist(), from_arrow_schema(table.schema))

    for text in programs:
        for key in [
            "session.timeZone",
            "execution.arrow.pyspark.enabled",
            "legacy.parquet.nanosAsLong",
            "sources.partitionColumnTypeInference.enabled",
        ]:
            spark.conf.unset(f"spark.sql.{key}")
        names = {"spark": spark, "stored": stored, "__name__": "__main__"}
        try:
            exec(text, names)
            yield {"columns": columns_of(names["result"])}
        except Exception as error:
            yield {"error": f"{type(error).__name__}: {error}"[:400]}


if sys.argv[1] == "write":
    write(sys.argv[2])
else:
    warnings.simplefilter("ignore")
    Path(sys.argv[3]).write_text(json.dumps(list(run(json.loads(Path(sys.argv[2]).read_text())))))
