import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { join, resolve } from "node:path";
import type { MachineZone } from "../forecast/profile";
import { zoneNamed } from "../values/zone";

const LARGEST_ZONE_FILE = 2 ** 20;
/** A POSIX zone: a name, its offset in hours west of UTC, and perhaps daylight saving time. */
const POSIX_ZONE = /^(?:[a-z]{3,}|<[\w+-]{3,}>)([+-]?)(\d\d?)(?::([0-5]?\d))?(?::00)?((?:[a-z]{3}|<).*)?$/i;
/** Java reads this form in its own way, with the sign of ISO 8601. */
const JAVA_OFFSET = /^GMT([+-])(\d\d?)(?::?([0-5]\d))?$/;
/** Many zones have the same rules today. These are taken first. */
const BEST_KNOWN = [
  "Europe/Berlin",
  "Europe/London",
  "Europe/Athens",
  "America/New_York",
  "America/Chicago",
  "America/Denver",
  "America/Los_Angeles",
  "Australia/Sydney",
  "Pacific/Auckland",
];

const known = new Map<string, MachineZone>();

function zoneFolder(): string {
  return process.env.TZDIR || "/usr/share/zoneinfo";
}

function zoneFile(path: string): Buffer | undefined {
  try {
    const stats = statSync(path);
    const bytes = stats.isFile() && stats.size <= LARGEST_ZONE_FILE ? readFileSync(path) : undefined;
    return bytes?.toString("latin1", 0, 4) === "TZif" ? bytes : undefined;
  } catch {
    return undefined;
  }
}

/** A zone file ends with the POSIX form of the zone's present rules. */
function rulesOf(file: Buffer): string {
  return file.toString("latin1").trimEnd().split("\n").at(-1) ?? "";
}

/** Without the abbreviations, and without what is the default anyway. */
function plainRules(rules: string): string {
  return rules
    .replace(/<[^>]*>|[a-z]{3,}/gi, "_")
    .replace(/(:00)+(?=\D|$)|\+/g, "")
    .replace(/(?<=[_/-])0(?=\d)/g, "")
    .replace(/\/2(?=,|$)/g, "");
}

function findZone(matches: (file: Buffer) => boolean): string | undefined {
  return ["UTC", ...BEST_KNOWN, ...Intl.supportedValuesOf("timeZone")].find((name) => {
    const file = zoneFile(join(zoneFolder(), name));
    return file !== undefined && matches(file);
  });
}

function canonical(name: string): string | undefined {
  try {
    return /^[a-z]/i.test(name)
      ? new Intl.DateTimeFormat("en-US", { timeZone: name }).resolvedOptions().timeZone
      : undefined;
  } catch {
    return undefined;
  }
}

/** The name in a path such as `/usr/share/zoneinfo/posix/Asia/Tokyo`. */
function nameInPath(path: string): string | undefined {
  return canonical(/\/zoneinfo[^/]*\/(?:posix\/)?(.+)$/.exec(path)?.[1] ?? "");
}

function offsetName(minutes: number): string {
  const digits = [Math.floor(Math.abs(minutes) / 60), Math.abs(minutes) % 60].map((n) => String(n).padStart(2, "0"));
  return minutes === 0 ? "UTC" : `${minutes < 0 ? "-" : "+"}${digits.join(":")}`;
}

function minutesOf([, sign, hours, minutes = "0"]: RegExpExecArray): number {
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes));
}

interface Reading {
  zone: string;
  /** What is uncertain about it. */
  doubt?: string;
}

function fromRules(rules: string): Reading | undefined {
  const parts = POSIX_ZONE.exec(rules);
  if (parts === null || Math.abs(minutesOf(parts)) > 18 * 60) return undefined;
  const standard = offsetName(-minutesOf(parts));
  if (parts[4] === undefined) return { zone: standard };
  const zone = findZone((file) => plainRules(rulesOf(file)) === plainRules(rules));
  return zone === undefined
    ? {
        zone: standard,
        doubt: `Its daylight saving rules are not known, so the forecast assumes ${standard} all year.`,
      }
    : { zone, doubt: `The forecast uses ${zone}, which has the same rules today. Earlier years may differ.` };
}

/** As the C library reads `TZ`, and so Python: as a zone file, or else as rules. */
function pythonZone(setting: string): Reading | undefined {
  const path = resolve(zoneFolder(), setting);
  const file = zoneFile(path);
  if (file === undefined) return fromRules(setting);
  const zone = nameInPath(path) ?? nameInPath(realpathSync(path)) ?? findZone((other) => other.equals(file));
  if (zone !== undefined) return { zone };
  const near = fromRules(rulesOf(file));
  return near && { doubt: `The forecast uses its present offset, ${near.zone}. Earlier years may differ.`, ...near };
}

/** Java knows only names. For anything else it takes the offset at the time it starts, for all dates. */
function javaZone(setting: string, python: string): string {
  const offset = JAVA_OFFSET.exec(setting);
  if (offset && Math.abs(minutesOf(offset)) <= 18 * 60) return offsetName(minutesOf(offset));
  const name = setting.replace(/^posix\//, "");
  const isExact = /^[A-Z]{3}$/.test(name) || zoneFile(join(zoneFolder(), name)) !== undefined;
  return (isExact && canonical(name)) || offsetName(Math.round(zoneNamed(python).offsetAt(Date.now() / 1000) / 60));
}

/** What Python and Spark's JVM make of a value of the `TZ` variable. */
export function zoneOfVariable(variable: string): MachineZone {
  const setting = variable.replace(/^:/, "");
  const named = existsSync(zoneFolder()) ? undefined : (canonical(setting) ?? nameInPath(setting));
  if (named !== undefined || setting === "") return named ?? "UTC";
  const { zone: driver, doubt } = pythonZone(setting) ?? {
    zone: "UTC",
    doubt: "It is not a known time zone, so the forecast assumes UTC for Python.",
  };
  const session = javaZone(setting, driver);
  if (session === driver && doubt === undefined) return driver;
  const split =
    session !== driver && `Python's zone is ${driver}, but Spark's default session time zone is ${session}.`;
  const note = [
    `TZ is "${variable}".`,
    doubt,
    split,
    "Set TZ or the driver's time zone to a name such as Europe/Berlin.",
  ];
  return { driver, session, note: note.filter(Boolean).join(" ") };
}

function findMachineZone(variable: string | undefined): MachineZone {
  // On Windows, the JVM goes by the system's setting.
  if (variable !== undefined && process.platform !== "win32") return zoneOfVariable(variable);
  const zone = Intl.DateTimeFormat().resolvedOptions().timeZone;
  if (zone !== undefined && zone !== "Etc/Unknown") return zone;
  const note = "This machine's time zone is not known, so the forecast assumes UTC. Set the driver's time zone.";
  return pythonZone("/etc/localtime")?.zone ?? { driver: "UTC", session: "UTC", note };
}

export function machineZone(): MachineZone {
  const { TZ } = process.env;
  if (TZ === undefined) return findMachineZone(TZ);
  const zone = known.get(TZ) ?? findMachineZone(TZ);
  known.set(TZ, zone);
  return zone;
}
