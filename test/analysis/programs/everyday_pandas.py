"""Everyday pandas. Each frame's schema is compared with what the analysis says of it."""

import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd

df = pd.DataFrame({"id": [1, 2, 3], "city": ["a", "b", "a"], "fare": [1.5, 2, None], "ok": [True, False, True]})
r = pd.DataFrame({"i": [1, None], "b": [True, None], "s": ["x", None], "n": [None, None], "m": [1, "x"]})
r = pd.DataFrame({"big": [2**63, 1], "huge": [2**70, 1], "na": [1, pd.NA], "nan": [np.nan, float("nan")]})
r = pd.DataFrame({"d": [dt.date(2024, 1, 1)], "t": [dt.datetime(2024, 1, 1)], "e": [dt.timedelta(days=1)]})
r = pd.DataFrame({"p": [Decimal("1.50")], "l": [[1, 2]], "m": [{"a": 1}], "y": [b"x"]})
r = pd.DataFrame({"t": [pd.Timestamp("2024-01-01 10:00", tz="Europe/Berlin"), pd.NaT]})
r = pd.DataFrame({"t": [dt.datetime(2024, 1, 1, tzinfo=dt.timezone.utc)], "far": [dt.datetime(9999, 1, 1)]})
r = pd.DataFrame([(1, "a"), (2, "b")], columns=["n", "s"])
r = pd.DataFrame([[1, 2.5], [3, 4.5]])
r = pd.DataFrame([{"a": 1, "b": "x"}, {"a": 2, "c": 1}])
r = pd.DataFrame([1, 2, 3], columns=["only"])
r = pd.DataFrame(columns=["a", "b"])
r = pd.DataFrame({"a": [], "b": []})
r = pd.DataFrame({"a": range(5), "b": 1, "c": "x", "d": [i / 2 for i in range(5)]})
r = pd.DataFrame({"a": range(100_000), "s": [f"row {i}" for i in range(100_000)], "k": ["x"] * 100_000})
r = pd.DataFrame({"a": [1, 2]}, dtype="float32")
r = pd.DataFrame.from_dict({"a": [1], "b": [2.0]})
r = pd.DataFrame.from_records([(1, "a")], columns=["n", "s"])
r = pd.DataFrame({"a": pd.Series([1, None], dtype="Int64"), "b": pd.array(["x", None], dtype="string")})
r = pd.DataFrame({"c": pd.Categorical(["a", "b"], ordered=True), "u": pd.Series([1, 2], dtype=np.uint8)})
r = pd.DataFrame({"a": [1, 2]}, index=["x", "y"]).reset_index()

rng = np.random.default_rng(0)
r = pd.DataFrame(np.random.rand(10, 3), columns=list("abc"))
r = pd.DataFrame(np.zeros((2, 2), dtype="int32"))
r = pd.DataFrame(np.array([[1, 2], [3, 4]]), columns=["a", "b"])
r = pd.DataFrame(np.arange(6).reshape(3, 2), columns=["a", "b"])
r = pd.DataFrame({"a": np.arange(4), "b": np.linspace(0, 1, 4), "c": np.ones(4), "d": np.full(4, 7)})
r = pd.DataFrame({"a": np.random.randint(0, 9, 4), "b": np.random.randn(4), "c": np.random.choice(["x", "y"], 4)})
r = pd.DataFrame({"a": rng.integers(0, 9, size=4), "b": rng.normal(size=4), "c": rng.random(4) > 0.5})
r = pd.DataFrame({"a": np.array([1, 2], dtype=np.int16), "b": np.arange(2).astype("float32"), "c": np.repeat("x", 2)})
r = pd.DataFrame({"a": np.random.rand(4) * 100, "b": np.random.uniform(0, 1, 4).round(2), "c": np.arange(4) % 2})
r = pd.DataFrame({"t": pd.date_range("2024-01-01", periods=3, freq="h"), "n": 1})
r = pd.DataFrame({"t": pd.date_range("2024-01-01", "2024-01-03", tz="UTC")})

r = df[["fare", "id"]]
r = df[df["fare"] > 1]
r = df[(df.id > 1) & ~df.ok]
r = df.loc[df.ok, ["id", "city"]]
r = df.loc[:, ["fare"]]
r = df.iloc[:2, 1:3]
r = df.iloc[:, [0, -1]]
r = df[1:]
r = df.head(2).tail(1).copy()
r = df.query("id > 1").sort_values("fare").drop_duplicates("city").reset_index(drop=True)
r = df.sample(frac=0.5).reset_index()
r = df.drop(columns=["ok"]).drop("id", axis=1)
r = df.rename(columns={"id": "key", "absent": "x"})
r = df.rename(columns=str.upper)
r = df.rename(columns=lambda name: name + "_1").add_prefix("p_")
r = df.set_index("city")
r = df.set_index(["city", "id"]).reset_index()
r = df.dropna().fillna(0)
r = df.fillna({"fare": 0, "city": "?"})
r = df.pipe(lambda frame, name: frame[[name]], "id")
r = df.select_dtypes("number")
r = df.filter(items=["ok", "absent", "id"]).reindex(columns=["id", "ok"])
r = df.replace({"city": {"a": "z"}})
r = df[[name for name in df.columns if name != "ok"]]

r = df.astype({"id": "int32", "city": "category", "fare": np.float32, "ok": "boolean"})
r = df.astype({"id": float, "fare": "Float64", "ok": int, "city": "string"})
r = df.astype(str)
r = df.assign(a=df.id * 2, b=df.id / 2, c=lambda frame: frame.a + frame.fare, d=df.city + "!", e=df.id // 2)
r = df.assign(a=df.id > 1, b=df.city.isin(["a"]), c=df.fare.isna(), d=df.id.between(1, 2), e=-df.id, f=df.id**2)
r = df.assign(a=df.city.str.upper(), b=df.city.str.len(), c=df.city.str.contains("a"), d=df.city.str[:1])
r = df.assign(a=np.where(df.ok, "y", "n"), b=np.where(df.ok, 1, 0.5), c=np.log(df.id), d=df.fare.round(1))
r = df.assign(a=df.id.shift(), b=df.id.cumsum(), c=df.id.rank(), d=df.id.diff(), e=df.fare.clip(0, 2))
r = df.assign(a=df.id.apply(lambda n: n * 1.5), b=df.city.map({"a": "x", "b": "y"}), c=df.fare - df.fare.mean())
r = df.assign(a=df.id.astype("Int64") / 2, b=df.id.astype("int8") + 1, c=df.id.astype("float32") * 2.0)
r = df.assign(a=df[df.ok].id)
r = df.assign(a=pd.cut(df.id, [0, 2, 4]), b=pd.cut(df.id, 2, labels=["lo", "hi"]), c=pd.qcut(df.id, 2))
r = df.assign(a=pd.to_numeric(pd.Series(["1", "2", "3"])), b=pd.to_numeric(pd.Series(["1", "2.5", "3"])))

changed = df.copy()
changed["total"] = changed["fare"] * changed["id"]
changed["label"] = "x"
changed.loc[changed.ok, "fare"] = 0
changed.insert(0, "first", 1)
del changed["ok"]
changed.pop("city")
changed.rename(columns={"total": "sum"}, inplace=True)
changed["id"] += 1
r = changed
changed.columns = [name.upper() for name in changed.columns]
r = changed
changed.columns = changed.columns.str.lower().str.replace("s", "z")
r = changed
changed.index.name = "row"
r = changed.reset_index()
built = pd.DataFrame()
built["a"] = [1, 2]
built["b"] = built["a"] / 2
r = built

times = pd.DataFrame({"s": ["2024-03-01 10:00", "2024-03-02 11:00"], "z": ["2024-03-01T10:00:00+02:00"] * 2})
times = times.assign(t=pd.to_datetime(times["s"]), u=pd.to_datetime(times["s"], utc=True), o=pd.to_datetime(times.z))
r = times.assign(a=times.t.dt.tz_localize("Europe/Berlin"), b=times.u.dt.tz_convert("Asia/Tokyo"))
r = times.assign(a=times.u.dt.tz_localize(None), b=times.t.dt.year, c=times.t.dt.date, d=times.t.dt.to_period("M"))
r = times.assign(a=times.t - times.t, b=times.t + pd.Timedelta(days=1), c=(times.t - times.t).dt.total_seconds())
r = times.assign(a=times.t.dt.strftime("%Y"), b=times.t.dt.floor("D"), c=times.s.astype("datetime64[ns]"))
r = pd.DataFrame({"t": pd.to_datetime(["2024-01-01 10:00:00.123456789"]), "e": pd.to_timedelta(["1 day"])})
r = pd.DataFrame({"t": pd.to_datetime(["2024-01-01", None]).tz_localize("UTC")})

r = pd.DataFrame({"t": pd.to_datetime([1], unit="s"), "e": pd.to_timedelta([1], unit="D")})
r = pd.DataFrame({"p": pd.period_range("2024-01", periods=2, freq="M")})

cities = pd.DataFrame({"city": ["a", "c"], "people": [10, 20], "fare": [1, 2], "coast": [True, False]})
r = df.merge(cities, on="city")
r = df.merge(cities, on="city", how="left", suffixes=("", "_city"))
r = df.merge(cities, on="city", how="right")
r = pd.merge(df, cities, how="outer", on="city", indicator=True)
r = df.merge(cities, left_on="id", right_on="people")
r = df[["id", "city"]].merge(cities)
r = df[["id"]].merge(cities, how="cross")
r = df.merge(pd.DataFrame({"city": ["a", "b"], "n": [1, 2]}), on="city", how="left")
r = df[["id"]].join(cities[["people"]])
r = pd.concat([df, df], ignore_index=True)
r = pd.concat([df, cities])
r = pd.concat([df, cities], join="inner")
r = pd.concat([df[["id"]], df[["fare"]], df.city], axis=1)
r = pd.concat([df.assign(part=part) for part in range(3)])

r = df.groupby("city").sum()
r = df.groupby("city", as_index=False)["fare"].mean()
r = df.groupby(["city", "ok"])[["id", "fare"]].max().reset_index()
r = df.groupby("city").agg({"id": "count", "fare": "sum"}).reset_index()
r = df.groupby("city").agg(n=("id", "nunique"), mean=("id", "mean"), last=pd.NamedAgg("fare", "last"))
r = df.groupby("city")["id"].agg(["min", "std"]).reset_index()
r = df.groupby("city").size().reset_index(name="n")
r = df.groupby("city", as_index=False).size()
r = df.groupby("city").id.sum().reset_index()
r = df.groupby("city").mean(numeric_only=True)
r = df.assign(a=df.groupby("city")["id"].transform("sum"), b=df.groupby("city").cumcount())
r = df["city"].value_counts().reset_index()
r = df.id.to_frame("n")
r = df[["id"]].groupby(["x", "y", "x"]).sum().head(len(df.groupby("city")))
r = df.melt(id_vars="id", value_vars=["fare"])
r = df.groupby("city").agg({"fare": ["min", "max"]})
r = df.pivot_table(index="id", columns="city", values="fare")

r = pd.read_csv("trips.csv")
r = pd.read_csv("trips.csv", parse_dates=["at"], dtype={"zip": str, "tip": "Int64"})
r = pd.read_csv("trips.csv", usecols=["fare", "id"])
r = pd.read_csv("trips.csv", index_col="id")
r = pd.read_csv("trips.csv", index_col=0).reset_index()
r = pd.read_csv("trips.csv", nrows=1)
r = pd.read_csv("trips.csv").assign(at=lambda frame: pd.to_datetime(frame["at"]).dt.tz_localize("UTC"))
r = pd.read_csv("semicolons.csv")
r = pd.read_csv("semicolons.csv", sep=";")
r = pd.read_csv("bare.csv")
r = pd.read_csv("bare.csv", header=None)
r = pd.read_csv("bare.csv", names=["n", "s"])
r = pd.read_parquet("orders.parquet")
r = pd.read_parquet("orders.parquet", columns=["city", "id"])
r = pd.read_parquet("parts")
r = pd.read_feather("orders.feather")
r = pd.read_json("events.jsonl", lines=True)

sales = pd.DataFrame(
    {"shop": ["a", "b", "a"], "n": [1, 2, 3], "at": pd.date_range("2024-01-01", periods=3, freq="40D")}
)
r = sales.groupby(pd.Grouper(key="at", freq="MS"))["n"].sum().reset_index()
r = sales.groupby(["shop", pd.Grouper(key="at", freq="W")]).agg(mean=("n", "mean")).reset_index()
r = sales.set_index("at").resample("MS")["n"].mean().reset_index()
r = sales.resample("MS", on="at").count().reset_index()
r = sales.groupby("shop")["n"].apply(list).reset_index()
r = sales.groupby("shop")["n"].quantile(q=[0.1, 0.9]).reset_index()
r = sales.groupby("shop")["n"].sum().sort_index().to_frame()
r = sales.merge(sales.groupby("shop")["n"].max(), on="shop")
r = sales.merge(sales.groupby("shop").agg(total=("n", "sum")), on="shop")
r = sales.assign(moving=sales.n.rolling(2).sum(), so_far=sales.n.expanding().max(), smooth=sales.n.ewm(span=2).mean())
r = df.assign(total=df[["id", "fare"]].sum(axis=1), most=df[["id"]].max(axis=1), gap=df.isna().any(axis=1))
r = pd.melt(df, id_vars="city", value_vars=["id", "fare"])
r = df.city.value_counts().rename_axis("place").reset_index(name="n")
r = df.value_counts(["city", "ok"]).reset_index()
r = df.select_dtypes(include=[np.number])
r = sales.select_dtypes(include=["int64", "datetime"])
r = df[df.columns.difference(["id"])]
r = df[df.columns.drop("id")]
r = df.query("id > 1e0 and city.str.contains('z', na=False) or `fare` < inf and index in @sales.n")
r = df[["id", "fare"]].copy()
r[r.isna()] = 0
r = r.copy()

r = pd.DataFrame({"a": pd.Series([1, 2], index=["x", "y"]), "b": pd.Series([3], index=["z"])})
r = df.astype({"city": "float64"}, errors="ignore")
r = df[["id"]].shift([0, 1])
r = df[["id", "fare"]].groupby(df.city).filter(lambda group: len(group) > 1, dropna=False)
r = df.replace([np.inf, -np.inf], np.nan)
r = df.loc[df.groupby("city")["id"].idxmax()]
r = pd.get_dummies(df, columns=["city"])
r = sales.assign(zoned=sales["at"].dt.tz_localize("utc"))
r = pd.DataFrame(pd.period_range("2024-01", periods=2, freq="M", name="month"))
