import { listed } from "../../forecast/words";
import { gridKind, type Shape, UNTYPED_TEXT } from "../cells/shape";
import { Unreadable } from "../faults";
import type { Notice, Work } from "../frame";
import type { Source } from "../source";
import type { Scratch } from "../storage/scratch";
import { breathe } from "../work";
import { writeObject } from "./json-rows";
import { JsonTape } from "./json-tape";
import { JsonPlace } from "./json-types";
import { TextPieces } from "./pieces";
import { TextStream } from "./stream";

/** Reads the whole file for its types first, since the last record may bring a new field or a new kind of value. */
export async function openJson(survey: TextStream, scratch: Scratch, work: Work): Promise<Source> {
  const { file } = survey;
  const root = new JsonPlace();
  const surveyTape = new JsonTape(survey);
  let rows = 0;
  for (;;) {
    rows += surveyTape.readRecords(() => root.observe(surveyTape, 0));
    if (survey.final) break;
    await survey.more();
    await breathe(work);
    work.onProgress?.(survey.done);
  }
  const fields = root.describeFields();
  if (fields.length === 0) throw new Unreadable(rows === 0 ? "it holds no records" : "its records have no fields");
  // A whole cell of mixed kinds is plain text: only inside other JSON does a string need its quotes.
  const columns = fields.map(({ field, shape }) => ({
    name: field.name,
    shape: shape.kind === "json" ? UNTYPED_TEXT : shape,
    kind: gridKind(shape),
  }));
  const mixed = fields.flatMap(({ shape }, column) => (shape.kind === "json" ? [column] : []));
  const hidden = mixed.map((): Shape => ({ kind: "json" }));
  const notices: Notice[] = survey.decoder.notices();
  if (mixed.length > 0) {
    notices.push({
      code: "mixed-values",
      severity: "info",
      message: `No one type fits the values of ${listed(mixed.map((column) => `"${columns[column]?.name}"`))}, so they are shown as stored.`,
    });
  }

  const stream = new TextStream(file);
  const tape = new JsonTape(stream);
  const pieces = new TextPieces(stream, [...columns.map(({ shape }) => shape), ...hidden], scratch, (slots, most) =>
    tape.readRecords(() => writeObject(tape, 0, root, slots, 0, mixed), most),
  );
  return {
    schema: {
      origin: "json",
      path: file.path,
      bytes: file.size,
      columns: fields.map(({ field }) => field),
      lines: !surveyTape.inArray,
    },
    columns,
    hidden,
    asJson: (column) => (mixed.includes(column) ? columns.length + mixed.indexOf(column) : undefined),
    readsInPlace: [],
    rows: () => rows,
    parts: (end, partsWork) => pieces.parts(end, partsWork),
    notices: () => notices,
    partitions: (partitionsWork) => pieces.partitions(partitionsWork),
    close: () => pieces.close(),
  };
}
