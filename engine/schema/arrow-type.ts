export type TimeUnit = "s" | "ms" | "us" | "ns";

/** How a variable-length type is laid out: 32-bit offsets, 64-bit offsets, or views. */
export type OffsetLayout = "plain" | "large" | "view";

/** An Arrow type as plain data, so that the pure layers need no Arrow library. */
export type ArrowType =
  | { kind: "null" | "bool" }
  | { kind: "int"; bits: 8 | 16 | 32 | 64; signed: boolean }
  | { kind: "float"; bits: 16 | 32 | 64 }
  | { kind: "decimal"; bits: 32 | 64 | 128 | 256; precision: number; scale: number }
  | { kind: "string" | "binary"; layout: OffsetLayout }
  | { kind: "fixedBinary"; bytes: number }
  | { kind: "date"; bits: 32 | 64 }
  | { kind: "time" | "duration"; unit: TimeUnit }
  /** `int96` marks Parquet's old timestamp, which Spark reads as an instant and pyarrow as naive nanoseconds. */
  | { kind: "timestamp"; unit: TimeUnit; zone: string | null; int96?: true }
  | { kind: "interval"; unit: "month" | "day_time" | "month_day_nano" }
  | { kind: "list"; layout: OffsetLayout; element: ArrowField }
  | { kind: "fixedList"; size: number; element: ArrowField }
  | { kind: "map"; key: ArrowField; value: ArrowField }
  | { kind: "struct"; fields: ArrowField[] }
  | { kind: "union"; mode: "sparse" | "dense"; fields: ArrowField[] }
  | { kind: "dictionary"; indices: ArrowType; values: ArrowType; ordered: boolean }
  /** Such as `arrow.uuid`, `arrow.json` or `pandas.period`; `metadata` is the extension's own text. */
  | { kind: "extension"; name: string; storage: ArrowType; metadata: string };

export interface ArrowField {
  name: string;
  type: ArrowType;
  nullable: boolean;
}

export const ARROW_STRING: ArrowType = { kind: "string", layout: "plain" };
export const ARROW_INT64: ArrowType = { kind: "int", bits: 64, signed: true };
export const ARROW_DOUBLE: ArrowType = { kind: "float", bits: 64 };

/** The type of the values themselves, under any dictionary encoding or extension. */
export function valueType(type: ArrowType): ArrowType {
  if (type.kind === "dictionary") return valueType(type.values);
  return type.kind === "extension" ? valueType(type.storage) : type;
}

const FLOAT_NAMES = { 16: "halffloat", 32: "float", 64: "double" };

function withLayout(name: string, layout: OffsetLayout): string {
  return { plain: name, large: `large_${name}`, view: `${name}_view` }[layout];
}

function formatField(field: ArrowField): string {
  return `${field.name}: ${formatArrowType(field.type)}${field.nullable ? "" : " not null"}`;
}

/** Formats a type as pyarrow's `str(type)` does. */
export function formatArrowType(type: ArrowType): string {
  switch (type.kind) {
    case "null":
    case "bool":
      return type.kind;
    case "int":
      return `${type.signed ? "" : "u"}int${type.bits}`;
    case "float":
      return FLOAT_NAMES[type.bits];
    case "decimal":
      return `decimal${type.bits}(${type.precision}, ${type.scale})`;
    case "string":
    case "binary":
      return withLayout(type.kind, type.layout);
    case "fixedBinary":
      return `fixed_size_binary[${type.bytes}]`;
    case "date":
      return type.bits === 32 ? "date32[day]" : "date64[ms]";
    case "time":
      return `time${type.unit === "s" || type.unit === "ms" ? 32 : 64}[${type.unit}]`;
    case "duration":
      return `duration[${type.unit}]`;
    case "timestamp":
      return `timestamp[${type.unit}${type.zone === null ? "" : `, tz=${type.zone}`}]`;
    case "interval":
      return `${type.unit}_interval`;
    case "list":
      return `${withLayout("list", type.layout)}<${formatField(type.element)}>`;
    case "fixedList":
      return `fixed_size_list<${formatField(type.element)}>[${type.size}]`;
    case "map":
      return `map<${formatArrowType(type.key.type)}, ${formatArrowType(type.value.type)}>`;
    case "struct":
      return `struct<${type.fields.map(formatField).join(", ")}>`;
    case "union":
      return `${type.mode}_union<${type.fields.map((field, code) => `${formatField(field)}=${code}`).join(", ")}>`;
    case "dictionary": {
      const parts = `values=${formatArrowType(type.values)}, indices=${formatArrowType(type.indices)}`;
      return `dictionary<${parts}, ordered=${Number(type.ordered)}>`;
    }
    case "extension":
      return `extension<${type.name}>`;
  }
}
