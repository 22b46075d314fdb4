import type { InputPiece } from "./messages";

/** The defaults of `spark.sql.files.maxPartitionBytes` and `spark.sql.files.openCostInBytes`. */
const MOST_PARTITION_BYTES = 128 * 2 ** 20;
const OPEN_COST_BYTES = 4 * 2 ** 20;

export interface SizedPiece {
  piece: InputPiece;
  bytes: number;
}

/** Spark's partitions of files: large ones are split by bytes, and then all are packed, the largest first. */
export function filePartitions(files: readonly SizedPiece[], parallelism: number): InputPiece[][] {
  const total = files.reduce((sum, { bytes }) => sum + bytes + OPEN_COST_BYTES, 0);
  const most = Math.min(MOST_PARTITION_BYTES, Math.max(OPEN_COST_BYTES, Math.floor(total / parallelism)));
  const splits = files.flatMap(({ piece, bytes }): SizedPiece[] =>
    bytes <= most
      ? [{ piece, bytes }]
      : Array.from({ length: Math.ceil(bytes / most) }, (_, index) => {
          const [start, end] = [index * most, Math.min(bytes, (index + 1) * most)];
          return { piece: { ...piece, range: [start, end] }, bytes: end - start };
        }),
  );
  const partitions: InputPiece[][] = [];
  let filled = Number.POSITIVE_INFINITY;
  for (const { piece, bytes } of splits.sort((a, b) => b.bytes - a.bytes)) {
    if (filled + bytes > most) {
      partitions.push([]);
      filled = 0;
    }
    partitions.at(-1)?.push(piece);
    filled += bytes + OPEN_COST_BYTES;
  }
  return partitions;
}
