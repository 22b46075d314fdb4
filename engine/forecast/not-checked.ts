import { containsType } from "../schema/spark-type";
import type { Conversion } from "./conversion";
import { fileOf, modelOf } from "./formats/registry";
import type { ForecastRequest } from "./report";
import { raises } from "./rule";

/** Names what the forecast does not model: columns of unknown types, and reads that it only approximates. */
export function notChecked({ schema, to }: ForecastRequest, { columns, unknownValues, drafts }: Conversion): string[] {
  // A column that cannot be read or converted has no type, and a finding that says why.
  const failing = new Set(drafts.filter(raises).map(({ at }) => at?.source));
  const unknown = columns.filter(({ spark, pandas, values }) => {
    const noType = containsType(spark, ({ kind }) => kind === "unknown") || pandas.kind === "unknown";
    return (noType || unknownValues?.includes(values.source)) && !failing.has(values.source);
  });
  const file = fileOf(schema);
  const oneByOne = to === "spark" && file && modelOf(file).types !== "declared" && (file.joined?.files.length ?? 0) > 1;
  return [
    ...unknown.map(({ name }) => `"${name}"`),
    ...(oneByOne ? ["the types that pandas infers for each file on its own"] : []),
  ];
}
