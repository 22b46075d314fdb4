import { pythonCall, pythonDict, withImports } from "../forecast/code/python";
import { sparkPath } from "../forecast/code/read-calls";
import { valueType } from "../schema/arrow-type";
import { toDdl } from "../schema/ddl";
import { pythonString } from "../schema/quoting";
import { type SparkType, sparkArray, sparkField, sparkMap } from "../schema/spark-type";
import type { Output } from "./output";
import { nullableDtype } from "./pandas-metadata";
import type { Plan } from "./plan";
import { sparkTypeOf } from "./spark-metadata";

const STRING: SparkType = { kind: "string" };

/** What Spark can parse back from text. The rest it reads as the text that it is. */
function readable(type: SparkType, nests: boolean): SparkType {
  if (type.kind === "binary" || type.kind === "daytime") return STRING;
  if (type.kind === "array") return nests ? sparkArray(readable(type.element, nests)) : STRING;
  if (type.kind === "map") return nests ? sparkMap(STRING, readable(type.value, nests)) : STRING;
  if (type.kind !== "struct") return type;
  const fields = type.fields.map((field) => sparkField(field.name, readable(field.type, nests)));
  return nests && fields.length > 0 ? { kind: "struct", fields } : STRING;
}

function arrowTable({ path, stream, isFolder }: Output): string {
  const name = pythonString(path);
  if (isFolder) return `ds.dataset(${name}, format="arrow", partitioning="hive").to_table()`;
  return `pa.ipc.open_${stream ? "stream" : "file"}(${name}).read_all()`;
}

function inSpark({ format, columns }: Plan, output: Output): string {
  const path = sparkPath(output.path);
  if (format === "parquet") return `spark.read.parquet(${path})`;
  if (format === "arrow") return `spark.createDataFrame(${arrowTable(output)})`;
  const fields = columns.map(({ name, type }) => sparkField(name, readable(sparkTypeOf(type), format === "json")));
  const schema = pythonString(toDdl(fields));
  if (format === "json") return pythonCall("spark.read.json", path, { schema });
  return pythonCall("spark.read.csv", path, {
    schema,
    header: "True",
    sep: pythonString(output.delimiter),
    escape: `'"'`,
    multiLine: "True",
    // By default Spark takes quoted empty text for null too.
    ...(columns.length > 1 && { nullValue: pythonString("\0") }),
    positiveInf: '"Infinity"',
    negativeInf: '"-Infinity"',
  });
}

function inPandas({ format, columns }: Plan, output: Output): string | undefined {
  const path = pythonString(output.path);
  if (format === "parquet") return `pd.read_parquet(${path})`;
  if (format === "arrow") return `${arrowTable(output)}.to_pandas()`;
  if (output.isFolder) return undefined;
  if (format === "json") {
    const lines = `${output.gzip ? "gzip." : ""}open(${path}, "rt", encoding="utf-8")`;
    // pd.read_json rounds large integers and guesses at dates.
    return `pd.DataFrame(map(json.loads, ${lines}), dtype=object)`;
  }
  const dtypes = columns.map(({ name, type }) => {
    const dtype = valueType(type).kind === "float" ? "float64" : (nullableDtype(valueType(type)) ?? "string");
    return [name, pythonString(dtype)] as const;
  });
  const missing = columns.map(
    ({ name, type }) => [name, valueType(type).kind === "float" ? '["", "NaN"]' : '[""]'] as const,
  );
  return pythonCall("pd.read_csv", path, {
    sep: pythonString(output.delimiter),
    dtype: pythonDict(dtypes),
    keep_default_na: "False",
    na_values: pythonDict(missing),
    float_precision: '"round_trip"',
  });
}

/** Python that reads an output in the library that it was written for. */
export function readCode(plan: Plan, output: Output): string | null {
  const call = plan.target === "spark" ? inSpark(plan, output) : plan.target === "pandas" && inPandas(plan, output);
  if (!call) return null;
  const imports = [
    ...(call.startsWith("pd.DataFrame") ? ["import json"] : []),
    ...(plan.format === "arrow" && output.isFolder ? ["import pyarrow.dataset as ds"] : []),
  ];
  return withImports([...imports, `${plan.target === "spark" ? "df" : "pdf"} = ${call}`]);
}
