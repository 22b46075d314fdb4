import { matches } from "../query/parsing";

/** Valid in both JavaScript and RE2. Spreadsheets skip leading white space, and some accept full-width signs. */
const FORMULA = "[\\s\u00a0\u3000\ufeff]*[=+\\-@＝＋－＠].*";
const NUMBER = "[+-]?(\\d+(\\.\\d*)?|\\.\\d+)([eE][+-]?\\d+)?|-Infinity";

const [IS_FORMULA, IS_NUMBER] = [FORMULA, NUMBER].map((pattern) => new RegExp(`^(${pattern})$`, "s")) as [
  RegExp,
  RegExp,
];

/** An apostrophe keeps a spreadsheet from running text as a formula. */
export function asSpreadsheetText(text: string): string {
  return IS_FORMULA.test(text) && !IS_NUMBER.test(text) ? `'${text}` : text;
}

/** SQL for whether `asSpreadsheetText` would change a text. */
export function isFormula(sql: string): string {
  return `(${matches(sql, FORMULA)} AND NOT ${matches(sql, NUMBER)})`;
}
