"""Runs a UDF as Spark would, through the installed PySpark and with no JVM."""
