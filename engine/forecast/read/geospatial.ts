import { type SparkType, UNKNOWN } from "../../schema/spark-type";
import { READ_DIRECTLY } from "../code/fix";
import { named, type Values } from "../facts/values";
import { type Profile, sparkAtLeast } from "../profile";
import type { FindingDraft } from "../rule";
import { readFails } from "../rules/read-fails";

/** The coordinate reference systems that PySpark has types for. The JVM knows many more. */
const SRIDS = new Map([
  ["OGC:CRS84", 4326],
  ["EPSG:3857", 3857],
]);
const LONGEST_CRS = 40;

/** What `spark.read` makes of Parquet's GEOMETRY or GEOGRAPHY. `metadata` is that of the GeoArrow type. */
export function geospatialInSpark(
  metadata: string,
  values: Values,
  profile: Profile,
): { type: SparkType; drafts: FindingDraft[] } {
  const { crs, edges } = JSON.parse(metadata) as { crs: string; edges?: string };
  const name = edges === "planar" ? "geometry" : "geography";
  const fails = (message: string) => ({ type: UNKNOWN, drafts: readFails(values, message, READ_DIRECTLY) });
  if (profile.spark === "3.5") return fails(`Spark 3.5 cannot read the ${name} in ${named(values)} from Parquet.`);
  // Support came in steps between 4.0 and 4.3, which were not checked.
  const isChecked = sparkAtLeast(profile, "4.3") && (edges === "planar" || edges === "spherical");
  if (!isChecked || crs === "SRID:0") return { type: UNKNOWN, drafts: [] };
  const srid = SRIDS.get(crs);
  if (srid === 4326 || (srid !== undefined && name === "geometry"))
    return { type: { kind: "opaque", name: `${name}(${srid})` }, drafts: [] };
  const shown = crs.length > LONGEST_CRS ? `${crs.slice(0, LONGEST_CRS)}…` : crs;
  return fails(`PySpark has no ${name} type for the coordinate reference system of ${named(values)}, ${shown}.`);
}
