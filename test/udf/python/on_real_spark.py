"""Runs the cases on standard input on real Spark, and writes what came of each to the file that is named."""

import json
import os
import re
import runpy
import sys
import warnings

HERE = os.path.dirname(os.path.abspath(__file__))
sys.path.insert(0, os.path.join(HERE, "..", "..", "referee", "python"))

from cells import spell  # noqa: E402
from session import start_spark  # noqa: E402


def read(spark, path):
    if path.endswith(".csv"):
        return spark.read.csv(path, header=True, inferSchema=True)
    return spark.read.json(path) if path.endswith(".jsonl") else spark.read.parquet(path)


def applied(function, frame, other, call):
    kind, keys, args, returns = call.get("kind"), call.get("keys", []), call.get("args", []), call.get("returns")
    if other:
        return frame.groupBy(*keys).cogroup(other.groupBy(*keys)).applyInPandas(function, returns)
    if returns and keys:
        return getattr(frame.groupBy(*keys), kind or "applyInPandas")(function, returns)
    if returns:
        return getattr(frame, kind or "mapInPandas")(function, returns)
    if keys and not args:
        return frame.groupBy(*keys).apply(function)
    return frame.groupBy(*keys).agg(function(*args)) if keys else frame.select(function(*args))


def cause(error):
    lines = [line.strip() for line in str(error).splitlines()]
    raised = [line for line in lines if re.match(r"(: )?[\w.]*(Error|Exception|Invalid)\b", line)]
    return f"{type(error).__name__}: {(raised or lines or [''])[-1 if 'Python' in type(error).__name__ else 0]}"[:300]


def main():
    warnings.simplefilter("ignore")
    os.environ.update(PYTHONPATH=HERE, PYTHONWARNINGS="ignore")
    spark = start_spark(**{"spark.python.daemon.module": "preloaded_daemon", "spark.default.parallelism": "1"})
    modules, frames, answers = {}, {}, []

    def frame_of(path, conf):
        key = (path, json.dumps(conf))
        if path and key not in frames:
            frames[key] = read(spark, path)
        return frames.get(key)

    for case in json.load(sys.stdin):
        conf = case.get("conf", {})
        if case["file"] not in modules and not case.get("isOwnCall"):
            modules[case["file"]] = runpy.run_path(case["file"], run_name="__main__")
        for key, value in conf.items():
            spark.conf.set(key, value)
        try:
            if case.get("isOwnCall"):
                result = runpy.run_path(case["file"], {"spark": spark}, "__main__")["result"]
            else:
                frames_given = frame_of(case["on"], conf), frame_of(case.get("other"), conf)
                result = applied(modules[case["file"]][case["name"]], *frames_given, case["call"])
            answers.append({"columns": result.dtypes, "rows": [[spell(c) for c in row] for row in result.collect()]})
        except Exception as error:
            answers.append({"error": cause(error)})
        for key in conf:
            spark.conf.unset(key)
    with open(sys.argv[1], "w") as file:
        json.dump(answers, file)
    # Each script has run to its end, so its frames can be held against what hover says of them.
    schemas = {
        path: {name: value.dtypes for name, value in names.items() if hasattr(value, "printSchema")}
        for path, names in modules.items()
    }
    with open(f"{sys.argv[1]}.schemas", "w") as file:
        json.dump(schemas, file)
    spark.stop()


main()
