import type { TrialView, UdfResult } from "../../engine/protocol";
import { counted, formatMilliseconds } from "../format";
import type { Inspector } from "../model/inspector";
import { EFFECTS } from "../parts/effects";
import { Icon, TONE_ICONS, type Tone } from "../parts/icon";
import { Link, Remark } from "../parts/messages";
import { Button } from "../toolkit";

export function TrialControls({ inspector }: { inspector: Inspector }) {
  return (
    <>
      <Button
        icon="play"
        title="Run it here. Saving the file does too."
        onClick={() => inspector.act({ action: "runHere" })}
      >
        Run Again
      </Button>
      <Button
        icon="server"
        title="Run it on every row, in your Spark"
        onClick={() => inspector.act({ action: "runOnSpark" })}
      >
        Run on Spark
      </Button>
      <Button
        icon="edit"
        title="Choose another input, columns or keys"
        onClick={() => inspector.act({ action: "change" })}
      >
        Change Input
      </Button>
      <Button icon="output" title="Show what it printed" onClick={() => inspector.act({ action: "showOutput" })} />
    </>
  );
}

function verdictOf(result: UdfResult, onSpark: boolean): { tone: Tone; text: string } {
  const { rows, findings, error, milliseconds, unit, unitCount } = result;
  if (error) return { tone: "error", text: `It fails${error.batch ? ` in ${error.batch.label}` : ""}.` };
  const tones = findings.map(({ effect }) => EFFECTS[effect].tone);
  const made = `${counted(rows ?? 0, "row")}${unitCount > 0 ? ` from ${counted(unitCount, unit)}` : ""}`;
  const quiet = onSpark ? "" : "Nothing to warn of.";
  const warned = findings.length === 0 ? quiet : `${counted(findings.length, "warning")}.`;
  return {
    tone: tones.some((tone) => tone !== "note") ? "warning" : (tones[0] ?? "calm"),
    text: `${made} in ${formatMilliseconds(milliseconds)}${onSpark ? " on Spark" : ""}. ${warned}`,
  };
}

export function TrialVerdict({ inspector, trial }: { inspector: Inspector; trial: TrialView }) {
  const { answer, inputs, caveat, onSpark } = trial;
  const result = answer?.outcome === "confirm" ? null : answer;
  const kept = inspector.frame.value?.totalRows.value;
  const notes = [
    caveat,
    result?.sampledRows != null &&
      `It ran on the first ${counted(result.sampledRows, "row")} of the input. Run on Spark takes all.`,
    kept !== undefined &&
      kept < (result?.rows ?? 0) &&
      `The grid holds the first ${counted(kept, "row")} of the result.`,
  ];
  const idle = inspector.opening.running.value ? `Running${onSpark ? " on Spark" : ""}…` : "It has not run.";
  const { tone, text } = result ? verdictOf(result, onSpark) : { tone: undefined, text: idle };
  return (
    <>
      <section class="verdict" aria-label="Verdict" data-tone={tone} data-settled={result !== null}>
        <p aria-live="polite">
          <Icon name={tone ? TONE_ICONS[tone] : "ellipsis"} tone={tone} />
          <span>{text}</span>
        </p>
        <div class="actions">
          <span class="dim">Input</span>
          {inputs.map((name, index) => (
            <Link key={`${index} ${name}`} onClick={() => inspector.act({ action: "showInput", index })}>
              {name}
            </Link>
          ))}
          {result && <span class="dim">{`Spark ${result.versions.spark} · pandas ${result.versions.pandas}`}</span>}
        </div>
      </section>
      <div class="notices">{notes.map((note) => note && <Remark key={note} tone="note" text={note} />)}</div>
    </>
  );
}
