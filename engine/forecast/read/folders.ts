import type { ParquetColumn, ParquetSchema } from "../../schema/frame-schema";
import { defaultTextType, type PandasType } from "../../schema/pandas-type";
import type { SparkType } from "../../schema/spark-type";
import { matchesWhole } from "../../values/matching";
import { DECIMAL, INTEGER_38, ISO_DATE } from "../../values/text-patterns";
import { type Fix, READ_DIRECTLY } from "../code/fix";
import type { PandasColumn, SparkColumn } from "../conversion";
import type { Values } from "../facts/values";
import { named } from "../facts/values";
import { type Profile, sparkAtLeast } from "../profile";
import type { FindingDraft } from "../rule";
import { leadingZerosLost } from "../rules/leading-zeros-lost";
import { readFails } from "../rules/read-fails";
import { sparkTypeOfIntegers } from "./csv-in-spark";
import { SPARK_TIMESTAMP } from "./patterns";
import { fitsBits, type Read } from "./reading";

export const KEY_INFERENCE = "spark.sql.sources.partitionColumnTypeInference.enabled";
const KEYS_AS_TEXT: Fix = { conf: { [KEY_INFERENCE]: "false" } };

type FileAndType = [file: string, type: string];

export function inFirstFile({ groups }: ParquetSchema, column: ParquetColumn): boolean {
  return groups === null || groups.length < 2 || groups[0]?.columns.some((each) => each.name === column.name) === true;
}

/** The later files that give a column another type than the first one does, each type once. */
export function laterTypes(
  { groups }: ParquetSchema,
  column: ParquetColumn,
  formatType: (column: ParquetColumn) => string,
): { first: FileAndType; later: FileAndType }[] {
  if (groups === null || groups.length < 2) return [];
  const files = new Map<string, string>();
  for (const group of groups) {
    const found = group.columns.find((each) => each.name === column.name);
    if (found && !files.has(formatType(found))) files.set(formatType(found), group.files[0] ?? "");
  }
  const [first, ...others] = [...files].map(([type, file]): FileAndType => [file, type]);
  return first ? others.map((later) => ({ first, later })) : [];
}

function allKeys(keys: readonly (string | null)[], pattern: string): boolean {
  return keys.every((key) => key === null || matchesWhole(pattern, key));
}

function extentOfKeys(keys: readonly (string | null)[]): [bigint, bigint] {
  const sorted = keys.flatMap((key) => (key === null ? [] : BigInt(key))).sort((a, b) => Number(a - b));
  return [sorted[0] ?? 0n, sorted.at(-1) ?? 0n];
}

/** Spark guesses the type of a key from the names of the folders. */
export function partitionKeyInSpark(
  keys: readonly (string | null)[],
  text: Values,
  profile: Profile,
): Read<SparkColumn> {
  const plain = (type: SparkType, values = text): Read<SparkColumn> => ({ type, values, drafts: [] });
  const zeros = (): FindingDraft[] => leadingZerosLost(text, "Spark", KEYS_AS_TEXT);
  if (keys.every((key) => key === null)) return plain({ kind: "void" });
  if (allKeys(keys, INTEGER_38))
    return { ...plain(sparkTypeOfIntegers(extentOfKeys(keys)), text.parsedAs("integer")), drafts: zeros() };
  if (allKeys(keys, DECIMAL)) return { ...plain({ kind: "double" }, text.parsedAs("double")), drafts: zeros() };
  if (allKeys(keys, ISO_DATE) && allKeys(keys, SPARK_TIMESTAMP))
    return plain({ kind: "date" }, text.parsedAs("wallTime"));
  if (allKeys(keys, String.raw`${ISO_DATE}( \d\d:\d\d:\d\d(\.\d)?)?`) && allKeys(keys, SPARK_TIMESTAMP)) {
    return { ...plain({ kind: "timestamp" }, text.parsedAs("wallTime")), naiveTimes: true };
  }
  const times = sparkAtLeast(profile, "4.1") && allKeys(keys, String.raw`\d\d:\d\d:\d\d(\.\d+)?`);
  return plain(times ? { kind: "time", precision: 6 } : { kind: "string" });
}

/** pyarrow makes a key a category: of 32-bit integers where it can, and of text otherwise. */
export function partitionKeyInPandas(
  { partitionValues: keys = [], noNullFolder }: ParquetColumn,
  text: Values,
  pandas: 2 | 3,
): Read<PandasColumn> {
  const direct = { ...READ_DIRECTLY, ...KEYS_AS_TEXT };
  const integers = allKeys(keys, String.raw`-?\d+`) && fitsBits(extentOfKeys(keys), 32);
  const categories: PandasType = integers
    ? { kind: "int", bits: 32, signed: true, masked: false }
    : defaultTextType(pandas);
  const nullKey =
    keys.includes(null) && !noNullFolder
      ? readFails(text, `pd.read_parquet raises an error on the null partition of ${named(text)}.`, direct)
      : [];
  return {
    type: { kind: "category", categories, ordered: false },
    sortedCategories: !integers,
    values: integers ? text.parsedAs("integer") : text,
    drafts: [...nullKey, ...(integers ? leadingZerosLost(text, "pd.read_parquet", direct) : [])],
  };
}
