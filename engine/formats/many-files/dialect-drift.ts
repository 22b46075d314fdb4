import type { FileSchema } from "../../schema/frame-schema";

/** How each file is written, where the file shows it. */
const TRAITS: Record<string, (schema: FileSchema) => unknown> = {
  compression: (schema) =>
    schema.origin === "csv" || schema.origin === "json" ? (schema.compression ?? "") : undefined,
  encoding: (schema) => {
    const encoding =
      schema.origin === "csv" ? schema.dialect.encoding : schema.origin === "json" ? schema.encoding : undefined;
    return encoding !== undefined && encoding !== "utf-8" ? encoding : schema.quirks?.nonAscii && "utf-8";
  },
  "escape character": (schema) =>
    schema.origin === "csv" && schema.quirks?.escapedQuote ? schema.dialect.escape : undefined,
  "number of title lines": (schema) => (schema.origin === "csv" ? schema.dialect.skipLines : undefined),
  layout: (schema) => (schema.origin === "json" ? schema.lines : undefined),
};

/** Says which of a folder's text files needs other read options than the rest, if one does. */
export function dialectDrift(files: readonly { name: string; schema: FileSchema }[]): string | undefined {
  for (const [trait, traitOf] of Object.entries(TRAITS)) {
    const [first, ...others] = files.filter(({ schema }) => traitOf(schema) !== undefined);
    const other = first && others.find(({ schema }) => traitOf(schema) !== traitOf(first.schema));
    if (other) return `${other.name} has another ${trait} than ${first.name}`;
  }
  return undefined;
}
