import { InputError } from "../errors";
import type { ProfileLayer } from "../forecast/profile";
import type { Frame } from "../frames/frame";
import type { Fault, FileSource, FrameSource } from "../protocol";
import type { TaskContext } from "../task-context";

/** A frame, and what its source knows beside it. */
export interface Opened {
  frame: Frame;
  /** The file whose folder's settings apply. */
  path?: string;
  /** Whether the frame is a file or folder as it lies on disk. */
  stored?: boolean;
  /** What a live session says of the profile. */
  layers?: ProfileLayer[];
  /** What the user's code calls the frame. */
  variable?: string;
  /** Reading costs money, so nothing but the first rows is read until the user asks. */
  metered?: boolean;
  /** It has a schema, and no rows that can be read. */
  streaming?: boolean;
  /** Stands in for `frame.close()`, where the frame is only lent or more must be given up. */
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
    if (opener === undefined) throw new InputError(`There is no source of the kind "${source.kind}".`);
    return opener(source, work);
  }
}
