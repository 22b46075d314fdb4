import { InputError } from "../errors";
import { sparkIdentifier } from "./quoting";
import {
  type DayTimeUnit,
  formatSparkType,
  type SparkField,
  type SparkPlainKind,
  type SparkType,
  sparkArray,
  sparkMap,
  type YearMonthUnit,
} from "./spark-type";

const MAX_DEPTH = 200;
const DAY_TIME_UNITS: DayTimeUnit[] = ["day", "hour", "minute", "second"];
const YEAR_MONTH_UNITS: YearMonthUnit[] = ["year", "month"];

const PLAIN_TYPES = new Map<string, SparkPlainKind>([
  ...(["void", "boolean", "tinyint", "smallint", "int", "bigint", "float", "double", "binary", "date"] as const).map(
    (kind) => [kind, kind] as const,
  ),
  ["byte", "tinyint"],
  ["short", "smallint"],
  ["integer", "int"],
  ["long", "bigint"],
  ["real", "float"],
  ["timestamp", "timestamp"],
  ["timestamp_ltz", "timestamp"],
  ["timestamp_ntz", "timestamp_ntz"],
  ["variant", "variant"],
]);

const TOKEN = /`(?:[^`]|``)*`|'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*"|\w+|\S/gsu;

class DdlReader {
  private readonly tokens: string[];
  private position = 0;

  constructor(text: string) {
    this.tokens = text.match(TOKEN) ?? [];
  }

  /** Whether the text opens as a struct type does, and not as a list of fields. */
  opensStruct(): boolean {
    return this.tokens[0]?.toLowerCase() === "struct" && this.tokens[1] === "<";
  }

  finish<T>(result: T): T {
    if (this.position < this.tokens.length) this.fail("a comma or the end");
    return result;
  }

  fields(depth: number): SparkField[] {
    const fields: SparkField[] = [];
    do {
      const name = this.name();
      this.accept(":");
      const type = this.type(depth);
      const required = this.accept("not");
      if (required) this.expect("null");
      if (this.accept("comment")) this.take(/^['"]./s, "a quoted comment");
      fields.push({ name, type, nullable: !required });
    } while (this.accept(","));
    return fields;
  }

  type(depth: number): SparkType {
    if (depth > MAX_DEPTH) throw new InputError(`The schema is nested more than ${MAX_DEPTH} levels deep.`);
    const written = this.take(/^\w+$/, "a type");
    const word = written.toLowerCase();
    const plain = PLAIN_TYPES.get(word);
    if (plain !== undefined) return { kind: plain };
    switch (word) {
      case "string":
        return this.accept("collate") ? { kind: "opaque", name: `string collate ${this.name()}` } : { kind: "string" };
      case "decimal":
      case "dec":
      case "numeric":
        return this.decimal();
      case "char":
      case "character":
      case "varchar":
        return { kind: word === "varchar" ? "varchar" : "char", length: this.numbers()[0] ?? this.fail("a length") };
      case "time":
        return { kind: "time", precision: this.numbers()[0] ?? 6 };
      case "interval":
        return this.interval();
      case "array":
        return this.bracketed(() => sparkArray(this.type(depth + 1)));
      case "map":
        return this.bracketed(() => {
          const key = this.type(depth + 1);
          this.expect(",");
          return sparkMap(key, this.type(depth + 1));
        });
      case "struct":
        return this.bracketed(() => ({ kind: "struct", fields: this.peek() === ">" ? [] : this.fields(depth + 1) }));
      default:
        throw new InputError(`The schema names the type "${written}", which Spark does not have.`);
    }
  }

  private decimal(): SparkType {
    const [precision = 10, scale = 0] = this.numbers();
    if (precision < 1 || precision > 38 || scale > precision) {
      throw new InputError(
        `Spark has no decimal(${precision},${scale}): the precision must be 1 to 38, and the scale cannot exceed it.`,
      );
    }
    return { kind: "decimal", precision, scale };
  }

  private interval(): SparkType {
    const dayTime = this.unitRange(DAY_TIME_UNITS);
    if (dayTime) return { kind: "daytime", ...dayTime };
    const yearMonth = this.unitRange(YEAR_MONTH_UNITS);
    return yearMonth ? { kind: "yearmonth", ...yearMonth } : { kind: "interval" };
  }

  private unitRange<Unit extends string>(units: Unit[]): { from: Unit; to: Unit } | undefined {
    const from = units.find((unit) => this.accept(unit));
    if (from === undefined) return undefined;
    if (!this.accept("to")) return { from, to: from };
    const smaller = units.slice(units.indexOf(from) + 1);
    return { from, to: smaller.find((unit) => this.accept(unit)) ?? this.fail(`a unit smaller than ${from}`) };
  }

  private numbers(): number[] {
    if (!this.accept("(")) return [];
    const numbers: number[] = [];
    do numbers.push(Number(this.take(/^\d+$/, "a number")));
    while (this.accept(","));
    this.expect(")");
    return numbers;
  }

  private bracketed(read: () => SparkType): SparkType {
    this.expect("<");
    const type = read();
    this.expect(">");
    return type;
  }

  private name(): string {
    const token = this.take(/^(\w+|`.*`)$/s, "a name");
    return token.startsWith("`") ? token.slice(1, -1).replaceAll("``", "`") : token;
  }

  private peek(): string | undefined {
    return this.tokens[this.position];
  }

  private take(pattern: RegExp, wanted: string): string {
    const token = this.peek();
    if (token === undefined || !pattern.test(token)) this.fail(wanted);
    this.position++;
    return token;
  }

  private accept(word: string): boolean {
    const found = this.peek()?.toLowerCase() === word;
    if (found) this.position++;
    return found;
  }

  private expect(word: string): void {
    if (!this.accept(word)) this.fail(`"${word}"`);
  }

  private fail(wanted: string): never {
    const found = this.peek();
    throw new InputError(`The schema ${found === undefined ? "ends" : `has "${found}"`} where ${wanted} should be.`);
  }
}

/** Reads one type, such as `array<int>`. Throws an `InputError` for anything else. */
export function parseSparkType(text: string): SparkType {
  const reader = new DdlReader(text);
  return reader.finish(reader.type(0));
}

/** Reads a schema: `a int, b string`, `a: int` or `struct<a:int>`. Throws an `InputError` for anything else. */
export function parseDdl(text: string): SparkField[] {
  const reader = new DdlReader(text);
  if (!reader.opensStruct()) return reader.finish(reader.fields(0));
  const type = reader.finish(reader.type(0));
  return type.kind === "struct" ? type.fields : [];
}

/** A type as DDL. Unlike `dtypes`, this quotes the names of nested fields, so it reads back. */
export function typeToDdl(type: SparkType): string {
  if (type.kind === "array") return `array<${typeToDdl(type.element)}>`;
  if (type.kind === "map") return `map<${typeToDdl(type.key)},${typeToDdl(type.value)}>`;
  if (type.kind !== "struct") return formatSparkType(type);
  return `struct<${type.fields.map((field) => fieldToDdl(field, ":")).join(",")}>`;
}

function fieldToDdl(field: SparkField, separator: string): string {
  return `${sparkIdentifier(field.name)}${separator}${typeToDdl(field.type)}${field.nullable ? "" : " not null"}`;
}

export function toDdl(fields: readonly SparkField[]): string {
  return fields.map((field) => fieldToDdl(field, " ")).join(", ");
}
