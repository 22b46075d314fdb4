"""Values to draw from. Most are ordinary, so that a frame's trouble usually lies in one or two cells."""

import datetime as dt
import random
from decimal import Decimal

import numpy as np

ZONES = ["UTC", "UTC", "America/Chicago", "Europe/Berlin", "Asia/Kolkata", "Australia/Sydney", "America/Sao_Paulo"]

# Both sides of clock changes in those zones, as wall times and as UTC.
AWKWARD_TIMES = [
    ["2023-11-05T06:15", "2023-11-05T07:15", "2023-11-05T01:15"],
    ["2023-10-29T00:30", "2023-10-29T01:30", "2023-10-29T02:30"],
    ["2024-04-06T15:30", "2024-04-06T16:30", "2024-04-07T02:30"],
    ["2023-03-12T02:30", "2023-03-26T02:30", "2023-10-01T02:30", "2018-11-04T00:30"],
    ["2040-07-01T12:00", "2040-01-10T12:00"],
    ["1969-12-31T23:59:59.999999", "1950-06-01T08:00"],
    ["1890-03-01T12:00"],
]
DISTANT_TIMES = ["9999-12-30T00:00", "2300-01-15T00:00", "1500-06-01T00:00"]
TEXTS = ["a", "red", "", "a longer piece of text", "x" * 300, "café", "Straße", "東京", "😀 ok", "nan", " "]


class Chance(random.Random):
    """A seed that begins with "rare" makes the unusual usual, and so finds rare faults sooner."""

    def __init__(self, seed):
        super().__init__(seed)
        self.rare = seed.startswith("rare")

    def unusual(self, share):
        return self.random() < (share**0.35 if self.rare else share)


def some(rng, count, ordinary, awkward=(), missing=None, nulls=0.35):
    values = [ordinary() for _ in range(count)]
    if awkward and count and rng.unusual(0.45):
        for value in rng.sample(list(awkward), min(len(awkward), rng.randint(1, 3))):
            values[rng.randrange(count)] = value
    if rng.random() < nulls:
        share = rng.choice([0.2, 0.2, 0.5, 0.5, 0.5, 1])
        values = [missing if rng.random() < share else value for value in values]
    return values


def integers(rng, count, dtype, **options):
    limits = np.iinfo(dtype.lower())
    edges = [limits.min, limits.max, 2**53 + 1, -(2**53) - 3, 2**53, 2**60, 2**24 + 1, 3_000_000_000, 300, 40_000]
    fitting = [int(edge) for edge in edges if limits.min <= edge <= limits.max]
    return some(rng, count, lambda: rng.randint(1, 100), fitting, **options)


def floats(rng, count, nan=True, **options):
    whole = rng.random() < 0.4
    awkward = [0.1, 2.9, float("inf"), -0.0, 1e10, *([float("nan")] * 3 if nan else [])]
    return some(rng, count, lambda: rng.randint(-50, 50) / (1 if whole else 4), awkward, **options)


def texts(rng, count, **options):
    # A string that has been through Arrow keeps its UTF-8 and is larger, so each case gets strings of its own.
    fresh = [text.encode().decode() for text in TEXTS]
    return some(rng, count, lambda: rng.choice(["north", "south", "east", "w"]), fresh, **options)


def booleans(rng, count, **options):
    return some(rng, count, lambda: rng.random() < 0.5, **options)


def binaries(rng, count, **options):
    return some(rng, count, lambda: bytes(rng.randrange(256) for _ in range(rng.randint(2, 9))), [b""], **options)


def decimals(rng, count, scale, **options):
    awkward = [Decimal(10**7).quantize(Decimal(1).scaleb(-scale)), Decimal(5).scaleb(-scale)]
    return some(rng, count, lambda: Decimal(rng.randint(-99_999, 99_999)).scaleb(-scale), awkward, **options)


def dates(rng, count, **options):
    awkward = [dt.date(9999, 12, 31), dt.date(1500, 1, 1), dt.date(2024, 2, 29)]
    return some(rng, count, lambda: dt.date(2020, 1, 1) + dt.timedelta(rng.randrange(2000)), awkward, **options)


def timestamps(rng, count, unit, **options):
    """NumPy values, with None for null."""
    awkward = list(rng.choice(AWKWARD_TIMES + [DISTANT_TIMES] * (unit != "ns") * (3 if rng.rare else 1)))
    if unit == "ns" and rng.random() < 0.4:
        awkward = ["2024-01-01T00:00:00.000000001", "2024-01-01T00:00:00.000000999"]

    def ordinary():
        return np.datetime64("2022-01-01T00:00:00") + np.timedelta64(rng.randrange(70_000_000), "s")

    values = some(rng, count, ordinary, awkward, **options)
    return [value if value is None else np.datetime64(value).astype(f"datetime64[{unit}]") for value in values]


def durations(rng, count, unit, **options):
    values = some(rng, count, lambda: rng.randint(-5000, 5000) * 1000, [1, 1500], **options)
    return [value if value is None else np.timedelta64(value, unit) for value in values]
