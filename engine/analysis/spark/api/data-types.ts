import { knownSparkType, type SparkField, type SparkPlainKind, type SparkType } from "../../../schema/spark-type";
import type { Call } from "../../core/context";
import { Native } from "../../core/library";
import { type BinaryOperator, type Items, Model, type Sequence, type Value } from "../../core/value";
import {
  bool,
  boolOf,
  int,
  itemsOf,
  list,
  listedOf,
  numberOf,
  sequence,
  str,
  textOf,
  UNKNOWN,
} from "../../core/values";
import { isNested, isUnknownOrOpaque, typeFromDdl, UNTYPED } from "../types/basic";
import { eitherType } from "../types/coercion";
import { typeFromJson } from "./json-schema";

/** The instances of `pyspark.sql.types`. */

export const PLAIN_CLASSES: Record<string, SparkPlainKind> = {
  NullType: "void",
  BooleanType: "boolean",
  ByteType: "tinyint",
  ShortType: "smallint",
  IntegerType: "int",
  LongType: "bigint",
  FloatType: "float",
  DoubleType: "double",
  StringType: "string",
  BinaryType: "binary",
  DateType: "date",
  TimestampType: "timestamp",
  TimestampNTZType: "timestamp_ntz",
  VariantType: "variant",
  CalendarIntervalType: "interval",
};

export class TypeClass extends Native {
  constructor(
    name: string,
    make: (call: Call) => Value | undefined,
    readonly holds: (type: SparkType) => boolean,
  ) {
    super(name, make);
  }

  override attribute(name: string): Value | undefined {
    if (name === "fromJson") return new Native(name, (call) => typeValue(typeFromJson(call.get(0, "json"))));
    return name === "fromDDL" ? new Native(name, (call) => typeValue(typeOf(call.get(0, "ddl")))) : undefined;
  }
}

abstract class DataType extends Model {
  abstract type(): SparkType;

  private className(): string | undefined {
    return Object.keys(PLAIN_CLASSES).find((name) => PLAIN_CLASSES[name] === this.type().kind);
  }

  override attribute(name: string): Value | undefined {
    const type = this.type();
    if (name === "simpleString") return new Native(name, () => str(knownSparkType(type) ?? undefined));
    if (name === "typeName") {
      const plain =
        type.kind === "void" || type.kind.includes("_") ? type.kind : this.className()?.slice(0, -4).toLowerCase();
      return new Native(name, () => str(isNested(type) || type.kind === "decimal" ? type.kind : plain));
    }
    if (type.kind === "array" && name === "elementType") return typeValue(type.element);
    if (type.kind === "decimal" && (name === "precision" || name === "scale")) return int(type[name]);
    if (type.kind !== "map") return undefined;
    return name === "keyType" ? typeValue(type.key) : name === "valueType" ? typeValue(type.value) : undefined;
  }

  override isInstance(type: Value): boolean | undefined {
    return type instanceof TypeClass && !isUnknownOrOpaque(this.type()) ? type.holds(this.type()) : undefined;
  }

  override binary(operator: BinaryOperator, other: Value): Value | undefined {
    if ((operator !== "==" && operator !== "!=") || !(other instanceof DataType)) return undefined;
    const [mine, theirs] = [knownSparkType(this.type()), knownSparkType(other.type())];
    // Nested types that print alike may still differ in what can be null.
    if (mine === null || theirs === null || (mine === theirs && isNested(this.type()))) return bool();
    return bool((mine === theirs) === (operator === "=="));
  }

  override text(): string | undefined {
    const name = this.className();
    return name && `${name}()`;
  }

  override join(other: Model): Value | undefined {
    return other instanceof DataType ? typeValue(eitherType(this.type(), other.type())) : undefined;
  }
}

class PlainType extends DataType {
  constructor(private readonly sparkType: SparkType) {
    super();
  }

  type(): SparkType {
    return this.sparkType;
  }

  override truth(): boolean {
    return true;
  }
}

class Field extends Model {
  constructor(
    readonly name: Value,
    readonly dataType: Value,
    readonly nullable: Value,
  ) {
    super();
  }

  override attribute(name: string): Value | undefined {
    return name === "name" || name === "dataType" || name === "nullable" ? this[name] : undefined;
  }
}

export function fieldFrom(call: Call, ...typeNames: string[]): Field {
  const type = call.get(1, ...typeNames) ?? UNKNOWN;
  const dataType = type.kind === "str" ? typeValue(typeOf(type)) : type;
  return new Field(call.get(0, "name", "field") ?? UNKNOWN, dataType, call.get(2, "nullable") ?? bool(true));
}

export class Struct extends DataType {
  private reading = false;

  /** The list is Python's own, so what the program appends to it shows here. */
  constructor(private readonly fields: Sequence) {
    super();
  }

  type(): SparkType {
    if (this.reading) return UNTYPED;
    this.reading = true;
    const fields = itemsOf(this.fields)?.map((field) => {
      const name = field instanceof Field ? textOf(field.name) : undefined;
      if (name === undefined || !(field instanceof Field)) return undefined;
      return { name, type: typeOf(field.dataType), nullable: boolOf(field.nullable) !== false };
    });
    this.reading = false;
    return fields?.every((field) => field !== undefined) ? { kind: "struct", fields } : UNTYPED;
  }

  private names(): Value {
    const { items, complete } = this.fields.cell.content;
    return list(
      items.map((field) => (field instanceof Field ? field.name : str())),
      complete,
    );
  }

  private add(call: Call): Value {
    const first = call.get(0, "field") ?? UNKNOWN;
    const { items, complete } = this.fields.cell.content;
    const field = first.kind === "str" ? fieldFrom(call, "data_type") : first;
    call.context.write(this.fields.cell, { items: [...items, field], complete });
    return this;
  }

  override attribute(name: string): Value | undefined {
    if (name === "fields") return this.fields;
    if (name === "names") return this.names();
    if (name === "fieldNames") return new Native(name, () => this.names());
    return name === "add" ? new Native(name, (call) => this.add(call)) : super.attribute(name);
  }

  override item(key: Value): Value | undefined {
    const [name, index] = [textOf(key), numberOf(key)];
    if (index !== undefined) return itemsOf(this.fields)?.at(index);
    return name === undefined
      ? undefined
      : itemsOf(this.fields)?.find((field) => field instanceof Field && textOf(field.name) === name);
  }

  override iterate(): Items<Value> {
    return this.fields.cell.content;
  }
}

/** Whether a frame's field is declared nullable is not followed, only whether it can hold a null. */
export function structValue(fields: readonly SparkField[], complete = true): Value {
  const known = fields.map(({ name, type }) => new Field(str(name), typeValue(type), bool()));
  return new Struct(sequence("list", listedOf(known, complete, new Field(str(), typeValue(UNTYPED), bool()))));
}

export function typeValue(type: SparkType): Value {
  return type.kind === "struct" ? structValue(type.fields) : new PlainType(type);
}

export function isDataType(value: Value | undefined): boolean {
  return value instanceof DataType;
}

/** The type that a `DataType` or a DDL string stands for. */
export function typeOf(value: Value | undefined): SparkType {
  if (value instanceof DataType) return value.type();
  const ddl = textOf(value);
  return ddl === undefined ? UNTYPED : typeFromDdl(ddl);
}

export function schemaFields(value: Value | undefined): SparkField[] | undefined {
  const type = typeOf(value);
  return type.kind === "struct" ? type.fields : undefined;
}
