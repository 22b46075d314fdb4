import type { FileSchema } from "../../schema/frame-schema";
import type { Calls } from "../code/recipe";
import type { ConversionInput, PandasInput, SparkColumn } from "../conversion";
import type { Profile } from "../profile";
import type { ReadContext } from "../read/reading";

/** Spark gives a file smaller than `spark.sql.files.openCostInBytes` to one task. */
export const ONE_TASK_BYTES = 4 * 2 ** 20;

/** All that the forecast knows of one file format: how each library reads it, and the code that reads it. */
export interface FormatModel<Schema extends FileSchema> {
  /** Where a column's type comes from: the file's metadata, its values, or text that each reader types for itself. */
  types: "declared" | "inferred" | "text";
  inSpark(schema: Schema, reading: ReadContext): ConversionInput<SparkColumn>;
  inPandas(schema: Schema, reading: ReadContext): PandasInput;
  isOneTask(schema: Schema): boolean;
  /** False if the rows reach Spark only through pandas. */
  sparkReadsIt?(profile: Profile): boolean;
  /** Where Spark names the columns in another way than the grid does. */
  sparkNames?(schema: Schema): string[];

  /** `options` are further keyword arguments, as Python source. */
  sparkCall(schema: Schema, options: Record<string, string>, profile: Profile): string;
  /** `path` is Python for the path of the file, or of one file in a folder. */
  pandasCall(path: string, schema: Schema, options: Record<string, string>): string;
  /** The settings without which Spark refuses `sparkCall`. */
  sparkSettings?(schema: Schema, profile: Profile): Record<string, string>;
  /** The options without which Spark may read other rows than the grid shows. */
  sparkRowOptions?(schema: Schema): Record<string, string>;
  /** Calls that remove the rows that the grid does not show, in either library. */
  afterRead?(schema: Schema): Calls;
  /** The schema for one file of a folder, if `sparkCall` gives no `_metadata` column to filter by. */
  oneFile?(schema: Schema, name: string): Schema | undefined;
  /** The lines that `pdf` needs after pandas has read the file with pyarrow's types. */
  afterDirectRead?(schema: Schema): string[];
  /** Further options with which each library keeps every cell as it is stored. */
  exactReadOptions?(schema: Schema, reading: ReadContext): Record<"spark" | "pandas", Record<string, string>>;
}
