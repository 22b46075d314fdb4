import { Readable } from "node:stream";
import { type Entry, fromRandomAccessReaderPromise, RandomAccessReader, type ZipFile } from "yauzl";
import { Unreadable } from "../../storage/read-errors";
import type { SourceFile } from "../../storage/source-file";
import { listed } from "../../values/words";
import { LIMITS } from "../limits";
import { type Chunks, chunksOf, type Progress } from "./chunks";

class FileReader extends RandomAccessReader {
  constructor(
    private readonly file: SourceFile,
    private readonly progress: Progress,
  ) {
    super();
  }

  override _readStreamForRange(start: number, end: number): Readable {
    return Readable.from(chunksOf(this.file, this.progress, start, end), { objectMode: false });
  }
}

/** A ZIP archive and the files in it, without its folders and the notes that macOS adds. */
export async function openZip(file: SourceFile, progress: Progress = () => {}): Promise<[ZipFile, Entry[]]> {
  const zip = await fromRandomAccessReaderPromise(new FileReader(file, progress), file.size, {
    autoClose: false,
  }).catch((error: Error) => {
    throw /central directory/i.test(error.message) ? new Unreadable("it is a truncated or damaged ZIP archive") : error;
  });
  if (zip.entryCount > LIMITS.files) throw new Unreadable("it is a ZIP archive of too many files");
  const entries: Entry[] = [];
  for await (const entry of zip.eachEntry())
    if (!/^__MACOSX\/|\/$|\.DS_Store$/.test(entry.fileName)) entries.push(entry);
  return [zip, entries];
}

export async function* unpackZip(file: SourceFile, progress: Progress): Chunks {
  const [zip, entries] = await openZip(file, progress);
  const [only, other] = entries;
  if (only === undefined) throw new Unreadable("it is an empty ZIP archive");
  if (other) {
    const names = listed(entries.map(({ fileName }) => fileName));
    throw new Unreadable(`it is a ZIP archive of several files (${names}), so unpack the one that you want`);
  }
  if (only.isEncrypted()) throw new Unreadable("it is a ZIP archive with a password");
  yield* await zip.openReadStreamPromise(only);
}
