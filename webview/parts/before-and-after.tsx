import type { Change } from "../../engine/protocol";
import { oneLine } from "../grid/cell-text";

export function BeforeAndAfter({ change }: { change: Change }) {
  const format = (text: string): string => oneLine(text) || '""';
  return (
    <span class="change">
      <code class="before">{format(change.before)}</code>{" "}
      {change.after === "raises" ? (
        "raises an error"
      ) : (
        <>
          → <code class="after">{format(change.after)}</code>
        </>
      )}
    </span>
  );
}
