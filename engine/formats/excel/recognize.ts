import { Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";
import { openZip } from "../compression/zip";

/** Tells a workbook from the other files that share its containers. */

const SAVE_AGAIN = "Save it as an Excel Workbook (.xlsx)";

/** Whether a ZIP archive is a workbook. It throws for a spreadsheet of another kind. */
export async function isWorkbook(file: SourceFile): Promise<boolean> {
  const [, entries] = await openZip(file);
  const names = new Set(entries.map(({ fileName }) => fileName.toLowerCase()));
  if (names.has("xl/workbook.bin")) throw new Unreadable(`it is a binary Excel workbook (.xlsb). ${SAVE_AGAIN}`);
  if (names.has("mimetype") && names.has("content.xml"))
    throw new Unreadable(`it is an OpenDocument file, such as .ods. ${SAVE_AGAIN}`);
  return names.has("_rels/.rels") && [...names].some((name) => /(^|\/)workbook[^/]*\.xml$/.test(name));
}

/** Why a Compound File cannot be read. Office keeps both old documents and encrypted ones in that container. */
export async function compoundFileError(file: SourceFile): Promise<Unreadable> {
  const header = await file.start(512);
  const sectorBytes = header.length === 512 && header.readUInt16LE(30) === 12 ? 4096 : 512;
  const start = header.length === 512 ? (header.readUInt32LE(48) + 1) * sectorBytes : file.size;
  const length = Math.min(4096, file.size - start);
  const directory = length > 0 ? await file.reading((read) => read(start, length)) : Buffer.alloc(0);
  return /Encrypt(edPackage|ionInfo)|DataSpaces/.test(directory.toString("utf16le"))
    ? new Unreadable("it is encrypted with a password or a sensitivity label. Save a copy without that in Excel")
    : new Unreadable(`it is an old Excel or Office file, such as .xls. ${SAVE_AGAIN}`);
}
