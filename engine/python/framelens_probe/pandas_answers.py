"""Answers the questions of engine/forecast/facts/question.ts about a pandas frame, one chunk of rows at a time."""

from __future__ import annotations

import base64
import collections
import datetime as dt
import itertools
import json
from collections.abc import Callable
from decimal import Decimal
from typing import Any

import numpy as np
import pandas as pd

from .jobs import Job
from .pandas_frame import column_at
from .pandas_tests import magnitude_of, passing
from .pandas_types import objects
from .pandas_values import Values, chunks_of, follow, values_of

Question = dict[str, Any]

# The distinct count is exact up to this number. Above it, it is estimated from the smallest hashes.
KEPT_HASHES = 2**16


class Answer:
    """Receives the selected values of each chunk. This base class counts them."""

    def __init__(self, question: Question) -> None:
        self.question = question
        self.finished = False
        self.exact = True
        self.value: Any = self.initial()

    def initial(self) -> object:
        return {"rows": 0, "values": 0}

    def add(self, values: Values, picked: Any, start: int) -> None:
        count = int(np.count_nonzero(picked))
        self.value["values"] += count
        self.value["rows"] += count if values.rows is None else len(np.unique(values.rows[picked]))

    def result(self) -> object:
        return self.value


class First(Answer):
    def initial(self) -> object:
        return None

    def add(self, values: Values, picked: Any, start: int) -> None:
        place = int(picked.argmax())
        text = None if values.missing[place] else values.text_of(values.data[place])
        self.value = {"row": start + int(values.row_numbers()[place]), "value": text}
        self.finished = True

    def result(self) -> object:
        return self.value if self.question["ask"] == "first" else self.finished


class Total(Answer):
    def initial(self) -> object:
        return 0

    def add(self, values: Values, picked: Any, start: int) -> None:
        data = values.data[picked & ~values.missing].tolist()
        if set(map(type, data)) != {str}:
            self.value += sum(len(value) for value in data if isinstance(value, (bytes, bytearray)))
            data = [value for value in data if isinstance(value, str)]
        self.value += sum(map(len, data))
        if self.question["unit"] == "bytes":
            wide = itertools.filterfalse(str.isascii, data)
            self.value += sum(len(text.encode(errors="surrogatepass")) - len(text) for text in wide)


class Extent(Answer):
    def initial(self) -> object:
        return []

    def add(self, values: Values, picked: Any, start: int) -> None:
        data = values.data[picked & ~values.missing]
        if data.dtype != object:
            data = data[data == data]
            data = [data.min(), data.max()] if len(data) else []
        elif set(map(type, data)) in ({int}, {Decimal}, {dt.date}):
            # Python's own comparison orders these by magnitude, and is much faster.
            data = [min(data), max(data)]
        ordered = [(size, value) for value in data if (size := magnitude_of(value)) is not None]
        if ordered:
            ends = [end(ordered, key=lambda pair: pair[0]) for end in (min, max)]
            self.value += [(size, values.text_of(value)) for size, value in ends]

    def result(self) -> object:
        return {"min": min(self.value)[1], "max": max(self.value)[1]} if self.value else None


class Tally(Answer):
    def initial(self) -> object:
        return collections.Counter()

    def add(self, values: Values, picked: Any, start: int) -> None:
        data = values.data[picked & ~values.missing]
        if data.dtype == object:
            self.value.update(map(values.text_of, data))
        else:
            different, counts = np.unique(data, return_counts=True)
            kept = slice(self.question["limit"] + 1)
            self.value.update(dict(zip(map(values.text_of, different[kept]), counts[kept].tolist())))
        self.finished = len(self.value) > self.question["limit"]

    def result(self) -> object:
        return None if self.finished else list(self.value.items())


class Distinct(Answer):
    def initial(self) -> object:
        return np.empty(0, np.uint64)

    def add(self, values: Values, picked: Any, start: int) -> None:
        data = values.data[picked & ~values.missing]
        if data.dtype == object:
            data = objects(values.text_of(value).encode(errors="surrogatepass") for value in data)
        self.value = np.union1d(self.value, pd.util.hash_array(data, categorize=False))[:KEPT_HASHES]
        self.exact = len(self.value) < KEPT_HASHES

    def result(self) -> object:
        return len(self.value) if self.exact else round((KEPT_HASHES - 1) * 2**64 / int(self.value[-1]))


ANSWERS: dict[str, type[Answer]] = {
    "count": Answer,
    "exists": First,
    "first": First,
    "total": Total,
    "extent": Extent,
    "tally": Tally,
    "distinct": Distinct,
}


def selector(root: Values) -> Callable[[dict[str, Any]], tuple[Values, Any]]:
    """Returns a selection's values and which of them pass. Results are shared between questions."""
    places: dict[str, Values] = {"[]": root}
    picks: dict[str, Any] = {}

    def reach(steps: list[dict[str, Any]]) -> Values:
        key = json.dumps(steps)
        if key not in places:
            places[key] = follow(reach(steps[:-1]), steps[-1])
        return places[key]

    def select(selection: dict[str, Any]) -> tuple[Values, Any]:
        values, key = reach(selection["steps"]), json.dumps(selection)
        if key not in picks:
            picks[key] = passing(values, selection["where"])
        return values, picks[key]

    return select


def answer(job: Job, frame: Any, questions: list[Question], kept: str | None) -> list[dict[str, object]]:
    """`kept` has a bit for each row, set for those that count."""
    bits = None if kept is None else np.unpackbits(np.frombuffer(base64.b64decode(kept), np.uint8), bitorder="little")
    answers = [ANSWERS[question["ask"]](question) for question in questions]
    by_column = collections.defaultdict(list)
    for each in answers:
        by_column[each.question["of"]["column"]].append(each)
    for done, (column, own) in enumerate(by_column.items()):
        series = column_at(frame, column)
        for start, end in chunks_of(len(series)):
            job.advance((done + start / len(series)) / len(by_column))
            unfinished = [each for each in own if not each.finished]
            if not unfinished:
                break
            root = values_of(series.iloc[start:end])
            select = selector(root if bits is None else root.only(bits[start:end].astype(bool)))
            for each in unfinished:
                values, picked = select(each.question["of"])
                if picked.any():
                    each.add(values, picked, start)
    return [{"value": each.result(), "exact": each.exact} for each in answers]


def rows_picked(job: Job, frame: Any, selection: dict[str, Any]) -> Any:
    """Whether each row holds a value that the selection picks."""
    series = column_at(frame, selection["column"])
    holding = np.zeros(len(series), bool)
    for start, end in chunks_of(len(series)):
        job.advance(start / len(series))
        values, picked = selector(values_of(series.iloc[start:end]))(selection)
        holding[start + values.row_numbers()[picked]] = True
    return pd.Series(holding)
