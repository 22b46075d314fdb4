import type { Answer, Question } from "../forecast/facts/question";
import type { ProfileLayer } from "../forecast/profile";
import type { TaskContext } from "../task-context";
import type { Cell } from "../values/cell";
import type { Frame } from "./frame";

export type LiveLibrary = "pandas" | "series" | "arrow" | "spark" | "pandas-on-spark";

/** An estimate, and the range that holds the true figure 95 times in 100. */
export interface Bounds {
  value: number;
  low: number;
  high: number;
}

/** What a forecast from a sample can say of its own error. The frame's number of rows is exact. */
export interface SampleBounds {
  sampledRows: number;
  /** Of `memory.bytes`. */
  bytes: Bounds | null;
  /** The nulls in each of the report's columns. */
  nulls: (Bounds | null)[];
  /** The rows that each of the report's findings touches. */
  findings: (Bounds | null)[];
}

export interface WriteOptions {
  /** Arrow is the streaming format, which keeps every type, and each of Spark's batches as one of its own. */
  format: "arrow" | "parquet";
  /** The first rows only. */
  limit?: number;
  /** Stores a pandas index as `to_parquet` does. Without it, the file's columns are the schema's, place for place. */
  index?: boolean;
}

export interface WrittenFile {
  rows: number;
  /** Whether `limit` left rows out. */
  cut: boolean;
  /** The object columns that Arrow has no one type for, and that were written as their cells' text. */
  asText: number[];
}

/** The rows that a provisional forecast is made from. */
export const FIRST_ROWS = 200;

export interface FirstRows {
  rows: Cell[][];
  /** Whether there are no others. */
  complete: boolean;
}

/** Answers from a random sample, scaled to the whole frame. */
export interface Estimator {
  rows: number;
  /** Each with the least and the most that it is likely to be. */
  estimate(questions: readonly Question[], work: TaskContext): Promise<Record<"likely" | "low" | "high", Answer>[]>;
}

/** A frame that stays in the Python that holds it. */
export interface LiveFrame extends Frame {
  readonly library: LiveLibrary;
  /** What generated code calls it. */
  readonly variable: string;
  /** What its interpreter and its Spark session say of the profile. */
  readonly layers: ProfileLayer[];
  readonly streaming: boolean;
  /** Completes `schema` where every row must be read for that, as for the Python classes in a large object column. */
  examine(work?: TaskContext): Promise<void>;
  /** Undefined where cells do not tell enough of their values to answer questions. */
  firstRows(work: TaskContext): Promise<FirstRows | undefined>;
  /** Undefined where a sample would be hardly less work than the whole. */
  estimator?(work: TaskContext): Promise<Estimator | undefined>;
  /** Empty ones too. */
  partitionCount(work?: TaskContext): Promise<number>;
  /** Writes a new file, a batch at a time. It needs pyarrow. */
  write(path: string, options: WriteOptions, work?: TaskContext): Promise<WrittenFile>;
  /**
   * Runs Python beside the frame, with `frame` and perhaps `other` bound, and opens what it leaves in `result`.
   * Both must live in one Python. The new frame is closed by itself, and keeps that Python alive until it is.
   */
  derive(code: string, other?: LiveFrame, work?: TaskContext): Promise<LiveFrame>;
}

export function isLive(frame: Frame): frame is LiveFrame {
  return "library" in frame;
}
