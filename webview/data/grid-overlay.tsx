import type { FrameState } from "../model/frame-state";
import { CANCELLED } from "../model/task";
import { Progress } from "../parts/bars";
import { Placeholder } from "../parts/messages";
import { RecoveryActions } from "../parts/recovery-actions";
import { Button } from "../toolkit";

/** Covers the grid when it has no rows to show, with the reason and a button to recover. */
export function GridOverlay({ frame }: { frame: FrameState }) {
  const { grid } = frame;
  const rows = frame.rows.value;
  const { filters, sort } = rows.view;
  const count = rows.count.value;
  const isArranging = filters.length + sort.length > 0 && count.rows === 0;
  const waiting = rows.waiting.value;
  const button = (text: string, onClick: () => unknown) => (
    <Button look="secondary" onClick={onClick}>
      {text}
    </Button>
  );

  if (grid.layout.order.value.length === 0) {
    return (
      <div class="grid-overlay">
        <Placeholder text={grid.columns.length === 0 ? "There are no columns." : "Every column is hidden."} />
      </div>
    );
  }
  if (rows.failure.value?.message === CANCELLED) {
    return (
      <div class="grid-overlay">
        <Placeholder text="These rows have not been read.">{button("Read Rows", () => rows.retry())}</Placeholder>
      </div>
    );
  }
  if (rows.failure.value !== undefined) {
    return (
      <div class="grid-overlay">
        <Placeholder tone="error" text={rows.failure.value.message}>
          <RecoveryActions inspector={frame.inspector} titles={rows.failure.value.recoveryActions} />
          {isArranging ? button("Undo", () => grid.undo()) : button("Try Again", () => frame.inspector.open())}
        </Placeholder>
      </div>
    );
  }
  if (count.final && count.rows === 0) {
    return (
      <div class="grid-overlay">
        <Placeholder text={filters.length > 0 ? "No rows match the filter." : "There are no rows."}>
          {filters.length > 0 && button("Clear the Filter", () => grid.setFilters([]))}
        </Placeholder>
      </div>
    );
  }
  if (waiting === undefined) return null;
  const label = !isArranging ? "Reading rows" : sort.length > 0 ? "Sorting" : "Filtering";
  return (
    <div class="grid-overlay after-a-moment">
      <Placeholder>
        <Progress label={label} done={waiting.done} />
        {isArranging && button("Cancel", () => grid.undo())}
        {!isArranging && frame.info.metered && button("Cancel", () => frame.stopReading())}
      </Placeholder>
    </div>
  );
}
