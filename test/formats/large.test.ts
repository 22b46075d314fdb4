import { appendFileSync, statSync, truncateSync } from "node:fs";
import { totalmem } from "node:os";
import { Buffer as BufferPlace } from "apache-arrow/fb/buffer";
import { FieldNode } from "apache-arrow/fb/field-node";
import { MessageHeader } from "apache-arrow/fb/message-header";
import { RecordBatch } from "apache-arrow/fb/record-batch";
import { describe, expect, test } from "vitest";
import { frameMessage, schemaMessage } from "../../engine/export/formats/arrow-schema";
import { openFrame } from "../../engine/frames/open";
import { ARROW_INT64 } from "../../engine/schema/arrow-type";
import { rowsOf, workspace } from "../frames/helpers";

const { parquet, write } = workspace();

test("a cell of 50 MB is cut only on request, and never inside a character", async () => {
  const frame = await openFrame(await parquet("cell.parquet", "SELECT 'a😀' || repeat('x', 50000000) || 'y' AS t"));
  expect(await rowsOf(frame, { maxCellLength: 2 })).toEqual([[{ start: "a", length: 50_000_003 }]]);
  // JavaScript counts the emoji twice.
  expect(((await rowsOf(frame))[0][0] as string).indexOf("y")).toBe(50_000_003);
});

/** The header of a batch of one column of 64-bit integers with no nulls. */
function batchHeader(rows) {
  return frameMessage(MessageHeader.RecordBatch, 8 * rows, (builder) => {
    RecordBatch.startNodesVector(builder, 1);
    FieldNode.createFieldNode(builder, BigInt(rows), 0n);
    const nodes = builder.endVector();
    RecordBatch.startBuffersVector(builder, 2);
    for (const length of [8 * rows, 0]) BufferPlace.createBuffer(builder, 0n, BigInt(length));
    const buffers = builder.endVector();
    RecordBatch.startRecordBatch(builder);
    RecordBatch.addLength(builder, BigInt(rows));
    RecordBatch.addNodes(builder, nodes);
    RecordBatch.addBuffers(builder, buffers);
    return RecordBatch.endRecordBatch(builder);
  });
}

/** A file with a hole in it, which takes no room on the disk. */
function sparse(name, start, hole, end) {
  const path = write(name, start);
  truncateSync(path, statSync(path).size + hole);
  appendFileSync(path, end);
  return path;
}

describe.skipIf(process.platform === "win32")("a sparse file", () => {
  test("with one Arrow batch of twice the machine's memory is paged to its last row", async () => {
    const rows = Math.ceil(totalmem() / 4);
    const schema = schemaMessage({ fields: [{ name: "n", type: ARROW_INT64, nullable: true }], metadata: new Map() });
    const last = Buffer.from(BigInt64Array.of(42n).buffer);
    const frame = await openFrame(
      sparse("huge.arrows", Buffer.concat([schema, batchHeader(rows)]), 8 * rows - 8, last),
    );
    expect(await frame.rowCount([])).toBe(rows);
    expect(await rowsOf(frame, { offset: rows - 2 })).toEqual([["0"], ["42"]]);
  });

  test("with a Parquet footer past the limit is refused unread", async () => {
    const path = sparse("footer.parquet", "PAR1", 2 ** 30, Buffer.from("\0\0\0\x40PAR1"));
    await expect(openFrame(path)).rejects.toThrow("its footer is larger than 512 MB");
  });
});
