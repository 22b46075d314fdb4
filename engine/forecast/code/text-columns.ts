import { toDdl } from "../../schema/ddl";
import { pythonString } from "../../schema/quoting";
import { sparkField } from "../../schema/spark-type";
import type { SparkColumn } from "../conversion";
import type { Values } from "../facts/values";
import type { Fix } from "./fix";
import { pythonDict } from "./python";

/** Spark has no option for one column's type, so the whole schema is given. */
export function sparkTextOptions(fix: Fix, columns: readonly SparkColumn[]): Record<string, string> {
  if (!fix.readAsText?.length) return {};
  const texts = new Set(fix.readAsText);
  const fields = columns.map(({ type, values }) =>
    sparkField(values.column, texts.has(values.source) || type.kind === "unknown" ? { kind: "string" } : type),
  );
  return { schema: pythonString(toDdl(fields)) };
}

export function pandasTextOptions(fix: Fix, columns: readonly { values: Values }[]): Record<string, string> {
  const [texts, integers] = [new Set(fix.readAsText), new Set(fix.readAsIntegers)];
  const dtypes = columns
    .filter(({ values }) => texts.has(values.source) || integers.has(values.source))
    .map(({ values }): [string, string] => [values.column, texts.has(values.source) ? "str" : '"Int64"']);
  return dtypes.length > 0 ? { dtype: pythonDict(dtypes) } : {};
}
