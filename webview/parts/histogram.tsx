import type { Bin } from "../../engine/protocol";
import { counted } from "../format";
import { oneLine } from "../grid/cell-text";

/** The minimum height of a bar, as a fraction, so that a non-empty bin stays visible. */
const LOWEST = 0.07;

export function binLabel({ label, to }: Bin): string {
  return to === undefined ? oneLine(label) || '""' : `${label} to ${to}`;
}

export function Histogram({ bins, titled }: { bins: readonly Bin[]; titled?: boolean }) {
  const most = Math.max(1, ...bins.map((bin) => bin.count));
  return (
    <svg class="histogram" viewBox={`0 0 ${Math.max(bins.length, 4)} 1`} preserveAspectRatio="none" aria-hidden="true">
      {bins.map((bin, place) => {
        const height = bin.count === 0 ? 0 : Math.max(LOWEST, bin.count / most);
        return (
          <rect key={place} x={place} y={1 - height} width={0.84} height={height}>
            {titled && <title>{`${binLabel(bin)}: ${counted(bin.count, "row")}`}</title>}
          </rect>
        );
      })}
    </svg>
  );
}
