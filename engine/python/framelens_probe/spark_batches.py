"""A Spark frame as Arrow batches, one after another, with no Python on the executors."""

from __future__ import annotations

import importlib
import inspect
from collections.abc import Iterator
from typing import Any

import pyarrow as pa
from pyspark.sql.pandas.types import to_arrow_schema

from .session import is_connect

SCHEMA_KEY = "org.apache.spark.sql.parquet.row.metadata"


def arrow_schema(table: Any) -> Any:
    """The Arrow schema that Spark sends, plus Spark's schema for the types that Arrow does not distinguish."""
    large = table.sparkSession.conf.get("spark.sql.execution.arrow.useLargeVarTypes", "false").lower() == "true"
    accepted = inspect.signature(to_arrow_schema).parameters
    options = {name: value for name, value in [("timezone", "UTC"), ("prefers_large_types", large)] if name in accepted}
    return to_arrow_schema(table.schema, **options).with_metadata({SCHEMA_KEY: table.schema.json()})


def from_connect(table: Any, schema: Any) -> Iterator[Any]:
    client = table.sparkSession.client
    observations: list[object] = (
        [{}] if "observations" in inspect.signature(client.to_table_as_iterator).parameters else []
    )
    for part in client.to_table_as_iterator(table._plan.to_proto(client), *observations):
        if isinstance(part, pa.Table):
            # Timestamps are labelled with the session time zone. Their values are the same in any zone.
            columns = [column.cast(field.type) for column, field in zip(part.columns, schema)]
            yield from pa.Table.from_arrays(columns, schema=schema).to_batches()


def from_classic(table: Any, schema: Any) -> Iterator[Any]:
    """The driver holds one partition at a time."""
    from pyspark.serializers import NoOpSerializer

    homes = map(importlib.import_module, ["pyspark.util", "pyspark.rdd"])
    read = next(home._local_iterator_from_socket for home in homes if hasattr(home, "_local_iterator_from_socket"))
    server = table.sparkSession._jvm.PythonRDD.toLocalIteratorAndServe(table._jdf.toArrowBatchRdd(), False)
    for message in read(server, NoOpSerializer()):
        yield pa.ipc.read_record_batch(pa.py_buffer(message), schema)


def batches_of(table: Any, schema: Any) -> Iterator[Any]:
    return from_connect(table, schema) if is_connect(table) else from_classic(table, schema)
