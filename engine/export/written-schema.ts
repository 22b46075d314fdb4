import type { ArrowField, ArrowType } from "../schema/arrow-type";
import type { FileSchema } from "../schema/frame-schema";
import { SPARK_SCHEMA } from "../schema/spark-footer";
import type { WrittenSchema } from "./formats/arrow-schema";
import { pandasMetadata } from "./pandas-metadata";
import type { ExportPlan } from "./plan";
import { sparkMetadata, sparkOnlyTypes } from "./spark-metadata";

/** A Parquet file's fields are all written as optional, and the Arrow schema in its footer must agree. */
function optional({ name, type }: ArrowField): ArrowField {
  const inside = (each: ArrowType): ArrowType => {
    if (each.kind === "list" || each.kind === "fixedList") return { ...each, element: optional(each.element) };
    if (each.kind === "map") return { ...each, key: optional(each.key), value: optional(each.value) };
    return each.kind === "struct" ? { ...each, fields: each.fields.map(optional) } : each;
  };
  return { name, type: inside(type), nullable: true };
}

/** The fields of an output, with the source's metadata if it is still valid. */
export function writtenSchema(plan: ExportPlan, source: FileSchema, sameRows: boolean): WrittenSchema {
  const { format, target, columns, keys } = plan;
  const old = new Map("metadata" in source ? Object.entries(source.metadata) : []);
  // Binary metadata was damaged when it was decoded as text.
  const metadata = new Map(
    [...old].filter(([key, value]) => key !== "pandas" && key !== SPARK_SCHEMA && !value.includes("\ufffd")),
  );
  const pandas = pandasMetadata(
    old.get("pandas"),
    [...columns, ...keys.filter((key) => key.dtype).map((key) => ({ ...key, unchanged: false }))],
    sameRows,
  );
  if (pandas !== undefined) metadata.set("pandas", pandas);
  const fields = format === "parquet" ? columns.map(optional) : columns;
  const special = sparkOnlyTypes(source);
  if ((format === "parquet" && target === "spark") || special.size > 0)
    for (const [key, value] of sparkMetadata(fields, special, old)) metadata.set(key, value);
  return { fields, metadata };
}
