import { type Bounds, MEGABYTE, type Report, type WhatIfReport } from "../../engine/protocol";
import { formatBytes, formatCount } from "../format";
import type { Inspector } from "../model/inspector";
import { Gauge } from "../parts/bars";
import { Icon } from "../parts/icon";
import { Link } from "../parts/messages";

const PEAK = "Peak in Python";
const PEAK_BELOW_SIZE: Record<Report["to"], string> = {
  pandas: "A wide estimate. It can be below the frame's size, which counts shared strings in every row.",
  spark: "In addition to the frame itself.",
};

interface Measure {
  label: string;
  low: number | null;
  high: number | null;
  exact: boolean;
  format(amount: number): string;
  limit?: number;
  /** Whose limit it is. */
  limitName?: string;
  /** The limit's setting, without `framelens.`. */
  setting: string;
}

function measuresOf(
  { to, profile }: Report,
  { rows, memory }: Report | WhatIfReport,
  rowsAreExact: boolean,
  bounds?: Bounds | null,
): Measure[] {
  const toPandas = to === "pandas";
  const size = { exact: false, format: formatBytes };
  const pandasLimit = profile.maxPandasMegabytes * MEGABYTE;
  const { bytes, peakLow, peakHigh, driverBytes, exact } = memory;
  const frameLimit = toPandas ? pandasLimit : profile.maxSparkMegabytes * MEGABYTE;
  const measures: Measure[] = [
    {
      ...size,
      label: "pandas frame",
      low: bounds?.low ?? bytes,
      high: bounds?.high ?? bytes,
      exact,
      limit: frameLimit,
      setting: toPandas ? "limits.pandasMegabytes" : "limits.sparkMegabytes",
    },
    {
      ...size,
      label: PEAK,
      low: peakLow,
      high: peakHigh,
      limit: toPandas ? pandasLimit : undefined,
      setting: "limits.pandasMegabytes",
    },
    {
      label: "Rows",
      low: rows,
      high: rows,
      exact: rowsAreExact,
      format: formatCount,
      limit: toPandas ? profile.maxPandasRows : undefined,
      setting: "limits.pandasRows",
    },
  ];
  const driver = { label: "Driver JVM", low: driverBytes, high: driverBytes, limit: profile.driverMemoryBytes };
  return driverBytes === null
    ? measures
    : [...measures, { ...size, ...driver, limitName: "driver memory", setting: "profile.driverMemoryMegabytes" }];
}

function formatMeasure({ low, high, exact, format }: Measure): string {
  if (low === null || high === null) return "unknown";
  const [from, to] = [format(low), format(high)];
  const unit = to.replace(/^\S+/, "");
  return `${exact ? "" : "≈ "}${from === to ? to : `${from.replace(unit, "")}–${to}`}`;
}

interface Props {
  inspector: Inspector;
  report: Report;
  answer: WhatIfReport | undefined;
  /** Of the frame's size, from a sample. */
  bounds: Bounds | null | undefined;
}

/** The totals against their limits: as they stand, or as they would be after the changes in `answer`. */
export function MemoryGauges({ inspector, report, answer, bounds }: Props) {
  const before = measuresOf(report, report, true, bounds);
  const { bytes, peakLow } = (answer ?? report).memory;
  const isPeakBelowSize = bytes !== null && peakLow !== null && peakLow < bytes;
  return (
    <div class="gauges">
      {(answer ? measuresOf(report, answer, answer.memory.exact) : before).map((measure, place) => {
        const { label, low, high, limit, limitName = "limit", setting, format } = measure;
        const was = before[place] && formatMeasure(before[place]);
        const isOver = limit !== undefined && (high ?? 0) > limit;
        const over = (low ?? 0) > (limit ?? 0) ? "over" : "may exceed";
        return (
          <div class="measure" key={label} data-measure={label}>
            <span class="dim">{label}</span>
            <strong>{formatMeasure(measure)}</strong>
            {limit !== undefined && <Gauge low={low ?? 0} high={high ?? 0} limit={limit} />}
            {limit !== undefined && (
              <span class="actions dim">
                {isOver && <Icon name="warning" tone="warning" />}
                <span>
                  {isOver ? `${over} the ${limitName} of` : limitName}{" "}
                  <Link onClick={() => inspector.ask("show", { what: "settings", setting })}>{format(limit)}</Link>
                </span>
              </span>
            )}
            {label === PEAK && isPeakBelowSize && <span class="dim">{PEAK_BELOW_SIZE[report.to]}</span>}
            {was !== undefined && was !== formatMeasure(measure) && <span class="dim">was {was}</span>}
          </div>
        );
      })}
    </div>
  );
}
