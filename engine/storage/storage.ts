/** Where bytes lie. Every format reads through this, so a new storage works with all of them. */
export interface Storage {
  /** Undefined where there is nothing. It follows links. */
  stat(path: string): Promise<PathInfo | undefined>;
  /** What lies directly in a folder, in any order. */
  list(folder: string): Promise<FolderEntry[]>;
  /** Fewer bytes come only at the file's end. The buffer has its memory to itself, so typed arrays can be laid over it. */
  read(path: string, position: number, length: number): Promise<Buffer>;
  /** `name` has forward slashes. */
  join(folder: string, name: string): string;
  /** The parent of the root is the root. */
  parent(path: string): string;
  /** The one name of a path that has several, through links or by being relative. */
  realPath(path: string): Promise<string>;
  /** For files that lie on this machine, the absolute path at which DuckDB can read one itself. */
  localPath?(path: string): string;
}

export interface PathInfo {
  kind: "file" | "folder" | "other";
  size: number;
  /** Changes whenever the content does. */
  version: string;
}

export interface FolderEntry {
  name: string;
  kind: "file" | "folder" | "link";
}
