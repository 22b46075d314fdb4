import type { Conversion, ConvertedColumn } from "../conversion";
import { type Profile, sparkAtLeast } from "../profile";
import type { Direction, MemoryForecast } from "../report";
import { columnBytes, fixedWidth, POINTER, type SizeSetting } from "./column-size";
import { type Payload, payloadOf } from "./payload";
import { driverBytesOf, type Load, likelyPeak, peakRange } from "./peak";
import { howMany, type Size, totalOf } from "./size";

const OFFSET = 4;

export interface Sizing {
  columns: Size[];
  /** Undefined if the number of rows or the size of some column is unknown. */
  load: Load | undefined;
  memory: MemoryForecast;
}

/** A lower bound on the size of a row. String sizes are not guessed, so a text column counts only its pointers. */
function leastRowBytes(columns: readonly ConvertedColumn[]): number {
  return columns.reduce(
    (sum, { pandas }) =>
      sum + (fixedWidth(pandas) ?? (pandas.kind === "category" || pandas.kind === "unknown" ? 1 : 8)),
    0,
  );
}

/** pyarrow shares one Python string between equal values, but `memory_usage` counts it in every row. */
function sharedBytes({ pandas, spark, values }: ConvertedColumn, size: Size): number {
  if (pandas.kind !== "object" || spark.kind !== "string" || !size) return 0;
  const [count, distinct] = [howMany(values.present())?.value, values.present().distinct()?.value];
  return count && distinct ? Math.max(0, (size.value - POINTER * count) * (1 - distinct / count)) : 0;
}

/** What Arrow must copy of a column. Numbers need no copy, and Arrow-backed strings need only new 32-bit offsets. */
function copiedBytes({ pandas }: ConvertedColumn, payload: Payload | undefined, rows: number): number {
  const isText = pandas.kind === "str" || pandas.kind === "string";
  if (isText && pandas.storage !== "python") return OFFSET * rows;
  return isText || pandas.kind === "object" || pandas.kind === "datetime" ? (payload?.arrow?.value ?? 0) : 0;
}

/**
 * Spark converts each column whole to learn its type. From 4.2, and on Connect, it makes every batch before it sends
 * one.
 */
function copiedAtOnce(copies: readonly number[], profile: Profile): number {
  const all = profile.connect || sparkAtLeast(profile, "4.2");
  return copies.reduce((total, copy) => (all ? total + copy : Math.max(total, copy)), 0);
}

function loadOf(
  columns: readonly ConvertedColumn[],
  sizes: Size[],
  to: Direction,
  path: Conversion["path"],
  { rows, profile }: SizeSetting,
): Load | undefined {
  const frame = totalOf(sizes);
  const payloads = columns.map(({ values, spark }) => payloadOf(values, spark, rows));
  const total = (amount: keyof Payload): number =>
    payloads.reduce((sum, payload) => sum + (payload[amount]?.value ?? 0), 0);
  const shares = to === "pandas" && path === "arrow";
  const shared = shares ? columns.reduce((sum, column, index) => sum + sharedBytes(column, sizes[index]), 0) : 0;
  if (!frame || !rows) return undefined;
  const copies = columns.map((column, index) => copiedBytes(column, payloads[index], rows.value));
  const batchShare = profile.batchRows > 0 ? Math.min(1, profile.batchRows / Math.max(rows.value, 1)) : 1;
  return {
    frame: frame.value,
    allocated: frame.value - shared,
    objectColumns: sizes.reduce(
      (sum, size, index) => sum + (columns[index]?.pandas.kind === "object" ? (size?.value ?? 0) : 0),
      -shared,
    ),
    rows: rows.value,
    arrow: total("arrow"),
    text: total("text"),
    cells: rows.value * columns.length,
    nestedObjects: total("nestedObjects"),
    boxed: total("boxed"),
    nestedText: total("nestedText"),
    lists: total("lists"),
    structs: total("structs"),
    mapEntries: total("mapEntries"),
    binaries: total("binaries"),
    converted: to === "spark" && path === "arrow" ? copiedAtOnce(copies, profile) : 0,
    batch: total("arrow") * batchShare,
    batchNested: total("nestedObjects") * batchShare,
  };
}

/** The same load for a share of the rows. */
export function shareOf(load: Load, fraction: number): Load {
  return Object.fromEntries(
    Object.entries(load).map(([amount, value]) => [amount, value * fraction]),
  ) as unknown as Load;
}

export function memoryOf(
  load: Load,
  exact: boolean,
  to: Direction,
  path: Conversion["path"],
  profile: Profile,
): Omit<MemoryForecast, "leastBytesPerRow"> {
  return {
    bytes: Math.round(load.frame),
    ...peakRange(likelyPeak(load, to, path, profile)),
    exact,
    driverBytes: driverBytesOf(load, to, path),
  };
}

export function estimateMemory(
  columns: readonly ConvertedColumn[],
  to: Direction,
  path: Conversion["path"],
  setting: SizeSetting,
): Sizing {
  const sizes = columns.map((column) => columnBytes(column, setting));
  const load = loadOf(columns, sizes, to, path, setting);
  const figures = load
    ? memoryOf(load, totalOf(sizes)?.exact === true, to, path, setting.profile)
    : { bytes: null, peakLow: null, peakHigh: null, exact: false, driverBytes: null };
  return { columns: sizes, load, memory: { ...figures, leastBytesPerRow: leastRowBytes(columns) } };
}
