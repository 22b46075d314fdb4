import { useRef, useState } from "preact/hooks";
import { counted, matches } from "../format";
import { oneLine } from "../grid/cell-text";
import type { GridState } from "../model/grid-state";
import { Link } from "../parts/messages";
import { usePaged } from "../parts/paged";
import { Button, Checkbox, TextField } from "../toolkit";

export function ColumnList({ grid, focusSearch }: { grid: GridState; focusSearch: unknown }) {
  const { layout } = grid;
  const [search, setSearch] = useState("");
  // The field gets focus when the list opens, and again whenever it is asked to.
  const focusOn = useRef<unknown>(true);
  focusOn.current = focusSearch || focusOn.current;
  const found = [...grid.columns.keys()].filter((column) => matches(grid.nameOf(column), search));
  const [shown, more] = usePaged(found, 50);
  const setHidden = (columns: number[], hidden: boolean): void =>
    grid.rearrange(() => layout.setHidden(columns, hidden));
  const goToBest = (): void => {
    const best = found.find((column) => grid.nameOf(column).toLowerCase() === search.trim().toLowerCase()) ?? found[0];
    if (best !== undefined) grid.goToColumn(best);
  };
  return (
    <>
      <TextField
        label="Find a column"
        placeholder="Find a column"
        icon="search"
        value={search}
        focusOn={focusOn.current}
        onInput={setSearch}
        onEnter={goToBest}
      />
      <p class="actions">
        <span class="dim grow">{counted(found.length, "column")}</span>
        <Link onClick={() => setHidden(found, false)}>Show all</Link>
        <Link onClick={() => setHidden(found, true)}>Hide all</Link>
      </p>
      <ul class="column-list">
        {shown.map((column) => {
          const name = oneLine(grid.nameOf(column));
          const pinned = layout.isPinned(column);
          return (
            <li key={column} data-pinned={pinned || undefined} data-current={grid.column.value === column || undefined}>
              <Checkbox
                checked={!layout.hidden.value.has(column)}
                onChange={(checked) => setHidden([column], !checked)}
              >
                <span class="unseen">Show {name}</span>
              </Checkbox>
              <button type="button" class="grow cut" title={`Go to ${name}`} onClick={() => grid.goToColumn(column)}>
                {name}
              </button>
              <Button
                icon={pinned ? "pinned" : "pin"}
                title={`${pinned ? "Unpin" : "Pin"} ${name}`}
                onClick={() => grid.rearrange(() => layout.togglePinned(column))}
              />
            </li>
          );
        })}
      </ul>
      {more}
    </>
  );
}
