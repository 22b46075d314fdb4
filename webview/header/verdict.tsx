import type { Forecasts } from "../model/forecasts";
import type { FrameModel } from "../model/frame-model";
import { Progress } from "../parts/bars";
import { Icon, TONE_ICONS, type Tone } from "../parts/icon";
import { Remark } from "../parts/messages";
import { Button } from "../toolkit";

function verdictOf({ provisional, report, outdated }: Forecasts): { tone?: Tone; text: string } {
  if (provisional.error.value !== undefined) return { tone: "error", text: provisional.error.value };
  return report.value === undefined || outdated.value ? { text: "Working out the forecast…" } : report.value.verdict;
}

function ScanControls({ forecasts }: { forecasts: Forecasts }) {
  const { scan, report, outdated } = forecasts;
  if (scan.running.value) {
    return (
      <div class="actions">
        <Progress label="Checking every row" done={scan.progress.value} />
        <Button onClick={() => scan.cancel()}>Cancel</Button>
      </div>
    );
  }
  if (outdated.value || report.value === undefined || forecasts.final.value) return null;
  return (
    <div class="actions">
      <span class="dim">Provisional</span>
      <Button icon="play" onClick={() => forecasts.startScan()}>
        Check every row
      </Button>
    </div>
  );
}

export function Verdict({ frame: { forecasts } }: { frame: FrameModel }) {
  const { tone, text } = verdictOf(forecasts);
  const scanError = forecasts.scan.error.value;
  return (
    <>
      <section class="verdict" aria-label="Verdict" data-tone={tone} data-settled={forecasts.final.value}>
        <p aria-live="polite">
          <Icon name={tone ? TONE_ICONS[tone] : "ellipsis"} tone={tone} />
          <span>{text}</span>
        </p>
        <ScanControls forecasts={forecasts} />
      </section>
      {scanError !== undefined && (
        <div class="notices">
          <Remark tone="error" text={scanError} />
        </div>
      )}
    </>
  );
}
