import type {
  DuckDBBlobValue,
  DuckDBDecimalValue,
  DuckDBListValue,
  DuckDBMapValue,
  DuckDBStructValue,
  DuckDBValue,
} from "@duckdb/node-api";
import { formatDecimal, formatFloat, signedFromBytes, toHex } from "../values/binary-numbers";
import { formatClock } from "../values/clock-cells";
import { type Clock, isWideDecimal, NANOSECONDS, type Shape } from "../values/shape";

/** DuckDB's wrappers each hold their one integer under another name. */
interface Counted {
  days?: number;
  micros?: bigint;
  nanos?: bigint;
  value?: bigint;
}

export function nanosecondsOf(value: DuckDBValue, clock: Clock): bigint {
  const { days, micros, nanos, value: unscaled } = value as Counted;
  return BigInt(days ?? micros ?? nanos ?? unscaled ?? (value as bigint | number)) * NANOSECONDS[clock.unit];
}

function entriesOf(value: DuckDBValue, native: boolean): { key?: DuckDBValue; value?: DuckDBValue }[] {
  if (native) return (value as DuckDBMapValue).entries;
  return (value as DuckDBListValue).items.map((item) => (item as DuckDBStructValue).entries);
}

export function formatJson(value: DuckDBValue | undefined, shape: Shape): string {
  if (value === null || value === undefined) return "null";
  switch (shape.kind) {
    case "list":
      return `[${(value as DuckDBListValue).items.map((item) => formatJson(item, shape.element)).join(",")}]`;
    case "map": {
      const members = entriesOf(value, shape.native).map((entry) => {
        const key = formatValue(entry.key ?? null, shape.key) ?? "null";
        return `${JSON.stringify(key)}:${formatJson(entry.value, shape.value)}`;
      });
      return `{${members.join(",")}}`;
    }
    case "struct": {
      const { entries } = value as DuckDBStructValue;
      if (shape.union) {
        const member = shape.fields.find((field) => entries[field.stored] !== null);
        return member ? formatJson(entries[member.stored], member.shape) : "null";
      }
      const members = shape.fields.map(
        (field) => `${JSON.stringify(field.name)}:${formatJson(entries[field.stored], field.shape)}`,
      );
      return `{${members.join(",")}}`;
    }
    case "float":
      return Number.isFinite(value) ? formatFloat(value as number, shape.bits) : `"${value}"`;
    case "bool":
    case "int":
    case "decimal":
    case "json":
      return formatValue(value, shape) ?? "null";
    default:
      return JSON.stringify(formatValue(value, shape));
  }
}

/** The exact text of a value, as the grid and `head` show it. */
export function formatValue(value: DuckDBValue, shape: Shape): string | null {
  if (value === null) return null;
  switch (shape.kind) {
    case "float":
      return formatFloat(value as number, shape.bits);
    case "decimal": {
      if (isWideDecimal(shape)) return formatDecimal(signedFromBytes((value as DuckDBBlobValue).bytes), shape.scale);
      return formatDecimal((value as DuckDBDecimalValue).value, shape.scale);
    }
    case "binary":
      return `0x${toHex((value as DuckDBBlobValue).bytes)}`;
    case "clock":
      return formatClock(nanosecondsOf(value, shape), shape);
    case "struct": {
      if (!shape.union) return formatJson(value, shape);
      const { entries } = value as DuckDBStructValue;
      const member = shape.fields.find((field) => entries[field.stored] !== null);
      return member ? formatValue(entries[member.stored] ?? null, member.shape) : null;
    }
    case "list":
    case "map":
      return formatJson(value, shape);
    default:
      return String(value);
  }
}
