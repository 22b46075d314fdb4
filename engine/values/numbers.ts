/** Numbers as the grid formats them. */

export function isIntegerText(text: string): boolean {
  return /^[+-]?\d+$/.test(text);
}

/** The shortest text that reads back as the same double, laid out as Python does. */
export function formatFloat(value: number): string {
  if (!Number.isFinite(value)) return String(value);
  if (value === 0) return Object.is(value, -0) ? "-0.0" : "0.0";
  const size = Math.abs(value);
  if (size >= 1e16 || size < 1e-4) return value.toExponential().replace(/(e[+-])(\d)$/, "$10$2");
  return Number.isInteger(value) ? `${value}.0` : String(value);
}

/** An integer after a trip through a float, with all its digits. */
export function throughFloat(text: string, bits: 32 | 64): string {
  const rounded = bits === 32 ? Math.fround(Number(text)) : Number(text);
  return Number.isFinite(rounded) ? String(BigInt(Math.trunc(rounded))) : String(rounded);
}

/** The digits of a finite number on each side of its point, without the zeros at either end. */
export function digitsOf(text: string): { negative: boolean; whole: string; fraction: string } {
  const [, sign, whole = "", fraction = "", exponent = "0"] =
    /^([+-]?)(\d*)\.?(\d*)(?:e([+-]?\d+))?$/i.exec(text) ?? [];
  const point = whole.length + Number(exponent);
  const digits = "0".repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, "0");
  const split = Math.max(0, point);
  return {
    negative: sign === "-",
    whole: digits.slice(0, split).replace(/^0+/, ""),
    fraction: digits.slice(split).replace(/0+$/, ""),
  };
}

export function integerBounds(bits: number, signed = true): [min: bigint, max: bigint] {
  return signed ? [-(2n ** BigInt(bits - 1)), 2n ** BigInt(bits - 1) - 1n] : [0n, 2n ** BigInt(bits) - 1n];
}

/** A number with so many places after its point; `round` takes a half away from zero. */
export function toPlaces(text: string, places: number, mode: "round" | "cut"): string {
  const { negative, whole, fraction } = digitsOf(text);
  const carry = mode === "round" && (fraction[places] ?? "0") >= "5" ? 1n : 0n;
  const units = BigInt(whole + fraction.padEnd(places, "0").slice(0, places)) + carry;
  const digits = String(units).padStart(places + 1, "0");
  const point = digits.length - places;
  return `${negative && units > 0n ? "-" : ""}${digits.slice(0, point)}${places > 0 ? "." : ""}${digits.slice(point)}`;
}
