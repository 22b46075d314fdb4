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
      "The pandas frame is larger than the limit in your settings. For `toPandas()`, peak memory is checked too, " +
      "because Python keeps the incoming data while it builds the frame. The peak is an estimate, so a finding " +
      "about it is never certain.",
    avoid: "Take a sample. For `createDataFrame()`, read the data directly with Spark.",
  },
  (memory: MemoryForecast, leastBytes: number, to: Direction, profile: Profile, fix: Fix | null) => {
    const { bytes, peakHigh, exact } = memory;
    if (bytes === null) return null;
    const limit = memoryLimit(profile, to);
    const size = `The pandas frame takes ${exact ? "" : "about "}${formatBytes(bytes)}`;
    const over = `over your limit of ${formatBytes(limit)}`;
    if (bytes > limit)
      return { at: null, holds: exact || leastBytes > limit || undefined, message: `${size}: ${over}.`, fix };
    if (to === "spark" || peakHigh === null || peakHigh <= limit) return null;

    return {
      at: null,
      holds: undefined,
      message: `${size}. The conversion may need up to about ${formatBytes(peakHigh)}: ${over}.`,
      fix,
    };
  },
);
