"""Writes periods, intervals and ordered categories as Parquet and Arrow, and prints pandas' own text for each cell."""

import json
import sys

import pandas as pd

FREQUENCIES = "Y Y-JUN Q Q-MAR M 2M W W-WED W-SAT B D h min 15min s ms us ns".split()
TIMES = ["2024-02-29 13:45:56.123456789", "1969-12-30 23:59:58.000000001", None, "1875-07-05 01:02:03"]

frame = pd.DataFrame(
    {
        name: pd.PeriodIndex([time and pd.Timestamp(time).to_period(name) for time in TIMES], freq=name)
        for name in FREQUENCIES
    }
)
frame["span"] = pd.arrays.IntervalArray.from_tuples([(10, 20.5), (5, 10), None, (-1, 5)], closed="left")
frame["size"] = pd.Categorical(["large", "small", None, "it's medium"], ["small", "it's medium", "large"], ordered=True)
frame["rank"] = pd.Categorical([3, -1, 2, 3], [3, 2, -1], ordered=True)
frame.to_parquet(f"{sys.argv[1]}/values.parquet")
frame.to_feather(f"{sys.argv[1]}/values.arrow")
print(json.dumps([[None if pd.isna(cell) else str(cell) for cell in row] for row in frame.astype(object).to_numpy()]))
