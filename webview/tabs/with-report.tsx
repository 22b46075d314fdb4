import type { ComponentType } from "preact";
import type { Report } from "../../engine/protocol";
import type { FrameState } from "../model/frame-state";
import { Placeholder } from "../parts/messages";

export interface TabProps {
  frame: FrameState;
  report: Report;
}

/** A tab that shows a part of the forecast, once there is one. */
export function WithReport({ frame, tab: Tab }: { frame: FrameState; tab: ComponentType<TabProps> }) {
  const { report, outdated, provisional } = frame.forecasts;
  if (report.value === undefined) {
    return (
      <Placeholder
        text={
          provisional.error.value === undefined
            ? "Computing the forecast…"
            : "No forecast is available. See the error above."
        }
      />
    );
  }
  return (
    <div class="page" aria-busy={outdated.value} data-outdated={outdated.value || undefined}>
      <Tab frame={frame} report={report.value} />
    </div>
  );
}
