import type { SparkField, SparkType } from "../../schema/spark-type";
import type { Values } from "../facts/values";

/** A change to one column or nested field on its way through the conversion. Expressions are Python source. */
export interface Edit {
  at: Values;
  /** Rewrites it before the conversion: a Spark column for `toPandas()`, a pandas series for `createDataFrame()`. */
  before?: (expression: string) => string;
  /** Rewrites the pandas series after `toPandas()`. */
  after?: (expression: string) => string;
  /** Its type in the schema given to `createDataFrame()`, where there is one. */
  type?: SparkType;
  /** Set if the edit works by declaring `type`, so the call needs a schema. */
  needsSchema?: true;
}

/** What to do differently. Fixes are data, so that several can be combined. */
export interface Fix {
  conf?: Record<string, string>;
  /** Keyword arguments of the read, as Python source. */
  readOptions?: Record<string, string>;
  /** Columns that a read of text must leave as text, by their position in the source. */
  readAsText?: number[];
  /** Columns that `pd.read_csv` must read as nullable integers. */
  readAsIntegers?: number[];
  /** Integer columns of JSON lines that `pd.read_json` can read again, exactly, with pyarrow. */
  readAgain?: number[];
  /** The code reads the file's text and rewrites it before the reader sees it. */
  rewritesText?: true;
  /** The target library reads the file directly, with no conversion. */
  direct?: true;
  /** A method call that picks rows, which comes before the edits. */
  filter?: string;
  edits?: Edit[];
  /** Method calls on the frame before it is converted, given the frame's name. */
  steps?: (frame: string) => string[];
  /** Replaces the schema given to `createDataFrame()`; null leaves it out. */
  target?: SparkField[] | null;
  /** Updates the user's schema for a fix that adds or renames columns. `index` has the fields of the frame's index. */
  retarget?: (fields: SparkField[], index: SparkField[]) => SparkField[];
  /** Works only with Arrow, so anything that prevents Arrow is fixed too. */
  needsArrow?: true;
  /** A command or setting outside the code, shown as a comment. */
  remark?: string;
}

export const THROUGH_ARROW: Fix = { needsArrow: true };
export const READ_DIRECTLY: Fix = { direct: true };

export function editing(edit: Edit): Fix {
  return { edits: [edit] };
}

export function calling(step: string): Fix {
  return { steps: () => [step] };
}
