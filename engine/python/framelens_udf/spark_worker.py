"""Takes the JVM's place in front of PySpark's own worker code, which converts, calls and checks as it does in Spark."""

from __future__ import annotations

import contextlib
import inspect
import io
import struct
from collections.abc import Iterable, Iterator
from typing import Any, Callable

import pyarrow as pa
import pyspark
from pyspark import worker
from pyspark.sql.pandas.serializers import ArrowStreamSerializer
from pyspark.sql.types import StructType
from pyspark.taskcontext import TaskContext

from .eval_types import ARROW_ROWS, EVAL_TYPES, PICKLED_ROWS

SPARK = tuple(int(part) for part in pyspark.__version__.split(".")[:2])
LEGACY_ROW_CONVERSION = "spark.sql.legacy.execution.pythonUDF.pandas.conversion.enabled"

Frames = list[Iterable[pa.RecordBatch]]


class Socket:
    """Replaces Spark's socket. Batches are passed as objects, and only the counts between them as bytes."""

    def __init__(self, groups: Iterator[Frames], receive: Callable[[pa.RecordBatch], None]) -> None:
        self._groups = groups
        self._frames: Frames = []
        self.receive = receive

    def read(self, _size: int) -> bytes:
        self._frames = next(self._groups, [])
        return _int(len(self._frames))

    def write(self, _marker: bytes) -> None:
        pass

    def flush(self) -> None:
        pass

    def next_frame(self) -> Iterator[pa.RecordBatch]:
        frames = self._frames or next(self._groups)
        self._frames = frames[1:]
        # A copy, as a socket makes: it is read-only, and starts at offset 0.
        return (pa.ipc.read_record_batch(batch.serialize(), batch.schema) for batch in frames[0])


_load_bytes, _dump_bytes = ArrowStreamSerializer.load_stream, ArrowStreamSerializer.dump_stream


def _load(serializer: Any, stream: Any) -> Iterator[pa.RecordBatch]:
    return stream.next_frame() if isinstance(stream, Socket) else _load_bytes(serializer, stream)


def _dump(serializer: Any, batches: Iterable[pa.RecordBatch], stream: Any) -> None:
    if not isinstance(stream, Socket):
        return _dump_bytes(serializer, batches, stream)
    schema = None
    for batch in batches:
        schema = batch.schema if schema is None else schema
        if not batch.schema.equals(schema):
            raise pa.ArrowInvalid("Tried to write record batch with different schema")
        stream.receive(batch)


ArrowStreamSerializer.load_stream, ArrowStreamSerializer.dump_stream = _load, _dump


class Command:
    """Stands in for the serializer from which the worker reads the pickled function."""

    def __init__(self, function: Callable[..., Any], return_type: Any) -> None:
        self._command = (function, return_type)

    def loads(self, _source: Any) -> tuple[Callable[..., Any], Any]:
        return self._command

    _read_with_length = loads


def _int(value: int) -> bytes:
    return struct.pack("!i", value)


def _text(value: str) -> bytes:
    return _int(len(value.encode())) + value.encode()


def _pairs(conf: dict[str, str]) -> bytes:
    return _int(len(conf)) + b"".join(_text(key) + _text(value) for key, value in conf.items())


def _one_function(offsets: list[int], may_be_named: bool) -> bytes:
    arguments = b"".join(_int(offset) + b"\0" * may_be_named for offset in offsets)
    return _int(1) + _int(len(offsets)) + arguments + _int(1)


def _read_udfs(command: Command, eval_type: int, offsets: list[int], conf: dict[str, str], types: StructType) -> Any:
    """Sends `read_udfs` the header that each version's JVM sends before the data."""
    if SPARK >= (4, 3):
        from pyspark.worker_message import UDFInfo

        info = UDFInfo(udfs=[memoryview(b"")], args=offsets, kwargs={}, result_id=0)
        confs = worker.RunnerConf(conf), worker.EvalConf({"input_type": types.json()})
        return worker.read_udfs(command, [info], eval_type, *confs)
    if SPARK == (4, 2):
        runner_conf = worker.RunnerConf(io.BytesIO(_pairs(conf)))
        eval_conf = worker.EvalConf(io.BytesIO(_pairs({"input_type": types.json()})))
        result_id = bytes(8)
        head = _one_function(offsets, may_be_named=True) + result_id
        return worker.read_udfs(command, io.BytesIO(head), eval_type, runner_conf, eval_conf)
    head = b"" if eval_type == PICKLED_ROWS else _pairs(conf)
    if SPARK == (4, 1) and eval_type == ARROW_ROWS:
        head += _text(types.json())
    if SPARK >= (4, 0):
        no_profiler = b"\0"
        head += no_profiler
    head += _one_function(offsets, may_be_named=SPARK >= (4, 0) and EVAL_TYPES[eval_type].sends == "arguments")
    return worker.read_udfs(command, io.BytesIO(head), eval_type)


def sends_groups_apart(eval_type: int) -> bool:
    """Up to 4.0, each group is one batch of a single stream, except in a cogroup."""
    return SPARK >= (4, 1) or EVAL_TYPES[eval_type].kind == "cogrouped"


def goes_through_pandas(eval_type: int, conf: dict[str, str]) -> bool:
    if eval_type == ARROW_ROWS:
        return SPARK < (4, 1) or conf.get(LEGACY_ROW_CONVERSION) == "true"
    return EVAL_TYPES[eval_type].pandas


def with_signature_of(function: Callable[..., Any], wrapper: Any) -> Any:
    """The worker counts a function's parameters to see whether it takes the key, and counts a method's `self` too."""
    with contextlib.suppress(TypeError, ValueError):
        counted = inspect.getfullargspec(function).args
        wrapper.__signature__ = inspect.Signature(
            [inspect.Parameter(name, inspect.Parameter.POSITIONAL_OR_KEYWORD) for name in counted]
        )
    return wrapper


class SparkTask:
    """One function, set up as an executor sets it up for one partition."""

    def __init__(
        self, command: Command, eval_type: int, offsets: list[int], conf: dict[str, str], types: StructType, index: int
    ) -> None:
        self._index = index
        self._process, _, self._serializer, _ = _read_udfs(command, eval_type, offsets, conf, types)

    def __enter__(self) -> SparkTask:
        context = TaskContext._getOrCreate()
        context._stageId = context._attemptNumber = 0
        context._partitionId = context._taskAttemptId = self._index
        context._cpus, context._resources, context._localProperties = 1, {}, {}
        return self

    def __exit__(self, *_: object) -> None:
        TaskContext._setTaskContext(None)

    def run_batches(self, socket: Socket) -> None:
        self._serializer.dump_stream(self._process(self._index, self._serializer.load_stream(socket)), socket)

    def run_rows(self, rows: Iterable[tuple[Any, ...]]) -> list[Any]:
        return list(self._process(self._index, iter(rows)))
