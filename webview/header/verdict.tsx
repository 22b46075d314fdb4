import { counted } from "../format";
import type { Forecasts } from "../model/forecasts";
import type { FrameState } from "../model/frame-state";
import { Progress } from "../parts/bars";
import { Icon, TONE_ICONS, type Tone } from "../parts/icon";
import { Remark } from "../parts/messages";
import { RecoveryActions } from "../parts/recovery-actions";
import { Button } from "../toolkit";

function verdictOf({ provisional, report, outdated }: Forecasts): { tone?: Tone; text: string } {
  if (provisional.error.value !== undefined) return { tone: "error", text: provisional.error.value };
  return report.value === undefined || outdated.value ? { text: "Computing the forecast…" } : report.value.verdict;
}

const SCANS = { sample: "Checking a sample", everyRow: "Checking every row" };

function ScanControls({ frame: { forecasts, info } }: { frame: FrameState }) {
  const { scan, report, outdated, bounds } = forecasts;
  if (scan.running.value) {
    return (
      <div class="actions">
        <Progress label={SCANS[forecasts.scanBasis.value]} done={scan.progress.value} />
        <Button onClick={() => scan.cancel()}>Cancel</Button>
      </div>
    );
  }
  if (outdated.value || report.value === undefined || forecasts.final.value) return null;
  if (info.streaming) return <span class="dim">From the schema</span>;
  const cost = info.metered ? "Runs jobs in Spark" : undefined;
  return (
    <div class="actions">
      <span class="dim">
        {bounds.value ? `From a sample of ${counted(bounds.value.sampledRows, "row")}` : "Provisional"}
      </span>
      {info.metered && !bounds.value && (
        <Button icon="beaker" title={cost} onClick={() => forecasts.startScan("sample")}>
          Check a sample
        </Button>
      )}
      <Button icon="play" title={cost} onClick={() => forecasts.startScan("everyRow")}>
        Check every row
      </Button>
    </div>
  );
}

export function Verdict({ frame }: { frame: FrameState }) {
  const { forecasts, inspector } = frame;
  const { tone, text } = verdictOf(forecasts);
  const scanError = forecasts.scan.error.value;
  return (
    <>
      <section class="verdict" aria-label="Verdict" data-tone={tone} data-settled={forecasts.final.value}>
        <p aria-live="polite">
          <Icon name={tone ? TONE_ICONS[tone] : "ellipsis"} tone={tone} />
          <span>{text}</span>
        </p>
        <ScanControls frame={frame} />
      </section>
      {scanError !== undefined && (
        <div class="notices">
          <Remark tone="error" text={scanError}>
            <RecoveryActions inspector={inspector} titles={forecasts.scan.recoveryActions.value} />
          </Remark>
        </div>
      )}
    </>
  );
}
