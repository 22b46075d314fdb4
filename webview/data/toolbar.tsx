import { useState } from "preact/hooks";
import { controlKey, counted, formatCount, parseCount } from "../format";
import { oneLine } from "../grid/cell-text";
import type { FrameState } from "../model/frame-state";
import type { SidePanel } from "../model/grid-state";
import { Icon } from "../parts/icon";
import { Link } from "../parts/messages";
import { Button, TextField } from "../toolkit";

export type ToolbarField = "filter" | "row" | "columns";

function Chip({ icon, text, onRemove }: { icon: string; text: string; onRemove(): unknown }) {
  return (
    <span class="chip">
      <Icon name={icon} />
      <span class="cut" title={text}>
        {oneLine(text)}
      </span>
      <Button icon="close" title={`Remove ${text}`} onClick={onRemove} />
    </span>
  );
}

/**
 * The filters, sort keys and hidden columns that are active, each with a remove button. The SQL condition has its own
 * field.
 */
function Chips({ frame: { grid } }: { frame: FrameState }) {
  const { filters, sort } = grid.arrangement.value;
  const shown = filters.filter(({ filter }) => filter.kind !== "sql");
  const hidden = [...grid.layout.hidden.value];
  if (shown.length + sort.length + hidden.length === 0) return null;
  const showAll = (): void => grid.rearrange((layout) => layout.setHidden(hidden, false));
  const clear = (): void => {
    showAll();
    grid.arrange({ filters: [], sort: [] });
  };
  return (
    <div class="chips">
      {shown.map((each) => (
        <Chip
          key={each.label}
          icon="filter"
          text={each.label}
          onRemove={() => grid.setFilters(filters.filter((other) => other !== each))}
        />
      ))}
      {sort.map(({ column, descending }) => (
        <Chip
          key={column}
          icon={descending ? "arrow-down" : "arrow-up"}
          text={grid.nameOf(column)}
          onRemove={() => grid.sortBy(column, undefined, true)}
        />
      ))}
      {hidden.length > 0 && (
        <Chip icon="eye-closed" text={counted(hidden.length, "hidden column")} onRemove={showAll} />
      )}
      <Link onClick={clear}>Clear all</Link>
    </div>
  );
}

export function Toolbar({ frame, focusOn }: { frame: FrameState; focusOn(field: ToolbarField): unknown }) {
  const { grid, inspector } = frame;
  const [rowText, setRowText] = useState("");

  const goToRow = (text: string): void => {
    const row = parseCount(text);
    const { rows, final } = frame.rows.value.count.value;
    if (row === undefined) inspector.say("Enter a row number. The first row is 0.", true);
    else if (row >= rows && !final) {
      const isCounting = frame.rows.value.counting.running.value;
      inspector.say(
        isCounting ? "The rows are still being counted; try again in a moment." : "Count the rows first.",
        true,
      );
    } else if (rows > 0) {
      if (row >= rows) inspector.say(`The last row is ${formatCount(rows - 1)}.`);
      grid.goTo({ row: Math.min(row, rows - 1) });
      setRowText("");
    }
  };
  const backToGrid = (event: KeyboardEvent): void => {
    if (event.key === "Escape") grid.focus();
  };
  const toggle = (panel: SidePanel, icon: string, text: string, title: string) => (
    <Button
      shrinks
      icon={icon}
      title={title}
      expanded={grid.sidePanel.value === panel}
      onClick={() => grid.togglePanel(panel)}
    >
      {text}
    </Button>
  );

  return (
    <>
      <div class="toolbar" role="toolbar" aria-label="Rows and columns" onKeyDown={backToGrid}>
        <div class="condition">
          <TextField
            label="Filter by an SQL condition"
            placeholder={`Filter by ${frame.info.metered ? "a Spark" : "an"} SQL condition (press Enter)`}
            icon="filter"
            code
            value={grid.typedCondition.value ?? grid.condition.value}
            focusOn={focusOn("filter")}
            onInput={(text) => {
              grid.typedCondition.value = text;
            }}
            onEnter={(text) => grid.setCondition(text)}
          />
        </div>
        <div class="go-to-row">
          <TextField
            label="Go to row"
            placeholder="Go to row"
            value={rowText}
            focusOn={focusOn("row")}
            onInput={setRowText}
            onEnter={goToRow}
          />
        </div>
        {toggle("columns", "checklist", "Columns", `Find, hide and pin columns (${controlKey("F")})`)}
        {toggle("summary", "graph", "Summary", "Show the column's summary (Space)")}
        {toggle("cell", "list-tree", "Cell", "Show the whole cell (Enter)")}
      </div>
      <Chips frame={frame} />
    </>
  );
}
