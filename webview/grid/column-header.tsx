import { formatShare } from "../format";
import type { FrameState } from "../model/frame-state";
import { followDrag } from "../parts/drag";
import { EFFECTS } from "../parts/effects";
import { Histogram } from "../parts/histogram";
import { Icon } from "../parts/icon";
import { oneLine } from "./cell-text";

interface Props {
  frame: FrameState;
  column: number;
}

/** The column's special role, if it has one. */
export function roleOf({ grid, inspector }: FrameState, column: number): "index" | "input" | "result" | undefined {
  const answer = inspector.udfTab.value?.answer;
  if (answer?.outcome === "ok" && answer.argumentColumns > 0)
    return column < answer.argumentColumns ? "input" : "result";
  return grid.columns[column]?.index ? "index" : undefined;
}

/** Such as `bigint → float64`. */
export function typeMapping(frame: FrameState, column: number): string {
  const { forecasts, inspector } = frame;
  const role = roleOf(frame, column);
  const answer = inspector.udfTab.value?.answer;
  if (role === "index") return role;
  if (answer?.outcome === "ok") {
    const type = (answer.columns[column - answer.argumentColumns] ?? forecasts.columns.value.get(column)?.forecast)
      ?.spark;
    return [role, type && oneLine(type)].filter(Boolean).join(" · ");
  }
  const report = forecasts.report.value;
  const forecast = forecasts.columns.value.get(column)?.forecast;
  if (report === undefined) return "";
  if (forecast === undefined) return "not in the result";
  const types = [forecast.spark, forecast.pandas].map((type) => oneLine(type ?? "?"));
  const [before, after] = report.to === "pandas" ? types : types.reverse();
  return frame.previews.value ? `${after}, was ${before}` : `${before} → ${after}`;
}

function nullShare({ sketches }: FrameState, column: number, exact: number | undefined): string {
  const sketch = sketches.of(column);
  if (sketch?.exact && sketch.nullShare !== null) return `${formatShare(sketch.nullShare)} null`;
  if (exact !== undefined) return `${formatShare(exact)} null`;
  return sketch?.nullShare == null ? "" : `≈ ${formatShare(sketch.nullShare)} null`;
}

/** The grid owns the keyboard, so these buttons are for the pointer; the column's menu offers the same. */
export function ColumnHeader({ frame, column }: Props) {
  const { grid, forecasts, sketches, inspector } = frame;
  sketches.version.value;
  const name = oneLine(grid.nameOf(column));
  const mapping = typeMapping(frame, column);
  const { forecast, findings = [] } = forecasts.columns.value.get(column) ?? {};
  const rows = forecasts.report.value?.rows;
  const exactShare = rows && forecast?.nulls != null ? forecast.nulls / rows : undefined;
  const { sort } = grid.view.value;
  const rank = sort.findIndex((key) => key.column === column);
  const mostSevere = inspector.udfTab.value ? undefined : findings[0];
  const titles = findings.map((finding) => finding.title).join("\n");

  const openMenu = (event: MouseEvent): void => {
    const { left, bottom } = (event.currentTarget as Element).getBoundingClientRect();
    grid.menu.value = { column, left, top: bottom };
  };
  const startResize = (down: PointerEvent): void => {
    const width = grid.layout.widthOf(column);
    followDrag(down, (event) => grid.layout.resize(column, width + event.clientX - down.clientX));
  };

  return (
    <div class="column-header">
      <div class="column-title">
        <button
          type="button"
          class="column-name"
          tabIndex={-1}
          title={`${name}\nClick to sort; Shift+click to add to the sort`}
          onClick={(event) => grid.cycleSort(column, event.shiftKey)}
        >
          <span class="cut">{name}</span>
          {rank >= 0 && <Icon name={sort[rank]?.descending ? "arrow-down" : "arrow-up"} />}
          {rank >= 0 && sort.length > 1 && <sup>{rank + 1}</sup>}
        </button>
        {mostSevere && (
          <button
            type="button"
            class="column-mark"
            tabIndex={-1}
            title={titles}
            aria-label={titles}
            onClick={() => inspector.showWarnings(mostSevere.column)}
          >
            <Icon name={EFFECTS[mostSevere.effect].icon} tone={EFFECTS[mostSevere.effect].tone} />
          </button>
        )}
        <button
          type="button"
          class="column-menu"
          tabIndex={-1}
          aria-hidden="true"
          title="Sort, filter, pin…"
          onClick={openMenu}
        >
          <Icon name="chevron-down" />
        </button>
      </div>
      <div class="column-types cut" title={mapping} data-outdated={forecasts.outdated.value || undefined}>
        {mapping}
      </div>
      <button
        type="button"
        class="column-sketch"
        tabIndex={-1}
        title="Show the column's summary"
        onClick={() => grid.showPanel("summary")}
      >
        <Histogram bins={sketches.of(column)?.bins ?? []} />
        <span>{nullShare(frame, column, exactShare)}</span>
      </button>
      <div
        class="column-resizer"
        aria-hidden="true"
        onPointerDown={startResize}
        onDblClick={() => grid.layout.fitToContents(column)}
      />
    </div>
  );
}
