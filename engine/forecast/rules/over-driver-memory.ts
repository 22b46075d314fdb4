import { formatBytes } from "../../values/words";
import type { Fix } from "../code/fix";
import type { ResolvedProfile } from "../profile";
import { defineRule } from "../rule";

export const overDriverMemory = defineRule(
  {
    code: "over-driver-memory",
    title: "The driver may run out of memory",
    effect: "cost",
    about:
      "The data passes through the driver's JVM, whose heap size is `spark.driver.memory` (1 GB by default). The " +
      "memory needed is an estimate, so this finding is never certain.",
    avoid: "Convert less data, or increase `spark.driver.memory` before the session starts.",
  },
  (driverBytes: number | null, profile: ResolvedProfile, fix: Fix | null) => {
    if (driverBytes === null || driverBytes <= profile.driverMemoryBytes) return null;
    const known = profile.origins.driverMemoryBytes !== "default";
    const heap = `${formatBytes(profile.driverMemoryBytes)}${known ? "" : " by default"}`;
    const message = `The driver's JVM may need ${formatBytes(driverBytes)}, but spark.driver.memory is ${heap}.`;
    return { at: null, holds: undefined, message, fix };
  },
);
