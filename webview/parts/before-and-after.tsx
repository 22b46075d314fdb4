import type { Change } from "../../engine/protocol";
import { oneLine } from "../grid/cell-text";

export function BeforeAndAfter({ change }: { change: Change }) {
  const spell = (text: string): string => oneLine(text) || '""';
  return (
    <span class="change">
      <code class="before">{spell(change.before)}</code>{" "}
      {change.after === "raises" ? (
        "raises an error"
      ) : (
        <>
          → <code class="after">{spell(change.after)}</code>
        </>
      )}
    </span>
  );
}
