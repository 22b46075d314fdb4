"""One conversion to try, and the ways to make its source."""

import json
import os
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.feather as feather
import pyarrow.parquet as pq
from meaning import NAN, of_arrow, of_python


@dataclass
class Case:
    to: str
    # Makes the source in a folder; gives what the forecast is told, each column's meanings, and variables for the code.
    make: object
    settings: dict = field(default_factory=dict)
    target: str = None


def arrow_table_of(frame):
    """A Spark frame's exact values."""
    frame = frame.toDF(*[f"c{index}" for index in range(len(frame.columns))])
    if hasattr(frame, "_to_table"):
        return frame._to_table()[0]
    batches = frame._collect_as_arrow()
    return pa.Table.from_batches(batches) if batches else pa.table({name: [] for name in frame.columns})


def meanings_of(table, naive="wall"):
    return [[of_arrow(scalar, naive) for scalar in column] for column in table.columns]


def meanings_in(series):
    """NaN marks a missing value, except in Arrow's dtypes, which have a null beside it."""
    nan = NAN if hasattr(series.dtype, "pyarrow_dtype") else None
    return [of_python(value, nan) for value in series.array]


def in_pandas(frame):
    def make(folder, spark):
        return {"variable": "pdf"}, [meanings_in(series) for _, series in frame.items()], {"pdf": frame.copy()}

    return make


def in_spark(*literals, where="true", comparable=True):
    """One column, `c`, of SQL literals. Those that Arrow cannot carry are not `comparable`."""

    def make(folder, spark):
        listed = ", ".join(f"({literal})" for literal in literals)
        frame = spark().sql(f"select * from values {listed} t(c) where {where}").coalesce(1)
        return {"variable": "df"}, meanings_of(arrow_table_of(frame)) if comparable else [None], {"df": frame}

    return make


def in_spark_table(table):
    def make(folder, spark):
        # Marked as Spark's own, so that it reads early dates without being told which calendar they are in.
        marked = table.replace_schema_metadata({"org.apache.spark.version": "3.5.0"})
        source, meanings, _ = in_parquet(marked)(folder, spark)
        return {"variable": "df"}, meanings, {"df": spark().read.parquet(source["path"])}

    return make


def in_parquet(table, **options):
    def make(folder, spark):
        path = os.path.join(folder, "frame.parquet")
        pq.write_table(table, path, **options)
        naive = "instant" if options.get("use_deprecated_int96_timestamps") else "wall"
        return {"path": path}, meanings_of(table, naive), {}

    return make


def in_feather(table):
    def make(folder, spark):
        path = os.path.join(folder, "frame.feather")
        feather.write_feather(table, path)
        return {"path": path}, meanings_of(table), {}

    return make


def in_folder(files, keys=None):
    """Tables by their paths, in the order of the paths. `keys` are the values of the one partition key, row by row."""

    def make(folder, spark):
        root = os.path.join(folder, "table")
        for name, table in files.items():
            os.makedirs(os.path.dirname(os.path.join(root, name)), exist_ok=True)
            pq.write_table(table, os.path.join(root, name))
        columns = {}
        for name in dict.fromkeys(name for table in files.values() for name in table.column_names):
            parts = [t[name] if name in t.column_names else pa.nulls(len(t)) for t in files.values()]
            columns[name] = [of_arrow(scalar) for part in parts for scalar in part]
        return {"path": root}, [*columns.values(), *([keys] if keys else [])], {}

    return make


def in_text(name, text, columns):
    """`columns` holds what the writer of the text meant."""

    def make(folder, spark):
        path = os.path.join(folder, name)
        with open(path, "w", encoding="utf-8", newline="") as file:
            file.write(text)
        return {"path": path}, [[of_python(value) for value in column] for column in columns], {}

    return make


def in_csv(columns):
    """Columns by name, each a list of (stored text, meaning)."""

    def cell(text):
        return '"' + text.replace('"', '""') + '"' if any(mark in text for mark in ',"\n') else text

    lines = [list(columns), *zip(*[[cell(text) for text, _ in cells] for cells in columns.values()])]
    text = "".join(",".join(line) + "\n" for line in lines)
    return in_text("frame.csv", text, [[meaning for _, meaning in cells] for cells in columns.values()])


def in_json(columns):
    text = "".join(json.dumps(dict(zip(columns, row))) + "\n" for row in zip(*columns.values()))
    return in_text("frame.jsonl", text, list(columns.values()))
