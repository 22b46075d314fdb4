import { joinedInPandas } from "../forecast/code/many-files";
import { pythonCall, pythonDict, sparkPath, withImports } from "../forecast/code/python";
import { wholeTable } from "../forecast/formats/arrow";
import { joinedFiles } from "../formats/many-files/folder-keys";
import { valueType } from "../schema/arrow-type";
import { toDdl } from "../schema/ddl";
import type { Joined } from "../schema/frame-schema";
import { pythonString } from "../schema/quoting";
import { type SparkType, sparkArray, sparkField, sparkMap } from "../schema/spark-type";
import { LOCAL_DISK } from "../storage/local-disk";
import { listFiles } from "../tables/listing";
import { isText } from "./adapt";
import type { Output } from "./output";
import { nullableDtype } from "./pandas-metadata";
import type { ExportPlan } from "./plan";
import { sparkTypeOf } from "./spark-metadata";

const STRING: SparkType = { kind: "string" };

/** The types that Spark can parse from text. It reads the others as strings. */
function readable(type: SparkType, nests: boolean): SparkType {
  if (type.kind === "binary" || type.kind === "daytime") return STRING;
  if (type.kind === "array") return nests ? sparkArray(readable(type.element, nests)) : STRING;
  if (type.kind === "map") return nests ? sparkMap(STRING, readable(type.value, nests)) : STRING;
  if (type.kind !== "struct") return type;
  const fields = type.fields.map((field) => sparkField(field.name, readable(field.type, nests)));
  return nests && fields.length > 0 ? { kind: "struct", fields } : STRING;
}

/** An output, with its list of files if it is a folder that cannot be read in one call. */
type Written = Output & { joined?: Joined };

function arrowTable(output: Written): string {
  if (output.stream || !output.isFolder) return wholeTable(output);
  return `ds.dataset(${pythonString(output.path)}, format="arrow", partitioning="hive").to_table()`;
}

function inSpark({ format, columns }: ExportPlan, output: Written): string {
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
    // By default Spark also reads a quoted empty string as null.
    ...(columns.length > 1 && { nullValue: pythonString("\0") }),
    positiveInf: '"Infinity"',
    negativeInf: '"-Infinity"',
  });
}

function textInPandas(path: string, { format, columns }: ExportPlan, output: Output): string {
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

function inPandas(plan: ExportPlan, output: Written): string {
  const path = pythonString(output.path);
  if (plan.format === "parquet") return `pd.read_parquet(${path})`;
  if (plan.format === "arrow") return `${arrowTable(output)}.to_pandas()`;
  const read = (file: string): string => textInPandas(file, plan, output);
  return output.joined ? joinedInPandas(output.path, output.joined, read) : read(path);
}

/** Python code that reads the output in the target library. `staged` is its path before it is moved into place. */
export async function readCode(plan: ExportPlan, output: Output, staged: string): Promise<string | null> {
  const { target, format, keys } = plan;
  if (target !== "spark" && target !== "pandas") return null;
  const oneByOne = output.isFolder && (output.stream || (target === "pandas" && isText(plan)));
  const textKeys = keys.filter(({ type }) => type.kind !== "int").map(({ name }) => name);
  const joined = oneByOne ? { ...joinedFiles(await listFiles(LOCAL_DISK, staged, {})), textKeys } : undefined;
  const call = (target === "spark" ? inSpark : inPandas)(plan, { ...output, joined });
  const imports = [
    ...(format === "json" && target === "pandas" ? ["import json"] : []),
    ...(format === "arrow" && output.isFolder && !output.stream ? ["import pyarrow.dataset as ds"] : []),
  ];
  return withImports([...imports, `${target === "spark" ? "df" : "pdf"} = ${call}`]);
}
