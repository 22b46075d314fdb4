import { formatInstant, formatWallTime, parseClock } from "../../values/clock";
import { wallTimeOf, type Zone } from "../../values/zone";
import { keepInstants } from "../code/column-fixes";
import type { Hits, Values } from "../facts/values";
import { named } from "../facts/values";
import { defineRule } from "../rule";
import { shifted } from "../time/periods";

const MOST_COMPARED = 200_000;

/** The instants that have the same local time as another one, with their counts. */
function sharingLocalTimes(tally: [string, number][], localOf: (value: string) => bigint): [string, number][] {
  const instants = new Map<bigint, number>();
  for (const [value] of tally) instants.set(localOf(value), (instants.get(localOf(value)) ?? 0) + 1);
  return tally.filter(([value]) => (instants.get(localOf(value)) ?? 0) > 1);
}

export const instantsMerged = defineRule(
  {
    code: "instants-merged",
    title: "Different timestamps become equal",
    effect: "values",
    about:
      "When daylight saving time ends, one hour of local time happens twice. `toPandas()` drops the time zone, so " +
      "two timestamps an hour apart become equal. This creates duplicates, and makes sort order and durations " +
      "wrong.",
    avoid: "Convert the column with `unix_micros`, and cast it to a UTC timestamp in pandas.",
    example: { before: "2023-11-05T06:15:00Z and 07:15:00Z", after: "2023-11-05T01:15:00, twice" },
  },
  (values: Values, repeated: Hits, zoneName: string, zone: Zone) => {
    const count = repeated.count();
    if (count?.exact && count.value.values < 2) return null;
    const localOf = (value: string): bigint => shifted(value, (instant) => wallTimeOf(zone, instant));
    const found = {
      at: values,
      message: `When the clocks go back in ${zoneName}, two different timestamps in ${named(values)} get the same local time.`,
      fix: keepInstants(values),
    };
    const tally = count && repeated.tally(MOST_COMPARED);
    if (!tally?.value) return { ...found, holds: undefined, hits: repeated };
    const merged = sharingLocalTimes(tally.value, localOf);
    if (merged.length === 0) return tally.exact ? null : { ...found, holds: undefined, hits: repeated };
    const instants = merged.map(([value]) => parseClock(value) ?? 0n).sort((a, b) => Number(a - b));
    const local = localOf(formatInstant(instants[0] ?? 0n));
    const twins = merged.map(([value]) => value).filter((value) => localOf(value) === local);
    return {
      ...found,
      holds: true,
      hits: values.within(instants.map((instant) => [String(instant), String(instant)])),
      // The tally has the answer already, so the source need not test every row against every instant.
      rows: values.nested || !tally.exact ? null : merged.reduce((sum, [, times]) => sum + times, 0),
      example: { before: twins.sort().join(" and "), after: formatWallTime(local) },
      after: (value) => formatWallTime(localOf(value ?? "")),
    };
  },
);
