import { statSync } from "node:fs";
import { join } from "node:path";
import { listed } from "../forecast/words";
import { type Format, formatByName } from "./detect";
import { cannotRead } from "./faults";
import type { Notice, OpenOptions, Work } from "./frame";
import type { OpenMember } from "./joined";
import { type Listed, listFolder } from "./parquet/listing";
import { openParquetFolder } from "./parquet/source";
import type { Source } from "./source";
import type { Scratch } from "./storage/scratch";

type OpenFile = (path: string, options: OpenOptions, work: Work) => Promise<Source>;

/** Files that are plainly no table, such as a README. One with any other name must be Parquet. */
const NO_TABLE = /\.(md|txt|ya?ml|xml|html|log|py|ipynb|sql|png|jpg|pdf|xlsx?|orc|avro|ini|db)(\.gz)?$/i;
/** Beside Parquet files, a JSON file is more likely a description of them than more of their rows. */
const PREFERRED: Format[] = ["parquet", "arrow", "csv", "json"];
const FORMAT_NAMES: Record<Format, string> = { parquet: "Parquet", arrow: "Arrow", csv: "CSV", json: "JSON" };

const READ_ONE_BY_ONE: Notice = {
  code: "folder-not-parquet",
  severity: "info",
  message: "pandas reads only a folder of Parquet files in one call, so in pandas read these one by one and join them.",
};

/** A later file has the first one's dialect, since a few rows may not show it. */
function likeFirst(options: OpenOptions, first: Source | undefined): OpenOptions {
  if (first?.schema.origin !== "csv") return options;
  const { delimiter, quote, decimal, header } = first.schema.dialect;
  return { ...options, dialect: { ...options.dialect, delimiter, quote, decimal, header } };
}

export async function openFolder(
  path: string,
  options: OpenOptions,
  scratch: Scratch,
  work: Work,
  openFile: OpenFile,
): Promise<Source> {
  const entries = await listFolder(path, work);
  const isEmpty = ({ name }: Listed): boolean => statSync(join(path, name), { throwIfNoEntry: false })?.size === 0;
  const formats = entries.map(
    (entry) => formatByName(entry.name) ?? (NO_TABLE.test(entry.name) || isEmpty(entry) ? undefined : "parquet"),
  );
  const format = PREFERRED.find((each) => formats.includes(each));
  const others = entries
    .filter((_, index) => format === undefined || formats[index] !== format)
    .map(({ name }) => name);
  if (format === undefined) {
    const only = others.length > 0 ? `, only ${listed(others)}` : "";
    throw cannotRead(path, `the folder holds no Parquet, Arrow, CSV or JSON files${only}`);
  }
  const message = `Files that are not ${FORMAT_NAMES[format]} were left out: ${listed(others)}.`;
  const notices: Notice[] = others.length > 0 ? [{ code: "files-left-out", severity: "warning", message }] : [];
  const members = entries.filter((_, index) => formats[index] === format);
  if (format === "parquet") return openParquetFolder(path, members, notices, scratch, work);

  // Spark writes an empty text file for a partition with no rows.
  const filled = format === "arrow" ? members : members.filter((entry) => !isEmpty(entry));
  if (filled.length === 0) throw cannotRead(path, "all its files are empty");
  const open: OpenMember = (name, first, inner) => openFile(join(path, name), likeFirst(options, first), inner);
  return (await import("./joined")).openJoined(path, filled, open, [READ_ONE_BY_ONE, ...notices], work);
}
