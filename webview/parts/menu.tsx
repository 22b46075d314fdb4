import type { ComponentChildren } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";

const MARGIN = 4;

export interface MenuItem {
  text: string;
  keys?: string;
  run(): unknown;
}

interface Props {
  label: string;
  left: number;
  top: number;
  groups: MenuItem[][];
  onClose(): void;
  /** A form below the items, which Tab reaches. */
  children?: ComponentChildren;
}

/** A context menu. As a modal dialog it keeps the keyboard inside, and closes on Escape. */
export function Menu({ label, left, top, groups, onClose, children }: Props) {
  const dialog = useRef<HTMLDialogElement>(null);
  useLayoutEffect(() => {
    const element = dialog.current;
    if (element === null) return;
    element.showModal();
    const place = (wanted: number, size: number, room: number): string =>
      `${Math.max(MARGIN, Math.min(wanted, room - size - MARGIN))}px`;
    element.style.left = place(left, element.offsetWidth, innerWidth);
    element.style.top = place(top, element.offsetHeight, innerHeight);
    return () => element.close();
  }, [left, top]);

  const moveFocus = (event: KeyboardEvent): void => {
    const items = [...(dialog.current?.querySelectorAll<HTMLElement>("[role=menuitem]") ?? [])];
    const place = items.indexOf(document.activeElement as HTMLElement);
    const next = { ArrowDown: (place + 1) % items.length, ArrowUp: place - 1, Home: 0, End: -1 }[event.key];
    if (next === undefined) return;
    event.preventDefault();
    items.at(next)?.focus();
  };
  const choose = (item: MenuItem): void => {
    item.run();
    onClose();
  };
  const closeFromBackdrop = (event: PointerEvent): void => {
    if (event.target === dialog.current) onClose();
  };

  return (
    <dialog
      class="menu"
      aria-label={label}
      ref={dialog}
      onCancel={onClose}
      onPointerDown={closeFromBackdrop}
      onContextMenu={(event) => event.preventDefault()}
    >
      <div role="menu" onKeyDown={moveFocus}>
        {groups.map((items, group) => [
          ...items.map((item, place) => (
            <button
              key={item.text}
              type="button"
              role="menuitem"
              tabIndex={group + place === 0 ? 0 : -1}
              onPointerMove={(event) => event.currentTarget.focus()}
              onClick={() => choose(item)}
            >
              {item.text}
              {item.keys && <kbd>{item.keys}</kbd>}
            </button>
          )),
          <hr key={group} />,
        ])}
      </div>
      {children}
    </dialog>
  );
}
