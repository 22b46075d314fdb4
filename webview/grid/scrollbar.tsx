import { useRef } from "preact/hooks";
import type { GridState } from "../model/grid-state";
import { followDrag } from "../parts/drag";
import { ROW_HEIGHT } from "./grid-view";
import { wheelRows } from "./pointer";
import { lastOffset, thumbOf } from "./row-offset";

const SHORTEST_THUMB = 24;

export function Scrollbar({ grid }: { grid: GridState }) {
  const track = useRef<HTMLDivElement>(null);
  const scroll = grid.scroll.value;
  const length = scroll.fitting * ROW_HEIGHT;
  const thumb = thumbOf(scroll, length, SHORTEST_THUMB);

  // As in VS Code's own editors, a press on the track brings the thumb there.
  const press = (down: PointerEvent): void => {
    const box = track.current?.getBoundingClientRect();
    if (box === undefined || down.button !== 0) return;
    const scale = length / box.height;
    const along = (event: PointerEvent): number => (event.clientY - box.top) * scale;
    const onThumb = along(down) >= thumb.start && along(down) <= thumb.start + thumb.length;
    const grip = onThumb ? along(down) - thumb.start : thumb.length / 2;
    const move = (event: PointerEvent): void =>
      grid.scrollBy({ type: "drag", share: (along(event) - grip) / Math.max(1, length - thumb.length) });
    if (!onThumb) move(down);
    followDrag(down, move);
  };

  const percent = (pixels: number): string => `${(100 * pixels) / length}%`;
  return (
    <div
      class="scrollbar"
      ref={track}
      role="scrollbar"
      tabIndex={-1}
      aria-label="Rows"
      aria-controls="grid-table"
      aria-valuemin={0}
      aria-valuemax={lastOffset(scroll)}
      aria-valuenow={scroll.offset}
      onPointerDown={press}
      onWheel={(event) => grid.scrollBy({ type: "by", rows: wheelRows(event, scroll.fitting) })}
    >
      {lastOffset(scroll) > 0 && (
        <div class="thumb" style={{ top: percent(thumb.start), height: percent(thumb.length) }} />
      )}
    </div>
  );
}
