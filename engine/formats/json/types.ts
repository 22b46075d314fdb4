import { ARROW_DOUBLE, ARROW_INT64, ARROW_STRING, type ArrowField, type ArrowType } from "../../schema/arrow-type";
import { Unreadable } from "../../storage/read-errors";
import { DOUBLE, INT64, LONG_INTEGER, MAX_SQL_DIGITS, type Shape, storedName, TEXT } from "../../values/shape";
import { LIMITS, TOO_MANY_COLUMNS } from "../limits";
import { type JsonTape, SAFE_DIGITS, Token } from "./tape";

/** The kinds of value that a field has had, as bits. */
const Seen = {
  bool: 1,
  int: 2,
  double: 4,
  string: 8,
  list: 16,
  struct: 32,
  past53Bits: 64,
  past64Bits: 128,
  past38Digits: 256,
  pastDouble: 512,
};
const KINDS = ["bool", "int", "double", "string", "list", "struct"] as const;
const SEEN_BY_TOKEN = [
  0,
  Seen.bool,
  Seen.bool,
  Seen.int,
  Seen.double,
  Seen.string,
  Seen.string,
  Seen.list,
  Seen.struct,
];

/** An inner object with more keys than this is a lookup table, and a field for each key would cost rows times keys. */
const MOST_INNER_KEYS = 2000;
const DOUBLE_DIGITS = 17;

function sizeOfInteger(tape: JsonTape, token: number): number {
  const [start = 0, end = 0] = [tape.starts[token], tape.ends[token]];
  if (end - start <= SAFE_DIGITS) return 0;
  const text = tape.bytes.toString("latin1", start, end);
  if (text.replace("-", "").length > MAX_SQL_DIGITS) return Seen.past38Digits;
  if (Number.isSafeInteger(Number(text))) return 0;
  const value = BigInt(text);
  return (
    (BigInt(Number(value)) === value ? 0 : Seen.past53Bits) | (BigInt.asIntN(64, value) === value ? 0 : Seen.past64Bits)
  );
}

function significantDigits(text: string): string {
  return text.replace(/e.*|\D/gi, "").replace(/^0+|0+$/g, "");
}

/** Whether a number with a fraction has more digits than a double keeps. Up to 17 may come from printing one. */
function sizeOfFraction({ bytes, starts, ends }: JsonTape, token: number): number {
  const [start = 0, end = 0] = [starts[token], ends[token]];
  if (end - start <= DOUBLE_DIGITS) return 0;
  let [count, whole] = [0, 0];
  for (let at = start; at < end && ((bytes[at] as number) | 0x20) !== 0x65; at++) {
    if (bytes[at] === 0x2e) whole = count;
    else if (count > 0 || (bytes[at] as number) > 0x30) count++;
  }
  if (count <= DOUBLE_DIGITS && whole <= SAFE_DIGITS) return 0;
  const text = bytes.toString("latin1", start, end);
  const [digits, value] = [significantDigits(text), Number(text)];
  const printed = [String(value), value.toPrecision(Math.min(Math.max(digits.length, 1), 100))];
  return printed.map(significantDigits).includes(digits) ? 0 : Seen.pastDouble;
}

/** A place in the records, and all that has been seen there. */
export class JsonPlace {
  element: JsonPlace | undefined;
  readonly fields: { name: string; quoted: Buffer; place: JsonPlace }[] = [];
  private readonly positions = new Map<string, number>();
  private seen = 0;
  private overflowed = false;
  /** How many values have been seen here, and which of its parent's values this place was last seen in. */
  private observed = 0;
  private inObject = 0;

  constructor(private readonly all: { places: number; root?: JsonPlace } = { places: 0 }) {
    all.root ??= this;
    if (all.places++ > LIMITS.columns) throw new Unreadable(TOO_MANY_COLUMNS);
  }

  /** For each field, how many values it has had so far. */
  fieldCounts(): number[] {
    return this.fields.map(({ place }) => place.observed);
  }

  /** A key's position among the fields, or -1. Records mostly repeat one order, so `likely` is tried first. */
  find(tape: JsonTape, key: number, likely: number): number {
    const quoted = this.fields[likely]?.quoted;
    const start = tape.starts[key] as number;
    if (quoted?.length === (tape.ends[key] as number) - start) {
      let same = 0;
      while (same < quoted.length && quoted[same] === tape.bytes[start + same]) same++;
      if (same === quoted.length) return likely;
    }
    return this.positions.get(tape.text(key)) ?? -1;
  }

  /** Gives true if an object in the value has a key twice. */
  observe(tape: JsonTape, token: number): boolean {
    let repeatsKey = false;
    this.observed++;
    const { kinds, afters } = tape;
    const kind = kinds[token] as number;
    const end = afters[token] as number;
    this.seen |= SEEN_BY_TOKEN[kind] as number;
    if (kind === Token.INTEGER) this.seen |= sizeOfInteger(tape, token);
    else if (kind === Token.FLOAT) this.seen |= sizeOfFraction(tape, token);
    else if (kind === Token.ARRAY) {
      this.element ??= new JsonPlace(this.all);
      for (let item = token + 1; item < end; item = afters[item] as number)
        repeatsKey = this.element.observe(tape, item) || repeatsKey;
    } else if (kind === Token.OBJECT) {
      for (let key = token + 1, position = -1; key < end && !this.overflowed; key = afters[key + 1] as number) {
        position = this.find(tape, key, position + 1);
        if (position < 0) position = this.addField(tape, key);
        const place = this.fields[position]?.place;
        if (!place) continue;
        repeatsKey = place.observe(tape, key + 1) || place.inObject === this.observed || repeatsKey;
        place.inObject = this.observed;
      }
    }
    return repeatsKey;
  }

  describe(): { type: ArrowType; shape: Shape } {
    const { seen } = this;
    const kinds = KINDS.filter((kind) => seen & Seen[kind]).join(",");
    // Kept as text wherever one type would change a value: a long integer among fractions, for one.
    const rounds = seen & (Seen.past38Digits | Seen.pastDouble) || (seen & Seen.double && seen & Seen.past53Bits);
    switch (rounds || this.overflowed ? "mixed" : kinds) {
      case "":
        return { type: { kind: "null" }, shape: { kind: "null" } };
      case "bool":
        return { type: { kind: "bool" }, shape: { kind: "bool" } };
      case "int":
        if (!(seen & Seen.past64Bits)) return { type: ARROW_INT64, shape: INT64 };
        return { type: { kind: "decimal", bits: 128, precision: MAX_SQL_DIGITS, scale: 0 }, shape: LONG_INTEGER };
      case "double":
      case "int,double":
        return { type: ARROW_DOUBLE, shape: DOUBLE };
      case "string":
        return { type: ARROW_STRING, shape: TEXT };
      case "list": {
        const { type, shape } = (this.element as JsonPlace).describe();
        return {
          type: { kind: "list", layout: "plain", element: { name: "item", type, nullable: true } },
          shape: { kind: "list", element: shape },
        };
      }
      case "struct": {
        const fields = this.describeFields();
        return {
          type: { kind: "struct", fields: fields.map(({ field }) => field) },
          shape: {
            kind: "struct",
            fields: fields.map(({ field, shape }, index) => ({ name: field.name, stored: storedName(index), shape })),
          },
        };
      }
      default:
        return {
          type: { kind: "extension", name: "arrow.json", storage: ARROW_STRING, metadata: kinds },
          shape: { kind: "json" },
        };
    }
  }

  describeFields(): { field: ArrowField; shape: Shape }[] {
    return this.fields.map(({ name, place }) => {
      const { type, shape } = place.describe();
      return { field: { name, type, nullable: true }, shape };
    });
  }

  private addField(tape: JsonTape, key: number): number {
    this.overflowed = this !== this.all.root && this.fields.length >= MOST_INNER_KEYS;
    const name = tape.text(key);
    this.positions.set(name, this.fields.length);
    const quoted = Buffer.from(tape.bytes.subarray(tape.starts[key], tape.ends[key]));
    return this.fields.push({ name, quoted, place: new JsonPlace(this.all) }) - 1;
  }
}
