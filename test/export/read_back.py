"""Runs each snippet of a JSON object on standard input, and prints the table, pdf or df that it leaves.

Values are spelled so that they are equal where the values are, whatever type or library holds them.
"""

import datetime as dt
import json
import math
import sys
import uuid
from decimal import Decimal, localcontext

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.dataset as ds
import pyarrow.parquet as pq
from ending import exit_before_teardown
from reference_cells import NANOSECONDS, clock_text, date_text, timestamp_text

EPOCH = dt.datetime(1970, 1, 1)
MICROSECOND = dt.timedelta(microseconds=1)


def number(value):
    if not math.isfinite(value):
        return json.dumps(float(value))
    with localcontext(prec=1100):
        return f"{Decimal(value).normalize():f}"


def of_python(value):
    if value is None or value is pd.NA or value is pd.NaT:
        return None
    if isinstance(value, (np.datetime64, np.timedelta64)):
        return of_arrow(pa.array(np.array([value]), from_pandas=True)[0])
    if isinstance(value, np.generic):
        return of_python(value.item())
    if isinstance(value, (bool, str)):
        return value
    if isinstance(value, (int, float, Decimal)):
        return number(value)
    if isinstance(value, (pd.Timestamp, pd.Timedelta)):
        nanos = int(value.asm8.view("i8")) * NANOSECONDS[value.unit]
        return f"{nanos} ns" if isinstance(value, pd.Timedelta) else timestamp_text(nanos, value.tz and "UTC")
    if isinstance(value, dt.datetime):
        micros = (value.replace(tzinfo=None) - EPOCH - (value.utcoffset() or dt.timedelta())) // MICROSECOND
        return timestamp_text(micros * 1000, value.tzinfo and "UTC")
    if isinstance(value, dt.timedelta):
        return f"{value // MICROSECOND * 1000} ns"
    if isinstance(value, (dt.date, dt.time)):
        return of_arrow(pa.scalar(value))
    if isinstance(value, (bytes, uuid.UUID)):
        return "0x" + (value.hex if isinstance(value, uuid.UUID) else value.hex())
    if isinstance(value, dict):
        return [of_python(item) for item in value.values()]
    return [of_python(item) for item in value] if isinstance(value, (list, tuple, np.ndarray)) else str(value)


def of_arrow(scalar):
    if scalar is None or not scalar.is_valid:
        return None
    kind, types = scalar.type, pa.types
    if isinstance(kind, pa.BaseExtensionType) or types.is_dictionary(kind) or types.is_union(kind):
        return of_arrow(scalar.value)
    if types.is_run_end_encoded(kind):
        return of_arrow(scalar.value)
    if types.is_struct(kind):
        return [of_arrow(scalar[at]) for at in range(kind.num_fields)]
    if types.is_nested(kind):
        return [of_arrow(item) for item in scalar.values]
    if types.is_timestamp(kind):
        return timestamp_text(scalar.value * NANOSECONDS[kind.unit], kind.tz and "UTC")
    if types.is_date(kind):
        return date_text(scalar.value // (86_400_000 if kind == pa.date64() else 1))
    if types.is_time(kind):
        return clock_text(scalar.value * NANOSECONDS[kind.unit])
    if types.is_duration(kind):
        return f"{scalar.value * NANOSECONDS[kind.unit]} ns"
    return of_python(scalar.as_py())


def of_table(table):
    types = [str(field.type) for field in table.schema]
    values = [[of_arrow(scalar) for scalar in column] for column in table.columns]
    return table.column_names, types, values


def of_series(series):
    if isinstance(series.dtype, pd.ArrowDtype):
        return [of_arrow(scalar) for scalar in pa.array(series)]
    if isinstance(series.dtype, pd.DatetimeTZDtype):
        series = series.dt.tz_convert("UTC")
    nan_is_missing = str(series.dtype) in ("category", "str")
    return [None if nan_is_missing and pd.isna(value) else of_python(value) for value in series.array]


def describe(names):
    if "answer" in names:
        return names["answer"]
    if "pdf" in names:
        pdf = names["pdf"]
        columns = list(pdf.columns), [str(dtype) for dtype in pdf.dtypes], [of_series(pdf[name]) for name in pdf]
    elif "df" in names:
        df = names["df"]
        table = df.toArrow() if hasattr(df, "toArrow") else pa.Table.from_batches(df._collect_as_arrow())
        columns = df.columns, [dtype for _, dtype in df.dtypes], of_table(table)[2]
    else:
        columns = of_table(names["table"])
    labels, types, values = columns
    return {"names": labels, "types": dict(zip(labels, types)), "values": dict(zip(labels, values))}


def main():
    shared = {"pa": pa, "pq": pq, "ds": ds, "pd": pd, "json": json}
    if "spark" in sys.argv:
        from session import start_spark

        shared["spark"] = start_spark(**{"spark.sql.session.timeZone": "America/Chicago"})
    results = {}
    for name, code in json.load(sys.stdin).items():
        names = dict(shared)
        try:
            exec(code, names)
            results[name] = describe(names)
        except Exception as error:
            lines = [line for line in str(error).splitlines() if not line.startswith("\t")]
            results[name] = {"error": f"{type(error).__name__}: {' '.join(lines)}"[-1500:]}
    print(json.dumps(results))


main()
exit_before_teardown()
