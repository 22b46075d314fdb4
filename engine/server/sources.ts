import { InputError } from "../errors";
import type { ProfileLayer } from "../forecast/profile";
import type { Frame } from "../frames/frame";
import type { Fault, FileSource, FrameSource } from "../protocol";
import type { TaskContext } from "../task-context";

/** An open frame, with details about its source. */
export interface Opened {
  frame: Frame;
  /** The file whose folder's settings apply. */
  path?: string;
  /** Whether the frame is a file or folder as it lies on disk. */
  stored?: boolean;
  /** The profile layers from a live session. */
  layers?: ProfileLayer[];
  /** What the user's code calls the frame. */
  variable?: string;
  /** Reading runs Spark jobs, so only the first rows are read until the user asks for more. */
  metered?: boolean;
  /** It has a schema, and no rows that can be read. */
  streaming?: boolean;
  /** Replaces `frame.close()` if the frame is shared, or if more resources must be released. */
  close?(): Promise<void>;
}

export function closeOpened({ frame, close }: Opened): Promise<void> {
  return close ? close() : frame.close();
}

type Opener<Source> = (source: Source, work: TaskContext) => Promise<Opened>;

async function openFile({ path, options }: FileSource, work: TaskContext): Promise<Opened> {
  // DuckDB loads with the first frame, so a server that only reads source code never pays for it.
  const { openFrame, TableFormatError } = await import("../frames/open");
  try {
    return { frame: await openFrame(path, options, work), path, stored: true };
  } catch (error) {
    if (!(error instanceof TableFormatError)) throw error;
    const details = { format: error.format, path: error.table };
    throw Object.assign(error, { fault: "table-format", details } satisfies Fault);
  }
}

/** Opens any kind of source. Each service adds the kinds that it knows. */
export class Sources {
  private readonly openers = new Map<string, Opener<never>>([["file", openFile]]);

  add<Source extends { kind: string }>(kind: Source["kind"], opener: Opener<Source>): void {
    this.openers.set(kind, opener);
  }

  async open(source: FrameSource, work: TaskContext): Promise<Opened> {
    const opener = this.openers.get(source.kind) as Opener<FrameSource> | undefined;
    if (opener === undefined) throw new InputError(`Unknown source kind "${source.kind}".`);
    return opener(source, work);
  }
}
