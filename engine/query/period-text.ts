import { quoteText } from "./sql";
import { floorDivision } from "./text";

const WEEKDAYS = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
/** The names before pandas 2.2. */
const OLD_NAMES: Record<string, string> = { A: "Y", H: "h", T: "min", S: "s", L: "ms", U: "us", N: "ns" };

function remainder(sql: string, divisor: number): string {
  return `((${sql} % ${divisor} + ${divisor}) % ${divisor})`;
}

function formatted(seconds: string, format: string): string {
  return `strftime(make_timestamp((${seconds}) * 1000000), ${quoteText(format)})`;
}

function day(days: string): string {
  return formatted(`(${days}) * 86400`, "%Y-%m-%d");
}

function year(ordinal: string, perYear: bigint): string {
  return `(1970 + ${floorDivision(ordinal, perYear)})::VARCHAR`;
}

function fraction(ordinal: string, digits: number): string {
  const seconds = formatted(floorDivision(ordinal, 10n ** BigInt(digits)), "%Y-%m-%d %H:%M:%S.");
  return `${seconds} || lpad(${remainder(ordinal, 10 ** digits)}::VARCHAR, ${digits}, '0')`;
}

const FORMATS: Record<string, (ordinal: string, anchor: string) => string> = {
  Y: (n) => year(n, 1n),
  Q: (n) => `${year(n, 4n)} || 'Q' || (${remainder(n, 4)} + 1)`,
  M: (n) => `${year(n, 12n)} || '-' || lpad((${remainder(n, 12)} + 1)::VARCHAR, 2, '0')`,
  W: (n, anchor) => {
    const last = `${n} * 7 - 4 + ${Math.max(0, WEEKDAYS.indexOf(anchor))}`;
    return `${day(`${last} - 6`)} || '/' || ${day(last)}`;
  },
  // 1970 began on a Thursday, three business days into its week.
  B: (n) => day(`${floorDivision(`(${n} + 3)`, 5n)} * 7 + ${remainder(`(${n} + 3)`, 5)} - 3`),
  D: day,
  h: (n) => formatted(`${n} * 3600`, "%Y-%m-%d %H:00"),
  min: (n) => formatted(`${n} * 60`, "%Y-%m-%d %H:%M"),
  s: (n) => formatted(n, "%Y-%m-%d %H:%M:%S"),
  ms: (n) => fraction(n, 3),
  us: (n) => fraction(n, 6),
  ns: (n) => fraction(n, 9),
};

/** SQL for a period as pandas prints it, from its ordinal. Undefined for a frequency that pandas has no periods of. */
export function periodText(ordinal: string, frequency: string): string | undefined {
  // The ordinal of a multiple, such as `15min`, counts single units.
  const [, unit = "", anchor = ""] = /^\d*([A-Za-z]{1,3})(?:-([A-Z]{3}))?$/.exec(frequency) ?? [];
  const text = FORMATS[OLD_NAMES[unit] ?? unit]?.(ordinal, anchor);
  return text && `coalesce(try(${text}), ${ordinal}::VARCHAR)`;
}
