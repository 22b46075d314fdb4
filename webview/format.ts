import { type Bounds, counted, formatBytes, formatCount, formatMilliseconds, listed } from "../engine/protocol";

export { counted, formatBytes, formatCount, formatMilliseconds, listed };

/** Such as `≈ 1,200 rows (1,050 to 1,370)`. */
export function formatEstimate({ value, low, high }: Bounds, noun?: string): string {
  const [about, from, to] = [Math.round(value), Math.floor(low), Math.ceil(high)];
  return `≈ ${noun ? counted(about, noun) : formatCount(about)} (${formatCount(from)} to ${formatCount(to)})`;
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

/** A shortcut as this platform's keyboard has it. */
export function controlKey(key: string): string {
  return navigator.userAgent.includes("Macintosh") ? `⌘${key}` : `Ctrl+${key}`;
}
