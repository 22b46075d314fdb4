import type { ArrowType } from "../../schema/arrow-type";
import type { FileSchema, FrameSchema } from "../../schema/frame-schema";
import { arrowModel } from "./arrow";
import { csvModel } from "./csv";
import { excelModel } from "./excel";
import { jsonModel } from "./json";
import type { FormatModel } from "./model";
import { parquetModel } from "./parquet";

const MODELS: { [Name in FileSchema["origin"]]: FormatModel<Extract<FileSchema, { origin: Name }>> } = {
  parquet: parquetModel,
  arrow: arrowModel,
  csv: csvModel,
  json: jsonModel,
  excel: excelModel,
};

export function modelOf(schema: FileSchema): FormatModel<FileSchema> {
  return MODELS[schema.origin] as FormatModel<FileSchema>;
}

/** Undefined for a frame in Spark or pandas. */
export function fileOf(schema: FrameSchema): FileSchema | undefined {
  return "path" in schema ? schema : undefined;
}

/** Whether every cell is text, to which each reader gives a type of its own. */
export function holdsText(schema: FrameSchema): boolean {
  return "path" in schema && modelOf(schema).types === "text";
}

/** A column's type, where the file's metadata states it. */
export function declaredType(schema: FrameSchema, place: number): ArrowType | undefined {
  const column = "path" in schema && modelOf(schema).types === "declared" ? schema.columns[place] : undefined;
  return column && "type" in column ? column.type : undefined;
}
