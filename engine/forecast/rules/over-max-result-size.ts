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
      "Spark aborts a collect if the results total more than `spark.driver.maxResultSize` (1 GB by default). " +
      "Framelens forecasts a failure only if it knows the setting and the Arrow batches are certainly larger. " +
      "Without Arrow the rows are compressed, so their size cannot be known in advance.",
    avoid: "Take a sample, or increase `spark.driver.maxResultSize` before the session starts.",
  },
  (transfer: Transfer, profile: ResolvedProfile, fix: Fix | null) => {
    const limit = profile.maxResultBytes;
    if (limit === 0 || transfer.most <= limit) return null;
    const known = profile.origins.maxResultBytes !== "default";
    const certain = known && transfer.least > limit;
    const setting = `spark.driver.maxResultSize${known ? "" : ", at its default value"}`;
    const size = certain ? `at least ${formatBytes(transfer.least)}` : `up to ${formatBytes(transfer.most)}`;
    return {
      at: null,
      holds: certain || undefined,
      effect: certain ? "fails" : "cost",
      message: `The driver receives ${size}, and Spark aborts the job above ${formatBytes(limit)} (${setting}).`,
      fix,
    };
  },
);
