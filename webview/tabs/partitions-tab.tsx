import { useState } from "preact/hooks";
import type { Partition } from "../../engine/protocol";
import { counted, formatBytes, formatCount, formatShare } from "../format";
import { oneLine } from "../grid/cell-text";
import type { FrameModel } from "../model/frame-model";
import { Bar, Progress } from "../parts/bars";
import { Link, Placeholder, Remark } from "../parts/messages";
import { usePaged } from "../parts/paged";
import { Remedies } from "../parts/remedies";
import { Button, Dropdown } from "../toolkit";
import { groupsOf, type Piece, type PieceMeasure, shortName, spreadOf, thinned } from "./skew";

const MOST_BARS = 240;
const MOST_LABELS = 32;
/** A few bars keep the width that this many would have. */
const FEWEST_SLOTS = 4;
/** A piece with this many times the median stands out. */
const SKEWED = 3;

const SPELL: Record<PieceMeasure, (amount: number) => string> = {
  rows: (rows) => counted(Math.round(rows), "row"),
  bytes: formatBytes,
};

function Chart({ pieces, measure }: { pieces: Piece[]; measure: PieceMeasure }) {
  const { median, most } = spreadOf(pieces, measure);
  const bars = thinned(pieces, measure, MOST_BARS);
  const height = (amount: number): string => `${(100 * amount) / Math.max(most, 1)}%`;
  return (
    <figure class="chart" style={{ "--slots": Math.max(bars.length, FEWEST_SLOTS) }}>
      <figcaption class="actions dim">
        <span>Largest: {SPELL[measure](most)}</span>
        <span class="median-key">Median: {SPELL[measure](median)}</span>
        {most > SKEWED * median && <span class="over-key">Over {SKEWED} times the median</span>}
        {bars.length < pieces.length && <span>Each bar is the largest of its neighbours.</span>}
      </figcaption>
      <div class="plot" aria-hidden="true">
        {bars.map((piece) => (
          <div
            key={piece.name}
            class="slot"
            title={`${piece.name}\n${SPELL.rows(piece.rows)}${piece.bytes > 0 ? `, ${SPELL.bytes(piece.bytes)}` : ""}`}
          >
            <div style={{ height: height(piece[measure]) }} data-over={piece[measure] > SKEWED * median || undefined} />
          </div>
        ))}
        <div class="median" style={{ bottom: height(median) }} />
      </div>
      {bars.length <= MOST_LABELS && (
        <div class="axis dim" aria-hidden="true">
          {bars.map((piece) => (
            <span key={piece.name} class="cut">
              {shortName(piece)}
            </span>
          ))}
        </div>
      )}
    </figure>
  );
}

function Skew({ pieces, measure, noun }: { pieces: Piece[]; measure: PieceMeasure; noun: string }) {
  const { median, most, total } = spreadOf(pieces, measure);
  if (pieces.length < 2 || total === 0) return null;
  const times = median === 0 || most < 1.1 * median ? "" : `, ${Number((most / median).toFixed(1))} times the median`;
  const holds = `the largest ${noun} holds ${formatShare(most / total)} of the ${measure}${times}.`;
  return most > SKEWED * median ? (
    <Remark tone="warning" text={`Skewed: ${holds}`} />
  ) : (
    <Remark tone="calm" text={`No skew: ${holds}`} />
  );
}

function Pieces({ frame, files }: { frame: FrameModel; files: Partition[] }) {
  const [groupNoun, groupNouns] = frame.info.origin === "arrow" ? ["batch", "batches"] : ["row group", "row groups"];
  const { origin, pieces: whole } = frame.info;
  const groups = origin === "arrow" || origin === "parquet" ? groupsOf(files, groupNoun) : [];
  const about = files.some(({ estimated }) => estimated) ? "≈ " : "";
  const hasBytes = files.some(({ bytes }) => bytes > 0);
  const [byGroup, setByGroup] = useState(files.length === 1 && groups.length > 0);
  const [measure, setMeasure] = useState<PieceMeasure>("rows");
  const pieces: Piece[] = byGroup ? groups : files;
  const { most, median } = spreadOf(pieces, measure);
  const [shown, more] = usePaged(pieces.toSorted((a, b) => b[measure] - a[measure]));
  const made = frame.forecasts.report.value?.resultPartitions;
  const noun = byGroup ? groupNoun : whole;
  const narrowTo = (piece: Piece): void => {
    frame.inspector.tab.value = "data";
    void frame.inspector.addStep({ kind: "partition", index: pieces.indexOf(piece) });
  };
  const levels = [
    [false, counted(files.length, whole)],
    [true, `${formatCount(groups.length)} ${groups.length === 1 ? groupNoun : groupNouns}`],
  ] as const;
  return (
    <div class="page">
      <div class="actions">
        {groups.length > 0 && (
          <Dropdown<boolean> label="Level" options={levels} value={byGroup} onChange={setByGroup} />
        )}
        {pieces.length > 1 && hasBytes && (
          <Dropdown<PieceMeasure>
            label="Measure"
            options={[
              ["rows", "by rows"],
              ["bytes", "by bytes"],
            ]}
            value={measure}
            onChange={setMeasure}
          />
        )}
        <Skew pieces={pieces} measure={measure} noun={noun} />
      </div>
      {made != null && (
        <Remark tone="note" text={`createDataFrame() will make ${counted(made, "partition")} of these rows.`} />
      )}
      {pieces.length > 1 && <Chart pieces={pieces} measure={measure} />}
      <table class="listing pieces">
        <thead>
          <tr>
            <th scope="col">{pieces.length > 1 ? "Largest first" : "Stored as"}</th>
            <th scope="col" class="figure">
              Rows
            </th>
            {hasBytes && (
              <th scope="col" class="figure">
                {whole === "file" ? "On disk" : "Size"}
              </th>
            )}
            <td colSpan={2} />
          </tr>
        </thead>
        <tbody>
          {shown.map((piece) => (
            <tr key={piece.name}>
              <th scope="row" class="cut" title={piece.name}>
                {oneLine(piece.name)}
              </th>
              <td class="figure">{formatCount(piece.rows)}</td>
              {hasBytes && <td class="figure">{`${about}${formatBytes(piece.bytes)}`}</td>}
              <td class="bar-cell">
                {pieces.length > 1 && (
                  <Bar share={piece[measure] / Math.max(most, 1)} over={piece[measure] > SKEWED * median} />
                )}
              </td>
              <td class="figure">
                {!byGroup && files.length > 1 && <Link onClick={() => narrowTo(piece)}>Show only this</Link>}
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </div>
  );
}

export function PartitionsTab({ frame }: { frame: FrameModel }) {
  const { partitions, info, inspector } = frame;
  const { value, error, progress, running } = partitions;
  if (value.value !== undefined) return <Pieces frame={frame} files={value.value} />;
  if (running.value || !(info.metered || error.value)) {
    return (
      <Placeholder>
        <Progress label="Counting rows" done={progress.value} />
        {info.metered && (
          <Button look="secondary" onClick={() => partitions.cancel()}>
            Cancel
          </Button>
        )}
      </Placeholder>
    );
  }
  const offer = "To count the rows of each partition takes a job over the whole frame.";
  return (
    <Placeholder tone={error.value === undefined ? undefined : "error"} text={error.value ?? offer}>
      <Remedies inspector={inspector} titles={partitions.remedies.value} />
      <Button look="primary" icon="play" onClick={() => frame.readPartitions()}>
        Count Rows per Partition
      </Button>
    </Placeholder>
  );
}
