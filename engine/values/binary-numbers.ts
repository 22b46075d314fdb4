import { formatFloat as formatDouble } from "./numbers";

const HALF_MAX = 65504;

/** The nearest half-precision float, with ties going to the even one. */
export function roundToHalf(value: number): number {
  const size = Math.abs(value);
  if (size === 0 || !Number.isFinite(size)) return value;
  const step = 2 ** (Math.max(Math.floor(Math.log2(size)), -14) - 10);
  const steps = size / step;
  const nearest = steps % 1 === 0.5 ? 2 * Math.round(steps / 2) : Math.round(steps);
  return Math.sign(value) * (nearest * step > HALF_MAX ? Number.POSITIVE_INFINITY : nearest * step);
}

export function halfFromBits(bits: number): number {
  const sign = bits & 0x8000 ? -1 : 1;
  const exponent = (bits >> 10) & 0x1f;
  const fraction = bits & 0x3ff;
  if (exponent === 0x1f) return fraction === 0 ? sign * Number.POSITIVE_INFINITY : Number.NaN;
  return sign * (exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25));
}

/** The bits of a value that a half-precision float holds exactly. */
export function bitsOfHalf(value: number): number {
  if (Number.isNaN(value)) return 0x7e00;
  const sign = value < 0 || Object.is(value, -0) ? 0x8000 : 0;
  const size = Math.abs(value);
  if (size > HALF_MAX) return sign | 0x7c00;
  const exponent = Math.max(Math.floor(Math.log2(size)), -14);
  return sign | (((exponent + 14) << 10) + size * 2 ** (10 - exponent));
}

export function roundToWidth(value: number, bits: 16 | 32 | 64): number {
  if (bits === 64) return value;
  return bits === 32 ? Math.fround(value) : roundToHalf(value);
}

/** The double with the fewest digits that rounds to this positive narrow float. */
function shortest(size: number, bits: 16 | 32): number {
  for (let places = 0; places < 9; places++) {
    const [mantissa = "", exponent = ""] = size.toExponential(places).split("e");
    const digits = Number(mantissa.replace(".", ""));
    const scaled = (whole: number): number => Number(`${whole}e${Number(exponent) - places}`);
    // JavaScript rounds a tie up, and NumPy to the even digit.
    const tieBelow = digits % 2 === 1 && scaled(digits - 0.5) === size;
    // At a power of two the gap above is the wider one, so the farther neighbour may be the one that reads back.
    for (const candidate of tieBelow ? [digits - 1, digits] : [digits, digits + 1]) {
      if (roundToWidth(scaled(candidate), bits) === size) return scaled(candidate);
    }
  }
  return size;
}

/** The shortest text that reads back as the same float of this width, laid out as Python's `repr` does. */
export function formatFloat(value: number, bits: 16 | 32 | 64 = 64): string {
  const narrow = bits !== 64 && value !== 0 && Number.isFinite(value);
  return formatDouble(narrow ? Math.sign(value) * shortest(Math.abs(value), bits) : value);
}

export function formatDecimal(unscaled: bigint, scale: number): string {
  if (scale <= 0) return String(unscaled * 10n ** BigInt(-scale));
  const digits = String(unscaled < 0n ? -unscaled : unscaled).padStart(scale + 1, "0");
  return `${unscaled < 0n ? "-" : ""}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

/** A decimal or scientific number as an exact fraction, or undefined for other text. */
export function parseFraction(text: string): [numerator: bigint, denominator: bigint] | undefined {
  const [, sign, whole = "", fraction = "", exponent = "0"] =
    /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d{1,3}))?$/i.exec(text) ?? [];
  if (sign === undefined) return undefined;
  const digits = BigInt(whole + fraction) * (sign === "-" ? -1n : 1n);
  const shift = Number(exponent) - fraction.length;
  return shift >= 0 ? [digits * 10n ** BigInt(shift), 1n] : [digits, 10n ** BigInt(-shift)];
}

export function floorDivide(dividend: bigint, divisor: bigint): bigint {
  return dividend / divisor - (dividend % divisor < 0n ? 1n : 0n);
}

export function ceilDivide(dividend: bigint, divisor: bigint): bigint {
  return -floorDivide(-dividend, divisor);
}

export function toHex(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString("hex");
}

/** A big-endian two's complement integer. */
export function signedFromBytes(bytes: Uint8Array): bigint {
  return bytes.length === 0 ? 0n : BigInt.asIntN(bytes.length * 8, BigInt(`0x${toHex(bytes)}`));
}
