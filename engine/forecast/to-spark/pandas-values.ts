import { type ArrowField, type ArrowType, formatArrowType, type TimeUnit } from "../../schema/arrow-type";
import { objectOf, type PythonType } from "../../schema/pandas-type";
import type { PandasColumn } from "../conversion";
import type { MissingMarker } from "../facts/question";
import type { Values } from "../facts/values";

/** How pandas holds values, which decides the code in pyarrow that converts them. */
export type PandasStorage = "numpy" | "masked" | "arrow" | "object";

/** The values of one type in a column or field, however pandas stores them. */
export type Content = { storage: PandasStorage; values: Values } & Pick<PythonType, "library" | "subclass" | "slots"> &
  (
    | { kind: "bool" | "bytes" | "date" | "time" | "period" | "complex" }
    | { kind: "str"; chunks?: number[] }
    /** Python's own integers have no width. */
    | { kind: "int"; bits: 8 | 16 | 32 | 64 | null; signed: boolean }
    | { kind: "float"; bits: 16 | 32 | 64 }
    | { kind: "decimal"; precision: number | null; scale: number }
    | { kind: "datetime"; unit: TimeUnit; zone: string | null; instants?: true }
    | { kind: "timedelta"; unit: TimeUnit }
    | { kind: "interval"; bounds: PandasValues }
    | { kind: "list" | "tuple" | "ndarray"; element: PandasValues; positions?: { name: string; slot: PandasValues }[] }
    | { kind: "dict"; fields: { name: string; slot: PandasValues }[] }
    | { kind: "pairs"; key: PandasValues; value: PandasValues }
    | { kind: "other"; name: string; element?: PandasValues; entries?: { key: PandasValues; value: PandasValues } }
  );

export type ContentOf<Kind extends Content["kind"]> = Content & { kind: Kind };

/** A column of a pandas frame, or a place inside its objects. */
export interface PandasValues {
  values: Values;
  /** In order of first appearance; null if the values have not been inspected. */
  contents: Content[] | null;
  /** What marks a missing value; undefined if the source must be asked. */
  marker: PandasColumn["marker"];
  category?: true;
}

type Inherited = Pick<PandasColumn, "marker" | "instants">;

const FIXED_TYPE_CLASSES: PythonType["kind"][] = ["bool", "int", "float", "str", "bytes", "date"];

/** Nested values that cannot be queried. Their type is known only if the Python class alone decides it. */
function unseenSlot(holds: PythonType[], container: Values): PandasValues {
  const values = container.unreadable();
  const known = holds.every(({ kind }) => FIXED_TYPE_CLASSES.includes(kind));
  return { values, marker: "None", contents: known ? holds.map((type) => objectContent(type, values, {})) : null };
}

function objectContent(type: PythonType, values: Values, inherited: Inherited): Content {
  const { library, subclass, slots } = type;
  const common = { storage: "object", values, library, subclass, slots } as const;
  // After a read, nested missing values are always None.
  const inner = { ...inherited, marker: inherited.marker && ("None" as const) };
  const objects = (holds: PythonType[], at: Values): PandasValues =>
    slotOf({ ...inner, type: objectOf(...holds), values: at });
  switch (type.kind) {
    case "int":
      return { ...common, kind: "int", bits: type.bits ?? null, signed: true };
    case "float":
      return { ...common, kind: "float", bits: type.bits === 16 || type.bits === 32 ? type.bits : 64 };
    case "decimal":
      return { ...common, ...type, precision: null };
    case "datetime":
      return { ...common, ...type, unit: "us", instants: inherited.instants };
    case "timedelta":
      return { ...common, kind: "timedelta", unit: "us" };
    case "list":
    case "tuple": {
      const positions = type.positions?.map((holds, at) => ({
        name: type.names?.[at] ?? `_${at + 1}`,
        slot: unseenSlot(holds, values),
      }));
      return { ...common, kind: type.kind, element: objects(type.items, values.element()), positions };
    }
    case "ndarray": {
      // A NumPy array has no zone, so it holds instants as naive times in UTC.
      const { items } = type;
      const naive = items.kind === "datetime" &&
        items.zone !== null && { type: { ...items, zone: null }, instants: true as const };
      return {
        ...common,
        kind: "ndarray",
        element: slotOf({ ...inner, type: items, ...naive, values: values.element() }),
      };
    }
    case "dict": {
      const fields = type.fields.map(({ name, holds }, at) => ({ name, slot: objects(holds, values.field(name, at)) }));
      return { ...common, kind: "dict", fields };
    }
    case "pairs":
      return {
        ...common,
        kind: "pairs",
        key: objects(type.keys, values.key()),
        value: objects(type.values, values.value()),
      };
    case "other": {
      const { name, items, entries } = type;
      return {
        ...common,
        kind: "other",
        name,
        element: items && unseenSlot(items, values),
        entries: entries && { key: unseenSlot(entries.keys, values), value: unseenSlot(entries.values, values) },
      };
    }
    default:
      return { ...common, kind: type.kind };
  }
}

function arrowContents(type: ArrowType, values: Values): Content[] {
  const common = { storage: "arrow", values } as const;
  const slot = (field: ArrowField, at: Values): PandasValues => ({
    values: at,
    contents: arrowContents(field.type, at),
    marker: "None",
  });
  switch (type.kind) {
    case "null":
      return [];
    case "bool":
    case "date":
    case "time":
      return [{ ...common, kind: type.kind }];
    case "int":
    case "float":
    case "decimal":
      return [{ ...common, ...type }];
    case "string":
      return [{ ...common, kind: "str" }];
    case "binary":
    case "fixedBinary":
      return [{ ...common, kind: "bytes" }];
    case "timestamp":
      return [{ ...common, kind: "datetime", unit: type.unit, zone: type.zone }];
    case "duration":
      return [{ ...common, kind: "timedelta", unit: type.unit }];
    case "list":
    case "fixedList":
      return [{ ...common, kind: "list", element: slot(type.element, values.element()) }];
    case "map":
      return [{ ...common, kind: "pairs", key: slot(type.key, values.key()), value: slot(type.value, values.value()) }];
    case "struct": {
      const fields = type.fields.map((field, at) => ({
        name: field.name,
        slot: slot(field, values.field(field.name, at)),
      }));
      return [{ ...common, kind: "dict", fields }];
    }
    case "dictionary":
      return arrowContents(type.values, values);
    default:
      return [{ ...common, kind: "other", name: formatArrowType(type) }];
  }
}

export function slotOf(column: PandasColumn): PandasValues {
  const { type, values } = column;
  const one = (content: Content, marker: MissingMarker): PandasValues => ({ values, contents: [content], marker });
  const numpy = { storage: "numpy", values } as const;
  switch (type.kind) {
    case "bool":
    case "int":
    case "float":
      return type.masked ? one({ ...type, storage: "masked", values }, "NA") : one({ ...type, ...numpy }, "NaN");
    case "str":
    case "string": {
      const storage = type.storage === "pyarrow" ? "arrow" : "masked";
      return one({ kind: "str", storage, values, chunks: type.chunks }, type.kind === "str" ? "NaN" : "NA");
    }
    case "complex":
      return one({ ...numpy, kind: "complex" }, "NaN");
    case "datetime":
      return one({ ...numpy, ...type, instants: column.instants }, "NaT");
    case "timedelta":
      return one({ ...numpy, ...type }, "NaT");
    case "period":
      return one({ ...numpy, kind: "period" }, "NaT");
    case "interval":
      return one({ ...numpy, kind: "interval", bounds: slotOf({ type: type.bounds, values }) }, "NaN");
    case "category": {
      const slot = slotOf({ ...column, type: type.categories });
      return { ...slot, marker: slot.marker === "NaT" ? "NaT" : "NaN", category: true };
    }
    case "arrow":
      return { values, contents: arrowContents(type.type, values), marker: "NA" };
    case "object": {
      const holds = type.holds?.length && values.present().any() === false ? [] : type.holds;
      const contents = holds?.map((each) => objectContent(each, values.instances(each.kind), column)) ?? null;
      return { values, contents, marker: column.marker };
    }
    case "unknown":
      return { values, contents: null, marker: undefined };
  }
}

/** Whether PySpark receives the values as pandas objects, which it infers as structs with no fields. */
export function staysPandasObject(content: Content): boolean {
  return (
    content.library === "pandas" ||
    (content.kind === "datetime" && content.storage === "arrow" && content.zone !== null)
  );
}

/** Such as `uint8` or `Decimal`, for messages. */
export function describeContent(content: Content): string {
  if (content.kind === "other") return content.name;
  if (content.storage !== "object" && (content.kind === "int" || content.kind === "float")) {
    return `${content.kind === "int" && !content.signed ? "u" : ""}${content.kind}${content.bits}`;
  }
  return content.kind === "decimal" ? "Decimal" : content.kind === "pairs" ? "(key, value) list" : content.kind;
}
