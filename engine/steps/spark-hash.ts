import type { SparkType } from "../schema/spark-type";
import { parseFraction } from "../values/binary-numbers";
import { parseClock } from "../values/clock";

/** Adds a value that is not null, as the grid formats it, to the hash so far. */
export type Hasher = (text: string, seed: number) => number;

export const SPARK_SEED = 42;
const MOST_LONG_DIGITS = 18;
const DAY = 86_400_000_000_000n;

function rotate(value: number, bits: number): number {
  return (value << bits) | (value >>> (32 - bits));
}

function mix(hash: number, word: number): number {
  const scrambled = Math.imul(rotate(Math.imul(word, 0xcc9e2d51), 15), 0x1b873593);
  return (Math.imul(rotate(hash ^ scrambled, 13), 5) + 0xe6546b64) | 0;
}

/** MurmurHash3, but that Spark mixes each of the last bytes as a signed word of its own. */
function murmur(bytes: Buffer, seed: number): number {
  let hash = seed;
  let at = 0;
  for (; at + 4 <= bytes.length; at += 4) hash = mix(hash, bytes.readInt32LE(at));
  for (; at < bytes.length; at++) hash = mix(hash, bytes.readInt8(at));
  hash ^= bytes.length;
  hash = Math.imul(hash ^ (hash >>> 16), 0x85ebca6b);
  hash = Math.imul(hash ^ (hash >>> 13), 0xc2b2ae35);
  return hash ^ (hash >>> 16);
}

const FOUR = Buffer.alloc(4);
const EIGHT = Buffer.alloc(8);

function int(value: number): Buffer {
  FOUR.writeInt32LE(value | 0);
  return FOUR;
}

function long(value: bigint): Buffer {
  EIGHT.writeBigInt64LE(BigInt.asIntN(64, value));
  return EIGHT;
}

/** As Java's `BigInteger.toByteArray`. */
function shortestBytes(value: bigint): Buffer {
  const bits = 8 * (Math.floor((value < 0n ? ~value : value).toString(2).replace(/^0$/, "").length / 8) + 1);
  return Buffer.from(
    BigInt.asUintN(bits, value)
      .toString(16)
      .padStart(bits / 4, "0"),
    "hex",
  );
}

function float(text: string, bytes: Buffer): Buffer {
  // Adding zero makes -0.0 into 0.0, as Spark does.
  const value = Number(text) + 0;
  if (bytes === FOUR) bytes.writeFloatLE(value);
  else bytes.writeDoubleLE(value);
  return bytes;
}

function bytesFor(type: SparkType, instantOf: (text: string) => bigint): ((text: string) => Buffer) | undefined {
  switch (type.kind) {
    case "boolean":
      return (text) => int(Number(text.toLowerCase() === "true"));
    case "tinyint":
    case "smallint":
    case "int":
      return (text) => int(Number(text));
    case "bigint":
      return (text) => long(/^[+-]?\d+$/.test(text) ? BigInt(text) : 0n);
    case "float":
    case "double":
      return (text) => float(text, type.kind === "float" ? FOUR : EIGHT);
    case "decimal":
      return (text) => {
        const [numerator = 0n, denominator = 1n] = parseFraction(text) ?? [];
        const unscaled = (numerator * 10n ** BigInt(type.scale)) / denominator;
        return type.precision <= MOST_LONG_DIGITS ? long(unscaled) : shortestBytes(unscaled);
      };
    case "string":
      return (text) => Buffer.from(text);
    case "binary":
      return (text) => Buffer.from(text.slice(2), "hex");
    case "date":
      return (text) => int(Number((parseClock(text) ?? 0n) / DAY));
    case "timestamp":
      return (text) => long(instantOf(text) / 1000n);
    case "timestamp_ntz":
      return (text) => long((parseClock(text) ?? 0n) / 1000n);
    default:
      return undefined;
  }
}

/** Spark's `hash()` for a type. Any other, such as a nested one, is hashed as its text, which keeps equal keys together. */
export function hasherFor(type: SparkType, instantOf: (text: string) => bigint): Hasher {
  const bytes = bytesFor(type, instantOf) ?? ((text: string) => Buffer.from(text));
  return (text, seed) => murmur(bytes(text), seed);
}
