import type { OpenOptions } from "../../frames/frame";
import type { CsvColumn, CsvSchema, LongRows } from "../../schema/frame-schema";
import { openFile } from "../detect";
import type { DataFile, Opening } from "../format";
import { openJoined } from "../many-files/joined";
import type { Source } from "../source";

/** A later file has the first one's dialect, since a few rows may not show it. A decimal point is only the default, so it is not passed on. */
function likeFirst(options: OpenOptions, first: CsvSchema | undefined): OpenOptions {
  if (first?.dialect === undefined) return options;
  const { delimiter, quote, decimal, header } = first.dialect;
  return { ...options, dialect: { ...options.dialect, delimiter, quote, header, ...(decimal === "," && { decimal }) } };
}

/** A file with no escapes says nothing of how they are written. */
function hasEscapes({ quirks }: CsvSchema): boolean {
  return quirks?.escapedQuote !== undefined || quirks?.escapeOutsideQuotes !== undefined;
}

/** pandas reads each file on its own, so the file that it reads worst stands for all. */
function mergeLongRows(schemas: readonly CsvSchema[]): LongRows | undefined {
  const all = schemas.flatMap(({ longRows }) => longRows ?? []);
  const worst =
    all.find(({ headerWidth, firstRowWidth, widest }) => widest > Math.max(headerWidth, firstRowWidth)) ?? all[0];
  return worst && { ...worst, hasValues: all.some(({ hasValues }) => hasValues) };
}

function merge(schemas: readonly CsvSchema[], keys: readonly string[]): Partial<CsvSchema> {
  const [first] = schemas as [CsvSchema];
  const stored = first.columns.map((column, place): CsvColumn => {
    const copies = schemas.flatMap(({ columns }) => columns[place] ?? []);
    return {
      ...column,
      decimalComma: copies.some(({ decimalComma }) => decimalComma),
      thousands: [...new Set(copies.map(({ thousands }) => thousands ?? "").join(""))].join(""),
      onlyPoints: copies.every(({ decimalComma, onlyPoints }) => !decimalComma || onlyPoints),
      keepsMarks: copies.some(({ keepsMarks }) => keepsMarks),
    };
  });
  const added = keys.map((name) => ({ name, header: name, decimalComma: false }));
  // A file of plain ASCII or of whole numbers says nothing of these.
  const encoding = schemas.find(({ dialect }) => dialect.encoding !== "utf-8")?.dialect.encoding ?? "utf-8";
  const decimal = schemas.some(({ dialect }) => dialect.decimal === ",") ? "," : ".";
  const total = (fate: "kept" | "leftOut"): number =>
    schemas.reduce((sum, { emptyRows }) => sum + (emptyRows?.[fate] ?? 0), 0);
  return {
    dialect: { ...(schemas.find(hasEscapes) ?? first).dialect, encoding, decimal },
    longRows: mergeLongRows(schemas),
    emptyRows: { kept: total("kept"), leftOut: total("leftOut") },
    columns: [...stored.filter(({ name }) => !keys.includes(name)), ...added],
  };
}

export function openCsvFiles(path: string, files: readonly DataFile[], opening: Opening): Promise<Source> {
  return openJoined<CsvSchema>(path, files, opening.work, {
    open: async (file, first, work) =>
      openFile(await file.open(), { ...opening, options: likeFirst(opening.options, first), work }),
    merge: (schemas, _columns, keys) => merge(schemas, keys),
    advice: (sharesNames) =>
      sharesNames ? "Spark would match them by place, not by name" : "if the files have no header, choose that",
  });
}
