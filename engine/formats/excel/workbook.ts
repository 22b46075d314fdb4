import { posix } from "node:path";
import zlib from "node:zlib";
import type { Entry, ZipFile } from "yauzl";
import { Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { yieldToEventLoop } from "../../tasks";
import { formatBytes } from "../../values/words";
import type { Chunks } from "../compression/chunks";
import { openZip } from "../compression/zip";
import { LIMITS } from "../limits";
import { type NumberFormat, numberFormatOf } from "./number-formats";
import { type Attributes, decodeEntities, parseXml, RichText, type XmlHandler } from "./xml";

const MAIN_PART = "xl/workbook.xml";

const WITHOUT_STYLES: Partial<Record<NumberFormat, NumberFormat>> = {
  date: "unrecognizedDate",
  dateAndTime: "unrecognizedDate",
  duration: "number",
};

export interface Sheet {
  name: string;
  hidden: boolean;
  entry: Entry;
}

/** The parts of a workbook that all its sheets share. */
export interface Workbook {
  /** Without chart sheets, which pandas does not count either. */
  sheets: Sheet[];
  strings: string[];
  /** By a cell's style number. */
  formats: NumberFormat[];
  from1904: boolean;
  /** Saved as "Strict Open XML Spreadsheet". */
  strict: boolean;
  /** Its main part is not where Excel puts it. */
  unusualLayout: boolean;
  unpack(entry: Entry): Chunks;
}

interface Relationship {
  id: string | undefined;
  type: string;
  path: string;
}

/** Reads the parts that are kept in memory. yauzl fails on an entry that is larger than it declares. */
class Parts {
  private readonly entries: Map<string, Entry>;

  constructor(
    private readonly zip: ZipFile,
    entries: readonly Entry[],
    private readonly work: TaskContext,
  ) {
    this.entries = new Map(entries.map((entry) => [entry.fileName.toLowerCase(), entry]));
  }

  entry(path: string): Entry {
    const entry = this.entries.get(path.toLowerCase());
    if (entry === undefined) throw new Unreadable(`it is a damaged workbook: its part ${path} is missing`);
    if (entry.isEncrypted()) throw new Unreadable("it is a ZIP archive with a password");
    return entry;
  }

  async *unpack(entry: Entry): Chunks {
    let checksum = 0;
    for await (const chunk of await this.zip.openReadStreamPromise(entry)) {
      // Node has this from 20.15.
      checksum = zlib.crc32?.(chunk, checksum) ?? entry.crc32;
      yield chunk;
    }
    if (checksum !== entry.crc32)
      throw new Unreadable(`it is damaged: its part ${entry.fileName} has a wrong checksum`);
  }

  async read(path: string, handler: XmlHandler): Promise<void> {
    const entry = this.entry(path);
    if (entry.uncompressedSize > LIMITS.workbookPartBytes)
      throw new Unreadable(`its part ${path} unpacks to more than ${formatBytes(LIMITS.workbookPartBytes)}`);
    for await (const _ of parseXml(this.unpack(entry), handler)) await yieldToEventLoop(this.work);
  }

  async relationships(owner: string): Promise<Relationship[]> {
    const folder = posix.dirname(owner);
    const found: Relationship[] = [];
    await this.read(posix.join(folder, "_rels", `${posix.basename(owner)}.rels`), {
      open(name, attributes) {
        if (name !== "Relationship") return;
        const { Id: id, Type: type = "", Target: target = "" } = attributes();
        const path = posix.join(target.startsWith("/") ? "/" : `/${folder}`, decodeEntities(target)).slice(1);
        found.push({ id, type: posix.basename(type), path });
      },
    });
    return found;
  }
}

export function isOn(attribute: string | undefined): boolean {
  return attribute === "1" || attribute === "true";
}

async function readStrings(parts: Parts, path: string): Promise<string[]> {
  const [strings, rich] = [[] as string[], new RichText()];
  await parts.read(path, {
    open: (name) => rich.open(name),
    text: (text) => rich.text(text),
    close: (name) => (name === "si" ? strings.push(rich.take()) : rich.close(name)),
  });
  return strings;
}

async function readFormats(parts: Parts, path: string): Promise<NumberFormat[]> {
  const codes = new Map<number, string>();
  const ids: number[] = [];
  // Conditional formats and named styles have elements of the same names.
  let list: string | undefined;
  await parts.read(path, {
    open(name, attributes) {
      if (name === "numFmts" || name === "cellXfs") list = name;
      if (name === "xf" && list === "cellXfs") ids.push(Number(attributes().numFmtId ?? 0));
      if (name === "numFmt" && list === "numFmts")
        codes.set(Number(attributes().numFmtId), decodeEntities(attributes().formatCode ?? ""));
    },
    close(name) {
      if (name === list) list = undefined;
    },
  });
  const formats = ids.map((id) => numberFormatOf(id, codes.get(id)));
  // openpyxl looks for styles only here, and without them it knows no dates.
  return path === "xl/styles.xml" ? formats : formats.map((format) => WITHOUT_STYLES[format] ?? format);
}

export async function openWorkbook(file: SourceFile, work: TaskContext): Promise<Workbook> {
  const parts = new Parts(...(await openZip(file)), work);
  const main = (await parts.relationships("")).find(({ type }) => type === "officeDocument")?.path ?? MAIN_PART;
  const related = await parts.relationships(main);
  const worksheets = new Map(related.filter(({ type }) => type === "worksheet").map(({ id, path }) => [id, path]));
  const sheets: Sheet[] = [];
  let [from1904, strict] = [false, false];
  const addSheet = ({ name = "", state = "visible", ...others }: Attributes): void => {
    const path = worksheets.get(Object.entries(others).find(([key]) => key.endsWith(":id"))?.[1]);
    if (path) sheets.push({ name: decodeEntities(name), hidden: state !== "visible", entry: parts.entry(path) });
  };
  await parts.read(main, {
    open(name, attributes) {
      if (name === "sheet") addSheet(attributes());
      if (name === "workbookPr") from1904 ||= isOn(attributes().date1904);
      if (name === "workbook")
        strict = Object.values(attributes()).includes("http://purl.oclc.org/ooxml/spreadsheetml/main");
    },
  });
  if (sheets.length === 0) throw new Unreadable("it is a workbook with no worksheets");
  const [strings, styles] = ["sharedStrings", "styles"].map((kind) => related.find(({ type }) => type === kind)?.path);
  return {
    sheets,
    strings: strings ? await readStrings(parts, strings) : [],
    formats: styles ? await readFormats(parts, styles) : [],
    from1904,
    strict,
    unusualLayout: main.toLowerCase() !== MAIN_PART,
    unpack: (entry) => parts.unpack(entry),
  };
}
