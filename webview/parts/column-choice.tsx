import type { GridColumn } from "../../engine/protocol";
import { oneLine } from "../grid/cell-text";
import { Button, Dropdown } from "../toolkit";

/** A list of ten thousand options would take seconds to build. */
const MOST_OFFERED = 1000;
const NONE = -1;

interface Props {
  label: string;
  columns: readonly GridColumn[];
  chosen: number[];
  onChange(chosen: number[]): unknown;
}

/** Some of a frame's columns, in the order in which they were chosen. */
export function ColumnChoice({ label, columns, chosen, onChange }: Props) {
  const nameOf = (column: number): string => oneLine(columns[column]?.name ?? "");
  const offered = [...columns.keys()].filter((column) => !chosen.includes(column) && !columns[column]?.index);
  const options = offered.slice(0, MOST_OFFERED).map((column) => [column, nameOf(column)] as const);
  return (
    <div class="actions">
      {chosen.map((column) => (
        <span class="chip" key={column}>
          <span class="cut">{nameOf(column)}</span>
          <Button
            icon="close"
            title={`Remove ${nameOf(column)}`}
            onClick={() => onChange(chosen.filter((each) => each !== column))}
          />
        </span>
      ))}
      <Dropdown
        key={chosen.join()}
        label={label}
        options={[[NONE, chosen.length === 0 ? "no column" : "and…"], ...options]}
        value={NONE}
        onChange={(column) => onChange([...chosen, column])}
      />
    </div>
  );
}
