"""Runs Python on real Spark and records the schema of each frame that it assigns, and each statement that raises.

    record.py docstrings OUT        the examples in the installed PySpark's docstrings
    record.py scripts OUT FILE...   the given scripts

Only schemas are asked for, so hardly any job runs. A statement that raises does not end its script.
"""

import ast
import doctest
import importlib
import json
import logging
import os
import re
import sys
import tempfile
import warnings

from py4j import java_gateway
from pyspark.errors.exceptions import captured
from pyspark.sql import DataFrame, SparkSession

# Each module whose docstrings are read, with the group that its figures count towards.
MODULES = {
    "pyspark.sql.dataframe": "dataframe",
    "pyspark.sql.group": "dataframe",
    "pyspark.sql.pandas.group_ops": "dataframe",
    "pyspark.sql.pandas.map_ops": "dataframe",
    "pyspark.sql.functions": "functions",
    "pyspark.sql.functions.builtin": "functions",
    "pyspark.sql.pandas.functions": "functions",
    "pyspark.sql.column": "other",
    "pyspark.sql.window": "other",
    "pyspark.sql.session": "other",
    "pyspark.sql.udf": "other",
    "pyspark.sql.tvf": "other",
}

# Examples that reach outside the process, wait, or start or stop a session are never run.
NOT_RUN = re.compile(
    r"Stream|\.remote\(|sc://|socket|jdbc|\.builder|\.stop\(|newSession|ActiveSession|sleep\(|\.write|Artifact"
    r"|CheckpointDir|\.plot|registerJava|\.client|interrupt|CREATE |INSERT |DROP TABLE|[uU]rllib|requests\."
)

# What an example does with a finished frame. The frame is recorded in its place.
ACTIONS = {
    *("show", "collect", "first", "head", "take", "tail", "count", "toPandas", "toArrow", "toLocalIterator"),
    *("printSchema", "explain", "schema", "dtypes", "columns", "rdd", "isEmpty"),
}


class Script:
    """Source that grows by a statement at a time, with what became of each."""

    def __init__(self, spark, name, group):
        self.names = {"spark": spark, "sc": spark.sparkContext, "__name__": "__main__"}
        self.record = {"name": name, "group": group, "source": "", "frames": [], "raised": []}

    def append(self, source):
        before = self.record["source"].count("\n")
        self.record["source"] += source.rstrip("\n") + "\n"
        return before

    def run(self, statement, offset=0):
        line = statement.lineno + offset
        try:
            exec(compile(ast.Module([statement], []), "<script>", "exec"), self.names)
            for target in statement.targets if isinstance(statement, ast.Assign) else []:
                for node in ast.walk(target):
                    value = self.names.get(node.id) if isinstance(node, ast.Name) else None
                    if isinstance(value, DataFrame) and isinstance(node.ctx, ast.Store):
                        self.record["frames"].append({"line": line, "name": node.id, "columns": value.dtypes})
        except Exception as error:
            cause = f"{type(error).__name__}: {str(error)[:200]}"
            self.record["raised"].append({"line": line, "lastLine": statement.end_lineno + offset, "cause": cause})

    def run_source(self, source):
        offset = self.append(source)
        for statement in ast.parse(source).body:
            self.run(statement, offset)

    def shown_frame(self, expression):
        """The part of an example's expression that gives the frame which it prints."""
        for node in ast.walk(expression):
            if isinstance(node, ast.Attribute) and node.attr in ACTIONS:
                try:
                    if isinstance(eval(ast.unparse(node.value), self.names), DataFrame):
                        return node.value
                except Exception:
                    return node.value
        return expression


def prelude(module):
    """The names that PySpark's own doctest run gives to a module's examples."""
    if module.startswith("pyspark.sql.functions"):
        return "import sys\nfrom pyspark.sql.functions import *\nfrom pyspark.sql.types import *\n"
    return "from pyspark.sql import *\nfrom pyspark.sql.types import *\n"


def record_docstring(spark, test, module):
    script = Script(spark, test.name, MODULES[module])
    script.run_source(prelude(module))
    for example in test.examples:
        try:
            statements = ast.parse(example.source).body
        except SyntaxError:
            continue
        if len(statements) == 1 and isinstance(statements[0], ast.Expr):
            script.run_source(f"shown = {ast.unparse(script.shown_frame(statements[0].value))}")
        else:
            script.run_source(example.source)
    return script.record


def docstrings():
    seen = set()
    for name in MODULES:
        try:
            module = importlib.import_module(name)
        except ImportError:
            continue
        for test in doctest.DocTestFinder().find(module):
            source = "".join(example.source for example in test.examples)
            if source and source not in seen and not NOT_RUN.search(source):
                seen.add(source)
                yield test, name


def record_script(spark, path):
    script = Script(spark, os.path.basename(path), "scripts")
    with open(path, encoding="utf-8") as file:
        script.run_source(file.read())
    return script.record


def isolated(spark, record, *arguments):
    """Records one script, then undoes its settings and views, which the next must not see."""
    before = dict(spark.sql("SET").collect()) if "conf." in source_of(arguments[0]) else None
    result = record(spark, *arguments)
    if before is not None:
        for key, value in spark.sql("SET").collect():
            if key not in before:
                spark.conf.unset(key)
            elif before[key] != value:
                spark.conf.set(key, before[key])
    if re.search("TempView|TempTable|temporary view", result["source"]):
        for table in spark.catalog.listTables():
            spark.catalog.dropTempView(table.name)
    return result


def source_of(item):
    if isinstance(item, doctest.DocTest):
        return item.docstring
    with open(item, encoding="utf-8") as file:
        return file.read()


def remembering(look_up):
    def remembered(owner, name):
        found = look_up(owner, name)
        if isinstance(found, (java_gateway.JavaClass, java_gateway.JavaPackage, java_gateway.JavaMember)):
            owner.__dict__[name] = found
        return found

    return remembered


def save_round_trips(spark):
    """Most of the time goes on asking the JVM for classes, freeing objects and sorting exceptions."""
    for kind in (java_gateway.JVMView, java_gateway.JavaPackage, java_gateway.JavaClass):
        kind.__getattr__ = remembering(kind.__getattr__)
    spark.sparkContext._gateway.gateway_property.enable_memory_management = False
    captured.convert_exception = lambda error: RuntimeError(error.getMessage())


def main(mode, out, *paths):
    warnings.simplefilter("ignore")
    logging.disable()
    out, paths = os.path.abspath(out), [os.path.abspath(path) for path in paths]
    os.environ["PYSPARK_PYTHON"] = sys.executable
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        os.chdir(folder)
        spark = (
            SparkSession.builder.master("local[1]")
            .config("spark.ui.enabled", "false")
            .config("spark.driver.bindAddress", "127.0.0.1")
            .config("spark.driver.host", "127.0.0.1")
            .config(
                "spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC -XX:MaxJavaStackTraceDepth=8"
            )
            .config("spark.ui.showConsoleProgress", "false")
            .config("spark.sql.shuffle.partitions", "1")
            .config("spark.python.sql.dataFrameDebugging.enabled", "false")
            .getOrCreate()
        )
        spark.sparkContext.setLogLevel("OFF")
        save_round_trips(spark)
        if mode == "docstrings":
            records = [isolated(spark, record_docstring, test, module) for test, module in docstrings()]
        else:
            records = [isolated(spark, record_script, path) for path in paths]
        spark.stop()
    with open(out, "w", encoding="utf-8") as file:
        json.dump(records, file)


if __name__ == "__main__":
    main(*sys.argv[1:])
