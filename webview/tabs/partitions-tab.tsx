import { useState } from "preact/hooks";
import { FORMAT_NAMES, type FormatName, type Partition } from "../../engine/protocol";
import { counted, formatBytes, formatCount } from "../format";
import type { FrameState } from "../model/frame-state";
import { Bar, Progress } from "../parts/bars";
import { Link, Placeholder, Remark } from "../parts/messages";
import { type Figure, Ranking } from "../parts/ranking";
import { RecoveryActions } from "../parts/recovery-actions";
import { Button, Dropdown } from "../toolkit";
import { groupsOf, type PieceMeasure, type SizedPart, SKEWED, spreadOf } from "./skew";
import { SkewChart, SkewRemark } from "./skew-chart";

function Pieces({ frame, files }: { frame: FrameState; files: Partition[] }) {
  const { origin, pieces: whole } = frame.info;
  const [groupNoun = "", groupNouns] = FORMAT_NAMES[origin as FormatName]?.chunk ?? [];
  const groups = groupNoun ? groupsOf(files, groupNoun) : [];
  const about = files.some(({ estimated }) => estimated) ? "≈ " : "";
  const hasBytes = files.some(({ bytes }) => bytes > 0);
  const [byGroup, setByGroup] = useState(files.length === 1 && groups.length > 0);
  const [measure, setMeasure] = useState<PieceMeasure>("rows");
  const pieces: SizedPart[] = byGroup ? groups : files;
  const { most, median } = spreadOf(pieces, measure);
  const figures: Figure<SizedPart>[] = [["Rows", ({ rows }) => formatCount(rows)]];
  if (hasBytes) figures.push([whole === "file" ? "On disk" : "Size", ({ bytes }) => `${about}${formatBytes(bytes)}`]);
  const made = frame.forecasts.report.value?.resultPartitions;
  const noun = byGroup ? groupNoun : whole;
  const narrowTo = (piece: SizedPart): void => {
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
        <SkewRemark pieces={pieces} measure={measure} noun={noun} />
      </div>
      {made != null && (
        <Remark tone="note" text={`createDataFrame() will make ${counted(made, "partition")} of these rows.`} />
      )}
      {pieces.length > 1 && <SkewChart pieces={pieces} measure={measure} />}
      <Ranking
        class="pieces"
        heading={pieces.length > 1 ? "Largest first" : "Stored as"}
        ranked={pieces.toSorted((a, b) => b[measure] - a[measure])}
        nameOf={({ name }) => name}
        figures={figures}
        barOf={({ [measure]: amount }) =>
          pieces.length > 1 && <Bar share={amount / Math.max(most, 1)} over={amount > SKEWED * median} />
        }
        actionOf={(piece) =>
          !byGroup && files.length > 1 && <Link onClick={() => narrowTo(piece)}>Show only this</Link>
        }
      />
    </div>
  );
}

export function PartitionsTab({ frame }: { frame: FrameState }) {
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
  const offer = "Counting the rows in each partition runs a Spark job over the whole frame.";
  return (
    <Placeholder tone={error.value === undefined ? undefined : "error"} text={error.value ?? offer}>
      <RecoveryActions inspector={inspector} titles={partitions.recoveryActions.value} />
      <Button look="primary" icon="play" onClick={() => frame.readPartitions()}>
        Count Rows per Partition
      </Button>
    </Placeholder>
  );
}
