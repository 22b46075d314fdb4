import { useState } from "preact/hooks";
import { controlKey } from "../format";
import { copySelection, selectColumn } from "../grid/commands";
import type { FrameState } from "../model/frame-state";
import { Menu, type MenuItem } from "../parts/menu";
import { Button, Dropdown, TextField } from "../toolkit";
import { CONDITION_NAMES, CONDITIONS, columnFilter, type FilterOperator, needsValue } from "./filters";

interface Props {
  frame: FrameState;
  column: number;
  /** Set if the menu was opened on a cell. */
  row?: number;
  left: number;
  top: number;
}

function cellItems(frame: FrameState, column: number, row: number): MenuItem[] {
  const { grid } = frame;
  const about = grid.columns[column];
  const cell = frame.rows.value.cell(row, column);
  const items: MenuItem[] = [
    { text: "Copy", keys: controlKey("C"), run: () => copySelection(frame) },
    { text: "Copy with Headers", run: () => copySelection(frame, true) },
    { text: "Show Cell", keys: "Enter", run: () => grid.showPanel("cell") },
  ];
  const isComparable = cell === null || (typeof cell === "string" && about?.kind !== "nested");
  if (about === undefined || !isComparable) return items;
  const filter = columnFilter(column, about, cell === null ? "null" : "=", cell ?? "");
  return [...items, { text: "Filter to This Value", run: () => grid.addFilter(filter) }];
}

function sortItems({ grid }: FrameState, column: number): MenuItem[] {
  const { sort } = grid.view.value;
  const hasOthers = sort.some((key) => key.column !== column);
  const item = (text: string, descending: boolean | undefined, keep: boolean): MenuItem => ({
    text,
    run: () => grid.sortBy(column, descending, keep),
  });
  return [
    item("Sort Ascending", false, false),
    item("Sort Descending", true, false),
    ...(hasOthers ? [item("Then Sort Ascending", false, true), item("Then Sort Descending", true, true)] : []),
    ...(sort.some((key) => key.column === column) ? [item("Remove from Sort", undefined, true)] : []),
  ];
}

function layoutItems(frame: FrameState, column: number): MenuItem[] {
  const { grid } = frame;
  const { layout } = grid;
  return [
    { text: "Show Summary", keys: "Space", run: () => grid.showPanel("summary") },
    { text: "Select Column", keys: "Ctrl+Space", run: () => selectColumn(frame, layout.order.value.indexOf(column)) },
    { text: layout.isPinned(column) ? "Unpin" : "Pin", run: () => grid.rearrange(() => layout.togglePinned(column)) },
    { text: "Hide", run: () => grid.rearrange(() => layout.setHidden([column], true)) },
    { text: "Fit Width", run: () => layout.fitToContents(column) },
  ];
}

export function ColumnMenu({ frame, column, row, left, top }: Props) {
  const { grid } = frame;
  const about = grid.columns[column] ?? { name: "", kind: "text" };
  const conditions = CONDITIONS[about.kind];
  const [condition, setCondition] = useState<FilterOperator>(conditions[0] ?? "=");
  const [value, setValue] = useState("");
  const close = (): void => {
    grid.menu.value = undefined;
    grid.focus();
  };
  const apply = (): void => {
    grid.addFilter(columnFilter(column, about, condition, value));
    close();
  };
  const groups = [
    ...(row === undefined ? [] : [cellItems(frame, column, row)]),
    sortItems(frame, column),
    layoutItems(frame, column),
  ];
  return (
    <Menu label={about.name} left={left} top={top} groups={groups} onClose={close}>
      <div class="menu-filter">
        <Dropdown
          label="Condition"
          options={conditions.map((each) => [each, CONDITION_NAMES[each]] as const)}
          value={condition}
          onChange={setCondition}
        />
        {needsValue(condition) && (
          <TextField label="Value" placeholder="Value" code value={value} onInput={setValue} onEnter={apply} />
        )}
        <Button look="primary" onClick={apply}>
          Filter
        </Button>
      </div>
    </Menu>
  );
}
