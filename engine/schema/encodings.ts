/** The encodings of text files, by their names in the WHATWG standard, with the names that Python and Java have for them. */
export const ENCODINGS = {
  "utf-8": { title: "UTF-8", python: "utf-8", java: "utf-8" },
  "utf-16le": { title: "UTF-16 LE", python: "utf-16", java: "utf-16" },
  "utf-16be": { title: "UTF-16 BE", python: "utf-16", java: "utf-16" },
  "windows-1252": { title: "Windows-1252", python: "cp1252", java: "windows-1252" },
  "windows-1250": { title: "Windows-1250 (Central European)", python: "cp1250", java: "windows-1250" },
  "windows-1251": { title: "Windows-1251 (Cyrillic)", python: "cp1251", java: "windows-1251" },
  "windows-1253": { title: "Windows-1253 (Greek)", python: "cp1253", java: "windows-1253" },
  "windows-1254": { title: "Windows-1254 (Turkish)", python: "cp1254", java: "windows-1254" },
  "windows-1255": { title: "Windows-1255 (Hebrew)", python: "cp1255", java: "windows-1255" },
  "windows-1256": { title: "Windows-1256 (Arabic)", python: "cp1256", java: "windows-1256" },
  "windows-1257": { title: "Windows-1257 (Baltic)", python: "cp1257", java: "windows-1257" },
  "windows-1258": { title: "Windows-1258 (Vietnamese)", python: "cp1258", java: "windows-1258" },
  "windows-874": { title: "Windows-874 (Thai)", python: "cp874", java: "x-windows-874" },
  "iso-8859-2": { title: "ISO-8859-2", python: "iso8859-2", java: "iso-8859-2" },
  "iso-8859-5": { title: "ISO-8859-5", python: "iso8859-5", java: "iso-8859-5" },
  "iso-8859-7": { title: "ISO-8859-7", python: "iso8859-7", java: "iso-8859-7" },
  "iso-8859-15": { title: "ISO-8859-15", python: "iso8859-15", java: "iso-8859-15" },
  "koi8-r": { title: "KOI8-R", python: "koi8-r", java: "koi8-r" },
  ibm866: { title: "DOS 866 (Cyrillic)", python: "cp866", java: "ibm866" },
  macintosh: { title: "Mac Roman", python: "mac-roman", java: "x-MacRoman" },
  shift_jis: { title: "Shift-JIS", python: "cp932", java: "windows-31j" },
  "euc-jp": { title: "EUC-JP", python: "euc-jp", java: "euc-jp" },
  gbk: { title: "GBK", python: "gbk", java: "gbk" },
  gb18030: { title: "GB18030", python: "gb18030", java: "gb18030" },
  big5: { title: "Big5", python: "cp950", java: "x-windows-950" },
  "euc-kr": { title: "EUC-KR", python: "cp949", java: "x-windows-949" },
};

export type TextEncoding = keyof typeof ENCODINGS;

/** Names that people use and the standard lacks. */
const OTHER_NAMES: Record<string, TextEncoding> = { utf8sig: "utf-8", cp936: "gbk", latin9: "iso-8859-15" };

function plain(name: string): string {
  return name.toLowerCase().replace(/[-_ ]/g, "");
}

/** The encoding that has this name in the standard, in Python or in Java, such as `latin1`, `cp932` or `Shift-JIS`. */
export function encodingNamed(name: string): TextEncoding | undefined {
  const all = Object.keys(ENCODINGS) as TextEncoding[];
  const wanted = plain(name);
  const known = all.find((each) => [each, ENCODINGS[each].python, ENCODINGS[each].java].map(plain).includes(wanted));
  if (known ?? Object.hasOwn(OTHER_NAMES, wanted)) return known ?? OTHER_NAMES[wanted];
  for (const label of [name, wanted]) {
    try {
      const { encoding } = new TextDecoder(label);
      return all.find((each) => each === encoding);
    } catch {
      // The standard has no such label.
    }
  }
  return undefined;
}
