import { useState } from "preact/hooks";
import type { FrameState } from "../model/frame-state";
import { followDrag } from "../parts/drag";
import { Button } from "../toolkit";
import { CellDetails } from "./cell-details";
import { ColumnList } from "./column-list";
import { ColumnSummaryView } from "./column-summary";

const TITLES = { columns: "Columns", summary: "Summary", cell: "Cell" };
const NARROWEST = 200;

export function SidePanel({ frame, focusSearch }: { frame: FrameState; focusSearch: unknown }) {
  const { grid } = frame;
  const [width, setWidth] = useState(320);
  const panel = grid.sidePanel.value;
  if (panel === undefined) return null;
  const column = grid.column.value;
  const close = (): void => {
    grid.showPanel(undefined);
    grid.focus();
  };
  const resize = (down: PointerEvent): void =>
    followDrag(down, (event) => setWidth(Math.max(NARROWEST, innerWidth - event.clientX)));
  return (
    <aside
      class="side-panel"
      aria-label={TITLES[panel]}
      style={{ width: `${width}px` }}
      onKeyDown={(event) => event.key === "Escape" && close()}
    >
      <div class="sash" aria-hidden="true" onPointerDown={resize} />
      <div class="heading">
        <h2 class="grow">{TITLES[panel]}</h2>
        <Button icon="close" title="Close" onClick={close} />
      </div>
      <div class="side-content">
        {panel === "columns" && <ColumnList grid={grid} focusSearch={focusSearch} />}
        {panel === "summary" && column !== undefined && <ColumnSummaryView frame={frame} column={column} />}
        {panel === "cell" && column !== undefined && (
          <CellDetails frame={frame} row={grid.selection.value.focus.row} column={column} />
        )}
      </div>
    </aside>
  );
}
