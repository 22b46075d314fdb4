import { check, dedent } from "../check";

export const START = `from pyspark.sql import functions as F\ndf = spark.createDataFrame([(1, 2, "x")], "a int, b int, c string")\n`;
export const script = (text: string) => START + dedent(text);
export const follows = (text: string, expected, setting?) => check(script(text), expected, setting);
