import { FORMAT_NAMES } from "../formats/names";
import type { View } from "../frames/frame";

export type ExportFormat = "parquet" | "arrow" | "csv" | "json";

/** Who will read the output. `spreadsheet` goes with CSV alone. */
export type ExportTarget = "spark" | "pandas" | "spreadsheet";

export interface ExportRequest {
  /** Its extension picks the format, and none means Parquet. With partitions it is a folder. */
  path: string;
  /** Without it, types stay as near to the source's as the format allows. */
  for?: ExportTarget;
  /** The columns whose values become `key=value` folders. */
  partitionBy?: number[];
  /** The number of files; with `partitionBy`, the most in each folder. */
  partitions?: number;
  /** Writes just the rows of this view, in its order. */
  view?: View;
  allowLoss?: boolean;
  overwrite?: boolean;
}

/** Something that the output holds differently from the source. */
export interface Alteration {
  /** The top-level column, or null for whole rows. */
  column: string | null;
  /** One sentence that names the column. */
  message: string;
}

export interface ExportResult {
  path: string;
  format: ExportFormat;
  rows: number;
  files: number;
  bytes: number;
  /** Where it replaced an earlier export's folder, the number of files that went with it. */
  replacedFiles: number | null;
  /** Each column's Arrow type in the output. */
  columns: { name: string; type: string }[];
  /** Changes of form that keep every value. */
  notes: Alteration[];
  /** What `allowLoss` let through. */
  losses: Alteration[];
  /** Python that reads the output in Spark or pandas, where it was written for one. */
  read: string | null;
}

export const EXPORT_EXTENSIONS: Record<ExportFormat, string[]> = {
  parquet: FORMAT_NAMES.parquet.extensions,
  arrow: FORMAT_NAMES.arrow.extensions,
  csv: FORMAT_NAMES.csv.extensions,
  json: FORMAT_NAMES.json.extensions,
};
