import { type SparkType, sparkArray, sparkMap } from "../../../schema/spark-type";
import { sqlList, sqlText } from "../expressions/expression";
import {
  BIGINT,
  BINARY,
  BOOLEAN,
  DOUBLE,
  decimal,
  FLOAT,
  INT,
  isDatetime,
  isUnknownOrOpaque,
  SMALLINT,
  STRING,
  UNTYPED,
} from "../types/basic";
import { applied, STRINGS, textOrBytes, unnamed, upperCase } from "./rules";
import type { FunctionTable, Invocation } from "./signature";

const TRIMMED_SIDES: Record<string, string> = { trim: "BOTH", ltrim: "LEADING", rtrim: "TRAILING" };

/** The decimal that a format such as `$99.99` describes. */
function numberFormat(call: Invocation): SparkType {
  const [whole, fraction = ""] = call.string(1)?.split(/[.d]/i) ?? [];
  const digits = (part: string): number => part.replace(/[^09]/g, "").length;
  return whole === undefined ? UNTYPED : decimal(digits(whole) + digits(fraction), digits(fraction));
}

function padded(call: Invocation): SparkType {
  const pad = call.args[2]?.type ?? BINARY;
  if (pad.kind === "string") return STRING;
  return isUnknownOrOpaque(pad) && call.type().kind !== "string" ? UNTYPED : textOrBytes(call);
}

function formatted(call: Invocation): string | undefined {
  if (isUnknownOrOpaque(call.type()) || call.type().kind === "binary") return undefined;
  return applied(isDatetime(call.type()) ? "date_format" : "to_char", call.args);
}

function seeded(count: number): (call: Invocation) => string | undefined {
  return (call) => (call.args.length >= count ? applied(call.name, call.args) : undefined);
}

export const TEXT_FUNCTIONS: FunctionTable = {
  "upper lower initcap soundex base64 to_base32 md5 sha sha1 char quote collation typeof(col)": STRING,
  "ucase lcase url_encode url_decode try_url_decode make_valid_utf8 validate_utf8 try_validate_utf8(str)": STRING,
  "chr space(n)": STRING,
  "trim ltrim rtrim(col, trim?)": {
    type: STRING,
    shown: (call) =>
      call.args.length === 1
        ? applied(call.name, call.args)
        : sqlText`TRIM(${TRIMMED_SIDES[call.name]} ${call.text(call.python ? 1 : 0)} FROM ${call.text(call.python ? 0 : 1)})`,
  },
  "btrim(str, trim?)": STRING,
  "length ascii bit_length octet_length(col)": { type: INT, nulls: "any" },
  "char_length character_length len(str)": { type: INT, nulls: "any" },
  "lpad rpad(col, $len, $pad= )": {
    type: padded,
    shown: (call) => (call.type().kind === "binary" ? undefined : applied(call.name, call.args)),
  },
  "substring substr(str, pos, len=2147483647)": textOrBytes,
  "left(str, len)": textOrBytes,
  "right(str, len)": STRING,
  "overlay(src, replace, pos, len=-1)": textOrBytes,
  "substring_index(str, $delim, count)": STRING,
  "repeat(col, n)": STRING,
  "replace(src, search, replace=)": STRING,
  "translate(srcCol, $matching, $replace)": STRING,
  "concat_ws($sep, *cols)": STRING,
  "format_string($format, *cols)": STRING,
  "printf(format, *cols)": STRING,
  "format_number(col, $d)": STRING,
  "to_char to_varchar(col, format)": { type: STRING, shown: formatted },
  "to_number try_to_number(col, format)": numberFormat,
  "elt(*inputs)": (call) => (call.type(1).kind === "binary" || isUnknownOrOpaque(call.type(1)) ? UNTYPED : STRING),
  "mask(col, upperChar=X, lowerChar=x, digitChar=n, otherChar=NULL)": STRING,
  "split(str, $pattern, limit=-1)": STRINGS,
  "split_part(src, delimiter, partNum)": STRING,
  "sentences(string, language=, country=)": sparkArray(STRINGS),
  "str_to_map(text, pairDelim=,, keyValueDelim=:)": sparkMap(STRING, STRING),
  "instr(str, $substr, start?, occurrence?)": {
    type: INT,
    shown: (call) =>
      call.args.length === 3 ? sqlText`instr(${sqlList(call.args)}, 1)` : applied(call.name, call.args),
  },
  "locate($substr, str, pos=1)": INT,
  "position(substr, str, start=1)": INT,
  "find_in_set(str, str_array)": INT,
  "levenshtein(left, right, threshold?)": INT,
  "jaro_winkler_similarity(left, right)": DOUBLE,
  "contains(left, right)": BOOLEAN,
  "startswith(str, prefix)": BOOLEAN,
  "endswith(str, suffix)": BOOLEAN,
  "is_valid_utf8 luhn_check(str)": BOOLEAN,
  "like(str, pattern, escapeChar?)": {
    type: BOOLEAN,
    shown: (call) => (call.args.length > 2 ? undefined : sqlText`${call.text(0)} LIKE ${call.text(1)}`),
  },
  "ilike(str, pattern, escapeChar?)": { type: BOOLEAN, shown: (call) => applied("ilike", call.args.slice(0, 2)) },
  "rlike regexp regexp_like(str, regexp)": { type: BOOLEAN, shown: upperCase },
  "regexp_count(str, regexp)": INT,
  "regexp_instr(str, regexp, idx=0)": INT,
  "regexp_substr(str, regexp)": STRING,
  "regexp_extract(str, $pattern, idx=1)": STRING,
  "regexp_extract_all(str, regexp, idx=1)": STRINGS,
  "regexp_replace(string, $pattern, $replacement, position=1)": STRING,
  "parse_url try_parse_url(url, partToExtract, key?)": STRING,
  "collate(col, $collation)": { type: UNTYPED, shown: unnamed },
  "randstr(length, seed?)": { type: STRING, shown: seeded(2) },
  "uuid(seed?)": { type: STRING, nulls: "never", shown: (call) => (call.args.length > 0 ? undefined : "uuid()") },
  "encode(col, $charset)": BINARY,
  "decode(col, $charset)": (call) => (call.args.length === 2 ? STRING : UNTYPED),
  "unbase64 from_base32(col)": BINARY,
  "to_binary try_to_binary(col, format?)": BINARY,
  "sha2(col, numBits)": STRING,
  "crc32(col)": BIGINT,
  "hash(*cols)": { type: INT, nulls: "never" },
  "xxhash64(*cols)": { type: BIGINT, nulls: "never" },
  "hmac(key, message, algorithm=SHA-256)": BINARY,
  "aes_encrypt(input, key, mode=GCM, padding=DEFAULT, iv=, aad=)": BINARY,
  "aes_decrypt try_aes_decrypt(input, key, mode=GCM, padding=DEFAULT, aad=)": BINARY,
  "xpath(xml, path)": STRINGS,
  "xpath_boolean(xml, path)": BOOLEAN,
  "xpath_double xpath_number(xml, path)": DOUBLE,
  "xpath_float(xml, path)": FLOAT,
  "xpath_short(xml, path)": SMALLINT,
  "xpath_int(xml, path)": INT,
  "xpath_long(xml, path)": BIGINT,
  "xpath_string(xml, path)": STRING,
};
