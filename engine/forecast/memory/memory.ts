import type { Conversion, ConvertedColumn } from "../conversion";
import type { Profile } from "../profile";
import type { Direction, MemoryForecast } from "../report";
import { columnBytes, fixedWidth, POINTER, type SizeSetting } from "./column-size";
import { type Payload, payloadOf } from "./payload";
import { driverBytesOf, type Load, likelyPeak, peakRange } from "./peak";
import { howMany, type Size, totalOf } from "./size";

export interface Sizing {
  columns: Size[];
  /** Undefined where the number of rows or the size of some column is unknown. */
  load: Load | undefined;
  memory: MemoryForecast;
}

/** A text cell's likely size where nothing is known of it is not guessed: such a column counts as its pointers. */
function leastRowBytes(columns: readonly ConvertedColumn[]): number {
  return columns.reduce(
    (sum, { pandas }) =>
      sum + (fixedWidth(pandas) ?? (pandas.kind === "category" || pandas.kind === "unknown" ? 1 : 8)),
    0,
  );
}

/** pyarrow makes one Python string of equal texts, which `memory_usage` counts again for every row. */
function sharedBytes({ pandas, spark, values }: ConvertedColumn, size: Size): number {
  if (pandas.kind !== "object" || spark.kind !== "string" || !size) return 0;
  const [count, distinct] = [howMany(values.present())?.value, values.present().distinct()?.value];
  return count && distinct ? Math.max(0, (size.value - POINTER * count) * (1 - distinct / count)) : 0;
}

function loadOf(columns: readonly ConvertedColumn[], sizes: Size[], rows: Size, shares: boolean): Load | undefined {
  const frame = totalOf(sizes);
  const payloads = columns.map(({ values, spark }) => payloadOf(values, spark, rows));
  const total = (amount: keyof Payload): number =>
    payloads.reduce((sum, payload) => sum + (payload[amount]?.value ?? 0), 0);
  const shared = shares ? columns.reduce((sum, column, index) => sum + sharedBytes(column, sizes[index]), 0) : 0;
  if (!frame || !rows) return undefined;
  return {
    frame: frame.value,
    held: frame.value - shared,
    objectColumns: sizes.reduce(
      (sum, size, index) => sum + (columns[index]?.pandas.kind === "object" ? (size?.value ?? 0) : 0),
      -shared,
    ),
    rows: rows.value,
    arrow: total("arrow"),
    text: total("text"),
    objects: total("objects"),
    nestedObjects: total("nestedObjects"),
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

export function sizeUp(
  columns: readonly ConvertedColumn[],
  to: Direction,
  path: Conversion["path"],
  setting: SizeSetting,
): Sizing {
  const sizes = columns.map((column) => columnBytes(column, setting));
  const load = loadOf(columns, sizes, setting.rows, to === "pandas" && path === "arrow");
  const figures = load
    ? memoryOf(load, totalOf(sizes)?.exact === true, to, path, setting.profile)
    : { bytes: null, peakLow: null, peakHigh: null, exact: false, driverBytes: null };
  return { columns: sizes, load, memory: { ...figures, leastBytesPerRow: leastRowBytes(columns) } };
}
