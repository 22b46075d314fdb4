import { formatBytes } from "../../values/words";
import type { Fix } from "../code/fix";
import type { Transfer } from "../memory/peak";
import type { ResolvedProfile } from "../profile";
import { defineRule } from "../rule";

export const overMaxResultSize = defineRule(
  {
    code: "over-max-result-size",
    title: "Over `spark.driver.maxResultSize`",
    effect: "cost",
    about:
      "Spark aborts a collect whose results add up to more than `spark.driver.maxResultSize`, 1 GB by default. The " +
      "call is forecast to fail where the setting is known and Arrow's batches are certainly larger. Without Arrow " +
      "the rows are compressed, so their size cannot be known beforehand.",
    avoid: "Take a sample that fits, or raise the setting before the session starts.",
  },
  (transfer: Transfer, profile: ResolvedProfile, fix: Fix | null) => {
    const limit = profile.maxResultBytes;
    if (limit === 0 || transfer.most <= limit) return null;
    const known = profile.origins.maxResultBytes !== "default";
    const certain = known && transfer.least > limit;
    const setting = `spark.driver.maxResultSize${known ? "" : ", unless it is raised from its default"}`;
    const size = certain ? `at least ${formatBytes(transfer.least)}` : `up to ${formatBytes(transfer.most)}`;
    return {
      at: null,
      holds: certain || undefined,
      effect: certain ? "fails" : "cost",
      message: `The driver receives ${size}, and Spark aborts past ${formatBytes(limit)} (${setting}).`,
      fix,
    };
  },
);
