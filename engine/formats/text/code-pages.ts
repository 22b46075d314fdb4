import type { TextEncoding } from "../../schema/encodings";

/**
 * Guesses the code page of text that is not UTF-8. Detectors such as `chardet` need running prose: of 15 short lists of
 * names and cities it put 9 in a wrong code page or a tie. So this goes by what single words look like.
 */

export interface CodePageGuess {
  encoding: TextEncoding;
  /** Whether the text is long and regular enough to be written elsewhere without a question. */
  sure: boolean;
}

const MOST_WORDS = 2000;
const LONGEST_WORD = 40;
/** With fewer different letters than this, several code pages fit. */
const ENOUGH_LETTERS = 8;

/** In bytes read as Latin-1. The second byte of a Shift-JIS character may be one of ASCII's signs. */
const WORD = /(?<![A-Za-z])[A-Za-z]*(?:[\x80-\xff][@-~]*)+/g;

/** Two-byte code pages, with the characters that ordinary text is made of. The first that fits wins. */
const TWO_BYTES: [TextEncoding, common: RegExp][] = [
  ["shift_jis", /^[\x81-\x83\x88-\x98]/],
  ["euc-kr", /^[\xb0-\xc8][\xa1-\xfe]/],
  ["euc-jp", /^[\xa4\xa5][\xa1-\xf6]|^\xa1\xbc/],
  ["gbk", /^[\xa1\xa3\xb0-\xd7][\xa1-\xfe]/],
  ["big5", /^[\xa1\xa4-\xc6]/],
];
/** Kana are only a part of Japanese text, but Chinese and Korean have none. */
const LEAST_COMMON: Partial<Record<TextEncoding, number>> = { "euc-kr": 0.97, "euc-jp": 0.3 };

/** What Polish, Czech, Slovak, Hungarian, Croatian and Romanian words look like when they are read as Windows-1252. */
const CENTRAL_EUROPEAN =
  /[a-zóê][³¹¾ºþ][a-zóê]|[a-zó]{2}[³¹¾]|[a-zó][¿Ÿ]|[£¥¯Œª][a-zóê]|œ[^uiUI]|[ìù][a-zš]|ø.*[áíýé]|[áíýé].*ø|Ø[ea]z|õ(?!es)|ñ(sk|c|$)|[aeiou]æ$|ê$|^[èÈ][ae]|[šŠžŽ]|[\x81\x8d\x8f\x90\x9d]/;
/** Signs inside a word, and letters that more often come from Turkish or a Baltic code page than from Icelandic. */
const NOT_WESTERN = /[A-Za-z][\xa1-\xac\xaf\xb1\xb6\xb8-\xbf\xd7\xf7ƒ†‡ˆ‰‹›˜„‚][A-Za-z]|[ðþýÐÞÝ]|[\xc0-\xff]{4}/;

/** The bytes from 0x80 to 0x9f, where it departs from Latin-1. Some versions of Node's decoder miss that. */
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

export function fromWindows1252(latin: string): string {
  return latin.replace(/[\x80-\x9f]/g, (byte) => WINDOWS_1252.charAt(byte.charCodeAt(0) - 0x80));
}

function wordsOf(latin: string): string[] {
  const words = new Set<string>();
  for (const [word] of latin.matchAll(WORD)) if (words.add(word.slice(0, 200)).size === MOST_WORDS) break;
  return [...words];
}

function share<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.filter(test).length / Math.max(items.length, 1);
}

function decoded(word: string, encoding: TextEncoding): string {
  return new TextDecoder(encoding).decode(Buffer.from(word, "latin1"));
}

function asTwoBytes(words: readonly string[]): CodePageGuess | undefined {
  const pairs = words.flatMap((word) => word.match(/[\x80-\xff].?/gs) ?? []);
  // A Western word has an accent here and there. These scripts have words of two characters or more.
  if (share(words, (word) => /[\x80-\xff].[\x80-\xff]./s.test(word) && !/^[A-Za-z]{2}/.test(word)) < 0.4)
    return undefined;
  const [encoding] =
    TWO_BYTES.find(
      ([each, common]) =>
        share(pairs, (pair) => common.test(pair)) >= (LEAST_COMMON[each] ?? 0.85) &&
        share(words, (word) => decoded(word, each).includes("\ufffd")) < 0.02,
    ) ?? [];
  return encoding && { encoding, sure: new Set(pairs).size >= ENOUGH_LETTERS };
}

/** Greek, Hebrew and Arabic words also have no ASCII letter, but read as Cyrillic they have too few vowels or odd capitals. */
function asCyrillic(words: readonly string[]): CodePageGuess | undefined {
  if (share(words, (word) => /^[\x80-\xff]{3,}$/.test(word)) < 0.5) return undefined;
  const texts = words.map((word) => decoded(word, "windows-1251"));
  const letters = [...texts.join("").toLowerCase()];
  const vowels = share(letters, (letter) => "аеёиіїєоуыэюя".includes(letter));
  const isRegular =
    vowels > 0.3 && vowels < 0.55 && share(texts, (text) => /\p{Ll}\p{Lu}|^[ыьъЫЬЪ]/u.test(text)) < 0.05;
  const hasRussianSigns = share(letters, (letter) => "отнср".includes(letter)) > 0.15;
  return { encoding: "windows-1251", sure: isRegular && hasRussianSigns && new Set(letters).size >= ENOUGH_LETTERS };
}

/** Whether these bytes, as Latin-1, hold a word that is unlikely in Windows-1252. */
export function looksForeign(latin: string): boolean {
  return wordsOf(latin)
    .map(fromWindows1252)
    .some((word) => CENTRAL_EUROPEAN.test(word) || NOT_WESTERN.test(word));
}

/** `latin` is the bytes as Latin-1. */
export function guessCodePage(latin: string): CodePageGuess {
  const all = wordsOf(latin);
  // Only Chinese and Japanese run on without spaces.
  const words = all.filter((word) => word.length <= LONGEST_WORD);
  const other = asTwoBytes(all) ?? asCyrillic(words);
  if (other) return other;
  const central = share(words, (word) => CENTRAL_EUROPEAN.test(fromWindows1252(word)));
  // ISO-8859-2 has the same letters at nearly the same bytes.
  if (central >= 0.25) return { encoding: "windows-1250", sure: false };
  return { encoding: "windows-1252", sure: !looksForeign(latin) };
}
