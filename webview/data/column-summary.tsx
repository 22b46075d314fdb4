import { useState } from "preact/hooks";
import type { Bin, ColumnSummary } from "../../engine/protocol";
import { formatCount, formatShare } from "../format";
import { oneLine } from "../grid/cell-text";
import { typeMapping } from "../grid/column-header";
import type { FrameState } from "../model/frame-state";
import { useTask } from "../model/task";
import { Bar, Progress } from "../parts/bars";
import { EFFECTS } from "../parts/effects";
import { binLabel, Histogram } from "../parts/histogram";
import { Link, Remark } from "../parts/messages";
import { Button } from "../toolkit";

function Distribution({ bins }: { bins: Bin[] }) {
  const most = Math.max(1, ...bins.map((bin) => bin.count));
  if (bins.length === 0) return null;
  if (bins.some((bin) => bin.to !== undefined)) {
    return (
      <>
        <h3>Distribution</h3>
        <div class="distribution">
          <Histogram bins={bins} titled />
          <code>{bins[0]?.label}</code>
          <code>{bins.at(-1)?.to}</code>
        </div>
      </>
    );
  }
  return (
    <>
      <h3>Values</h3>
      <table class="frequent">
        <tbody>
          {bins.map((bin) => (
            <tr key={bin.label}>
              <th scope="row" class="cut" title={binLabel(bin)}>
                <code>{binLabel(bin)}</code>
              </th>
              <td>
                <Bar share={bin.count / most} />
              </td>
              <td class="figure">{formatCount(bin.count)}</td>
            </tr>
          ))}
        </tbody>
      </table>
    </>
  );
}

function Figures({ summary: { rows, nulls, figures } }: { summary: ColumnSummary }) {
  const all = [
    { label: "Rows", value: formatCount(rows), exact: true },
    { label: "Nulls", value: nulls === 0 ? "0" : `${formatCount(nulls)} (${formatShare(nulls / rows)})`, exact: true },
    ...figures,
  ];
  return (
    <dl class="figures">
      {all.map(({ label, value, exact }) => (
        <div key={label}>
          <dt>{label}</dt>
          <dd
            title={exact ? undefined : "An estimate, within 2%"}
          >{`${exact ? "" : "≈ "}${oneLine(value) || '""'}`}</dd>
        </div>
      ))}
    </dl>
  );
}

export function ColumnSummaryView({ frame, column }: { frame: FrameState; column: number }) {
  const { grid, inspector } = frame;
  const { filters } = grid.view.value;
  // In Spark, moving the cursor must not start a job for each column.
  const subject = JSON.stringify([column, filters]);
  const [askedFor, askFor] = useState<string>();
  const isWanted = !frame.info.metered || askedFor === subject;
  const task = useTask(isWanted ? (work) => inspector.ask("summary", { column, filters }, work) : undefined, [
    subject,
    isWanted,
  ]);
  const findings = inspector.udfTab.value ? [] : frame.forecasts.columns.value.get(column)?.findings;
  const exactTask = useTask<ColumnSummary>(undefined, [subject]);
  const countExactly = (): void =>
    void exactTask.run((work) => inspector.ask("summary", { column, filters, exact: true }, work));
  const summary = exactTask.value.value ?? task.value.value;
  const hasEstimate = summary?.figures.some(({ exact }) => !exact);
  return (
    <>
      <p class="subject">{oneLine(grid.nameOf(column))}</p>
      <p class="dim wrap">{typeMapping(frame, column)}</p>
      {findings?.map((finding) => (
        <Remark key={finding.message} tone={EFFECTS[finding.effect].tone} text="">
          <Link onClick={() => inspector.showWarnings(finding.column)}>{finding.title}</Link>
        </Remark>
      ))}
      {!isWanted && (
        <p class="offer">
          <Button look="secondary" icon="play" onClick={() => askFor(subject)}>
            Summarise in Spark
          </Button>
        </p>
      )}
      {task.error.value !== undefined && <Remark tone="error" text={task.error.value} />}
      {task.running.value && (
        <p class="actions after-a-moment">
          <Progress label="Reading" done={task.progress.value} />
          {frame.info.metered && <Link onClick={() => askFor(undefined)}>Cancel</Link>}
        </p>
      )}
      {summary && <h3>{filters.length > 0 ? "The filtered rows" : "All rows"}</h3>}
      {summary && <Figures summary={summary} />}
      {hasEstimate && !exactTask.running.value && (
        <p class="offer">
          <Button look="secondary" icon="play" onClick={countExactly}>
            Count exactly
          </Button>
        </p>
      )}
      {exactTask.running.value && (
        <p class="actions">
          <Progress label="Counting" done={exactTask.progress.value} />
          <Link onClick={() => exactTask.cancel()}>Cancel</Link>
        </p>
      )}
      {exactTask.error.value !== undefined && <Remark tone="error" text={exactTask.error.value} />}
      {summary && <Distribution bins={summary.bins} />}
    </>
  );
}
