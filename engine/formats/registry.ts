import { arrowFormat } from "./arrow";
import { csvFormat } from "./csv";
import { excelFormat } from "./excel";
import type { Format } from "./format";
import { jsonFormat } from "./json";
import type { FormatName } from "./names";
import { parquetFormat } from "./parquet";

export const FORMATS: Record<FormatName, Format> = {
  parquet: parquetFormat,
  arrow: arrowFormat,
  csv: csvFormat,
  json: jsonFormat,
  excel: excelFormat,
};
