import type { Scratch } from "../../storage/scratch";
import type { SourceFile } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { yieldToEventLoop } from "../../tasks";
import { encodeFooter } from "./footer";
import type { LeafLayout } from "./pages";
import { type Chunk, Codec, type Element, Encoding, MAGIC, Physical, Repetition, type RowGroup } from "./spec";

const COPY_BYTES = 4 * 2 ** 20;
const WIDTHS: Record<number, number> = {
  [Physical.INT32]: 4,
  [Physical.FLOAT]: 4,
  [Physical.INT64]: 8,
  [Physical.DOUBLE]: 8,
};

function hasForeignPages(chunk: Chunk, physical: number | undefined): boolean {
  const float = physical === Physical.FLOAT || physical === Physical.DOUBLE;
  return chunk.codec === Codec.OLD_LZ4 || (!float && chunk.encodings.includes(Encoding.BYTE_STREAM_SPLIT));
}

/** Whether any page has a codec or an encoding that DuckDB refuses. */
export function needsNewPages(elements: readonly Element[], groups: readonly RowGroup[]): boolean {
  const leaves = elements.slice(1).filter((element) => !element.children);
  return groups.some(({ chunks }) => chunks.some((chunk, leaf) => hasForeignPages(chunk, leaves[leaf]?.physical)));
}

function leafLayouts(elements: readonly Element[]): (LeafLayout & { physical?: number })[] {
  const leaves: (LeafLayout & { physical?: number })[] = [];
  let position = 1;
  const visit = (inherited: number): void => {
    const { children = 0, repetition, physical, width } = elements[position++] as Element;
    const levels = Math.max(inherited, repetition ?? Repetition.REQUIRED);
    if (children === 0) leaves.push({ physical, levels, width: WIDTHS[physical ?? -1] ?? width ?? 0 });
    for (let child = 0; child < children; child++) visit(levels);
  };
  while (position < elements.length) visit(0);
  return leaves;
}

/**
 * Copies row groups under a new footer, in which a field that DuckDB would refuse or round is declared as something
 * that it reads exactly. The pages are copied as they are wherever possible, so this runs at the speed of the disk.
 */
export function rewriteGroups(
  file: SourceFile,
  elements: readonly Element[],
  groups: readonly RowGroup[],
  scratch: Scratch,
  work: TaskContext,
): Promise<string> {
  const leaves = leafLayouts(elements);
  return file.reading((read) =>
    scratch.write(async (append) => {
      let position = MAGIC.length;
      append(Buffer.from(MAGIC));
      const copy = async (chunk: Chunk, leaf: (typeof leaves)[number]): Promise<Chunk> => {
        if (hasForeignPages(chunk, leaf.physical)) {
          const { plainPages } = await import("./pages");
          const { pages, dictionaryBytes } = plainPages(await read(chunk.start, chunk.bytes), chunk, leaf);
          append(pages);
          await yieldToEventLoop(work);
          return { ...chunk, codec: Codec.NONE, bytes: pages.length, plainBytes: pages.length, dictionaryBytes };
        }
        for (let done = 0; done < chunk.bytes; done += COPY_BYTES) {
          append(await read(chunk.start + done, Math.min(COPY_BYTES, chunk.bytes - done)));
          await yieldToEventLoop(work);
        }
        return chunk;
      };
      const copied: RowGroup[] = [];
      for (const { rows, chunks } of groups) {
        const moved: Chunk[] = [];
        for (const [index, leaf] of leaves.entries()) {
          const chunk = await copy(chunks[index] as Chunk, leaf);
          moved.push({ ...chunk, start: position });
          position += chunk.bytes;
        }
        copied.push({ rows, chunks: moved });
        work.onProgress?.(copied.length / groups.length);
      }
      append(encodeFooter(elements, copied));
    }),
  );
}
