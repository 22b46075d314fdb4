import type { Cell } from "../../engine/protocol";
import { counted, formatCount } from "../format";
import { oneLine } from "../grid/cell-text";
import { HEADER_ROW } from "../grid/selection";
import type { FrameState } from "../model/frame-state";
import type { RequestContext } from "../model/host";
import { useTask } from "../model/task";
import { BeforeAndAfter } from "../parts/before-and-after";
import { EFFECTS } from "../parts/effects";
import { Link, Remark } from "../parts/messages";
import { JsonTree } from "./json-tree";

const LONGEST_TREE = 2_000_000;
const LONGEST_TEXT = 50_000;

function Contents({ cell, missing, nested }: { cell: Cell; missing: string | undefined; nested: boolean }) {
  if (cell === null || missing) return <p data-look="null">{missing ?? "null"}</p>;
  if (nested && typeof cell === "string") return <JsonTree json={cell} />;
  const shown = (typeof cell === "string" ? cell : cell.start).slice(0, LONGEST_TEXT);
  const length = counted(cell.length, "character");
  return (
    <>
      {cell !== "" && <pre class="cell-text">{shown}</pre>}
      <p class="dim">
        {shown.length < cell.length
          ? `The first ${formatCount(shown.length)} of ${length}`
          : cell === ""
            ? "Empty text"
            : length}
      </p>
    </>
  );
}

export function CellDetails({ frame, row, column }: { frame: FrameState; row: number; column: number }) {
  const { grid, inspector, forecasts } = frame;
  const rows = frame.rows.value;
  rows.version.value;
  const forecast = inspector.udfTab.value ? undefined : forecasts.currentId.value;
  const { cell: cached, missing } = rows.shown(row, column);
  const exists = row !== HEADER_ROW && row < rows.count.value.rows;
  const isWhole = cached === null || typeof cached === "string";

  // The grid holds only the start of a long cell, and so cannot mark it.
  const fetchWhole = async (work: RequestContext) => {
    const request = { view: rows.view, offset: row, limit: 1, columns: [column], maxCellLength: LONGEST_TREE };
    const cell = (await inspector.ask("window", request, work)).rows[0]?.[0];
    if (typeof cell !== "string" || forecast === undefined) return { cell };
    const changes = await inspector.ask("changes", { forecast, columns: [{ column, cells: [cell] }] }, work);
    return { cell, change: changes?.[0]?.[0] };
  };
  const whole = useTask(exists && !isWhole ? fetchWhole : undefined, [rows, row, column, forecast, exists, isWhole]);
  const { cell, change } = isWhole ? { cell: cached, change: rows.change(row, column) } : (whole.value.value ?? {});
  const finding = forecasts.columns.value.get(column)?.findings.find(({ code }) => code === change?.code);

  const extra = rows.extraCells(row);

  if (!exists) return <p class="dim">Select a cell to see its full value.</p>;
  return (
    <>
      <p class="subject">
        {oneLine(grid.nameOf(column))} <span class="dim">row {rows.rowNumber(row)}</span>
      </p>
      {whole.error.value !== undefined && <Remark tone="error" text={whole.error.value} />}
      {cell !== undefined && (
        <Contents
          key={`${row} ${column}`}
          cell={cell}
          missing={missing}
          nested={grid.columns[column]?.kind === "nested"}
        />
      )}
      {extra && <h3>This row has more fields than the header</h3>}
      {extra && <pre class="cell-text">{extra}</pre>}
      {change && <h3>After the conversion</h3>}
      {change && <BeforeAndAfter change={change} />}
      {finding && (
        <Remark tone={EFFECTS[finding.effect].tone} text="">
          <Link onClick={() => inspector.showWarnings(finding.column)}>{finding.title}</Link>
        </Remark>
      )}
    </>
  );
}
