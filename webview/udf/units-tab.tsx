import { useState } from "preact/hooks";
import type { UdfResult, UdfUnit } from "../../engine/protocol";
import { counted, formatBytes, formatCount, formatMilliseconds } from "../format";
import { Bar } from "../parts/bars";
import { Placeholder } from "../parts/messages";
import { type Figure, Ranking } from "../parts/ranking";
import { Dropdown } from "../toolkit";

type Order = "milliseconds" | "bytesIn";

const FIGURES: Figure<UdfUnit>[] = [
  ["Time", ({ milliseconds }) => formatMilliseconds(milliseconds)],
  ["Peak memory", ({ processBytes }) => (processBytes === null ? "unknown" : formatBytes(processBytes))],
  ["Rows in", ({ rowsIn }) => formatCount(rowsIn)],
  ["Rows out", ({ rowsOut }) => formatCount(rowsOut)],
  ["Batches", ({ batches }) => formatCount(batches)],
  ["Size in", ({ bytesIn }) => formatBytes(bytesIn)],
  ["Size out", ({ bytesOut }) => formatBytes(bytesOut)],
];

const ORDERS: [Order, string][] = [
  ["milliseconds", "slowest first"],
  ["bytesIn", "largest first"],
];

/** Time and memory for each partition or group. */
export function UnitsTab({ result: { units, unit, unitCount } }: { result: UdfResult }) {
  const [order, setOrder] = useState<Order>("milliseconds");
  const ranked = units.toSorted((a, b) => b[order] - a[order]);
  const [first] = ranked;
  if (first === undefined) return <Placeholder text={`No ${unit} was measured in this run.`} />;
  const listed = units.length < unitCount ? `The slowest and largest ${formatCount(units.length)} of ` : "";
  return (
    <div class="page">
      <div class="actions">
        <Dropdown label="Order" options={ORDERS} value={order} onChange={setOrder} />
        <span class="dim">{`${listed}${counted(unitCount, unit)}. Sizes are in Arrow.`}</span>
      </div>
      <Ranking
        class="units"
        heading={unit === "group" ? "Group" : "Partition"}
        ranked={ranked}
        nameOf={({ label }) => label}
        figures={FIGURES}
        barOf={(each) => <Bar share={each[order] / (first[order] || 1)} />}
      />
    </div>
  );
}
