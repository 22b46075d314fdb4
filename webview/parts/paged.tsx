import type { ComponentChildren } from "preact";
import { useState } from "preact/hooks";
import { formatCount } from "../format";
import { Link } from "./messages";

/** The start of a list that may have ten thousand items, and a link for more of it. */
export function usePaged<Item>(items: readonly Item[], page = 100): [shown: Item[], more: ComponentChildren] {
  const [length, setLength] = useState(page);
  const left = items.length - length;
  const more = left > 0 && (
    <p class="more">
      <Link onClick={() => setLength(length + page)}>Show {formatCount(Math.min(left, page))} more</Link>
      {left > page && <span class="dim"> of {formatCount(left)}</span>}
    </p>
  );
  return [items.slice(0, length), more];
}
