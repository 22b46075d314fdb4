"""Workbooks for the referee. Run as a script, it writes one of many awkward columns and reports what pandas reads."""

import datetime as dt
import itertools
import json
import os
import sys
import warnings

import openpyxl
import pandas as pd
from case import Case
from meaning import of_python

DAY = dt.datetime(2024, 1, 2)
NOON = dt.datetime(2024, 3, 4, 12, 30, 15, 250_000)
EXCEL_CASES = {}


def write_sheet(path, rows, formats=None):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, number_format in (formats or {}).items():
        book.active[address]._style = openpyxl.styles.cell_style.StyleArray([0, 0, 0, number_format, 0, 0, 0, 0, 0])
    book.save(path)


def add(name, columns, meant=None, above=(), formats=None, directions=("spark",)):
    """`meant` has the columns whose meaning is not the value that is written."""

    def make(folder, spark):
        path = os.path.join(folder, "book.xlsx")
        write_sheet(path, [*above, list(columns), *zip(*columns.values())], formats)
        return (
            {"path": path},
            [[of_python(cell) for cell in cells] for cells in {**columns, **(meant or {})}.values()],
            {},
        )

    for to in directions:
        EXCEL_CASES[f"Excel for {to}: {name}"] = lambda to=to: Case(to, make)


BOTH = ("spark", "pandas")
add(
    "plain columns under a title",
    {"n": [1, 2], "x": [0.1, 2], "ok": [True, False], "day": [DAY, None], "at": [NOON, DAY], "name": ["a", "é"]},
    above=[["Sales"], []],
    directions=BOTH,
)
add("codes", {"zip": ["00501", "10001", None], "country": ["NA", "DE", "FR"], "n": [1, 2, 3]}, directions=BOTH)
add("long ids", {"id": ["9007199254740993", None, "7"], "n": [1, 2, 3]}, directions=BOTH)
add("empty cells", {"n": [1, None, 3], "ok": [True, None, False], "text": ["a", None, "c"], "k": [1, 2, 3]})
add("numbers among text", {"code": [1001, "1002", "A17", 2.5, None], "n": [1, 2, 3, 4, 5]}, directions=BOTH)
add("dates among text", {"due": [DAY, "soon", None], "n": [1, 2, 3]})
add("dates among numbers", {"due": [DAY, 5]})
add("numbers before dates", {"due": [5, DAY]})
add("years as names", {"region": ["n", "s"], 2023: ["01", "02"], 2024: [1, None]})
add("times of day", {"opens": [dt.time(9, 30), dt.time(10)]})
add("durations", {"took": [dt.timedelta(hours=30), None, dt.timedelta(seconds=1.5)], "n": [1, 2, 3]})
add("the last day", {"until": [dt.datetime(9999, 12, 31), DAY]})
add("escapes", {"note": ["a_x000D_\nb", "c"]}, meant={"note": ["a\r\nb", "c"]})
add("regional dates", {"day": [45293, 45294]}, {"day": [DAY, DAY + dt.timedelta(1)]}, formats={"A2": 31, "A3": 31})


def write_report(path):
    """A table away from the sheet's corner, with a number among its names and empty rows inside it."""
    rows = [[None, n, f"00{n}", "NA" if n == 4 else "DE", DAY + dt.timedelta(n), n > 3] for n in range(1, 5)]
    header = [None, "n", 2024, "country", "day", "ok"]
    write_sheet(path, [["Report"], [], header, rows[0], [], [], *rows[1:]])


CELLS = [
    *[None, "NA", "#DIV/0!", "word", " ", "007", " 12 ", "1.50", "1e3", "True", "9007199254740993", "9" * 20],
    *[7, 2.5, 1e19, 1e20, True, DAY, NOON, dt.datetime(9999, 12, 31), dt.time(9, 30), dt.timedelta(hours=30)],
]
LABELS = ["a", "a", None, 2024, 2024, 1.5, DAY, True, "NA", "a.1", " ", "é"]


def describe(frame):
    return {
        "names": [str(label) for label in frame.columns],
        "types": [str(dtype) for dtype in frame.dtypes],
        "nulls": [int(count) for count in frame.isna().sum()],
    }


def main(path, *keywords):
    warnings.simplefilter("ignore")
    columns = list(itertools.product(CELLS, repeat=2))
    labels = [*LABELS, *(f"{first!r} {second!r}" for first, second in columns[len(LABELS) :])]
    write_sheet(path, [labels, *zip(*columns)])
    print(json.dumps([describe(pd.read_excel(path, **json.loads(each))) for each in keywords]))


if __name__ == "__main__":
    main(*sys.argv[1:])
