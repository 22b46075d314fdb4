import { counted, formatCount } from "../../values/words";
import type { Fix } from "../code/fix";
import type { Fact } from "../facts/question";
import type { Profile } from "../profile";
import { defineRule } from "../rule";

export const overRowLimit = defineRule(
  {
    code: "over-row-limit",
    title: "Over your row limit",
    effect: "cost",
    about: "`toPandas()` collects more rows on one machine than the limit in your settings.",
    avoid: "Take a sample, or aggregate in Spark first.",
  },
  (rows: Fact<number>, profile: Profile, fix: Fix | null) => ({
    at: null,
    holds: rows.value > profile.maxPandasRows && (rows.exact || undefined),
    message: `${rows.exact ? "" : "About "}${counted(rows.value, "row")}: over your limit of ${formatCount(profile.maxPandasRows)}.`,
    fix,
  }),
);
