import { useState } from "preact/hooks";
import type { UdfResult, UdfUnit } from "../../engine/protocol";
import { counted, formatBytes, formatCount, formatMilliseconds } from "../format";
import { oneLine } from "../grid/cell-text";
import { Bar } from "../parts/bars";
import { Placeholder } from "../parts/messages";
import { usePaged } from "../parts/paged";
import { Dropdown } from "../toolkit";

type Measure = Exclude<keyof UdfUnit, "label">;

const MEASURES: [Measure, title: string, format: (amount: number) => string][] = [
  ["milliseconds", "Time", formatMilliseconds],
  ["processBytes", "Python's peak", formatBytes],
  ["rowsIn", "Rows in", formatCount],
  ["rowsOut", "Rows out", formatCount],
  ["batches", "Batches", formatCount],
  ["bytesIn", "Size in", formatBytes],
  ["bytesOut", "Size out", formatBytes],
];

const ORDERS: [Measure, string][] = [
  ["milliseconds", "slowest first"],
  ["bytesIn", "largest first"],
];

/** Time and memory for each partition or group. */
export function UnitsTab({ result: { units, unit, unitCount } }: { result: UdfResult }) {
  const [order, setOrder] = useState<Measure>("milliseconds");
  const amountOf = (each: UdfUnit): number => each[order] ?? 0;
  const ranked = units.toSorted((a, b) => amountOf(b) - amountOf(a));
  const [shown, more] = usePaged(ranked);
  const [first] = ranked;
  if (first === undefined) return <Placeholder text={`No ${unit} was measured in this run.`} />;
  const listed = units.length < unitCount ? `The slowest and largest ${formatCount(units.length)} of ` : "";
  return (
    <div class="page">
      <div class="actions">
        <Dropdown label="Order" options={ORDERS} value={order} onChange={setOrder} />
        <span class="dim">{`${listed}${counted(unitCount, unit)}. Sizes are in Arrow.`}</span>
      </div>
      <table class="listing units">
        <thead>
          <tr>
            <th scope="col">{unit === "group" ? "Group" : "Partition"}</th>
            {MEASURES.map(([measure, title]) => (
              <th scope="col" class="figure" key={measure}>
                {title}
              </th>
            ))}
            <td />
          </tr>
        </thead>
        <tbody>
          {shown.map((each) => (
            <tr key={each.label}>
              <th scope="row" class="cut" title={each.label}>
                {oneLine(each.label)}
              </th>
              {MEASURES.map(([measure, , format]) => (
                <td class="figure" key={measure}>
                  {each[measure] === null ? "unknown" : format(each[measure])}
                </td>
              ))}
              <td class="bar-cell">
                <Bar share={amountOf(each) / (amountOf(first) || 1)} />
              </td>
            </tr>
          ))}
        </tbody>
      </table>
      {more}
    </div>
  );
}
