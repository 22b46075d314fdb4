import type { FileSchema } from "../../schema/frame-schema";
import { pythonString } from "../../schema/quoting";
import { modelOf } from "../formats/registry";
import type { Profile } from "../profile";
import { quirkOptions } from "../read/quirks";
import { joinedInPandas } from "./many-files";
import { confLine } from "./python";

/** The lines that read a file in Spark, into a variable where one is named. */
export function sparkRead(
  file: FileSchema,
  profile: Profile,
  extra: Record<string, string> = {},
  variable?: string,
): string[] {
  const model = modelOf(file);
  return [
    ...Object.entries(model.sparkSettings?.(file, profile) ?? {}).map(([key, value]) => confLine(key, value)),
    `${variable ? `${variable} = ` : ""}${model.sparkCall(file, { ...quirkOptions(file, "spark"), ...extra }, profile)}`,
  ];
}

/** The call that reads a file or a folder in pandas. */
export function pandasReadCall(schema: FileSchema, extra: Record<string, string> = {}): string {
  const options = { ...quirkOptions(schema, "pandas"), ...extra };
  const read = (path: string): string => modelOf(schema).pandasCall(path, schema, options);
  return schema.joined ? joinedInPandas(schema.path, schema.joined, read) : read(pythonString(schema.path));
}
