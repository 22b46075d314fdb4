/** What a cell's number format makes of its number. The tests are openpyxl's, since pandas reads with it. */
export type NumberFormat =
  | "number"
  /** Such as `00000`, which shows 501 as 00501. */
  | "padded"
  | "date"
  | "dateAndTime"
  | "duration"
  /** A date format that openpyxl misses, such as those built into East Asian and Thai Excel. */
  | "unrecognizedDate";

const BUILT_IN: [first: number, last: number, format: NumberFormat][] = [
  [14, 17, "date"],
  [18, 22, "dateAndTime"],
  [27, 36, "unrecognizedDate"],
  [45, 45, "dateAndTime"],
  [46, 46, "duration"],
  [47, 47, "dateAndTime"],
  [50, 58, "unrecognizedDate"],
  [71, 81, "unrecognizedDate"],
];

/** `code` is given where the workbook defines the format itself. */
export function numberFormatOf(id: number, code: string | undefined): NumberFormat {
  if (code === undefined) return BUILT_IN.find(([first, last]) => id >= first && id <= last)?.[2] ?? "number";
  const [positive = ""] = code.slice(0, 1000).split(";");
  const fields = positive.replace(/".*?"|\[(?!hh?\]|mm?\]|ss?\])[^\]]*\]/g, "");
  if (!/(?<![_\\])[dmhys]/i.test(fields)) return /^00[0\\ -]*$/.test(fields) ? "padded" : "number";
  if (/\[(hh?|mm?|ss?)\]/i.test(positive)) return "duration";
  return /(?<![_\\])[hs]/i.test(fields) ? "dateAndTime" : "date";
}
