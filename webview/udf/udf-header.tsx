import type { UdfKind, UdfResult, UdfTabSwitches, UdfTabView } from "../../engine/protocol";
import { counted, formatCount, formatMilliseconds } from "../format";
import type { Inspector } from "../model/inspector";
import { EFFECTS } from "../parts/effects";
import { Icon, TONE_ICONS, type Tone } from "../parts/icon";
import { Link, Remark } from "../parts/messages";
import { Button, Checkbox } from "../toolkit";

export function UdfControls({ inspector }: { inspector: Inspector }) {
  return (
    <>
      <Button
        icon="play"
        title="Run the function locally, on the input that the current code produces"
        onClick={() => inspector.act({ action: "runHere" })}
      >
        Run Again
      </Button>
      <Button
        icon="server"
        title="Run the function on every row, in Spark"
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
      <Button
        icon="output"
        title="Show the function's output"
        onClick={() => inspector.act({ action: "showOutput" })}
      />
    </>
  );
}

function verdictOf(result: UdfResult, { onSpark, notes }: UdfTabView): { tone: Tone; text: string } {
  const isOld = notes.some((note) => note.isOld);
  const isExact = result.skippedSteps.length === 0;
  const { rows, findings, error, milliseconds, unit, unitCount } = result;
  const age = isOld ? "Out of date. " : "";
  if (error) {
    const fails = `${age}It fails${error.batch ? ` in ${error.batch.label}` : ""}`;
    if (!error.certain) return { tone: "warning", text: `${fails}, on rows that your code may never pass to it.` };
    return { tone: isOld ? "warning" : "error", text: `${fails}.` };
  }
  const tones = findings.map(({ effect }) => EFFECTS[effect].tone);
  const made = `${counted(rows ?? 0, "row")}${unitCount > 0 ? ` from ${counted(unitCount, unit)}` : ""}`;
  const quiet = onSpark || isOld ? "" : isExact ? "No warnings." : "No warnings on these rows.";
  const warned = findings.length === 0 ? quiet : `${counted(findings.length, "warning")}.`;
  return {
    tone: isOld || tones.some((tone) => tone !== "note") ? "warning" : (tones[0] ?? (isExact ? "calm" : "note")),
    text: `${age}${made} in ${formatMilliseconds(milliseconds)}${onSpark ? " on Spark" : ""}. ${warned}`,
  };
}

const CALLED_FOR: Partial<Record<UdfKind, string>> = { scalar: "batch", plain: "row", iterator: "partition" };

function describeCalls({ calls, kind, unit }: UdfResult): string {
  if (calls === null || kind === null) return "";
  const { run, checks } = calls;
  const each = `once for each ${(unit === "partition" && CALLED_FOR[kind]) || unit}`;
  if (checks === 0) return `Called ${counted(run, "time")}, ${each}.`;
  return `Called ${counted(run + checks, "time")}: ${formatCount(run)} for the result, ${each}, and ${formatCount(checks)} to check for overflow and for a result that depends on the batches.`;
}

/** A function may cost money at each call, so the tab says how many there were, and can make them fewer. */
function Calls({ inspector, udfTab, result }: { inspector: Inspector; udfTab: UdfTabView; result: UdfResult | null }) {
  const { recheck, runOnSave } = udfTab.switches;
  const turn = (switches: Partial<UdfTabSwitches>): unknown => inspector.act({ action: "switch", switches });
  const text = result ? describeCalls(result) : "";
  return (
    <section class="udf-calls" aria-label="Calls of the function">
      {text && <span class="dim">{text}</span>}
      <span class="switches">
        <Checkbox checked={recheck} onChange={(on) => turn({ recheck: on })}>
          Run extra checks
        </Checkbox>
        <Checkbox checked={runOnSave} onChange={(on) => turn({ runOnSave: on })}>
          Run on save
        </Checkbox>
      </span>
    </section>
  );
}

export function UdfVerdict({ inspector, udfTab }: { inspector: Inspector; udfTab: UdfTabView }) {
  const { answer, inputs, onSpark } = udfTab;
  const result = answer?.outcome === "confirm" ? null : answer;
  const kept = inspector.frame.value?.totalRows.value;
  const notes = [
    result?.sampledRows != null &&
      `It ran on the first ${counted(result.sampledRows, "row")} of the input. Run on Spark uses every row.`,
    kept !== undefined &&
      kept < (result?.rows ?? 0) &&
      `The grid shows the first ${counted(kept, "row")} of the result.`,
  ];
  const idle = inspector.opening.running.value ? `Running${onSpark ? " on Spark" : ""}…` : "It has not run.";
  const { tone, text } = result ? verdictOf(result, udfTab) : { tone: undefined, text: idle };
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
      <div class="notices">
        {udfTab.notes.map(({ text, isOld, link }) => (
          <Remark key={text} tone={isOld ? "warning" : "note"} text={text}>
            {link && (
              <Link title={link.detail} onClick={() => inspector.act(link.action)}>
                {link.title}
              </Link>
            )}
          </Remark>
        ))}
        {notes.map((note) => note && <Remark key={note} tone="note" text={note} />)}
      </div>
      <Calls inspector={inspector} udfTab={udfTab} result={result} />
    </>
  );
}
