/** What the Python probe is asked, and what it answers. `engine/python/framelens_probe/calls.py` is the other side. */

import type { Answer, MissingMarker, Question, Selection } from "../../forecast/facts/question";
import type { Packages } from "../../forecast/profile";
import type { LiveLibrary, WrittenFile } from "../../frames/live-frame";
import type { PandasField } from "../../schema/pandas-type";
import type { Cell } from "../../values/cell";
import type { FoundFrame, LiveErrorCode } from "../messages";

/** With `mark`, a request fails if the variable has changed since it was described. */
export type FrameReference = { name: string; mark?: string } | { derived: string };

/** A type that is not nested is a string, as in `DataFrame.dtypes`. */
export type SparkTypeTree =
  | string
  | { element: SparkTypeTree; containsNull: boolean }
  | { key: SparkTypeTree; value: SparkTypeTree; valueContainsNull: boolean }
  | { fields: { name: string; type: SparkTypeTree; nullable: boolean }[] };

/** The type of an Arrow-backed pandas column is `{ kind: "arrow", schema }`, encoded like a table's schema. */
export interface PandasLayout {
  origin: "pandas";
  rows: number;
  columns: PandasField[];
  levels: (Omit<PandasField, "name"> & { name: string | null })[];
  /** Whether the classes of objects and the sizes of columns are known. */
  examined: boolean;
}

export interface ArrowLayout {
  origin: "arrow";
  /** An Arrow schema message, in base64. */
  schema: string;
  chunks: number[];
  bytes: number;
}

export interface SparkLayout {
  origin: "spark";
  type: SparkTypeTree;
  /** How many of the last fields are the index of a pandas-on-Spark frame. */
  levels: number;
  streaming: boolean;
}

export type FrameLayout = PandasLayout | ArrowLayout | SparkLayout;

export interface Session {
  packages: Packages;
  zone: string | null;
  /** Why a session's settings could not be read. */
  unread: string | null;
  spark: {
    connect: boolean;
    /** The settings that were set explicitly. */
    given: Record<string, string | null>;
    /** The same, with the session's own defaults. */
    effective: Record<string, string | null>;
    parallelism: number | null;
  } | null;
}

export interface Description {
  library: LiveLibrary;
  series: boolean;
  mark: string;
  layout: FrameLayout;
  session: Session;
}

/** One call on a Spark frame. Every expression is Spark SQL. */
export type SparkStep =
  | ["where", condition: string]
  | ["toDF" | "selectExpr" | "groupBy" | "agg", ...string[]]
  | ["orderBy", ...[key: string, descending: boolean][]]
  | ["limit" | "offset" | "coalesce", count: number]
  | ["sample", withReplacement: false, fraction: number, seed: number];

export type SparkRow = (string | number | null)[];

export interface SparkPlan {
  /** Whether the rows may come in another order each time. */
  shuffled: boolean;
  /** The keys of the frame's last sort, as its query plan prints them. */
  order: string[];
  /** Null if they were not requested, and always on Connect. */
  partitions: number | null;
}

/** Where to write. `proof` is a folder that Python can see only if it shares the engine's disk. */
export interface TransferTarget {
  path: string;
  proof: string;
}

/** Set where the file was written on another disk, and must be fetched. */
export interface Delivery {
  fetch?: string;
}

type Request<Params, Result> = { params: Params; result: Result };
type About<Params, Result> = Request<Params & { frame: FrameReference }, Result>;

export interface ProbeRequests {
  find: Request<object, FoundFrame[]>;
  schemas: Request<{ keys: string[] }, { layouts: Record<string, SparkLayout | PandasLayout>; session: Session }>;
  describe: About<{ name: string; keys: string[] }, Description>;
  derive: About<{ code: string; key: string; other?: FrameReference }, null>;
  release: Request<{ key: string }, null>;
  examine: About<object, PandasField[]>;
  /** By column. Stops at the column that reaches the character budget. */
  cells: About<
    { rows: number[]; columns: number[]; longest: number; budget: number },
    { cells: Cell[]; markers: (MissingMarker | null)[] | null }[]
  >;
  /** `kept` has a bit for each row, in base64. */
  answer: About<{ questions: Question[]; kept: string | null }, Answer[]>;
  excerpt: About<
    TransferTarget & { columns: (number | Selection)[]; names: string[]; rows: number[] | null },
    Delivery
  >;
  write: About<TransferTarget & { parquet: boolean; index: boolean; limit: number | null }, Delivery & WrittenFile>;
  fetch: Request<{ key: string; discard?: boolean }, string>;
  query: About<{ steps: SparkStep[]; label: string }, SparkRow[]>;
  plan: About<{ count: boolean }, SparkPlan>;
}

/** `failure` is the part of the message after "Cannot …:". */
export type ProbeFailure = { failure: string; code: LiveErrorCode | null; details?: string };
export type Reply<Result> = { result: Result } | { progress: number } | ProbeFailure;

/** The maximum number of characters in one reply. */
export const REPLY_CHARACTERS = 2 ** 24;
