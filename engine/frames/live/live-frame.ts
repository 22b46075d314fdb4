import type { ProfileLayer } from "../../forecast/profile";
import type { Frame, View, Work } from "../frame";
import type { LiveLibrary } from "./messages";

export interface WriteOptions {
  /** Arrow is the streaming format, which keeps every type, and each of Spark's batches as one of its own. */
  format: "arrow" | "parquet";
  /** The first rows only. */
  limit?: number;
  /** For a Spark frame, which filters and sorts where it lies. */
  view?: View;
  /** Stores a pandas index as `to_parquet` does. Without it, the file's columns are the schema's, place for place. */
  index?: boolean;
}

export interface Written {
  rows: number;
  /** Whether `limit` left rows out. */
  cut: boolean;
  /** The object columns that Arrow has no one type for, and that were written as their cells' text. */
  asText: number[];
}

/** A frame that stays in the Python that holds it. */
export interface LiveFrame extends Frame {
  readonly library: LiveLibrary;
  /** What generated code calls it. */
  readonly variable: string;
  /** What its interpreter and its Spark session say of the profile. */
  readonly layers: ProfileLayer[];
  readonly streaming: boolean;
  /** Writes a new file, a batch at a time. It needs pyarrow. */
  write(path: string, options: WriteOptions, work?: Work): Promise<Written>;
  /**
   * Runs Python beside the frame, with `frame` and perhaps `other` bound, and opens what it leaves in `result`.
   * Both must be held by one Python. The new frame is closed by itself, and keeps that Python alive until it is.
   */
  derive(code: string, other?: LiveFrame, work?: Work): Promise<LiveFrame>;
}

export function isLive(frame: Frame): frame is LiveFrame {
  return "library" in frame;
}
