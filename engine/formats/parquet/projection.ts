import { LOCAL_DISK } from "../../storage/local-disk";
import type { Scratch } from "../../storage/scratch";
import { SourceFile } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { keepColumns } from "./excerpt";
import { openParquetFile } from "./file";
import { rewriteGroups } from "./rewrite";

/**
 * Copies some columns of a local file under new names, given by their old ones. Undefined where DuckDB might not read
 * the copy as it reads the file.
 */
export async function projectColumns(
  path: string,
  names: ReadonlyMap<string, string>,
  scratch: Scratch,
  work: TaskContext,
): Promise<string | undefined> {
  const { file, reading, groups } = await openParquetFile(await SourceFile.open(LOCAL_DISK, path), new Map());
  if (!reading.inPlace || names.size === 0) return undefined;
  const { kept, leaves } = keepColumns(reading.elements, new Set(names.keys()), (name) => names.get(name) ?? name);
  const narrowed = groups.map(({ rows, chunks }) => ({ rows, chunks: leaves.flatMap((leaf) => chunks[leaf] ?? []) }));
  return rewriteGroups(
    file,
    kept,
    narrowed.filter(({ rows }) => rows > 0),
    scratch,
    work,
  );
}
