/** Follows the pointer from a press until it is let go, outside the page too. */
export function followDrag(down: PointerEvent, move: (event: PointerEvent) => void, end?: () => void): void {
  const element = down.currentTarget as HTMLElement;
  const listening = new AbortController();
  const { signal } = listening;
  const stop = (): void => {
    listening.abort();
    end?.();
  };
  down.preventDefault();
  element.setPointerCapture(down.pointerId);
  window.addEventListener("pointermove", move, { signal });
  window.addEventListener("pointerup", stop, { signal });
  window.addEventListener("pointercancel", stop, { signal });
}
