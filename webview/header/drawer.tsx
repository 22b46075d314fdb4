import type { ComponentChildren } from "preact";
import { useEffect, useRef } from "preact/hooks";
import type { Inspector } from "../model/inspector";
import { Button } from "../toolkit";

interface Props {
  inspector: Inspector;
  title: string;
  hint: string;
  actions?: ComponentChildren;
  children: ComponentChildren;
}

/** A form that opens above the verdict, which stays visible and updates with each change. */
export function Drawer({ inspector, title, hint, actions, children }: Props) {
  const section = useRef<HTMLElement>(null);
  const opener = useRef(document.activeElement as HTMLElement | null);
  useEffect(() => {
    if (!section.current?.contains(document.activeElement)) section.current?.focus();
  }, []);
  const close = (): void => {
    inspector.drawer.value = undefined;
    opener.current?.focus();
  };
  const closeOnEscape = (event: KeyboardEvent): void => {
    if (event.key === "Escape" && !event.defaultPrevented) close();
  };
  return (
    <section class="drawer" aria-label={title} tabIndex={-1} ref={section} onKeyDown={closeOnEscape}>
      <div class="heading">
        <h2>{title}</h2>
        <span class="dim grow">{hint}</span>
        {actions}
        <Button icon="close" title="Close" onClick={close} />
      </div>
      {children}
    </section>
  );
}

interface FieldProps {
  label: string;
  /** Where the value came from. */
  origin?: string;
  /** Set if the user chose the value, so that it can be reset. */
  onReset?(): unknown;
  children: ComponentChildren;
}

export function Field({ label, origin, onReset, children }: FieldProps) {
  return (
    <div class="field" data-field={label} data-chosen={onReset && ""}>
      <span>{label}</span>
      {children}
      <span class="origin">
        <span class="cut" title={origin}>
          {origin}
        </span>
        {onReset && <Button icon="discard" title={`Reset ${label}`} onClick={onReset} />}
      </span>
    </div>
  );
}
