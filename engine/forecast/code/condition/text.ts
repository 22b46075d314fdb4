import { sparkString } from "../../../schema/quoting";
import { matchesWhole } from "../../../values/matching";
import { named } from "../../facts/values";
import {
  BOOLEAN,
  call,
  constantInteger,
  constantText,
  INT,
  infix,
  refuse,
  STRING,
  type Term,
  type Translation,
  textOf,
  textTerm,
} from "./term";

/** DuckDB changes the case of one letter at a time. Java turns these into several, or looks at their neighbours. */
const SPECIAL_CASE = {
  lower: ".*[\u0130\u03a3].*",
  upper: ".*[\u00df\u0149\u01f0\u0390\u03b0\u0587\u1e96-\u1e9a\u1f50-\u1ffc\ufb00-\ufb17].*",
};
/** DuckDB trims every kind of space, and Spark only the plain one. */
const OTHER_SPACES = ".*[\u00a0\u1680\u2000-\u200a\u202f\u205f\u3000].*";

/** One piece of a regular expression that RE2 and Java read alike: an escape, a class, a count, a group or a letter. */
const ESCAPE = String.raw`\\[dDwWtnrf!-/:-@[-\x60{-~]`;
const REGEX_PIECE = new RegExp(
  String.raw`${ESCAPE}|\\[sSAz]|\[\^?(?:${ESCAPE}|(?!&&)[^[\]\\])+\]|\{\d+(?:,\d*)?\}|\(\?i\)|\(\?:|\((?!\?)|[^\\[({]`,
  "guy",
);
const IN_JAVA: Record<string, string> = {
  $: String.raw`\z`,
  "\\s": String.raw`[\t\n\f\r ]`,
  "\\S": String.raw`[^\t\n\f\r ]`,
  "(?i)": "(?iu)",
};

/** Returns the term, unless its text has a character that Spark and DuckDB treat differently. */
function free(term: Term, pattern: string, what: string): Term {
  const { literal, from = [] } = textOf(term, what);
  const found = from.find((values) => values.matching(pattern).exist() !== false);
  if (found || (literal !== undefined && matchesWhole(pattern, literal)))
    refuse(`${what} treats some characters of ${found ? named(found) : "the text"} differently in Spark`);
  return term;
}

function plain(name: string, count: number, type = STRING): Translation {
  return (...args) => {
    if (args.length !== count) refuse(`${name} with ${args.length} arguments has no exact match in Spark SQL`);
    return call(
      name,
      args.map((each) => textOf(each, name)),
      type,
    );
  };
}

/** In DuckDB a backslash is a character like any other. */
function like(operator: string): Translation {
  return (value, pattern) => {
    const args = [textOf(value, operator), textTerm(constantText(pattern, operator).replaceAll("\\", "\\\\"))];
    return infix(
      operator,
      operator.endsWith("ILIKE") ? args.map((each) => free(each, SPECIAL_CASE.lower, "ILIKE")) : args,
    );
  };
}

function matching(whole: boolean): Translation {
  return (value, pattern, ...rest) => {
    const text = constantText(pattern, "a regular expression");
    const flags = rest[0] ? constantText(rest[0], "a regular expression") : "";
    const pieces: string[] = text.match(REGEX_PIECE) ?? [];
    if (pieces.join("") !== text || !/^i?$/.test(flags)) refuse(`Spark may read the pattern '${text}' differently`);
    const body = pieces.map((piece) => IN_JAVA[piece] ?? piece).join("");
    // With `d`, Java's dot stops only at a line feed, as RE2's does.
    const modes = `${pieces.includes(".") ? "d" : ""}${flags && "iu"}`;
    const java = `${modes && `(?${modes})`}${whole ? String.raw`\A(?:${body})\z` : body}`;
    return infix("RLIKE", [textOf(value, "a regular expression"), textTerm(java)]);
  };
}

function substring(value: Term, start: Term, ...rest: Term[]): Term {
  const numbers = [constantInteger(start, "substring", 1), ...rest.map((each) => constantInteger(each, "substring"))];
  return call("substring", [textOf(value, "substring"), ...numbers.map(String)], STRING);
}

function end(name: "left" | "right"): Translation {
  return (value, count) => call(name, [textOf(value, name), String(constantInteger(count, name))], STRING);
}

function checked(name: string, pattern: string): Translation {
  return (...args) => plain(name, 1)(...args.map((each) => free(each, pattern, name)));
}

export const TEXT_FUNCTIONS: Record<string, Translation> = {
  "~~": like("LIKE"),
  "!~~": like("NOT LIKE"),
  "~~*": like("ILIKE"),
  "!~~*": like("NOT ILIKE"),
  regexp_matches: matching(false),
  regexp_full_match: matching(true),
  contains: plain("contains", 2, BOOLEAN),
  starts_with: plain("startswith", 2, BOOLEAN),
  prefix: plain("startswith", 2, BOOLEAN),
  "^@": plain("startswith", 2, BOOLEAN),
  ends_with: plain("endswith", 2, BOOLEAN),
  suffix: plain("endswith", 2, BOOLEAN),
  len: plain("length", 1, INT),
  length: plain("length", 1, INT),
  strlen: plain("octet_length", 1, INT),
  strpos: plain("instr", 2, INT),
  instr: plain("instr", 2, INT),
  replace: plain("replace", 3),
  "||": plain("concat", 2),
  // DuckDB's `concat` skips nulls.
  concat: (...args) => call("concat_ws", [sparkString(""), ...args.map((each) => textOf(each, "concat"))], STRING),
  substring,
  substr: substring,
  left: end("left"),
  right: end("right"),
  lower: checked("lower", SPECIAL_CASE.lower),
  upper: checked("upper", SPECIAL_CASE.upper),
  trim: checked("trim", OTHER_SPACES),
  ltrim: checked("ltrim", OTHER_SPACES),
  rtrim: checked("rtrim", OTHER_SPACES),
};
