import { counted, formatCount } from "../format";
import { oneLine } from "../grid/cell-text";
import { boundsOf, HEADER_ROW } from "../grid/selection";
import type { FrameState } from "../model/frame-state";
import { Progress } from "../parts/bars";
import { BeforeAndAfter } from "../parts/before-and-after";
import { Link } from "../parts/messages";

function describeRows({ rows, totalRows }: FrameState): string {
  const { count, view, counting } = rows.value;
  const { rows: known, final } = count.value;
  const countStatus = counting.error.value ? `. ${counting.error.value}` : counting.running.value ? ", counting…" : "";
  if (!final) return known === 0 ? "" : `At least ${counted(known, "row")}${countStatus}`;
  const total = totalRows.value;
  return view.filters.length > 0 && total !== undefined
    ? `${formatCount(known)} of ${counted(total, "row")}`
    : counted(known, "row");
}

function describeSelection({ grid, rows }: FrameState): string {
  const { top, bottom, left, right } = boundsOf(grid.selection.value);
  if (grid.column.value === undefined || grid.scroll.value.rows === 0) return "";
  if (top !== bottom || left !== right) {
    return `${counted(bottom - Math.max(top, 0) + 1, "row")} × ${counted(right - left + 1, "column")} selected`;
  }
  const name = oneLine(grid.nameOf(grid.column.value));
  if (top === HEADER_ROW) return name;
  const source = rows.value.rowNumber(top);
  if (source === top) return `Row ${formatCount(top)}, ${name}`;
  return `Position ${formatCount(top)}${source === undefined ? "" : `, row ${formatCount(source)}`}, ${name}`;
}

export function StatusBar({ frame }: { frame: FrameState }) {
  const { grid, copying } = frame;
  const rows = frame.rows.value;
  rows.version.value;
  const column = grid.column.value;
  const change = column === undefined ? undefined : rows.change(grid.selection.value.focus.row, column);
  const offersCount = frame.info.metered && !rows.count.value.final && rows.count.value.rows > 0;
  return (
    <footer class="status-bar">
      <span class="cut" data-status="selection">
        {describeSelection(frame)}
      </span>
      <span class="grow cut">{change && <BeforeAndAfter change={change} />}</span>
      {copying.running.value && (
        <span class="actions after-a-moment">
          <Progress label="Copying" done={copying.progress.value} />
          <Link onClick={() => copying.cancel()}>Cancel</Link>
        </span>
      )}
      <span class="cut" data-status="rows" aria-live="polite">
        {describeRows(frame)}
      </span>
      {offersCount && !rows.counting.running.value && <Link onClick={() => rows.countRows()}>Count in Spark</Link>}
      {offersCount && rows.counting.running.value && <Link onClick={() => rows.counting.cancel()}>Cancel</Link>}
    </footer>
  );
}
