import type { LiveLibrary } from "../frames/live-frame";
/** The messages about live frames between the extension and the engine. */

/** A Python that the editor manages (a kernel or a debugger). The engine reaches it through the editor. */
export type PythonHost = { in: "kernel"; notebook: string } | { in: "debugger"; session: string; frame: number };

/** Where to find Spark. With neither address, PySpark's own settings decide. */
export interface SparkTarget {
  /** A Spark Connect address, `sc://host:port`. Its token, if it has one, is asked for with `FETCH_TOKEN`. */
  remote?: string;
  master?: string;
  conf: Record<string, string>;
}

export type SparkRead = { table: string } | { query: string } | { format: string; path: string };

export type LivePlace =
  /** `name` is a variable or, in a debugger, any expression. */
  | (PythonHost & { name: string })
  /**
   * The script is run as far as the statement on `line`, from 1, or else its last assignment to `name`.
   * `text` is used instead of the file. With a `target`, the script gets a `spark` that is connected to it.
   * `args` is its command line. With a `udfCall`, it is run as far as that call, whose frame is taken.
   */
  | {
      in: "script";
      path: string;
      name: string;
      line?: number;
      text?: string;
      target?: SparkTarget;
      args?: string;
      udfCall?: UdfCallPlace;
    }
  | { in: "cluster"; target: SparkTarget; read: SparkRead };

/** Where a script gives a UDF to a frame's method. The ends of the two calls are offsets in its text. */
export interface UdfCallPlace {
  methodEnd: number;
  udfEnd?: number;
  /** Which frame of a cogroup. */
  side: number;
  /** The arguments that Spark must compute: each one's position, and the name of its new column. */
  computed: [place: number, column: string][];
}

export type LiveSource = LivePlace & {
  kind: "live";
  /** The file whose folder's settings and interpreter apply. */
  settingsPath?: string;
};

export interface FoundFrame {
  name: string;
  library: LiveLibrary;
  /** Null if it would take a Spark job to find out. */
  rows: number | null;
  columns: number | null;
}

export type LiveErrorCode =
  | "no-interpreter"
  | "missing-package"
  | "no-java"
  | "script-failed"
  | "python-ended"
  | "no-variable"
  | "frame-changed"
  | "session-stopped"
  | "unreachable"
  | "token-refused"
  | "kernel"
  | "debugger"
  | "untrusted";

/** One way to bring a frame to pandas. */
export interface Collection {
  way: "whole" | "columns" | "sample" | "batches" | "pandas-api";
  title: string;
  detail: string;
  code: string;
  /** The same with no imports, and with `COLLECTED` in place of the frame. */
  template: string;
}

export const COLLECTED = "framelens_collected_frame";

export interface CollectPlan {
  verdict: string;
  /** Whether the whole frame is within every limit. If so, the only collection is the conversion with its fixes. */
  fits: boolean;
  /** The expression that gives the Spark frame. */
  frame: string;
  collections: Collection[];
}

/** From a `Host` to its `FoundFrame[]`. */
export const FIND_FRAMES = "framelens/live/find";
/** From a kernel's `Host` to null, once hover knows the schemas of its frames. */
export const LEARN_SCHEMAS = "framelens/live/learnSchemas";
/** From `{ notebook }` to null. */
export const FORGET_SCHEMAS = "framelens/live/forgetSchemas";
/** From `{ source, result }`, a `LiveSource` and a name for the pandas frame, to a `CollectPlan`. */
export const PLAN_COLLECTION = "framelens/live/planCollection";

/** The engine asks the extension for the value of a Python expression, which is text. */
export const EVALUATE = "framelens/live/evaluate";
export interface Evaluation {
  host: PythonHost;
  expression: string;
  /** Wait for a busy kernel. Other requests fail if it is busy. */
  patient: boolean;
}
export type Evaluated = { text: string } | { fault: LiveErrorCode; message: string };

/**
 * The engine asks the extension for the token of a Connect address. A trace of the connection goes into the log, so the
 * token is encrypted, with a key that both sides derive from each other's public key. All values are base64.
 */
export const FETCH_TOKEN = "framelens/live/token";
export interface TokenRequest {
  remote: string;
  publicKey: string;
}
export type SealedToken = { publicKey: string; nonce: string; sealed: string; tag: string } | null;
export const TOKEN_SEAL = { curve: "prime256v1", cipher: "aes-256-gcm" } as const;
