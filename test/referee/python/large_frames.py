"""Large frames for the memory forecast: some to fit its peak on, and others to report it on."""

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


# Each is its rows with Arrow, and its columns. Without Arrow an eighth of the rows is used.
FIT = {
    "numbers": (1_500_000, lambda r, n: [ids(r, n), small(r, n), doubles(r, n), doubles(r, n), doubles(r, n)]),
    "one column": (2_000_000, lambda r, n: [doubles(r, n)]),
    "tiny": (2_000, lambda r, n: [ids(r, n), words(r, n), instants(r, n)]),
    "unique text": (600_000, lambda r, n: [unique_text(r, n), unique_text(r, n, 36)]),
    "long text": (200_000, lambda r, n: [unique_text(r, n, 500), ids(r, n)]),
    "repeated text": (800_000, lambda r, n: [words(r, n), words(r, n, 500), words(r, n, 3), small(r, n)]),
    "times and money": (400_000, lambda r, n: [instants(r, n), dates(r, n), decimals(r, n)]),
    "lists": (300_000, lambda r, n: [lists(r, n, doubles, 20), ids(r, n)]),
    "structs": (300_000, lambda r, n: [structs(r, n), ids(r, n)]),
}

REPORT = {
    "late nulls": (
        1_200_000,
        lambda r, n: [late_nulls(r.integers(0, 99, n).astype("int16")), late_nulls(r.random(n) < 0.5), ids(r, n)],
    ),
    "skewed text": (500_000, lambda r, n: [skewed_text(r, n), ids(r, n)]),
    "wide": (100_000, lambda r, n: [doubles(r, n) for _ in range(50)]),
    "other scripts": (500_000, lambda r, n: [words(r, n, 9_000, "東京 café "), unique_text(r, n), doubles(r, n)]),
    "orders": (
        500_000,
        lambda r, n: [ids(r, n), instants(r, n), words(r, n), decimals(r, n), small(r, n), unique_text(r, n, 20)],
    ),
    "maps and tags": (200_000, lambda r, n: [maps(r, n), lists(r, n, words, 5), ids(r, n)]),
    "lists of structs": (150_000, lambda r, n: [lists(r, n, structs, 4), words(r, n)]),
}


def large_table(name, arrow):
    rows, columns = {**FIT, **REPORT}[name]
    arrays = columns(np.random.default_rng(0), rows if arrow else rows // 8)
    return pa.table(arrays, [f"c{index}" for index in range(len(arrays))])
