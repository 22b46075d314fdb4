import type { Bin } from "../frames/frame";
import { floorDivide, formatFloat } from "../values/binary-numbers";
import { formatClock } from "../values/clock-cells";
import { NANOSECONDS, type Shape } from "../values/shape";

/** Equal steps from the least value to the greatest. A clock's values are nanoseconds. */
export interface Binning {
  start: number;
  width: number;
  count: number;
}

function isWhole(shape: Shape): boolean {
  return shape.kind === "int" || (shape.kind === "decimal" && shape.scale === 0);
}

/** The gap between one value and the next, or 0 where there is none to speak of. */
function smallestStep(shape: Shape): number {
  if (shape.kind === "clock" && shape.shows === "date") return Number(NANOSECONDS.day);
  return isWhole(shape) ? 1 : 0;
}

export function chooseBins(least: number, greatest: number, most: number, shape: Shape): Binning {
  const step = smallestStep(shape);
  // Divided first, since the difference of two large doubles can overflow.
  const even = greatest / most - least / most;
  if (step === 0) return even > 0 ? { start: least, width: even, count: most } : { start: least, width: 1, count: 1 };
  const width = Math.ceil(((greatest - least) / step + 1) / most) * step;
  return { start: least, width, count: Math.min(most, Math.floor((greatest - least) / width) + 1) };
}

function formatEdge(value: number, width: number, shape: Shape): string {
  if (shape.kind === "clock") {
    const unit = [NANOSECONDS.s, NANOSECONDS.ms, NANOSECONDS.us].find((size) => width >= size) ?? 1n;
    return formatClock(floorDivide(BigInt(Math.round(value)) + unit / 2n, unit) * unit, shape);
  }
  if (isWhole(shape)) return BigInt(Math.round(value)).toString();
  const digits = Math.ceil(Math.log10(Math.abs(value) / width)) + 3;
  return formatFloat(digits < 1 ? 0 : Number(value.toPrecision(Math.min(digits, 15))));
}

export function labelBins({ start, width, count }: Binning, counts: readonly number[], shape: Shape): Bin[] {
  const step = smallestStep(shape);
  return Array.from({ length: count }, (_, index) => {
    const low = start + index * width;
    if (width === step || (count === 1 && step === 0)) {
      return {
        label: shape.kind === "float" ? formatFloat(low, shape.bits) : formatEdge(low, Math.min(width, 1e-6), shape),
        count: counts[index] ?? 0,
      };
    }
    return {
      label: formatEdge(low, width, shape),
      to: formatEdge(low + width - step, width, shape),
      count: counts[index] ?? 0,
    };
  });
}
