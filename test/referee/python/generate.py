"""Seeded random cases."""

import pandas as pd
import pools
import pyarrow as pa
import pyarrow.parquet as pq
from case import Case, in_csv, in_feather, in_json, in_pandas, in_parquet, in_spark_table
from pandas_columns import COMMON, STORABLE, pandas_column
from stored_columns import arrow_column, csv_column, json_column, spark_column


def random_settings(rng):
    session = rng.choice(pools.ZONES)
    settings = {
        "arrow": rng.random() < 0.68,
        "sessionZone": session,
        "driverZone": rng.choice([session, "UTC", rng.choice(pools.ZONES)]),
    }
    if rng.random() < 0.12:
        settings["fallback"] = False
    if rng.random() < 0.25:
        settings["safeCasts"] = rng.random() < 0.5
    return settings


def fits_parquet(table):
    """pyarrow cannot write a list of fixed size under a null struct."""
    try:
        pq.write_table(table, pa.BufferOutputStream())
    except pa.ArrowNotImplementedError:
        return False
    return True


def generated_case(seed):
    rng = pools.Chance(seed)
    count = rng.choice([1, 2, 3, 5, 8, 8, 20, 60])
    names = ["a", "b", "c", "d"][: rng.choice([1, 2, 2] if rng.rare else [1, 2, 2, 3, 4])]
    settings = random_settings(rng)
    source = rng.choices(
        ["pandas", "parquet", "from pandas", "feather", "csv", "json", "spark"], [34, 30, 8, 7, 12, 5, 4]
    )[0]
    to = "spark" if source == "pandas" or rng.random() < 0.4 else "pandas"

    def columns(make):
        return {name: make(rng, count) for name in names}

    if source == "pandas":
        made = columns(pandas_column)
        target = ", ".join(f"{name} {rng.choice(types)}" for name, (_, types) in made.items())
        frame = pd.DataFrame({name: series for name, (series, _) in made.items()})
        return Case(to, in_pandas(frame), settings, target if rng.random() < 0.35 else None)
    if source == "from pandas":
        frame = pd.DataFrame({name: rng.choice(COMMON + STORABLE)(rng, count)[0] for name in names})
        return Case(to, in_parquet(pa.Table.from_pandas(frame)), settings)
    if source == "spark":
        return Case("pandas", in_spark_table(pa.table(columns(spark_column))), settings)
    if source == "csv":
        # A first column that is never empty keeps a row of nulls from being a blank line.
        return Case(to, in_csv({"n": [(str(row), row) for row in range(count)], **columns(csv_column)}), settings)
    if source == "json":
        return Case(to, in_json({"n": list(range(count)), **columns(json_column)}), settings)
    table = pa.table(columns(arrow_column))
    if source == "feather" or not fits_parquet(table):
        return Case(to, in_feather(table), settings)
    # With no Arrow schema beside them, durations would be bare integers in the file.
    plain = not any(pa.types.is_nested(kind) or pa.types.is_duration(kind) for kind in table.schema.types)
    int96 = rng.random() < 0.15 and plain
    return Case(
        to,
        in_parquet(
            table,
            use_deprecated_int96_timestamps=int96,
            store_schema=not int96,
            row_group_size=rng.choice([None, None, 3]),
        ),
        settings,
    )
