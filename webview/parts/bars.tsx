const percent = (share: number): string => `${100 * Math.max(0, Math.min(share, 1))}%`;

/** A bar that fills a fraction of its cell. The number is always shown beside it. */
export function Bar({ share, was, over }: { share: number; was?: number; over?: boolean }) {
  return (
    <div class="bar" data-over={over || undefined} aria-hidden="true">
      {was !== undefined && <div class="bar-was" style={{ width: percent(was) }} />}
      {share > 0 && <div class="bar-fill" style={{ width: percent(share) }} />}
    </div>
  );
}

/** Work under way. Without `done` it is unknown how far it has come. */
export function Progress({ label, done }: { label: string; done: number | undefined }) {
  return (
    <span class="progress">
      <span>{label}</span>
      <progress aria-label={label} value={done} />
      {done !== undefined && <span class="progress-figure">{Math.floor(done * 100)}%</span>}
    </span>
  );
}

/** An amount, or a range of amounts, on a scale that holds its limit. */
export function Gauge({ low, high, limit }: { low: number; high: number; limit: number | undefined }) {
  const scale = Math.max(high, limit ?? 0, 1);
  return (
    <div class="gauge" data-over={(limit !== undefined && high > limit) || undefined} aria-hidden="true">
      <div class="gauge-range" style={{ width: percent(high / scale) }} />
      <div class="gauge-fill" style={{ width: percent(low / scale) }} />
      {limit !== undefined && <div class="gauge-limit" style={{ left: percent(limit / scale) }} />}
    </div>
  );
}
