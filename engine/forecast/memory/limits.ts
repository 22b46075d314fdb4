import { MEGABYTE } from "../../values/words";
import { calling, type Fix } from "../code/fix";
import type { Conversion } from "../conversion";
import type { Profile, ResolvedProfile } from "../profile";
import type { Direction } from "../report";
import type { FindingDraft } from "../rule";
import { arrowOff } from "../rules/arrow-off";
import { overDriverMemory } from "../rules/over-driver-memory";
import { overMaxResultSize } from "../rules/over-max-result-size";
import { overMemoryLimit } from "../rules/over-memory-limit";
import { overRowLimit } from "../rules/over-row-limit";
import { type Sizing, shareOf } from "./memory";
import { driverBytesOf, type Load, likelyPeak, peakRange, transferOf } from "./peak";
import type { Size } from "./size";

export function memoryLimit(profile: Profile, to: Direction): number {
  return (to === "pandas" ? profile.maxPandasMegabytes : profile.maxSparkMegabytes) * MEGABYTE;
}

/** The size of a random sample varies. With this margin, only about one sample in a thousand exceeds the limit. */
function withSamplingRoom(load: Load, fraction: number, to: Direction): Load {
  const spread =
    to === "pandas" && fraction < 1 ? 3.1 * Math.sqrt((fraction * (1 - fraction)) / Math.max(load.rows, 1)) : 0;
  return shareOf(load, fraction + spread);
}

export function withinLimits(load: Load, to: Direction, path: Conversion["path"], profile: Profile): boolean {
  const fitsDriver = profile.connect || driverBytesOf(load, to, path) <= profile.driverMemoryBytes;
  if (to === "spark") return fitsDriver && load.frame <= memoryLimit(profile, to);
  return (
    fitsDriver &&
    load.rows <= profile.maxPandasRows &&
    Math.max(load.frame, peakRange(likelyPeak(load, to, path, profile)).peakHigh) <= memoryLimit(profile, to) &&
    (profile.maxResultBytes === 0 || transferOf(load, path, true).most <= profile.maxResultBytes)
  );
}

/** The largest share of the rows that is within every limit, to two significant digits; null if none is. */
export function largestFraction(load: Load, to: Direction, path: Conversion["path"], profile: Profile): number | null {
  if (withinLimits(load, to, path, profile)) return 1;
  for (let scale = 100; scale <= 1e12; scale *= 10) {
    for (let digits = 99; digits >= 10; digits--) {
      if (withinLimits(withSamplingRoom(load, digits / scale, to), to, path, profile)) return digits / scale;
    }
  }
  return null;
}

export function sampleStep(fraction: number, to: Direction): string {
  return to === "pandas" ? `.sample(fraction=${fraction}, seed=0)` : `.sample(frac=${fraction}, random_state=0)`;
}

export function limitFindings(
  { load, memory }: Sizing,
  rows: Size,
  to: Direction,
  path: Conversion["path"],
  profile: ResolvedProfile,
): FindingDraft[] {
  const fraction = load && largestFraction(load, to, path, profile);
  const sample = fraction ? calling(sampleStep(fraction, to)) : null;
  // The sample is used only if the source is not a file that Spark can read directly.
  const fix: Fix | null = to === "spark" ? { ...sample, direct: true } : sample;
  const withArrow = load && likelyPeak(load, to, "arrow", profile);
  return [
    ...(profile.arrow ? [] : arrowOff(load ? likelyPeak(load, to, path, profile) : null, withArrow ?? null)),
    ...(to === "pandas" && rows ? overRowLimit(rows, profile, fix) : []),
    ...overMemoryLimit(memory, rows?.exact ? rows.value * (memory.leastBytesPerRow ?? 0) : 0, to, profile, fix),
    ...(to === "pandas" && load ? overMaxResultSize(transferOf(load, path, memory.exact), profile, fix) : []),
    ...(profile.connect ? [] : overDriverMemory(memory.driverBytes, profile, fix)),
  ];
}
