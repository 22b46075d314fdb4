import type { Inspector } from "../model/inspector";
import { Button } from "../toolkit";

/** Code for ten thousand columns is copied whole, but not laid out whole. */
const SHOWN_CHARACTERS = 6000;

export function CodeBlock({ code, what, inspector }: { code: string; what: string; inspector: Inspector }) {
  return (
    <div class="code-block">
      <pre>{code.length > SHOWN_CHARACTERS ? `${code.slice(0, SHOWN_CHARACTERS)}…` : code}</pre>
      <Button icon="copy" title={`Copy ${what}`} onClick={() => inspector.copy(code, what)} />
    </div>
  );
}
