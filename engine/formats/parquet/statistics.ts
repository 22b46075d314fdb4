import type { SelectionStep } from "../../forecast/facts/question";
import { signedFromBytes } from "../../values/binary-numbers";
import { NANOSECONDS } from "../../values/shape";
import type { Statistics } from "../source";
import type { ParquetField } from "./schema";
import { type Chunk, Physical, type RowGroup } from "./spec";

type Bounds = NonNullable<Statistics["bounds"]>;

/** Statistics of several row groups or files. `bounds` is null where they hold no value to bound. */
export type Gathered = Omit<Statistics, "bounds"> & { bounds?: Bounds | null };

const LENGTH_PREFIX_BYTES = 4;

function decodeBound(
  raw: unknown,
  { shape, parquetType }: ParquetField,
  physical: number | undefined,
): bigint | number | undefined {
  if (!(raw instanceof Uint8Array)) return undefined;
  const bytes = Buffer.from(raw.buffer, raw.byteOffset, raw.length);
  if (physical === Physical.FLOAT || physical === Physical.DOUBLE) {
    const value = bytes.length === 4 ? bytes.readFloatLE() : bytes.length === 8 ? bytes.readDoubleLE() : Number.NaN;
    return Number.isNaN(value) ? undefined : value;
  }
  if (physical === Physical.INT32 || physical === Physical.INT64) {
    if (bytes.length !== (physical === Physical.INT32 ? 4 : 8)) return undefined;
    const value = bytes.length === 4 ? BigInt(bytes.readInt32LE()) : bytes.readBigInt64LE();
    if (shape.kind === "int" && !shape.signed) return BigInt.asUintN(bytes.length * 8, value);
    if (shape.kind !== "clock" || parquetType.kind !== "timestamp") return value;
    return (value * NANOSECONDS[parquetType.unit]) / NANOSECONDS[shape.unit];
  }
  return shape.kind === "decimal" ? signedFromBytes(bytes) : undefined;
}

function boundsOf({ statistics = {} }: Chunk, field: ParquetField): Bounds | undefined {
  const physical = field.leaf?.element.physical;
  if (statistics.field_7 === false || statistics.field_8 === false) return undefined;
  // The older pair of fields was compared as signed whatever the type, and floats in it may be wrong where the column has a NaN.
  const signed =
    (physical === Physical.INT32 || physical === Physical.INT64) &&
    !(field.shape.kind === "int" && !field.shape.signed);
  const low = decodeBound(statistics.field_6 ?? (signed ? statistics.field_2 : undefined), field, physical);
  const high = decodeBound(statistics.field_5 ?? (signed ? statistics.field_1 : undefined), field, physical);
  return low !== undefined && high !== undefined && low <= high ? [low, high] : undefined;
}

function bytesOf(chunk: Chunk, { shape, leaf }: ParquetField, present: number | undefined): Statistics["bytes"] {
  if (shape.kind !== "text" && shape.kind !== "binary") return undefined;
  if (chunk.valueBytes !== undefined) return { value: chunk.valueBytes, exact: true };
  const count = present ?? chunk.values;
  const { physical, width = 0 } = leaf?.element ?? {};
  if (physical === Physical.FIXED) return { value: count * width, exact: present !== undefined };
  // A dictionary hides the size of the values, and then the least and greatest are the only ones that we can see.
  const ends = [chunk.statistics?.field_5, chunk.statistics?.field_6].filter((end) => end instanceof Uint8Array);
  const typical = chunk.dictionaryBytes > 0 ? ends.reduce((sum, end) => sum + end.length / ends.length, 0) : 0;
  return { value: Math.round(Math.max(chunk.plainBytes - count * LENGTH_PREFIX_BYTES, count * typical)), exact: false };
}

export function mergeStatistics(a: Gathered, b: Gathered): Gathered {
  const bounds = (): Gathered["bounds"] => {
    if (a.bounds === undefined || b.bounds === undefined) return undefined;
    if (a.bounds === null || b.bounds === null) return a.bounds ?? b.bounds;
    const [low, , , high] = [...a.bounds, ...b.bounds].sort((x, y) => (x < y ? -1 : 1));
    return [low, high] as Bounds;
  };
  return {
    nulls: a.nulls === undefined || b.nulls === undefined ? undefined : a.nulls + b.nulls,
    bounds: bounds(),
    bytes: a.bytes && b.bytes && { value: a.bytes.value + b.bytes.value, exact: a.bytes.exact && b.bytes.exact },
  };
}

export function allNull(rows: number): Gathered {
  return { nulls: rows, bounds: null, bytes: { value: 0, exact: true } };
}

function childOf(field: ParquetField | undefined, step: SelectionStep): ParquetField | undefined {
  const kind = field?.shape.kind;
  if (step.to === "field") return kind === "struct" ? field?.children[step.index] : undefined;
  if (step.to === "element") return kind === "list" ? field?.children[0] : undefined;
  return kind === "map" && (step.to === "key" || step.to === "value")
    ? field?.children[step.to === "key" ? 0 : 1]
    : undefined;
}

/** What a file's footer says of the values at a place within one of its columns. */
export function footerStatistics(
  column: ParquetField,
  steps: readonly SelectionStep[],
  groups: readonly RowGroup[],
): Gathered {
  const field = steps.reduce(childOf, column);
  if (field === undefined) return {};
  if (field.leaf === undefined) return field.nullable ? {} : { nulls: 0 };
  let merged = allNull(0);
  for (const { rows, chunks } of groups) {
    const chunk = chunks[field.leaf.index];
    if (chunk === undefined || rows === 0) continue;
    const stated = chunk.statistics?.field_3 === undefined ? undefined : Number(chunk.statistics.field_3);
    const counted =
      field.shape.kind === "null"
        ? chunk.values
        : stated !== undefined && stated >= 0 && stated <= chunk.values
          ? stated
          : undefined;
    // A nested leaf's count includes its null ancestors, so only a zero says anything, and only outside lists.
    const usable = steps.length === 0 || (counted === 0 && steps.every((step) => step.to === "field"));
    const nulls = !field.nullable ? 0 : usable ? counted : undefined;
    const present = steps.length === 0 && nulls !== undefined ? rows - nulls : undefined;
    const bounds = counted === chunk.values ? null : boundsOf(chunk, field);
    merged = mergeStatistics(merged, { nulls, bounds, bytes: bytesOf(chunk, field, present) });
  }
  return merged;
}
