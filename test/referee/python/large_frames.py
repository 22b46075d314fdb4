"""Large frames for the memory forecast: fixed ones to fit its peak on, and others from a seed to report it on."""

import random

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc


def late_nulls(values):
    return pa.array(values, mask=np.arange(len(values)) > len(values) * 0.97)


def ids(rng, rows):
    return pa.array(rng.integers(0, 2**40, rows))


def small(rng, rows):
    return pa.array(rng.integers(0, 200, rows).astype("int32"))


def doubles(rng, rows):
    return pa.array(rng.random(rows))


def words(rng, rows, count=20, stem="category "):
    return pa.array([f"{stem}{index}" for index in range(count)]).take(rng.integers(0, count, rows))


def unique_text(rng, rows, padding=0):
    return pc.utf8_lpad(ids(rng, rows).cast(pa.string()), padding, "x")


def skewed_text(rng, rows):
    repeats = np.where(np.arange(rows) > rows * 0.95, 80, 1)
    return pc.binary_repeat(unique_text(rng, rows), pa.array(repeats))


def instants(rng, rows):
    return pa.array(rng.integers(1_650_000_000, 1_670_000_000, rows) * 10**6, pa.timestamp("us", "UTC"))


def dates(rng, rows):
    return pa.array(rng.integers(18_000, 20_000, rows).astype("int32"), pa.date32())


def decimals(rng, rows):
    return doubles(rng, rows).cast(pa.decimal128(12, 2), safe=False)


def offsets(rng, rows, most):
    return np.concatenate([[0], np.cumsum(rng.integers(0, most + 1, rows))]).astype("int32")


def lists(rng, rows, items, most):
    starts = offsets(rng, rows, most)
    return pa.ListArray.from_arrays(starts, items(rng, int(starts[-1])))


def structs(rng, rows):
    return pa.StructArray.from_arrays([doubles(rng, rows), small(rng, rows), words(rng, rows)], ["x", "n", "tag"])


def maps(rng, rows):
    starts = offsets(rng, rows, 4)
    return pa.MapArray.from_arrays(starts, unique_text(rng, int(starts[-1])), unique_text(rng, int(starts[-1])))


def records(rng, rows):
    fields = [structs(rng, rows), unique_text(rng, rows), instants(rng, rows), ids(rng, rows)]
    return pa.StructArray.from_arrays(fields, ["place", "key", "at", "id"])


def counters(rng, rows):
    starts = offsets(rng, rows, 8)
    keys = pa.array([f"key {index}" for index in range(8)]).take(np.arange(starts[-1]) % 8)
    return pa.MapArray.from_arrays(starts, keys, ids(rng, int(starts[-1])))


# Each kind of column, with about the bytes that one of its rows takes in Python.
KINDS = {
    "ids": (8, ids),
    "small": (4, small),
    "doubles": (8, doubles),
    "flags": (1, lambda r, n: pa.array(r.random(n) < 0.5)),
    "late null integers": (8, lambda r, n: late_nulls(r.integers(0, 99, n).astype("int16"))),
    "late null flags": (8, lambda r, n: late_nulls(r.random(n) < 0.5)),
    "words": (20, words),
    "names": (30, lambda r, n: words(r, n, 40_000, "customer ")),
    "other scripts": (60, lambda r, n: words(r, n, 9_000, "東京 café ")),
    "unique text": (80, unique_text),
    "long text": (400, lambda r, n: unique_text(r, n, 300)),
    "skewed text": (130, skewed_text),
    "bytes": (110, lambda r, n: unique_text(r, n, 64).cast(pa.binary())),
    "instants": (16, instants),
    "dates": (40, dates),
    "decimals": (120, decimals),
    "lists": (200, lambda r, n: lists(r, n, doubles, 20)),
    "long lists": (600, lambda r, n: lists(r, n, small, 200)),
    "tags": (160, lambda r, n: lists(r, n, words, 5)),
    "lists of lists": (400, lambda r, n: lists(r, n, lambda r, n: lists(r, n, doubles, 4), 4)),
    "structs": (400, structs),
    "records": (1000, records),
    "maps": (600, maps),
    "counters": (700, counters),
    "lists of structs": (1000, lambda r, n: lists(r, n, structs, 4)),
}
FLAT_KINDS = list(KINDS)[: list(KINDS).index("lists")]


def frame_of(megabytes, kinds):
    """Its rows with Arrow, and its columns. Without Arrow an eighth of the rows is used."""
    return min(2_000_000, int(megabytes * 2**20 / sum(KINDS[kind][0] for kind in kinds))), kinds


def drawn_frames(seed, count):
    """Mixed frames of 5 to 200 MB. Half are flat, and a few of those are wide."""
    rng = random.Random(seed)
    frames = {}
    for index in range(count):
        flat = index % 2 == 0
        width = rng.randint(20, 60) if flat and rng.random() < 0.25 else rng.randint(2, 9)
        frames[f"{seed} {index}"] = frame_of(
            5 * 40 ** rng.random(), rng.choices(FLAT_KINDS if flat else list(KINDS), k=width)
        )
    return frames


# A frame for each kind apart tells their costs apart. The drawn ones show how those add up, so their
# seeds say nothing of the forecast's accuracy.
FIT = {
    "tiny": (2_000, ["ids", "words", "instants"]),
    "one column": frame_of(16, ["doubles"]),
    "numbers": frame_of(50, ["ids", "small", "doubles", "doubles", "flags"]),
    "wide": frame_of(40, ["doubles"] * 50),
    "late nulls": frame_of(30, ["late null integers", "late null flags", "ids"]),
    "repeated text": frame_of(50, ["words", "words", "names", "small"]),
    "times and money": frame_of(60, ["instants", "dates", "decimals"]),
    **{
        kind: frame_of(80, [kind, "ids"])
        for kind in [
            "other scripts",
            "unique text",
            "long text",
            "skewed text",
            "bytes",
            *list(KINDS)[len(FLAT_KINDS) :],
        ]
    },
    **drawn_frames("fit", 12),
    **drawn_frames("report", 16),
}


def large_table(frame, arrow):
    rows, kinds = frame
    rng = np.random.default_rng(0)
    arrays = [KINDS[kind][1](rng, rows if arrow else rows // 8) for kind in kinds]
    return pa.table(arrays, [f"c{index}" for index in range(len(arrays))])
