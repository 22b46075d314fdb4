import { Parser } from "saxen";
import { Unreadable } from "../../storage/read-errors";
import type { Chunks } from "../compression/chunks";
import { LIMITS, TOO_DEEP } from "../limits";

/** Excel allows 32,767 characters in a cell. The parser scans an unfinished text again with each chunk. */
const LONGEST_TEXT = 2 ** 24;
const TEXT_TOO_LONG = "it has a cell or a tag of more than 16 MB";

const ENTITIES: Record<string, string> = { amp: "&", apos: "'", gt: ">", lt: "<", quot: '"' };

export type Attributes = Record<string, string | undefined>;

/** Element names come without a namespace prefix. Attribute values need `decodeEntities`. */
export interface XmlHandler {
  open(name: string, attributes: () => Attributes): void;
  close?(name: string): void;
  text?(text: string): void;
}

/** saxen's own decoder garbles characters above U+FFFF, such as emoji. */
export function decodeEntities(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(/&(?:#(\d+|x[\da-fA-F]+)|(amp|apos|gt|lt|quot));/g, (_, code?: string, name = "") =>
    code === undefined ? (ENTITIES[name] as string) : String.fromCodePoint(Number(`0${code}`)),
  );
}

function withLineFeeds(text: string): string {
  return text.includes("\r") ? text.replace(/\r\n?/g, "\n") : text;
}

function localName(name: string): string {
  return name.slice(name.indexOf(":") + 1);
}

function encodingOf([first, second]: Buffer): string {
  return first === 0xff || second === 0 ? "utf-16le" : first === 0xfe || first === 0 ? "utf-16be" : "utf-8";
}

/** Parses a part of a workbook a chunk at a time, and yields the size of each chunk. */
export async function* parseXml(chunks: Chunks, handler: XmlHandler): AsyncGenerator<number> {
  let [sinceTag, depth] = [0, 0];
  const parser = new Parser()
    .on("openTag", (name, attributes) => {
      sinceTag = 0;
      if (++depth > LIMITS.nesting) throw new Unreadable(TOO_DEEP);
      handler.open(localName(name), attributes);
    })
    .on("closeTag", (name) => {
      depth--;
      handler.close?.(localName(name));
    })
    .on("text", (text) => handler.text?.(decodeEntities(withLineFeeds(text))))
    .on("cdata", (text) => handler.text?.(withLineFeeds(text)))
    .on("error", (error) => {
      throw error;
    });
  let decoder: InstanceType<typeof TextDecoder> | undefined;
  for await (const chunk of chunks) {
    decoder ??= new TextDecoder(encodingOf(chunk), { fatal: true });
    sinceTag += chunk.length;
    if (sinceTag > LONGEST_TEXT) throw new Unreadable(TEXT_TOO_LONG);
    parser.write(decoder.decode(chunk, { stream: true }));
    yield chunk.length;
  }
  parser.end();
}

/** Collects a string from its runs of rich text. It leaves out the pronunciation guides of Japanese text. */
export class RichText {
  private collected = "";
  private inText = false;
  private inGuide = false;

  open(name: string): void {
    if (name === "rPh") this.inGuide = true;
    this.inText = name === "t" && !this.inGuide;
  }

  close(name: string): void {
    if (name === "rPh") this.inGuide = false;
    this.inText = false;
  }

  text(text: string): void {
    if (this.inText) this.collected += text;
    if (this.collected.length > LONGEST_TEXT) throw new Unreadable(TEXT_TOO_LONG);
  }

  take(): string {
    const { collected } = this;
    this.collected = "";
    return collected;
  }
}
