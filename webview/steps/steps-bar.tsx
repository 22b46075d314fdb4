import { oneLine } from "../grid/cell-text";
import type { Inspector } from "../model/inspector";
import { Link } from "../parts/messages";

/** The active steps. They stay visible because they affect every number shown. */
export function StepsBar({ inspector }: { inspector: Inspector }) {
  const { steps, previewing, recipe } = inspector;
  const frame = inspector.frame.value;
  const count = steps.value.length + Number(previewing.value);
  if (count === 0) return null;
  const { labels = [], code } = recipe.value.value ?? {};
  const isCurrent = frame !== undefined && !recipe.running.value;
  return (
    <section class="steps-bar" aria-label="Steps taken">
      <ol data-outdated={!isCurrent || undefined}>
        {labels.slice(0, count).map((label, place) => (
          <li key={`${place} ${label}`} class="cut" title={label}>
            {oneLine(label)}
          </li>
        ))}
      </ol>
      <Link onClick={() => inspector.undoStep()}>Undo</Link>
      {isCurrent && code && <Link onClick={() => inspector.copy(code, "as PySpark")}>Copy as PySpark</Link>}
      {frame && previewing.value && !frame.previews.value && (
        <span class="dim">The conversion fails, so the grid shows the original values.</span>
      )}
    </section>
  );
}
