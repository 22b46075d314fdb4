import { Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";
import { openCsv } from "../csv/source";
import { detectFormat } from "../detect";
import type { Opening } from "../format";
import { openJson } from "../json/source";
import { ANY_FORMAT, FORMAT_NAMES, type FormatName } from "../names";
import type { Source } from "../source";
import { TextStream } from "./stream";

const JUDGED_BYTES = 4096;
const NO_FORMAT = `it is not a ${ANY_FORMAT} file`;
export const STARTS_AS_JSON = /^\s*(\[\s*)?\{\s*("(?:[^"\\]|\\.)*"\s*:|\})/;

/** Text has almost no control characters but tabs, line breaks, and those that serve as delimiters. */
function isBinary(start: Buffer): boolean {
  const controls = start.filter((byte) => byte === 0 || (byte > 2 && byte < 9) || (byte > 13 && byte < 26)).length;
  return controls > Math.max(1, start.length / 50);
}

/** `named` is the format that the file's extension promises, if any. */
export async function openText(
  file: SourceFile,
  named: FormatName | undefined,
  { options, scratch, work }: Opening,
): Promise<Source> {
  const { dialect = {} } = options;
  const stream = new TextStream(file, dialect.encoding);
  try {
    await stream.more();
    const start = stream.bytes.subarray(0, JUDGED_BYTES);
    if (stream.final && /^\s*$/.test(stream.bytes.toString("latin1"))) throw new Unreadable("it is empty");
    const inside = detectFormat("", start);
    if (inside && isBinary(start))
      throw new Unreadable(
        `it is a ${stream.compression === "gzip" ? "gzipped" : "compressed"} ${FORMAT_NAMES[inside].title} file, so unpack it first`,
      );
    if (isBinary(start) && dialect.encoding === undefined) {
      throw new Unreadable(named ? "it holds binary data, not text" : NO_FORMAT);
    }
    const isJson =
      named === "json" || (dialect.delimiter === undefined && STARTS_AS_JSON.test(start.toString("latin1")));
    if (isJson) return await openJson(stream, scratch, work);
    const source = await openCsv(stream, options, scratch, work);
    const isProse = named === undefined && source.columns.length === 1 && dialect.delimiter === undefined;
    if (isProse) throw new Unreadable(NO_FORMAT);
    return source;
  } catch (error) {
    stream.close();
    throw error;
  }
}
