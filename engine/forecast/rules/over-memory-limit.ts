import { formatBytes } from "../../values/words";
import type { Fix } from "../code/fix";
import { memoryLimit } from "../memory/limits";
import type { Profile } from "../profile";
import type { Direction, MemoryForecast } from "../report";
import { defineRule } from "../rule";

export const overMemoryLimit = defineRule(
  {
    code: "over-memory-limit",
    title: "Over your memory limit",
    effect: "cost",
    about:
      "The pandas frame is larger than the limit in your settings. For `toPandas()` the peak counts too, since the " +
      "process holds the incoming data beside the frame; the peak is an estimate, so that finding is only possible.",
    avoid: "Take a sample that fits; for `createDataFrame()`, let Spark read the data itself.",
  },
  (memory: MemoryForecast, leastBytes: number, to: Direction, profile: Profile, fix: Fix | null) => {
    const { bytes, peakLow, peakHigh, exact } = memory;
    if (bytes === null) return null;
    const limit = memoryLimit(profile, to);
    const size = `The pandas frame takes ${exact ? "" : "about "}${formatBytes(bytes)}`;
    const over = `over your limit of ${formatBytes(limit)}`;
    if (bytes > limit)
      return { at: null, holds: exact || leastBytes > limit || undefined, message: `${size}: ${over}.`, fix };
    if (to === "spark" || peakLow === null || peakHigh === null || peakHigh <= limit) return null;
    const peak = `${formatBytes(peakLow)} to ${formatBytes(peakHigh)}`;
    return { at: null, holds: undefined, message: `${size}, and its peak of ${peak} may be ${over}.`, fix };
  },
);
