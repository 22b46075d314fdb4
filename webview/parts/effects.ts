import type { Effect } from "../../engine/protocol";
import type { Tone } from "./icon";

/** How each effect of a finding is shown. */
export const EFFECTS: Record<Effect, { label: string; icon: string; tone: Tone }> = {
  fails: { label: "The call fails", icon: "error", tone: "error" },
  values: { label: "Values change", icon: "warning", tone: "warning" },
  cost: { label: "Slow or large", icon: "dashboard", tone: "warning" },
  type: { label: "The type changes", icon: "info", tone: "note" },
};
