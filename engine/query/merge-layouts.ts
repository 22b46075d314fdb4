import { projectColumns } from "../formats/parquet/projection";
import type { PartLayout } from "../formats/source";
import { explain } from "../storage/read-errors";
import type { Scratch } from "../storage/scratch";
import type { TaskContext } from "../task-context";
import { isWhole, type Located, MOST_LISTED_FILES, type RowRange } from "./relation";
import { sqlType } from "./shape-sql";
import { columnName } from "./sql";

/** Up to this many layouts, a scan for each is quicker than copying. */
const MOST_LAYOUTS = 32;
/** Reading a longer part takes more time than planning a scan for it. */
const MOST_COPIED_ROWS = 20_000;

interface Group {
  layout: PartLayout[number][];
  files: number;
}

function fits({ layout, files }: Group, part: Located, columns: readonly number[]): boolean {
  return (
    files < MOST_LISTED_FILES &&
    columns.every((column) => {
      const [have, want] = [layout[column], part.layout[column]];
      if (!(have && want && "shape" in have && "shape" in want)) return true;
      return have.shape === want.shape || JSON.stringify(have.shape) === JSON.stringify(want.shape);
    })
  );
}

/**
 * Each layout needs a scan that names every column, so files that each add a column make a query of quadratic size.
 * Here short parts are copied with their columns named as the frame's, so that one scan can match them by name.
 * `onCopy` gets each temporary file, for the caller to remove.
 */
export async function mergeLayouts(
  parts: readonly Located[],
  { columns, range }: { columns: readonly number[]; range: RowRange },
  scratch: Scratch,
  onCopy: (path: string) => void,
  work: TaskContext,
): Promise<readonly Located[]> {
  const isShort = (part: Located): boolean => isWhole(part, range) && part.rows <= MOST_COPIED_ROWS;
  if (new Set(parts.filter(isShort).map((part) => part.layout)).size <= MOST_LAYOUTS) return parts;
  const groups: Group[] = [];
  const placeholders = new Map<string, string>();
  const copyOf = async (part: Located): Promise<Located> => {
    const names = new Map<string, string>();
    for (const column of columns) {
      const place = part.layout[column];
      if (place && "stored" in place) names.set(place.stored, columnName(column));
    }
    // A file with none of the columns still needs one, for its rows to be counted.
    const other = names.size === 0 && part.layout.find((place) => place && "stored" in place);
    if (other && "stored" in other) {
      const type = sqlType(other.shape);
      placeholders.set(type, placeholders.get(type) ?? `unused${placeholders.size}`);
      names.set(other.stored, placeholders.get(type) as string);
    }
    const located = await projectColumns(part.located, names, scratch, { signal: work.signal }).catch((error) => {
      throw explain(part.file?.path ?? part.located, error);
    });
    if (located === undefined) return part;
    onCopy(located);
    const group = groups.find((each) => fits(each, part, columns)) ?? { layout: [], files: 0 };
    if (group.files++ === 0) groups.push(group);
    for (const column of columns) {
      const place = part.layout[column];
      if (place) group.layout[column] ??= "key" in place ? place : { ...place, stored: columnName(column) };
    }
    return { ...part, located, layout: group.layout, byName: true };
  };
  const merged: Located[] = [];
  for (const part of parts) merged.push(isShort(part) ? await copyOf(part) : part);
  return merged;
}
