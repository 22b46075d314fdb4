import { counted } from "../format";
import type { FrameState } from "../model/frame-state";
import { boundsOf, type Extent, HEADER_ROW } from "./selection";

export function extentOf({ grid }: FrameState): Extent {
  const { rows, fitting } = grid.scroll.value;
  return { rows, columns: grid.layout.order.value.length, page: fitting };
}

/** Copies the selection from the engine, because the grid has only the visible cells, and truncates long ones. */
export async function copySelection(frame: FrameState, withNames = false): Promise<void> {
  const { grid, inspector, copying } = frame;
  const { top, bottom, left, right } = boundsOf(grid.selection.value);
  const columns = grid.layout.order.value.slice(left, right + 1);
  const offset = Math.max(top, 0);
  const limit = bottom + 1 - offset;
  const preview = frame.previews.value ? frame.forecasts.currentId.value : undefined;
  const request = { view: grid.view.value, offset, limit, columns, header: withNames || top === HEADER_ROW, preview };
  const done = await copying.run(async (work) => {
    await inspector.ask("writeClipboard", { text: await inspector.ask("clipboardText", request, work) });
    return true;
  });
  const what = limit === 0 ? counted(columns.length, "name") : counted(limit * columns.length, "cell");
  if (done) inspector.say(`Copied ${what}`);
  else if (copying.error.value !== undefined) inspector.say(copying.error.value, true);
}

/** Selects every row of one shown column, and its name. */
export function selectColumn(frame: FrameState, x: number): void {
  frame.grid.selection.value = { anchor: { row: extentOf(frame).rows - 1, x }, focus: { row: HEADER_ROW, x } };
}
