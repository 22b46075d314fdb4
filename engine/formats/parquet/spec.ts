/** The numbers that parquet.thrift gives to things. */

export const Physical = { BOOLEAN: 0, INT32: 1, INT64: 2, INT96: 3, FLOAT: 4, DOUBLE: 5, BYTES: 6, FIXED: 7 } as const;
export const Repetition = { REQUIRED: 0, OPTIONAL: 1, REPEATED: 2 } as const;
export const Codec = { NONE: 0, SNAPPY: 1, GZIP: 2, LZO: 3, BROTLI: 4, OLD_LZ4: 5, ZSTD: 6, LZ4_RAW: 7 } as const;
export const Encoding = { PLAIN: 0, RLE: 3, BYTE_STREAM_SPLIT: 9 } as const;
export const PageKind = { DATA: 0, DICTIONARY: 2, DATA_V2: 3 } as const;

/** The older annotations of a field. */
export const Converted = {
  UTF8: 0,
  MAP: 1,
  MAP_KEY_VALUE: 2,
  LIST: 3,
  ENUM: 4,
  DECIMAL: 5,
  DATE: 6,
  TIME_MILLIS: 7,
  TIME_MICROS: 8,
  TIMESTAMP_MILLIS: 9,
  TIMESTAMP_MICROS: 10,
  UINT_8: 11,
  INT_8: 15,
  INT_64: 18,
  JSON: 19,
} as const;

/** The newer annotations, by their field in the `LogicalType` union. */
export const Logical = {
  STRING: 1,
  MAP: 2,
  LIST: 3,
  ENUM: 4,
  DECIMAL: 5,
  DATE: 6,
  TIME: 7,
  TIMESTAMP: 8,
  INTEGER: 10,
  NULL: 11,
  JSON: 12,
  UUID: 14,
  FLOAT16: 15,
  VARIANT: 16,
  GEOMETRY: 17,
  GEOGRAPHY: 18,
} as const;

export const MAGIC = "PAR1";

/** One entry of a footer's flattened schema. */
export interface Element {
  name: string;
  physical?: number;
  width?: number;
  repetition?: number;
  children?: number;
  converted?: number;
  scale?: number;
  precision?: number;
  logical?: ThriftStruct;
}

/** One leaf column within a row group. */
export interface Chunk {
  codec: number;
  encodings: number[];
  values: number;
  /** The position of its first page, and its size in the file and once decompressed. */
  start: number;
  bytes: number;
  plainBytes: number;
  /** The size of the dictionary page that comes before its data, or 0. */
  dictionaryBytes: number;
  statistics?: ThriftStruct;
  /** The size of its text or binary values, where the writer counted it. */
  valueBytes?: number;
}

export interface RowGroup {
  rows: number;
  chunks: Chunk[];
}

/** An i8, which Thrift does not take an i32 for. */
export class ThriftByte {
  constructor(readonly value: number) {}
}

export type ThriftValue = ThriftByte | boolean | number | bigint | string | Uint8Array | ThriftValue[] | ThriftStruct;

/** As hyparquet decodes it. A number is an i32, and a bigint an i64. */
export interface ThriftStruct {
  [field: `field_${number}`]: ThriftValue | undefined;
}
