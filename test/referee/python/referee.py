"""Builds cases and runs code on them in real Spark: one JSON request a line in, one JSON answer a line out."""

import functools
import hashlib
import json
import os
import sys
import time
import warnings

import pyspark.sql.pandas.types as conversions
from case import arrow_table_of, meanings_of
from ending import exit_before_teardown
from excel_cases import EXCEL_CASES
from fixed_cases import FIXED_CASES
from generate import generated_case
from meaning import Judge, of_python
from session import start_spark

CONF_KEYS = {
    "arrow": "spark.sql.execution.arrow.pyspark.enabled",
    "fallback": "spark.sql.execution.arrow.pyspark.fallback.enabled",
    "safeCasts": "spark.sql.execution.pandas.convertToArrowArraySafely",
    "sessionZone": "spark.sql.session.timeZone",
}
# What a fix may set.
OTHER_KEYS = [
    "spark.sql.legacy.parquet.nanosAsLong",
    "spark.sql.caseSensitive",
    "spark.sql.legacy.javaCharsets",
    "spark.sql.sources.partitionColumnTypeInference.enabled",
    "spark.sql.parquet.datetimeRebaseModeInRead",
    "spark.sql.parquet.int96RebaseModeInRead",
]
# Frames of a few rows are over before generated code or the JVM's second compiler would pay off.
QUICK = {
    "spark.sql.codegen.wholeStage": "false",
    "spark.sql.codegen.factoryMode": "NO_CODEGEN",
    "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
}
# The frames of the last case that was built, where the probe finds them.
BUILT = {}


@functools.cache
def spark():
    return start_spark("--connect" in sys.argv, **QUICK)


def case_named(name):
    make = FIXED_CASES.get(name) or EXCEL_CASES.get(name)
    return make() if make else generated_case(name)


def apply_settings(settings):
    for key in [*CONF_KEYS.values(), *OTHER_KEYS]:
        spark().conf.unset(key)
    for name, key in CONF_KEYS.items():
        if name in settings:
            spark().conf.set(key, str(settings[name]).lower() if name != "sessionZone" else settings[name])
    os.environ["TZ"] = settings["driverZone"]
    time.tzset()
    # Newer versions keep converters that have the driver's zone built in.
    getattr(conversions._create_converter_to_pandas, "cache_clear", lambda: None)()


def result_of(scope, to):
    if to == "pandas":
        frame = scope["pdf"]
        return {
            "names": list(frame.columns),
            "types": [str(dtype) for dtype in frame.dtypes],
            "bytes": [int(size) for size in frame.memory_usage(deep=True, index=False)],
        }, [[of_python(value) for value in series.array] for _, series in frame.items()]
    frame = scope["df"]
    result = {"names": frame.columns, "types": [kind for _, kind in frame.dtypes]}
    return result, meanings_of(arrow_table_of(frame))


def run(case, request):
    settings = {"sessionZone": "UTC", "driverZone": "UTC", **case.settings, **request["settings"]}
    apply_settings(settings)
    _, before, variables = case.make(request["folder"], spark)
    scope = {"spark": spark(), **variables}
    observed = {}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        try:
            exec(request["read"], scope)
            if case.to == "spark" and "pdf" in scope:
                frame = scope["pdf"]
                observed["bytes"] = [int(size) for size in frame.memory_usage(deep=True, index=False)]
                observed["otherTypes"] = [str(dtype) for dtype in frame.dtypes]
            elif "df" in scope:
                observed["otherTypes"] = [kind for _, kind in scope["df"].dtypes]
        except Exception:
            pass  # The code reads again, unless its point is to read another way.
        caught.clear()
        try:
            exec(request["code"], scope)
            result, after = result_of(scope, case.to)
        except Exception as error:
            return {**observed, "outcome": "fails", "error": f"{type(error).__name__}: {str(error).strip()[:300]}"}
    fell_back = [str(w.message) for w in caught if "Attempting non-optimization" in str(w.message)]
    # Spark reads a folder's files in an order of its own; a column `n` numbers the rows.
    if os.path.isdir(os.path.join(request["folder"], "table")):
        numbers = after[result["names"].index("n")]
        after = [[values[numbers.index(row)] for row in range(len(numbers))] for values in after]
    zone = spark().conf.get(CONF_KEYS["sessionZone"])
    sources = request["sources"]
    changed, wrong_alone = [], []
    for index, (name, values) in enumerate(zip(result["names"], after)):
        source = sources[index] if isinstance(sources, list) and index < len(sources) else None
        source = sources.get(name) if isinstance(sources, dict) else source
        judge = Judge(zone, case.to, request["textAllowed"] or case.target is not None)
        comparable = source is not None and before[source] is not None
        rows, count = judge.changed_rows(before[source], values) if comparable else ([], 0)
        changed.append(rows)
        wrong_alone.append(count)
    shown = [repr(values[:8])[:400] for values in after]
    outcome = {"outcome": "fallback", "error": fell_back[0][150:450]} if fell_back else {"outcome": "ok"}
    return {
        **observed,
        **result,
        **outcome,
        "changed": changed,
        "wrongAlone": wrong_alone,
        "shown": shown,
        "digest": hashlib.sha1(repr(after).encode()).hexdigest(),
    }


def evaluate(request):
    apply_settings({"sessionZone": "UTC", "driverZone": "UTC", **request["settings"]})
    scope = {"spark": spark()}
    exec(request["code"], scope)
    return json.loads(json.dumps(eval(request["expression"], scope), default=str))


def answer(request):
    if request["do"] == "evaluate":
        return evaluate(request)
    if request["do"] == "probe":
        return eval(request["expression"], BUILT)
    if request["do"] == "list":
        return list(FIXED_CASES)
    case = case_named(request["case"])
    if request["do"] == "run":
        return run(case, request)
    os.makedirs(request["folder"], exist_ok=True)
    source, before, variables = case.make(request["folder"], spark)
    BUILT.update(variables)
    shown = [repr(values and values[:8])[:400] for values in before]
    return {"to": case.to, "settings": case.settings, "target": case.target, "shown": shown, **source}


def main():
    # The JVM inherits standard output, so answers go out through a copy of it.
    answers = os.fdopen(os.dup(1), "w")
    os.dup2(2, 1)
    warnings.simplefilter("ignore")
    for line in sys.stdin:
        try:
            reply = {"result": answer(json.loads(line))}
        except Exception as error:
            reply = {"fault": f"{type(error).__name__}: {str(error)[:4000]}"}
        print(json.dumps(reply), file=answers, flush=True)
    if spark.cache_info().currsize:
        spark().stop()


if __name__ == "__main__":
    main()
    exit_before_teardown()
