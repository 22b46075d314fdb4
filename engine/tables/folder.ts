import { statSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { type Format, formatByName } from "../formats/detect";
import type { Surveyed } from "../formats/json/source";
import type { OpenMember } from "../formats/many-files/joined";
import { openParquetFolder } from "../formats/parquet/source";
import { MAGIC } from "../formats/parquet/spec";
import type { Source } from "../formats/source";
import type { Notice, OpenOptions } from "../frames/frame";
import { cannotRead, explain } from "../storage/read-errors";
import type { Scratch } from "../storage/scratch";
import { SourceFile } from "../storage/source-file";
import type { Work } from "../tasks";
import { phase } from "../tasks";
import { listed } from "../values/words";
import { type Listed, listFolder } from "./listing";

type OpenFile = (path: string, options: OpenOptions, work: Work) => Promise<Source>;

/** Files that are plainly no table, such as a README. */
const NO_TABLE = /\.(md|txt|ya?ml|xml|html|log|py|ipynb|sql|png|jpg|pdf|xlsx?|orc|avro|ini|db)(\.gz)?$/i;
/** Gzip's header, trailer and a name, around no text. */
const LARGEST_EMPTY_GZIP = 300;
/** Beside Parquet files, a JSON file is more likely a description of them than more of their rows. */
const PREFERRED: Format[] = ["parquet", "arrow", "csv", "json"];
const FORMAT_NAMES: Record<Format, string> = { parquet: "Parquet", arrow: "Arrow", csv: "CSV", json: "JSON" };

const READ_ONE_BY_ONE: Notice = {
  code: "folder-not-parquet",
  severity: "info",
  message:
    "pandas reads only a folder of Parquet files in one call, so its code joins these files one by one. The forecast " +
    "takes them for one file.",
};

/** Spark writes an empty text file, gzipped or not, for a partition with no rows. */
async function isEmpty(path: string): Promise<boolean> {
  const size = statSync(path, { throwIfNoEntry: false })?.size ?? Number.NaN;
  if (size === 0) return true;
  if (!(size > 4 && size <= LARGEST_EMPTY_GZIP && /\.gz$/i.test(path))) return false;
  return new SourceFile(path).reading(
    (read) => read(0, 2).toString("hex") === "1f8b" && unzipsToNothing(read(0, size)),
  );
}

function unzipsToNothing(bytes: Buffer): boolean {
  return bytes.readUInt32LE(bytes.length - 4) === 0 && gunzipSync(bytes).length === 0;
}

/** Beside Parquet files, one whose name says nothing must be Parquet too, so that a damaged one is never passed over. */
async function formatsOf(paths: readonly string[]): Promise<(Format | undefined)[]> {
  const formats = paths.map(formatByName);
  const trusted = formats.includes("parquet") || formats.every((format) => format === undefined);
  for (const [index, path] of paths.entries()) {
    if (formats[index] || NO_TABLE.test(path) || (await isEmpty(path))) continue;
    const file = new SourceFile(path);
    if (trusted || (await file.reading((read) => String(read(0, Math.min(file.size, MAGIC.length))) === MAGIC)))
      formats[index] = "parquet";
  }
  return formats;
}

/** A later file has the first one's dialect, since a few rows may not show it. A point is only what is assumed. */
function likeFirst(options: OpenOptions, first: Source | undefined): OpenOptions {
  if (first?.schema.origin !== "csv") return options;
  const { delimiter, quote, decimal, header } = first.schema.dialect;
  return { ...options, dialect: { ...options.dialect, delimiter, quote, header, ...(decimal === "," && { decimal }) } };
}

/** The types of JSON come from the records of all the files, as they do in Spark. */
async function surveyJson(
  path: string,
  entries: readonly Listed[],
  scratch: Scratch,
  work: Work,
): Promise<{ open: OpenMember; notices: Notice[] }> {
  const [{ JsonRecords }, { TextStream }] = await Promise.all([
    import("../formats/json/source"),
    import("../formats/text/stream"),
  ]);
  const records = new JsonRecords();
  const files = new Map<string, Surveyed>();
  for (const [index, { name }] of entries.entries()) {
    const stream = new TextStream(new SourceFile(join(path, name)));
    try {
      files.set(name, await records.survey(stream, phase(work, index / entries.length, (index + 1) / entries.length)));
    } catch (error) {
      throw explain(stream.file.path, error);
    } finally {
      stream.close();
    }
  }
  return { open: async (name) => records.source(files.get(name) as Surveyed, scratch), notices: records.notices() };
}

export async function openFolder(
  path: string,
  options: OpenOptions,
  scratch: Scratch,
  work: Work,
  openFile: OpenFile,
): Promise<Source> {
  const entries = await listFolder(path, work);
  const formats = await formatsOf(entries.map(({ name }) => join(path, name)));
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

  const filled: Listed[] = [];
  for (const entry of members) if (format === "arrow" || !(await isEmpty(join(path, entry.name)))) filled.push(entry);
  if (filled.length === 0) throw cannotRead(path, "all its files are empty");
  const { openJoined } = await import("../formats/many-files/joined");
  notices.unshift(READ_ONE_BY_ONE);
  if (format === "json") {
    const json = await surveyJson(path, filled, scratch, phase(work, 0, 0.5));
    return openJoined(path, filled, json.open, [...notices, ...json.notices], phase(work, 0.5, 1));
  }
  const open: OpenMember = (name, first, inner) =>
    openFile(join(path, name), likeFirst(options, first), inner).catch((error) => {
      throw explain(join(path, name), error);
    });
  return openJoined(path, filled, open, notices, work);
}
