import type { FrameState } from "../model/frame-state";
import { copySelection, extentOf, selectColumn } from "./commands";
import { HEADER_ROW, moveSelection, selectAll, selectionAt } from "./selection";

const RESIZE_STEP = 16;

interface Target {
  frame: FrameState;
  table: HTMLElement;
  column: number;
}

type Action = (target: Target) => unknown;

/** Such as `Ctrl+Shift+c`. Command counts as Ctrl. */
export function chordOf(event: KeyboardEvent): string {
  const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
  const modifiers = [(event.ctrlKey || event.metaKey) && "Ctrl", event.altKey && "Alt", event.shiftKey && "Shift"];
  return [...modifiers.filter(Boolean), key === " " ? "Space" : key].join("+");
}

/** Stops a key event from reaching VS Code, which would run its own command. */
export function claim(event: Event): void {
  event.preventDefault();
  event.stopPropagation();
}

function openMenu({ frame: { grid }, table, column }: Target): void {
  const { left, bottom } = (table.querySelector("[data-cursor]") ?? table).getBoundingClientRect();
  const { row } = grid.selection.value.focus;
  grid.menu.value = { column, left, top: bottom, row: row === HEADER_ROW ? undefined : row };
}

function resizeBy(pixels: number): Action {
  return ({ frame: { grid }, column }) => grid.layout.resize(column, grid.layout.widthOf(column) + pixels);
}

const ANYWHERE: Record<string, Action> = {
  "Ctrl+a": ({ frame }) => {
    frame.grid.selection.value = selectAll(extentOf(frame));
  },
  "Ctrl+c": ({ frame }) => copySelection(frame),
  "Ctrl+Space": ({ frame }) => selectColumn(frame, frame.grid.selection.value.focus.x),
  "Shift+F10": openMenu,
  ContextMenu: openMenu,
  "Alt+ArrowDown": openMenu,
  "Alt+Shift+ArrowLeft": resizeBy(-RESIZE_STEP),
  "Alt+Shift+ArrowRight": resizeBy(RESIZE_STEP),
  Escape: ({ frame: { grid } }) => {
    grid.sidePanel.value = undefined;
    grid.selection.value = selectionAt(grid.selection.value.focus);
  },
  Space: ({ frame }) => frame.grid.togglePanel("summary"),
};

const ON_HEADER: Record<string, Action> = {
  Enter: ({ frame, column }) => frame.grid.cycleSort(column, false),
  "Shift+Enter": ({ frame, column }) => frame.grid.cycleSort(column, true),
};

const ON_CELL: Record<string, Action> = {
  Enter: ({ frame }) => frame.grid.togglePanel("cell"),
};

export function listenToKeys(table: HTMLElement, frame: FrameState): void {
  const { grid } = frame;
  table.addEventListener("keydown", (event) => {
    const selection = grid.selection.value;
    const column = grid.column.value;
    if (column === undefined) return;
    const chord = chordOf(event);
    const action = ANYWHERE[chord] ?? (selection.focus.row === HEADER_ROW ? ON_HEADER : ON_CELL)[chord];
    const key = { key: event.key, shift: event.shiftKey, control: event.ctrlKey || event.metaKey };
    const moved = action || event.altKey ? undefined : moveSelection(selection, key, extentOf(frame));
    if (action === undefined && moved === undefined) return;
    claim(event);
    action?.({ frame, table, column });
    if (moved === undefined) return;
    // A page key moves the rows under the cursor, and the cursor stays where it is on the screen.
    if (event.key.startsWith("Page")) grid.scrollBy({ type: "by", rows: moved.focus.row - selection.focus.row });
    grid.select(moved);
  });
  // Copy in VS Code's Edit menu.
  table.addEventListener("copy", (event) => {
    claim(event);
    void copySelection(frame);
  });
}
