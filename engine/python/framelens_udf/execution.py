"""One function applied to batches or groups: what goes in, and the columns that come out."""

from __future__ import annotations

import pickle
from collections.abc import Iterable, Iterator
from typing import Any, Callable

import pandas as pd
import pyarrow as pa
from pyspark.sql.types import StructField, StructType

from . import pickled_rows
from .arrow_types import as_nullable, declared_arrow_type
from .eval_types import EVAL_TYPES, PICKLED_ROWS
from .link import Message
from .losses import Losses
from .reading import at_path, batch_of, cut
from .results import accepted, check_nullability
from .spark_worker import SPARK, Command, Socket, SparkTask, goes_through_pandas, sends_groups_apart, with_signature_of

# Aggregates that take an iterator over the batches of a group.
PIECEWISE_AGGREGATES = (217, 254)
BYTES_SETTING = "spark.sql.execution.pyspark.binaryAsBytes"

Receive = Callable[[pa.Array], None]


def type_at(types: list[Any], path: list[int]) -> Any:
    found = types[path[0]]
    for place in path[1:]:
        found = found.fields[place].dataType
    return found


class Execution:
    """`stage` says how far the current batch has got, for error reports."""

    def __init__(self, job: Message, sides: list[Message], types: list[list[Any]], index: int) -> None:
        self.job, self.eval_type, self._index = job, job["evalType"], index
        self.way = EVAL_TYPES[self.eval_type]
        self.stage = "load"
        self.losses = Losses()
        self.calls = 0
        self._sides, self._types = sides, types
        with open(job["pickle"], "rb") as file:
            self.function, self._return_type = pickle.load(file)
        self._declared = pa.field(job["resultName"], declared_arrow_type(self._return_type))
        self.result_type = as_nullable(self._declared.type, "UTC")
        self.gives_frames = self.way.sends != "arguments"
        self._takes_iterator = self.way.calls == "iterator" or self.eval_type in PIECEWISE_AGGREGATES
        self._returned: list[Any] = []
        # Spark sends a column once, however often it is an argument.
        self._paths = [self._sent_paths(side) for side in sides]
        self._through_pandas = goes_through_pandas(self.eval_type, job["conf"])

    def _sent_paths(self, side: Message) -> list[list[int]]:
        args = [each["path"] for each in side["args"]]
        keys = [each["path"] for each in side["keys"] if self.gives_frames and each["path"] not in args]
        return [list(path) for path in dict.fromkeys(map(tuple, [*keys, *args]))]

    def _offsets(self) -> list[int]:
        if self.way.kind.startswith("map"):
            return [0]
        offsets: list[int] = []
        for side, paths in zip(self._sides, self._paths):
            values = [paths.index(each["path"]) for each in side["args"]]
            if not self.gives_frames:
                return values
            keys = [paths.index(each["path"]) for each in side["keys"]]
            offsets += [len(keys) + len(values) + 1, len(keys), *keys, *values]
        return offsets

    def _label(self, side: int, path: list[int]) -> str:
        described = self._sides[side]
        return str(next(each["stored"] for each in [*described["args"], *described["keys"]] if each["path"] == path))

    def _sent(self, batch: pa.RecordBatch, side: int) -> pa.RecordBatch:
        paths = self._paths[side]
        if self.gives_frames and paths == [[place] for place in range(batch.num_columns)]:
            sent = batch
        else:
            arrays = [at_path(batch, path) for path in paths]
            names = [self._label(side, p) if self.gives_frames else f"_{at}" for at, p in enumerate(paths)]
            sent = batch_of(arrays, pa.schema(zip(names, (array.type for array in arrays))), batch.num_rows)
        if self._through_pandas:
            for path, array in zip(paths, sent.columns):
                if array.null_count or not pa.types.is_integer(array.type):
                    self.losses.going_in(array, self._label(side, path))
            if SPARK < (4, 2):
                self.losses.arrived(None)
        return pa.RecordBatch.from_arrays([sent.to_struct_array()], ["_0"]) if self.way.sends == "struct" else sent

    def watch_instants(self, batch: pa.RecordBatch, side: int) -> None:
        """Separate from the other checks, because it is too slow to run for each small group."""
        for path in self._paths[side] if self._through_pandas else []:
            if "tz=" in str(batch.schema.types[path[0]]):
                self.losses.instants_going_in(at_path(batch, path), self._label(side, path), self.job["sessionZone"])

    def _seen(self, given: Any) -> Any:
        """From 4.2, whether nullable integers become floats depends on the UDF kind and on the other columns."""
        if self.losses.integers_with_nulls:
            values = given if isinstance(given, tuple) else (given,)
            names = [""] * len(values) if self.gives_frames else [each["stored"] for each in self._sides[0]["args"]]
            self.losses.arrived(zip(names, values))
        return given

    def _watched(self) -> Callable[..., Any]:
        function, keep = self.function, self._returned.append

        def call(*args: Any, **keywords: Any) -> Any:
            if self._takes_iterator and args:
                args = (*args[:-1], map(pulled, args[-1]))
            else:
                self._seen(args)
            self.stage = "function"
            self.calls += 1
            result = function(*args, **keywords)
            self.stage = "result"
            if self.way.calls == "iterator":
                return yielded(result) if isinstance(result, Iterator) else result
            keep(result)
            return result

        def pulled(given: Any) -> Any:
            self.stage = "function"
            return self._seen(given)

        def yielded(results: Iterator[Any]) -> Iterator[Any]:
            self.stage = "function"
            for result in results:
                self.stage = "result"
                keep(result)
                yield result
                self.stage = "function"
            self.stage = "result"

        return with_signature_of(function, call)

    def _task(self) -> SparkTask:
        types = StructType([StructField(f"_{at}", type_at(self._types[0], p)) for at, p in enumerate(self._paths[0])])
        command = Command(self._watched(), self._return_type)
        return SparkTask(command, self.eval_type, self._offsets(), self.job["conf"], types, self._index)

    def _received(self, column: pa.Array, receive: Receive) -> None:
        self.stage = "result"
        if not self.gives_frames and self.way.kind != "aggregate" and self.eval_type != PICKLED_ROWS:
            check_nullability(column.type, self._return_type)
        result = accepted(column, self._declared)
        is_list = self.way.calls == "row" or self.way.kind == "aggregate"
        if self._returned and (self.way.pandas or self.way.calls == "row"):
            name = "" if self.gives_frames else self._declared.name
            self.losses.coming_out(self._returned if is_list else self._returned[0], result, name, name)
        self._returned.clear()
        receive(result)

    def _run(self, groups: Iterator[list[Iterable[pa.RecordBatch]]], receive: Receive) -> None:
        with self._task() as task:
            task.run_batches(Socket(groups, lambda batch: self._received(batch.column(0), receive)))

    def _going_in(self, batches: Iterable[pa.RecordBatch], side: int = 0) -> Iterator[pa.RecordBatch]:
        for batch in batches:
            self.stage = "read"
            yield self._sent(batch, side)
        if self.way.calls == "iterator":
            self.stage = "function"

    def on_batches(self, batches: Iterable[pa.RecordBatch], receive: Receive) -> None:
        if self.eval_type != PICKLED_ROWS:
            return self._run(iter([[self._going_in(batches)]]), receive)
        binary = bytes if SPARK >= (4, 1) and self.job["conf"].get(BYTES_SETTING) != "false" else bytearray
        types = [type_at(self._types[0], path) for path in self._paths[0]]
        with self._task() as task:
            for batch in self._going_in(batches):
                columns = [pickled_rows.to_python(each, type_, binary) for each, type_ in zip(batch.columns, types)]
                results = task.run_rows(zip(*columns) if columns else [()] * batch.num_rows)
                self._received(pickled_rows.from_python(results, self._return_type), receive)

    def on_groups(self, groups: Iterable[list[pa.RecordBatch]], receive: Receive) -> None:
        """Each group is one batch for each of its frames."""
        if not sends_groups_apart(self.eval_type):
            return self._run(iter([[self._going_in(sides[0] for sides in groups)]]), receive)
        in_pieces = SPARK >= (4, 1) and self._takes_iterator

        def frames(sides: list[pa.RecordBatch]) -> list[Iterable[pa.RecordBatch]]:
            rows = self.job["batchRows"]
            return [self._going_in(cut([each], rows) if in_pieces else [each], at) for at, each in enumerate(sides)]

        self._run(map(frames, groups), receive)

    def _instead(self, function: Callable[[Any], Any], rows: pa.RecordBatch) -> list[pa.Array]:
        """Runs a function other than the user's on one group."""
        results: list[pa.Array] = []
        own, calls, self.function = self.function, self.calls, function
        try:
            self.on_groups([[rows]], results.append)
        finally:
            self.function, self.calls = own, calls
            self._returned.clear()
        return results

    def as_given(self, rows: pa.RecordBatch) -> pd.DataFrame:
        """The frame that `applyInPandas` gives its function for these rows."""
        given = []

        def keep(frame: pd.DataFrame) -> pd.DataFrame:
            given.append(frame)
            return pd.DataFrame()

        self._instead(keep, rows)
        return given[0]

    def as_taken(self, returned: Any, no_rows: pa.RecordBatch) -> pa.Array:
        """What `applyInPandas` makes of a function's result."""
        (result,) = self._instead(lambda _: returned, no_rows)
        return result
