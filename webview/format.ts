const UNITS = ["KB", "MB", "GB", "TB", "PB"];

export function formatCount(count: number): string {
  return count.toLocaleString("en-US");
}

/** Such as `1 row` or `1,200 rows`. */
export function counted(count: number, noun: string, plural = `${noun}s`): string {
  return `${formatCount(count)} ${count === 1 ? noun : plural}`;
}

/** In powers of 1024, as Spark's settings and our limits are. */
export function formatBytes(bytes: number): string {
  if (bytes < 1024) return counted(Math.round(bytes), "byte");
  const power = Math.min(UNITS.length, Math.floor(Math.log2(bytes) / 10));
  const size = bytes / 1024 ** power;
  return `${formatCount(Number(size.toFixed(size < 100 ? 1 : 0)))} ${UNITS[power - 1]}`;
}

/** A share from 0 to 1. Only none is 0%, and only all is 100%. */
export function formatShare(share: number): string {
  if (share > 0 && share < 0.001) return "<0.1%";
  if (share < 1 && share > 0.99) return ">99%";
  return `${Number((share * 100).toFixed(share < 0.1 ? 1 : 0))}%`;
}

/** Reads a whole number as people type it, with or without separators. */
export function parseCount(text: string): number | undefined {
  const digits = text.replace(/[\s,_]/g, "");
  return /^\d{1,15}$/.test(digits) ? Number(digits) : undefined;
}

export function matches(name: string, search: string): boolean {
  return name.toLowerCase().includes(search.trim().toLowerCase());
}
