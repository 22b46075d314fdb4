import type { Inspector } from "../model/inspector";
import { Button } from "../toolkit";
import { Remark } from "./messages";

/** Code for ten thousand columns is copied whole, but not laid out whole. */
const SHOWN_CHARACTERS = 6000;

interface Props {
  code: string;
  /** Such as `the fix`, for the button and the message. */
  what: string;
  label?: string;
  inspector: Inspector;
}

export function CodeBlock({ code, what, label, inspector }: Props) {
  return (
    <div class="code-block">
      {label && <span class="dim">{label}</span>}
      <pre>{code.length > SHOWN_CHARACTERS ? `${code.slice(0, SHOWN_CHARACTERS)}…` : code}</pre>
      <Button icon="copy" title={`Copy ${what}`} onClick={() => inspector.copy(code, what)} />
    </div>
  );
}

/** Shown in place of code, when no code can do what the screen shows. */
export function NoCode({ reason }: { reason: string | null | undefined }) {
  return reason ? <Remark tone="note" text={`No code can be generated: ${reason}.`} /> : null;
}
