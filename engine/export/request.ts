import { FORMAT_NAMES } from "../formats/names";
import type { View } from "../frames/frame";

export type ExportFormat = "parquet" | "arrow" | "csv" | "json";

/** What will read the output. `spreadsheet` is valid only for CSV. */
export type ExportTarget = "spark" | "pandas" | "spreadsheet";

export interface ExportRequest {
  /** The extension selects the format; the default is Parquet. With partitions, this is a folder. */
  path: string;
  /** If omitted, types stay as close to the source's as the format allows. */
  for?: ExportTarget;
  /** The columns whose values become `key=value` folders. */
  partitionBy?: number[];
  /** The number of files; with `partitionBy`, the maximum in each folder. */
  partitions?: number;
  /** Writes just the rows of this view, in its order. */
  view?: View;
  allowLoss?: boolean;
  overwrite?: boolean;
}

/** A difference between the output and the source. */
export interface ExportChange {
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
  /** If an earlier export's folder was replaced, the number of files that were deleted. */
  replacedFiles: number | null;
  /** Each column's Arrow type in the output. */
  columns: { name: string; type: string }[];
  /** Changes that keep every value. */
  notes: ExportChange[];
  /** The losses that `allowLoss` permitted. */
  losses: ExportChange[];
  /** Python code that reads the output, if it was written for Spark or pandas. */
  read: string | null;
}

export const EXPORT_EXTENSIONS: Record<ExportFormat, string[]> = {
  parquet: FORMAT_NAMES.parquet.extensions,
  arrow: FORMAT_NAMES.arrow.extensions,
  csv: FORMAT_NAMES.csv.extensions,
  json: FORMAT_NAMES.json.extensions,
};
