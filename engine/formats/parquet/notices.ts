import type { Notice } from "../../frames/frame";

const LEGACY_KEYS = ["org.apache.spark.legacyDateTime", "org.apache.spark.legacyINT96"];

export function calendarNotices(files: readonly { metadata: ReadonlyMap<string, string> }[]): Notice[] {
  if (!files.some(({ metadata }) => LEGACY_KEYS.some((key) => metadata.has(key)))) return [];
  const message =
    "Spark wrote this in its legacy calendar. Values are shown as stored, as pyarrow reads them; Spark itself " +
    "moves dates before 1582 and times before 1900 as it reads.";
  return [{ code: "legacy-calendar", severity: "info", message }];
}
