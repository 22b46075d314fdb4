import type { Notice } from "../../frames/frame";
import type { ArrowField } from "../../schema/arrow-type";
import type { TextEncoding } from "../../schema/encodings";
import type { JsonSchema } from "../../schema/frame-schema";
import { addQuirk, type Quirks } from "../../schema/quirks";
import { Unreadable } from "../../storage/read-errors";
import type { Scratch } from "../../storage/scratch";
import type { SourceFile } from "../../storage/source-file";
import type { TaskContext } from "../../task-context";
import { yieldToEventLoop } from "../../tasks";
import { gridKind, type Shape, UNTYPED_TEXT } from "../../values/shape";
import { formatCount, listed } from "../../values/words";
import { extensionOf } from "../names";
import type { Source, SourceColumn } from "../source";
import { TextPieces } from "../text/pieces";
import { TextStream } from "../text/stream";
import { writeObject } from "./rows";
import { JsonTape } from "./tape";
import { JsonPlace } from "./types";

/** What a first reading finds of one file. */
export interface ScannedFile {
  file: SourceFile;
  rows: number;
  /** The columns that any of its records has. */
  present: number[];
  lines: boolean;
  quirks: Quirks;
  compression: JsonSchema["compression"];
  /** The one that the user chose, and the one that the text turned out to have. */
  chosen: TextEncoding | undefined;
  encoding: TextEncoding | undefined;
  notices: Notice[];
}

interface Described {
  fields: ArrowField[];
  columns: SourceColumn[];
  /** The columns whose values are of several kinds. */
  mixed: number[];
}

/** A file that lacks more of its folder's columns than this is copied without them, or the work would be files times columns. */
const MOST_EMPTY_COLUMNS = 50;

const SEVERAL_LINES: Notice = {
  code: "records-span-lines",
  severity: "warning",
  message: "A record takes several lines. Spark and pandas read JSON Lines only with one record on each line.",
};

const ONE_OBJECT: Notice = {
  code: "one-object",
  severity: "info",
  message:
    "The file is one object, and so one row. If it holds a table, write that as records, as pandas does with " +
    'to_json(orient="records").',
};

/** The records of a file or a folder. All are scanned before any is shown, since the last may bring a new field or kind. */
export class JsonRecords {
  private readonly root = new JsonPlace();
  private rows = 0;
  private described: Described | undefined;

  async scan(stream: TextStream, work: TaskContext): Promise<ScannedFile> {
    const tape = new JsonTape(stream);
    const { file, quirks } = stream;
    const before = this.root.fieldCounts();
    let rows = 0;
    const line = (): string => `line ${formatCount(stream.lineAt(tape.starts[0] as number))}`;
    const observe = (): void => {
      if (!tape.inArray && rows > 0 && !tape.startsLine) addQuirk(quirks, "sharedLine", line);
      if (!tape.inArray && tape.spansLines) addQuirk(quirks, "severalLines", line);
      if (tape.hasControlCharacter) addQuirk(quirks, "controlCharacter", line);
      if (this.root.observe(tape, 0)) addQuirk(quirks, "repeatedKey", line);
      rows++;
    };
    for (tape.readRecords(observe); !stream.final; tape.readRecords(observe)) {
      await stream.more();
      await yieldToEventLoop(work);
      work.onProgress?.(stream.done);
    }
    this.rows += rows;
    const notices = [...stream.decoder.notices(), ...(quirks.severalLines ? [SEVERAL_LINES] : [])];
    if (quirks.severalLines?.count === rows) {
      quirks[rows === 1 ? "oneObject" : "noWholeLine"] = quirks.severalLines;
      delete quirks.severalLines;
    }
    if (tape.cutLine !== undefined) {
      addQuirk(quirks, "cutLine", () => `line ${formatCount(tape.cutLine ?? 0)}`);
      const message = `Line ${formatCount(tape.cutLine)}, the last one, stops in the middle of a record and is left out.`;
      notices.push({ code: "last-line-cut", severity: "warning", message, unsettled: true });
    }
    const { compression, encoding: chosen, decoder } = stream;
    const encoding = decoder.encoding === "utf-8" ? undefined : decoder.encoding;
    if (encoding) addQuirk(quirks, "otherEncoding", () => "line 1");
    const present = this.root.fieldCounts().flatMap((count, column) => (count > (before[column] ?? 0) ? column : []));
    return { file, compression, chosen, encoding, rows, present, lines: !tape.inArray, quirks, notices };
  }

  /** Those that are about the records together. */
  notices(): Notice[] {
    const { columns, mixed } = this.describe();
    if (mixed.length === 0) return [];
    const message = `No one type fits the values of ${listed(mixed.map((column) => `"${columns[column]?.name}"`))}, so they are shown as stored.`;
    return [{ code: "mixed-values", severity: "info", message }];
  }

  /** One scanned file, with the columns of all. */
  source({ file, rows, present, notices, chosen, ...stored }: ScannedFile, scratch: Scratch): Source {
    const { fields, columns, mixed } = this.describe();
    const hidden = mixed.map((): Shape => ({ kind: "json" }));
    const stream = new TextStream(file, chosen);
    const tape = new JsonTape(stream);
    const shapes = [...columns.map(({ shape }) => shape), ...hidden];
    const sparse = columns.length - present.length > MOST_EMPTY_COLUMNS;
    // Even a file of empty records needs one column, for its rows to be counted.
    const written = sparse ? [...new Set([0, ...present]), ...hidden.map((_, at) => columns.length + at)] : undefined;
    const spread = <T>(items: readonly T[]): readonly T[] => {
      if (written === undefined) return items;
      const all = new Array<T>(shapes.length);
      for (const [at, column] of written.entries()) all[column] = items[at] as T;
      return all;
    };
    const pieces = new TextPieces(stream, written?.map((at) => shapes[at] as Shape) ?? shapes, scratch, (own, most) => {
      const slots = spread(own);
      return tape.readRecords(() => writeObject(tape, 0, this.root, slots, 0, mixed), most);
    });
    const parts: Source["parts"] = async (end, work) => {
      const own = await pieces.parts(end, work);
      return sparse ? own.map((part) => ({ ...part, layout: spread(part.layout), excerpt: undefined })) : own;
    };
    return {
      schema: { origin: "json", path: file.path, bytes: file.size, columns: fields, ...stored },
      columns,
      hidden,
      asJson: (column) => (mixed.includes(column) ? columns.length + mixed.indexOf(column) : undefined),
      readsInPlace: [],
      rows: () => rows,
      parts,
      notices: () => notices,
      partitions: (work) => pieces.partitions(work),
      close: () => pieces.close(),
    };
  }

  private describe(): Described {
    if (this.described) return this.described;
    const found = this.root.describeFields();
    if (found.length === 0)
      throw new Unreadable(this.rows === 0 ? "it holds no records" : "its records have no fields");
    this.described = {
      fields: found.map(({ field }) => field),
      // A whole cell of mixed kinds is plain text: only inside other JSON does a string need its quotes.
      columns: found.map(({ field, shape }) => ({
        name: field.name,
        shape: shape.kind === "json" ? UNTYPED_TEXT : shape,
        kind: gridKind(shape),
      })),
      mixed: found.flatMap(({ shape }, column) => (shape.kind === "json" ? [column] : [])),
    };
    return this.described;
  }
}

/** As pandas writes a frame by default, or with `orient="split"`, and as many services wrap their records. */
function holdsTable({ columns }: Source): boolean {
  const isRows = ({ shape }: SourceColumn): boolean => shape.kind === "list" && gridKind(shape.element) === "nested";
  return columns.some(isRows) || columns.every(({ shape }) => shape.kind === "struct");
}

export async function openJson(stream: TextStream, scratch: Scratch, work: TaskContext): Promise<Source> {
  const records = new JsonRecords();
  const scanned = await records.scan(stream, work);
  const source = records.source(scanned, scratch);
  const wrapped = scanned.rows === 1 && scanned.lines && extensionOf(stream.file.path) === "json" && holdsTable(source);
  const notices = [...scanned.notices, ...records.notices(), ...(wrapped ? [ONE_OBJECT] : [])];
  return { ...source, notices: () => notices };
}
