import { isDeepStrictEqual } from "node:util";
import { distinctNames, repeatsIn } from "../forecast/names";
import type { SqlValue } from "../query/shape-sql";
import { ARROW_STRING, type ArrowField, type ArrowType } from "../schema/arrow-type";
import type { ColumnPath } from "./column-path";
import type { ExportFormat, ExportTarget } from "./request";
import { asText, type ExportTypeRule, forPandas, forParquet, forSpark, fromInt96 } from "./rules";

/** The output format, and the library that will read it. */
export interface Purpose {
  format: ExportFormat;
  target: ExportTarget | undefined;
}

type Of<Kind extends ArrowType["kind"]> = ArrowType & { kind: Kind };

export function isText({ format }: Purpose): boolean {
  return format === "csv" || format === "json";
}

function rulesFor(purpose: Purpose): ExportTypeRule[] {
  const { format, target } = purpose;
  const rules: [applies: boolean, rule: ExportTypeRule][] = [
    [!isText(purpose) || target === "spark", fromInt96],
    [target === "spark", forSpark],
    [target === "pandas" && !isText(purpose), forPandas],
    [format === "parquet", forParquet],
  ];
  return rules.flatMap(([applies, rule]) => (applies ? [rule] : []));
}

/** Adds a number to each name that the reader would treat as a duplicate. */
export function adaptNames(names: readonly string[], sites: readonly ColumnPath[], purpose: Purpose): string[] {
  const { format, target } = purpose;
  const reader = { spark: "Spark", pandas: "pandas", spreadsheet: undefined }[target ?? "spreadsheet"];
  if (reader === undefined && format !== "json") return [...names];
  const renamed = distinctNames(names);
  const repeats = new Set(repeatsIn(names, target === "spark"));
  return names.map((name, index) => {
    if (!repeats.has(index)) return name;
    sites[index]?.lose(`has a duplicate name for ${reader ?? "JSON"}, and would be renamed to "${renamed[index]}"`);
    return renamed[index] ?? name;
  });
}

function adaptExtension(type: Of<"extension">, site: ColumnPath, purpose: Purpose): ArrowType {
  const { name } = type;
  if (purpose.target === "spark") {
    if (name === "arrow.uuid") return asText(site, "Spark has no UUID type");
    if (name === "arrow.bool8") return { kind: "bool" };
    if (name === "pandas.period")
      site.loseWhere({ is: "any" }, "has pandas periods, which Spark would read as ordinal numbers");
    return adaptType(type.storage, site, purpose);
  }
  if (purpose.target === "pandas" && site.within !== undefined && name === "arrow.uuid" && !isText(purpose))
    return asText(site, "pandas cannot read a nested UUID");
  // With metadata, this type marks mixed values from a JSON source. Older pyarrow reads it from Parquet as bytes.
  if (name === "arrow.json" && (type.metadata !== "" || purpose.target === "pandas")) return ARROW_STRING;
  const storage = adaptType(type.storage, site, purpose);
  return isDeepStrictEqual(storage, type.storage) ? type : storage;
}

function adaptFields(type: Of<"struct" | "union">, site: ColumnPath, purpose: Purpose): ArrowType {
  const { format, target } = purpose;
  if (type.fields.length === 0 && format === "parquet") return asText(site, "Parquet cannot store an empty struct");
  const sites = type.fields.map(({ name }, index) => site.inside({ to: "field", index }, name));
  const names = adaptNames(
    type.fields.map(({ name }) => name),
    sites,
    purpose,
  );
  const fields = type.fields.map((field, index) => ({
    name: names[index] ?? "",
    type: adaptType(field.type, sites[index] as ColumnPath, purpose),
    nullable: field.nullable || type.kind === "union",
  }));
  const keepsUnions = target === undefined ? format !== "parquet" : target !== "spark" && isText(purpose);
  if (type.kind === "struct" || keepsUnions) return { ...type, fields };
  site.note("is a union, and is written as a struct with a field for each of its types");
  return { kind: "struct", fields };
}

function repeatsKeys({ sql, shape }: SqlValue): string {
  const entries = shape.kind === "map" && shape.native ? `map_entries(${sql})` : sql;
  return `len(${entries}) != list_unique(list_transform(${entries}, lambda entry: struct_extract(entry, 'key')))`;
}

/** Chooses the output type. Any change or loss is recorded on `site`. */
export function adaptType(type: ArrowType, site: ColumnPath, purpose: Purpose): ArrowType {
  const inner = (field: ArrowField, to: "element" | "key" | "value"): ArrowField => ({
    ...field,
    type: adaptType(field.type, site.inside({ to }), purpose),
  });
  switch (type.kind) {
    case "extension":
      return adaptExtension(type, site, purpose);
    case "dictionary":
      if (type.ordered) site.note("is written as plain values, without the order of its categories");
      return adaptType(type.values, site, purpose);
    case "struct":
    case "union":
      return adaptFields(type, site, purpose);
    case "list":
    case "fixedList": {
      const element = inner(type.element, "element");
      const plain = purpose.target === "spark" || (type.kind === "list" && type.layout === "view");
      // pyarrow cannot read a null list of fixed size from Parquet.
      const sparse = type.kind === "fixedList" && purpose.format === "parquet" && site.hasNulls();
      return plain || sparse ? { kind: "list", layout: "plain", element } : { ...type, element };
    }
    case "map":
      if (purpose.format === "parquet" || purpose.target === "spark")
        site.loseWhere(repeatsKeys, "has maps with a duplicate key, and only the last entry would be kept");
      return { kind: "map", key: inner(type.key, "key"), value: inner(type.value, "value") };
    default: {
      const isView = (type.kind === "string" || type.kind === "binary") && type.layout === "view";
      const start: ArrowType = isView ? { ...type, layout: "plain" } : type;
      return rulesFor(purpose).reduce<ArrowType>((adapted, rule) => rule(adapted, site), start);
    }
  }
}
