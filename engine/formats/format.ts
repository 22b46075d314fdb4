import type { OpenOptions } from "../frames/frame";
import type { Scratch } from "../storage/scratch";
import type { SourceFile } from "../storage/source-file";
import type { TaskContext } from "../task-context";
import type { Source } from "./source";

/** How one format is recognised and read. Its reader is loaded only when a file needs it. */
export interface Format {
  /** Whether a file's first bytes, as Latin-1, are this format's signature. Text has none. */
  sniff?(start: string): boolean;
  open(file: SourceFile, opening: Opening): Promise<Source>;
  /** The files that a folder or a table has chosen, as one source. */
  openMany(path: string, files: readonly DataFile[], opening: Opening): Promise<Source>;
}

export interface Opening {
  options: OpenOptions;
  scratch: Scratch;
  work: TaskContext;
}

/** One of the files that make up a frame. */
export interface ListedFile {
  /** Within the folder, with forward slashes. */
  name: string;
  /** The `key=value` folders on its way, unescaped. */
  keys: Map<string, string | null>;
}

export interface DataFile extends ListedFile {
  open(): Promise<SourceFile>;
}
