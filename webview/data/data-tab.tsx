import { useEffect, useState } from "preact/hooks";
import { Grid } from "../grid/grid";
import { chordOf, claim } from "../grid/keys";
import type { FrameState } from "../model/frame-state";
import { ColumnMenu } from "./column-menu";
import { GridOverlay } from "./grid-overlay";
import { SidePanel } from "./side-panel";
import { StatusBar } from "./status-bar";
import { Toolbar, type ToolbarField } from "./toolbar";

const SHORTCUTS: Record<string, ToolbarField> = { "Ctrl+f": "columns", "Ctrl+g": "row", "Ctrl+l": "filter" };

export function DataTab({ frame }: { frame: FrameState }) {
  const { grid, inspector } = frame;
  // A new object each time, so that the same shortcut works twice.
  const [wanted, setWanted] = useState<{ field: ToolbarField }>();
  useEffect(() => {
    const listener = (event: KeyboardEvent): void => {
      const field = SHORTCUTS[chordOf(event)];
      if (field === undefined || inspector.tab.value !== "data") return;
      claim(event);
      if (field === "columns") grid.sidePanel.value = "columns";
      setWanted({ field });
    };
    document.addEventListener("keydown", listener);
    return () => document.removeEventListener("keydown", listener);
  }, [grid, inspector]);
  const focusOn = (field: ToolbarField): unknown => wanted?.field === field && wanted;
  const menu = grid.menu.value;
  return (
    <div class="data-tab">
      <Toolbar frame={frame} focusOn={focusOn} />
      <div class="data-body">
        <div class="grid-area">
          <Grid frame={frame} />
          <GridOverlay frame={frame} />
        </div>
        <SidePanel frame={frame} focusSearch={focusOn("columns")} />
      </div>
      <StatusBar frame={frame} />
      {menu && <ColumnMenu key={`${menu.column} ${menu.row}`} frame={frame} {...menu} />}
    </div>
  );
}
