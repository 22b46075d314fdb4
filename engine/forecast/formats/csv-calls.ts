import { ENCODINGS } from "../../schema/encodings";
import type { CsvSchema } from "../../schema/frame-schema";
import { pythonString } from "../../schema/quoting";
import { given, type Keywords, pythonCall, pythonDict, sparkPath } from "../code/python";
import { wholeText } from "../code/whole-text";
import { pandasCsvNames } from "../read/csv-in-pandas";

/** The calls that read a CSV file in its dialect. */

function sparkCsvOptions({ dialect }: CsvSchema): Keywords {
  const wide = dialect.encoding.startsWith("utf-16");
  return {
    header: dialect.header && "True",
    inferSchema: "True",
    sep: dialect.delimiter !== "," && pythonString(dialect.delimiter),
    quote: dialect.quote !== '"' && pythonString(dialect.quote),
    encoding: dialect.encoding !== "utf-8" && pythonString(ENCODINGS[dialect.encoding].java),
    // Without it, Spark splits UTF-16 at a single byte.
    multiLine: wide && "True",
  };
}

function pandasCsvOptions({ dialect, columns, titleEndsWithCr }: CsvSchema): Keywords {
  const { delimiter } = dialect;
  const encoding = dialect.encoding !== "utf-8" && ENCODINGS[dialect.encoding].python;
  // pandas takes a delimiter of several characters for a regular expression.
  const sep = [...delimiter].length > 1 ? delimiter.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&") : delimiter;
  return {
    sep: delimiter !== "," && pythonString(sep),
    // The default parser skips too many lines where they end with a carriage return.
    engine: (!/^[ -~\t\p{Cc}]$/u.test(delimiter) || titleEndsWithCr) && '"python"',
    decimal: dialect.decimal === "," && '","',
    quotechar: dialect.quote !== '"' && pythonString(dialect.quote),
    escapechar: dialect.escape !== dialect.quote && pythonString(dialect.escape),
    encoding: encoding && pythonString(encoding),
    skiprows: dialect.skipLines > 0 && String(dialect.skipLines),
    header: !dialect.header && "None",
    // pandas would label the columns with integers, and the fixes name them as text.
    names: !dialect.header && `[str(place) for place in range(${columns.length})]`,
  };
}

/** pandas removes the thousands separator in every column, and would turn the date 01.02.2024 into 1022024. */
function thousands(schema: CsvSchema, { dtype }: Record<string, string>): Keywords {
  const [mark] = schema.columns.map((column) => column.thousands ?? "").join("");
  if (mark === undefined) return {};
  const texts = pandasCsvNames(schema).filter(
    (_, at) => schema.columns[at]?.keepsMarks && !schema.columns[at].thousands,
  );
  const dtypes = [texts.length > 0 && pythonDict(texts.map((name) => [name, "str"])), dtype].filter(Boolean);
  return {
    thousands: mark === "\u00a0" ? '"\\u00a0"' : pythonString(mark),
    // The default parser accepts only a one-byte separator.
    ...(mark > "\x7f" && { engine: '"python"' }),
    dtype: dtypes.length > 0 && dtypes.join(" | "),
  };
}

/**
 * Spark's reader cannot skip lines, so if there are lines above the header, the code splits the file into records
 * itself.
 */
function recordsBelowTitle(schema: CsvSchema): string {
  const { path, dialect } = schema;
  const text = wholeText(schema, "file[1]", dialect.encoding);
  const body = `re.split(r"\\r\\n?|\\n", ${text}, maxsplit=${dialect.skipLines})[-1]`;
  const [quote, escapedBy] = [dialect.quote, dialect.escape].map((mark) => mark.replace(/[\\^$.*+?()[\]{}|-]/, "\\$&"));
  const inside = quote === escapedBy ? `[^${quote}]` : `(?:${escapedBy}.|[^${quote}])`;
  const record = quote ? `(?:${quote}${inside}*${quote}|[^\r\n])+` : "[^\r\n]+";
  return `spark.sparkContext.binaryFiles(${sparkPath(path)}).flatMap(lambda file: re.findall(${pythonString(record)}, ${body}))`;
}

export function sparkCsvCall(schema: CsvSchema, extra: Record<string, string>): string {
  const options = { ...sparkCsvOptions(schema), ...extra, ...("schema" in extra && { inferSchema: undefined }) };
  if (schema.dialect.skipLines === 0) return pythonCall("spark.read.csv", sparkPath(schema.path), given(options));
  return pythonCall("spark.read.csv", recordsBelowTitle(schema), given({ ...options, encoding: undefined }));
}

export function pandasCsvCall(path: string, schema: CsvSchema, extra: Record<string, string>): string {
  return pythonCall("pd.read_csv", path, given({ ...pandasCsvOptions(schema), ...extra, ...thousands(schema, extra) }));
}
