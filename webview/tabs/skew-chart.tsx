import { counted, formatBytes, formatShare } from "../format";
import { Remark } from "../parts/messages";
import { type PieceMeasure, type SizedPart, SKEWED, shortName, spreadOf, thinned } from "./skew";

const MOST_BARS = 240;
const MOST_LABELS = 32;
/** A few bars keep the width that this many would have. */
const FEWEST_SLOTS = 4;

const FORMAT: Record<PieceMeasure, (amount: number) => string> = {
  rows: (rows) => counted(Math.round(rows), "row"),
  bytes: formatBytes,
};

export function SkewChart({ pieces, measure }: { pieces: SizedPart[]; measure: PieceMeasure }) {
  const { median, most } = spreadOf(pieces, measure);
  const bars = thinned(pieces, measure, MOST_BARS);
  const height = (amount: number): string => `${(100 * amount) / Math.max(most, 1)}%`;
  return (
    <figure class="chart" style={{ "--slots": Math.max(bars.length, FEWEST_SLOTS) }}>
      <figcaption class="actions dim">
        <span>Largest: {FORMAT[measure](most)}</span>
        <span class="median-key">Median: {FORMAT[measure](median)}</span>
        {most > SKEWED * median && <span class="over-key">Over {SKEWED} times the median</span>}
        {bars.length < pieces.length && <span>Each bar shows the largest of several neighbours.</span>}
      </figcaption>
      <div class="plot" aria-hidden="true">
        {bars.map((piece) => (
          <div
            key={piece.name}
            class="slot"
            title={`${piece.name}\n${FORMAT.rows(piece.rows)}${piece.bytes > 0 ? `, ${FORMAT.bytes(piece.bytes)}` : ""}`}
          >
            <div style={{ height: height(piece[measure]) }} data-over={piece[measure] > SKEWED * median || undefined} />
          </div>
        ))}
        <div class="median" style={{ bottom: height(median) }} />
      </div>
      {bars.length <= MOST_LABELS && (
        <div class="axis dim" aria-hidden="true">
          {bars.map((piece) => (
            <span key={piece.name} class="cut">
              {shortName(piece)}
            </span>
          ))}
        </div>
      )}
    </figure>
  );
}

export function SkewRemark({ pieces, measure, noun }: { pieces: SizedPart[]; measure: PieceMeasure; noun: string }) {
  const { median, most, total } = spreadOf(pieces, measure);
  if (pieces.length < 2 || total === 0) return null;
  const times = median === 0 || most < 1.1 * median ? "" : `, ${Number((most / median).toFixed(1))} times the median`;
  const holds = `the largest ${noun} holds ${formatShare(most / total)} of the ${measure}${times}.`;
  return most > SKEWED * median ? (
    <Remark tone="warning" text={`Skewed: ${holds}`} />
  ) : (
    <Remark tone="calm" text={`No skew: ${holds}`} />
  );
}
