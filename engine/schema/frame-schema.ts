import type { ArrowField, ArrowType } from "./arrow-type";
import type { TextEncoding } from "./encodings";
import type { PandasField } from "./pandas-type";
import type { Quirks } from "./quirks";
import type { SparkField } from "./spark-type";

/**
 * A source's schema, known before any row is read. Columns are identified everywhere by their position in `columns`.
 */
export type FrameSchema = FileSchema | SparkSchema | PandasSchema;

export type FileSchema = ParquetSchema | ArrowSchema | CsvSchema | JsonSchema | ExcelSchema;

/** The files of a folder of CSV, JSON or Arrow files. */
export interface Joined {
  keys: readonly string[];
  /** The keys that stay text even where all their values are digits. */
  textKeys?: readonly string[];
  /** Each file's path within the folder, then its value for each key. */
  files: readonly [name: string, ...values: (string | null)[]][];
}

interface Stored {
  /** As the user gave it, for messages and generated code. */
  path: string;
  /** The size on disk of all files together. */
  bytes: number;
  joined?: Joined;
  /** Complete once a text file has been read to its end. */
  quirks?: Quirks;
}

export type Compression = "gzip" | "bzip2" | "zstd" | "xz" | "zip" | "snappy" | "lz4" | "deflate";

interface StoredText extends Stored {
  compression?: Compression;
}

export interface ParquetColumn extends ArrowField {
  /** The type by Parquet's own schema, which Spark sees. `type` is what pyarrow sees, with `ARROW:schema` applied. */
  parquetType: ArrowType;
  /**
   * For a key of Hive folders, which is typed as text: each of its values, unescaped, with null for the null folder.
   */
  partitionValues?: (string | null)[];
  /** Set if that null stands only for files that lie outside the key's folders. */
  noNullFolder?: boolean;
}

/** The files of a folder that share one schema. */
export interface FileGroup {
  /** Relative to the folder, sorted. */
  files: string[];
  rows: number;
  columns: ParquetColumn[];
}

export interface ParquetSchema extends Stored {
  origin: "parquet";
  /** In a folder: the first file's columns, then those that only later files have, then the keys. */
  columns: ParquetColumn[];
  /** The footer's keys other than `ARROW:schema`, from the first file by path. */
  metadata: Record<string, string>;
  /** Null for a single file. The groups are in the order of their first files. */
  groups: FileGroup[] | null;
  /** The first file's `created_by`. */
  writer?: string;
  /** The rows of each row group, through all files. */
  chunks?: number[];
}

export interface ArrowSchema extends Stored {
  origin: "arrow";
  columns: ArrowField[];
  metadata: Record<string, string>;
  /** The streaming format, which `pd.read_feather` does not read. */
  stream: boolean;
  /** For a pyarrow table in memory, the expression that names it. `path` is then only a label. */
  variable?: string;
  /**
   * Where it is known, the nested fields that store nulls. Under a null struct, a field may store a value or a null.
   */
  fieldsWithNulls?: ArrowField[];
  /** The rows of each record batch. */
  chunks?: number[];
}

export interface CsvDialect {
  encoding: TextEncoding;
  delimiter: string;
  quote: string;
  escape: string;
  /** Whether `escape` also works outside quotes, before a delimiter or a line break. */
  escapesUnquoted?: boolean;
  decimal: "." | ",";
  /** Beside a decimal comma: whether a point in a number such as 68.816 stands between thousands. Undefined until chosen. */
  pointsGroup?: boolean;
  /** Lines above the header or the first row: a title, a `sep=` line. */
  skipLines: number;
  header: boolean;
}

export interface CsvColumn {
  /** Unique and never empty: the name that the grid shows. */
  name: string;
  /** The header cell as stored, or null if there is no header. */
  header: string | null;
  /** Whether the cells are numbers that are stored with a decimal comma and shown with a point. */
  decimalComma: boolean;
  /** The marks between thousands that those numbers are shown without. */
  thousands?: string;
  /** Whether every number that is shown in another way is like 68.816, which is a valid number as it is stored. */
  onlyPoints?: boolean;
  /** Whether some cell has digits separated by points or spaces, and is shown unchanged. */
  keepsMarks?: boolean;
}

/** Widths are numbers of fields. */
export interface LongRows {
  headerWidth: number;
  firstRowWidth: number;
  widest: number;
  /** Whether any extra field is not empty. */
  hasValues: boolean;
}

/** Every cell is text. The forecast decides which types Spark and pandas infer from it. */
export interface CsvSchema extends StoredText {
  origin: "csv";
  columns: CsvColumn[];
  dialect: CsvDialect;
  /** Set if the lines above the header end with a carriage return alone. */
  titleEndsWithCr?: boolean;
  /** Set once a row with more fields than the header has been read. */
  longRows?: LongRows;
  /** Rows that contain only delimiters, once the file has been read. */
  emptyRows?: { kept: number; leftOut: number };
}

/**
 * Types are JSON's own: null, bool, int64, double, string, list and struct, with `decimal(38,0)` for integers past
 * 64 bits and the extension `arrow.json` where values of different kinds meet. Text is never taken for a date.
 */
export interface JsonSchema extends StoredText {
  origin: "json";
  columns: ArrowField[];
  /** False for one array of records. */
  lines: boolean;
  /** Undefined for UTF-8. */
  encoding?: TextEncoding;
}

/** What the user or the code chooses about how a sheet is read. */
export interface SheetChoices {
  /** A name, or a position from 0. */
  sheet?: string | number;
  skipLines?: number;
  header?: boolean;
  /** Keeps the empty columns beside the table, as `pd.read_excel` does without `usecols`. */
  allColumns?: boolean;
}

/** Overrides what was detected in a CSV file or a workbook. */
export type DialectChoices = Partial<CsvDialect> & SheetChoices;

/** The Python class that pandas gets for a cell. */
export type CellClass = "str" | "int" | "float" | "bool" | "date" | "datetime" | "time" | "timedelta";

/** It has the name that pandas gives it. Where no one type fits its cells, it is text. */
export interface ExcelColumn extends ArrowField {
  /** In order of first appearance. */
  classes: CellClass[];
  /** Where no one type fits: for each class, the source's hidden column with just those cells, as text. */
  classColumns?: Partial<Record<CellClass, number>>;
  /** Cells such as #DIV/0!, which are null. */
  hasErrors?: true;
  /** Text that is stored with escapes such as `_x000D_`. */
  hasEscapes?: true;
  /** How many of its cells are dates whose format pandas does not recognise, and reads as numbers. */
  unrecognizedDates?: "all" | "some";
}

/** One sheet of a workbook. Its rows and columns count from 0. */
export interface ExcelSchema extends Stored {
  origin: "excel";
  columns: ExcelColumn[];
  sheets: { name: string; hidden: boolean }[];
  sheet: {
    name: string;
    /** The rows above the header or the first row. */
    skipLines: number;
    header: boolean;
    firstColumn: number;
    /** The columns of the whole sheet, with the empty ones beside the table. */
    width: number;
    /** False if pandas would label some column with a number or a date, or with an escape in it. */
    hasTextLabels: boolean;
    /** The runs of empty rows that the user chose to skip. */
    leftOutRows?: [start: number, end: number][];
  };
  from1904?: true;
  /** pandas does not recognise it as a workbook, and reads it only with `engine`. */
  needsEngine?: true;
  /** Saved as Strict Open XML, which pandas cannot read. */
  strict?: true;
}

export interface SparkSchema {
  origin: "spark";
  columns: SparkField[];
  partitions?: number;
}

export interface PandasSchema {
  origin: "pandas";
  columns: PandasField[];
  /** The name of each level of an index that holds information; empty for one that only counts rows from 0. */
  index: (string | null)[];
}
