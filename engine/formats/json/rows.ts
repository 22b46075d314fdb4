import type { ByteSink } from "../../storage/byte-sink";
import type { Slot } from "../parquet/writer";
import { type JsonTape, SAFE_DIGITS, Token } from "./tape";
import type { JsonPlace } from "./types";

const [MINUS, ZERO] = [0x2d, 0x30];

function writeInteger(sink: ByteSink, bytes: Buffer, start: number, end: number): void {
  if (end - start > SAFE_DIGITS) {
    const at = sink.claim(8);
    sink.bytes.writeBigInt64LE(BigInt(bytes.toString("latin1", start, end)), at);
    return;
  }
  const negative = bytes[start] === MINUS;
  let value = 0;
  for (let at = start + Number(negative); at < end; at++) value = value * 10 + (bytes[at] as number) - ZERO;
  if (negative) value = -value;
  sink.int32(value | 0);
  sink.int32(Math.floor(value / 2 ** 32));
}

/** The JSON as stored, less the spaces and line breaks between its tokens. */
function compact(tape: JsonTape, token: number): Buffer {
  const stored = tape.bytes.subarray(tape.starts[token], tape.ends[token]);
  if ((tape.kinds[token] as number) < Token.ARRAY) return stored;
  let inText = false;
  let escaped = false;
  return Buffer.from(
    Uint8Array.from(stored).filter((byte) => {
      if (byte === 0x22 && !escaped) inText = !inText;
      escaped = byte === 0x5c && !escaped;
      return inText || byte > 0x20;
    }),
  );
}

function writeValue(tape: JsonTape, token: number, place: JsonPlace, slot: Slot, repetition: number): void {
  const { bytes, afters } = tape;
  const kind = tape.kinds[token];
  const start = tape.starts[token] as number;
  const end = tape.ends[token] as number;
  switch (kind === Token.NULL ? "null" : slot.shape.kind) {
    case "bool":
      slot.value(repetition).byte(Number(kind === Token.TRUE));
      break;
    case "int":
      writeInteger(slot.value(repetition), bytes, start, end);
      break;
    case "float": {
      const at = slot.value(repetition).claim(8);
      slot.values.bytes.writeDoubleLE(Number(bytes.toString("latin1", start, end)), at);
      break;
    }
    case "decimal": {
      const digits = BigInt.asUintN(128, BigInt(bytes.toString("latin1", start, end))).toString(16);
      slot.bytes(repetition, Buffer.from(digits.padStart(32, "0"), "hex"));
      break;
    }
    case "text":
      if (kind === Token.TEXT) slot.bytes(repetition, bytes, start + 1, end - 1);
      else slot.bytes(repetition, kind === Token.ESCAPED_TEXT ? Buffer.from(tape.text(token)) : compact(tape, token));
      break;
    case "json": {
      const finite = kind !== Token.FLOAT || (bytes[end - 1] as number) <= 0x39;
      slot.bytes(repetition, finite ? compact(tape, token) : Buffer.from(`"${compact(tape, token)}"`));
      break;
    }
    case "list":
      if (afters[token] === token + 1) slot.emptyList(repetition);
      for (let item = token + 1; item < (afters[token] as number); item = afters[item] as number) {
        writeValue(
          tape,
          item,
          place.element as JsonPlace,
          slot.children[0] as Slot,
          item === token + 1 ? repetition : slot.depth,
        );
      }
      break;
    case "struct":
      writeObject(tape, token, place, slot.children, repetition);
      break;
    default:
      slot.null(repetition);
  }
}

/** A key that is missing is null, and of a repeated key the last value counts. The fields at `again` fill the last slots. */
export function writeObject(
  tape: JsonTape,
  token: number,
  place: JsonPlace,
  slots: readonly Slot[],
  repetition: number,
  again: readonly number[] = [],
): void {
  const { afters } = tape;
  const values = new Array<number | undefined>(slots.length);
  for (let key = token + 1, position = -1; key < (afters[token] as number); key = afters[key + 1] as number) {
    position = place.find(tape, key, position + 1);
    values[position] = key + 1;
  }
  for (let position = 0; position < slots.length; position++) {
    const from = position < place.fields.length ? position : (again[position - place.fields.length] ?? position);
    const value = values[from];
    const field = place.fields[from];
    if (value === undefined || field === undefined) slots[position]?.null(repetition);
    else writeValue(tape, value, field.place, slots[position] as Slot, repetition);
  }
}
