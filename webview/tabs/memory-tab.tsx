import { useState } from "preact/hooks";
import type { WhatIf, WhatIfReport } from "../../engine/protocol";
import { formatBytes, formatShare, matches } from "../format";
import { oneLine } from "../grid/cell-text";
import { useTask } from "../model/task";
import { Bar } from "../parts/bars";
import { Link, Remark } from "../parts/messages";
import { usePaged } from "../parts/paged";
import { Checkbox, TextField } from "../toolkit";
import { MemoryGauges } from "./memory-gauges";
import { WhatIfPanel } from "./what-if-panel";
import type { TabProps } from "./with-report";

const SEARCHED_FROM = 30;

interface ColumnBarsProps extends Pick<TabProps, "report"> {
  answer: WhatIfReport | undefined;
  dropped: number[];
  /** Set if columns can be left out. */
  setDropped?(dropped: number[]): void;
}

function ColumnBars({ report, answer, dropped, setDropped }: ColumnBarsProps) {
  const [search, setSearch] = useState("");
  const largestFirst = report.columns.toSorted((a, b) => (b.bytes ?? 0) - (a.bytes ?? 0));
  const found = largestFirst.filter(({ name }) => matches(name, search));
  const [shown, more] = usePaged(found);
  const [foundSources, droppedSources] = [new Set(found.map(({ source }) => source)), new Set(dropped)];
  const changed = new Map(answer?.columns.map((column) => [column.source, column]));
  const scale = [...report.columns, ...changed.values()].reduce((most, { bytes }) => Math.max(most, bytes ?? 0), 1);
  const { bytes: total, exact } = (answer ?? report).memory;
  return (
    <>
      {report.columns.length > SEARCHED_FROM && (
        <TextField label="Find a column" placeholder="Find a column" icon="search" value={search} onInput={setSearch} />
      )}
      {setDropped && (
        <div class="actions">
          <Link onClick={() => setDropped(dropped.filter((source) => !foundSources.has(source)))}>Check all</Link>
          <Link onClick={() => setDropped([...new Set([...dropped, ...foundSources])])}>Uncheck all</Link>
        </div>
      )}
      <table class="listing memory">
        <thead>
          <tr>
            <th scope="col">Column</th>
            <th scope="col">pandas type</th>
            <th scope="col" class="figure">
              Size
            </th>
            <th scope="col" colSpan={2}>
              Share
            </th>
          </tr>
        </thead>
        <tbody>
          {shown.map((column) => {
            const { source, name } = column;
            const isDropped = droppedSources.has(source);
            const { pandas, bytes } = changed.get(source) ?? column;
            const label = (
              <span class="cut" title={name}>
                {oneLine(name)}
              </span>
            );
            const toggle = (): void =>
              setDropped?.(isDropped ? dropped.filter((each) => each !== source) : [...dropped, source]);
            return (
              <tr key={source} data-dropped={isDropped || undefined}>
                <th scope="row">
                  {setDropped ? (
                    <Checkbox checked={!isDropped} onChange={toggle}>
                      {label}
                    </Checkbox>
                  ) : (
                    label
                  )}
                </th>
                <td>
                  <code>{pandas ?? "?"}</code>
                </td>
                <td class="figure">{bytes === null ? "unknown" : `${exact ? "" : "≈ "}${formatBytes(bytes)}`}</td>
                <td class="figure dim">{!isDropped && total && bytes !== null ? formatShare(bytes / total) : ""}</td>
                <td class="bar-cell">
                  <Bar share={isDropped ? 0 : (bytes ?? 0) / scale} was={answer && (column.bytes ?? 0) / scale} />
                </td>
              </tr>
            );
          })}
        </tbody>
      </table>
      {more}
    </>
  );
}

export function MemoryTab({ frame, report }: TabProps) {
  const { inspector, forecasts } = frame;
  const [changes, setChanges] = useState<Partial<WhatIf>>({});
  const unchanged: WhatIf = {
    dropped: [],
    filter: null,
    fraction: 1,
    categories: false,
    narrow: false,
    arrow: report.profile.arrow,
  };
  const whatIf = { ...unchanged, ...changes };
  // Each answer needs a full scan, and in Spark only the user may start a scan.
  const isLocked = frame.info.metered && !forecasts.final.value;
  const isOffered = report.to === "pandas" && !isLocked && !frame.info.streaming;
  const isChanged = isOffered && JSON.stringify(whatIf) !== JSON.stringify(unchanged);
  // With no changes it still finds the largest sample that fits, but it must not start a scan that the user cancelled.
  const isAsked = isChanged || (isOffered && forecasts.final.value);
  const task = useTask(
    isAsked ? (work) => inspector.ask("whatIf", { conversion: frame.conversion.value, whatIf }, work) : undefined,
    [JSON.stringify(whatIf), isAsked, forecasts.currentId.value],
  );
  const answer = isChanged ? task.value.value : undefined;
  const change = (more: Partial<WhatIf>): void => setChanges({ ...changes, ...more });
  return (
    <div class="memory-tab">
      <div class="memory-figures" data-outdated={(isChanged && answer === undefined) || undefined}>
        <MemoryGauges inspector={inspector} report={report} answer={answer} bounds={forecasts.bounds.value?.bytes} />
        {isLocked && !frame.info.streaming && (
          <Remark tone="note" text="To try fewer columns, a filter or a sample, first click Check every row." />
        )}
        <ColumnBars
          report={report}
          answer={answer}
          dropped={isOffered ? whatIf.dropped : []}
          setDropped={isOffered ? (dropped) => change({ dropped }) : undefined}
        />
      </div>
      {isOffered && (
        <WhatIfPanel
          frame={frame}
          report={report}
          whatIf={whatIf}
          task={task}
          change={change}
          reset={isChanged ? () => setChanges({}) : undefined}
        />
      )}
    </div>
  );
}
