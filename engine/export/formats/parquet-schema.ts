import { UNIT_FIELDS } from "../../formats/parquet/leaf-types";
import {
  Converted,
  type Element,
  Logical,
  Physical,
  Repetition,
  ThriftByte,
  type ThriftStruct,
} from "../../formats/parquet/spec";
import { plainByteArrays } from "../../formats/parquet/writer";
import { type ArrowField, type ArrowType, valueType } from "../../schema/arrow-type";
import { bitsOfHalf } from "../../values/binary-numbers";
import { MAX_SQL_DIGITS } from "../../values/shape";

/** Re-encodes the plain values of a page. */
type Recode = (values: Buffer) => Buffer;

/** How to declare a leaf column as another type than DuckDB wrote. */
export interface Leaf {
  /** For a fixed-length type, which DuckDB cannot write. */
  recode?: Recode;
  /** Whether DuckDB's min and max statistics are valid in the declared type's sort order. */
  sameOrder: boolean;
  /** The width of its repetition levels, where it has any, and of its definition levels. */
  levelBits: number[];
}

function logical(id: number, details: ThriftStruct = {}): Partial<Element> {
  return { logical: { [`field_${id}`]: details } };
}

const toHalves: Recode = (floats) => {
  const halves = Buffer.alloc(floats.length / 2);
  for (let at = 0; at < halves.length; at += 2) halves.writeUInt16LE(bitsOfHalf(floats.readFloatLE(2 * at)), at);
  return halves;
};

const withoutLengths: Recode = (values) => Buffer.concat(plainByteArrays(values));

function clockAnnotation(id: number, unit: string, utc: boolean, converted: Record<string, number>): Partial<Element> {
  const details = { field_1: utc, field_2: { [UNIT_FIELDS[unit as "ms"]]: {} } };
  // The legacy annotations (converted types) all mean UTC.
  return { ...logical(id, details), converted: utc ? converted[unit] : undefined };
}

function annotationOf(declared: ArrowType): Partial<Element> {
  const extension = declared.kind === "extension" ? declared.name : undefined;
  if (extension === "arrow.uuid") return logical(Logical.UUID);
  if (extension === "arrow.json") return { ...logical(Logical.JSON), converted: Converted.JSON };
  const type = valueType(declared);
  switch (type.kind) {
    case "null":
      return logical(Logical.NULL);
    case "int":
      if (type.signed && type.bits >= 32) return {};
      return {
        ...logical(Logical.INTEGER, { field_1: new ThriftByte(type.bits), field_2: type.signed }),
        converted: (type.signed ? Converted.INT_8 : Converted.UINT_8) + Math.log2(type.bits / 8),
      };
    case "float":
      return type.bits === 16 ? { ...logical(Logical.FLOAT16), physical: Physical.FIXED, width: 2 } : {};
    case "decimal": {
      const { precision, scale } = type;
      return {
        ...logical(Logical.DECIMAL, { field_1: scale, field_2: precision }),
        converted: Converted.DECIMAL,
        precision,
        scale,
      };
    }
    case "string":
      return { ...logical(Logical.STRING), converted: Converted.UTF8 };
    case "fixedBinary":
      return { physical: Physical.FIXED, width: type.bytes };
    case "date":
      return { ...logical(Logical.DATE), converted: Converted.DATE };
    case "time":
      return clockAnnotation(Logical.TIME, type.unit, false, {});
    case "timestamp": {
      const converted = { ms: Converted.TIMESTAMP_MILLIS, us: Converted.TIMESTAMP_MICROS };
      return clockAnnotation(Logical.TIMESTAMP, type.unit, type.zone !== null, converted);
    }
    default:
      return {};
  }
}

/** Puts the real names and types into the schema that DuckDB wrote. Values and levels are not changed. */
export function declare(
  written: readonly Element[],
  fields: readonly ArrowField[],
): { elements: Element[]; leaves: Leaf[] } {
  const elements: Element[] = [];
  const leaves: Leaf[] = [];
  const take = (name: string, changes: Partial<Element> = {}): Element => {
    const old = written[elements.length] as Element;
    const { physical, width, repetition, children } = old;
    elements.push({ name, physical, width, repetition, children, ...changes });
    return old;
  };
  const visit = (
    { name, type: declared }: Pick<ArrowField, "name" | "type">,
    lists: number,
    optionals: number,
  ): void => {
    const type = valueType(declared);
    const defined = optionals + Number(written[elements.length]?.repetition === Repetition.OPTIONAL);
    if (type.kind === "struct") {
      take(name);
      for (const field of type.fields) visit(field, lists, defined);
    } else if (type.kind === "list" || type.kind === "fixedList") {
      take(name, { ...logical(Logical.LIST), converted: Converted.LIST });
      take("list");
      visit({ name: "element", type: type.element.type }, lists + 1, defined + 1);
    } else if (type.kind === "map") {
      take(name, { ...logical(Logical.MAP), converted: Converted.MAP });
      take("key_value");
      for (const part of ["key", "value"] as const)
        visit({ name: part, type: type[part].type }, lists + 1, defined + 1);
    } else {
      const annotation = annotationOf(declared);
      const { physical } = take(name, annotation);
      const recode =
        annotation.physical === undefined ? undefined : physical === Physical.FLOAT ? toHalves : withoutLengths;
      const levelBits = [lists, defined].filter(Boolean).map((highest) => 32 - Math.clz32(highest));
      leaves.push({
        recode,
        levelBits,
        sameOrder: !recode && !(type.kind === "decimal" && type.precision > MAX_SQL_DIGITS),
      });
    }
  };
  take("schema");
  for (const field of fields) visit(field, 0, 0);
  return { elements, leaves };
}
