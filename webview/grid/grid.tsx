import { useLayoutEffect, useRef } from "preact/hooks";
import type { FrameState } from "../model/frame-state";
import { GridView } from "./grid-view";
import { listenToKeys } from "./keys";
import { listenToPointer } from "./pointer";
import { Scrollbar } from "./scrollbar";

export function Grid({ frame }: { frame: FrameState }) {
  const holder = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    if (holder.current === null) return;
    const view = new GridView(holder.current, frame);
    listenToKeys(view.table, frame);
    listenToPointer(view.table, frame);
    // The keyboard goes to the grid unless something else on the page has it.
    const takeFocus = (): void => {
      if (document.hasFocus() && document.activeElement === document.body) view.table.focus({ preventScroll: true });
    };
    takeFocus();
    window.addEventListener("focus", takeFocus);
    return () => {
      window.removeEventListener("focus", takeFocus);
      view.dispose();
    };
  }, [frame]);
  return (
    <div class="grid">
      <div class="grid-table" id="grid-table" ref={holder} />
      <Scrollbar grid={frame.grid} />
    </div>
  );
}
