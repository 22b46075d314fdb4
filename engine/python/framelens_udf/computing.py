"""Applies a script's steps to one partition, and writes the columns that the function gets."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

import pyarrow as pa
from pyspark.sql.pandas.types import from_arrow_type

from .formulas import Evaluator, rows_where
from .link import Message
from .reading import READ_ROWS, Input, Unreadable, batch_of
from .spark_values import NotExact, Session


def _ddl(type_: pa.DataType) -> str:
    """`simpleString` leaves the names of fields unquoted."""
    if pa.types.is_struct(type_):
        return "struct<" + ",".join(f"`{each.name.replace('`', '``')}`:{_ddl(each.type)}" for each in type_) + ">"
    if pa.types.is_map(type_):
        return f"map<{_ddl(type_.key_type)},{_ddl(type_.item_type)}>"
    if pa.types.is_list(type_):
        return f"array<{_ddl(type_.value_type)}>"
    return str(from_arrow_type(type_, prefer_timestamp_ntz=True).simpleString())


class Computation:
    def __init__(self, request: Message) -> None:
        conf, self._request = request["conf"], request
        loses_digits = conf.get("spark.sql.decimalOperations.allowPrecisionLoss") != "false"
        self._evaluator = Evaluator(
            Session(request["sessionZone"], conf["spark.sql.ansi.enabled"] == "true", loses_digits)
        )
        self._rows_left = {place: test["limit"] for place, test in enumerate(request["tests"]) if "limit" in test}
        self._part: Message = {}

    @contextlib.contextmanager
    def _working_on(self, **part: int) -> Iterator[None]:
        self._part = part
        self._evaluator.may_skip_nan = "test" in part and self._request["hasStatistics"]
        try:
            yield
        except pa.ArrowException as error:
            raise NotExact(f"Arrow cannot compute it ({error})") from error

    def _result(self, batch: pa.RecordBatch) -> pa.RecordBatch:
        for place, test in enumerate(self._request["tests"]):
            if "limit" in test:
                batch = batch.slice(0, min(self._rows_left[place], batch.num_rows))
                self._rows_left[place] -= batch.num_rows
                continue
            with self._working_on(test=place):
                batch = rows_where(batch, self._evaluator.condition(test["condition"], batch))
        columns = []
        for place, formula in enumerate(self._request["values"]):
            with self._working_on(value=place):
                columns.append(self._evaluator.value(formula, batch))
        return batch_of(columns, pa.schema((f"_{at}", each.type) for at, each in enumerate(columns)), batch.num_rows)

    def write(self) -> Message:
        side, rows = self._request["side"], 0
        source = Input(side, self._request["sessionZone"])
        try:
            schema = self._result(
                batch_of([pa.nulls(0, each) for each in source.schema.types], source.schema, 0)
            ).schema
            with pa.OSFile(self._request["file"], "w") as file, pa.ipc.new_stream(file, schema) as writer:
                for batch in map(self._result, source.read(side["pieces"], self._request.get("batchRows", READ_ROWS))):
                    writer.write_batch(batch)
                    rows += batch.num_rows
                    if 0 in self._rows_left.values():
                        break
        except NotExact as error:
            return {"notExact": {**self._part, "reason": str(error)}}
        except Unreadable as error:
            return {"unreadable": str(error)}
        # For an unchanged column, the engine already has the Spark type, which the Arrow type may not show.
        is_whole = [len(each.get("path", ())) == 1 for each in self._request["values"]]
        return {"rows": rows, "types": ["" if whole else _ddl(each) for whole, each in zip(is_whole, schema.types)]}
