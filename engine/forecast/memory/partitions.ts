import type { Conversion } from "../conversion";
import { type Profile, sparkAtLeast } from "../profile";

/** `spark.sql.execution.arrow.localRelationThreshold`: up to this size, the frame stays in the driver's plan. */
export const LOCAL_RELATION_BYTES = 48 * 2 ** 20;

/** The rows at which a chunk of some text column ends. */
function chunkEnds(columns: Conversion["pandasColumns"]): Set<number> {
  const ends = new Set<number>();
  // The columns of one read share one list of chunks.
  for (const chunks of new Set(columns.map(({ pandas }) => ("chunks" in pandas ? pandas.chunks : undefined)))) {
    let end = 0;
    for (const rows of chunks ?? []) {
      end += rows;
      ends.add(end);
    }
  }
  return ends;
}

/** From 4.3 a batch also ends where a chunk of text does. */
function batchCount(rows: number, columns: Conversion["pandasColumns"], profile: Profile): number {
  const batchRows = profile.batchRows > 0 ? profile.batchRows : rows;
  const ends = sparkAtLeast(profile, "4.3") ? [...chunkEnds(columns)] : [];
  return Math.ceil(rows / batchRows) + ends.filter((end) => end < rows && end % batchRows !== 0).length;
}

/** The partitions of the frame that `createDataFrame()` gives. */
export function resultPartitionsOf(
  { rows, arrow }: { rows: number; arrow: number },
  { path, pandasColumns }: Conversion,
  profile: Profile,
): number | null {
  if (profile.connect) return null;
  if (path === "rows" || rows === 0) return profile.parallelism;
  if (arrow > LOCAL_RELATION_BYTES) return batchCount(rows, pandasColumns, profile);
  return profile.parallelism && Math.min(rows, profile.parallelism);
}
