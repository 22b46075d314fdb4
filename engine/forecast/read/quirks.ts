import type { FileSchema } from "../../schema/frame-schema";
import type { QuirkName } from "../../schema/quirks";
import { type Fix, READ_DIRECTLY } from "../code/fix";
import { canUnpack } from "../code/whole-text";
import type { Profile } from "../profile";
import type { Direction } from "../report";
import type { FindingDraft } from "../rule";
import { trailingDelimiterOptions } from "../rules/ragged-rows";
import { readFails } from "../rules/read-fails";
import { rowsLeftOut } from "../rules/rows-left-out";
import { rowsMisread } from "../rules/rows-misread";
import { compressionMisreading } from "./compression";
import { MISREADINGS, type Misreading } from "./quirk-table";
import type { ReadContext } from "./reading";

/** Turns a file's quirks into findings, and into the options of the code that reads it. */

const PACKED_TITLE: Misreading = {
  result: "misread",
  message: "Spark cannot skip the lines above the header of a file with this compression. Unpack the file first.",
};

function misreadings(schema: FileSchema, library: Direction, profile?: Profile): (Misreading & { count?: number })[] {
  // Spark's code for a file with title lines unpacks the text itself.
  const hasTitle = library === "spark" && schema.origin === "csv" && schema.dialect.skipLines > 0;
  const compression = hasTitle ? !canUnpack(schema) && PACKED_TITLE : compressionMisreading(schema, library, profile);
  const others = Object.entries(schema.quirks ?? {}).flatMap(([name, found]) => {
    const misreading = MISREADINGS[name as QuirkName](found, schema)[library];
    return misreading ? { ...misreading, count: found.count } : [];
  });
  return [...(compression ? [compression] : []), ...others];
}

/** Whether the generated code reads the whole text itself, to make one JSON array of its records. */
export function rewritesText(schema: FileSchema, library: Direction): boolean {
  const possible = canUnpack(schema) && !schema.quirks?.cutLine && (library === "pandas" || !schema.joined);
  return possible && misreadings(schema, library).some(({ rewrites }) => rewrites);
}

/** The keyword arguments with which a library reads the rows that the grid shows. */
export function quirkOptions(schema: FileSchema, library: Direction): Record<string, string> {
  if (schema.quirks === undefined) return {};
  const noIndex = library === "pandas" && schema.origin === "csv" && trailingDelimiterOptions(schema.longRows);
  return Object.assign({}, noIndex, ...misreadings(schema, library).map(({ options }) => options));
}

function ownFix({ options, rewrites }: Misreading, schema: FileSchema, library: Direction): Fix | null {
  if (options) return { readOptions: options };
  return rewrites && rewritesText(schema, library) ? { rewritesText: true } : null;
}

/** Whether the generated code makes a library read every row as the grid shows it. */
export function readsCorrectly(schema: FileSchema, library: Direction, profile: Profile): boolean {
  const long = schema.origin === "csv" ? schema.longRows : undefined;
  // pandas keeps the extra fields as its index, but only as many as the first row has.
  if (long?.hasValues && (library === "spark" || long.widest > long.firstRowWidth)) return false;
  return misreadings(schema, library, profile).every(
    (each) => each.result === "nothing" || ownFix(each, schema, library),
  );
}

export function quirkFindings(
  schema: FileSchema,
  library: Direction,
  { profile, options }: ReadContext,
): FindingDraft[] {
  // Such files are read one by one, by code that lists them.
  if (schema.origin === "arrow") return [];
  return misreadings(schema, library, profile).flatMap((misreading) => {
    const { result, message, unsure, perRow, count, unless = [] } = misreading;
    const handled = [...Object.keys(misreading.options ?? {}), ...unless].some((keyword) => options.has?.(keyword));
    if (result === "nothing" || handled) return [];
    const fix = misreading.welcome ? null : (ownFix(misreading, schema, library) ?? READ_DIRECTLY);
    if (result === "raises")
      return readFails(null, message, fix).map((draft) => ({ ...draft, holds: !unsure || undefined }));
    return (result === "leftOut" ? rowsLeftOut : rowsMisread)(message, fix, !unsure, (perRow && count) || null);
  });
}

/** The schema for the plain call that the forecast is about, which knows of no quirk. */
export function withoutQuirks(schema: FileSchema): FileSchema {
  return { ...schema, quirks: undefined };
}
