import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { exportFrame } from "../../engine/export/export";
import { encodeFooter, readFooter } from "../../engine/formats/parquet/footer";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { profileWith } from "../forecast/check";
import { workspace } from "./helpers";

const { parquet, place, write } = workspace();
const POINT = "unhex('0101000000000000000000f03f0000000000000040')";
const [GEOMETRY, GEOGRAPHY] = ["field_17", "field_18"];

// Each outcome is what Spark gave for such a file.
test.each([
  [GEOMETRY, undefined, POINT, {}, "ok", "geometry(4326)"],
  [GEOMETRY, "EPSG:3857", POINT, {}, "ok", "geometry(3857)"],
  [GEOGRAPHY, undefined, POINT, {}, "ok", "geography(4326)"],
  [GEOMETRY, undefined, "NULL", {}, "fails", "geometry(4326)"],
  [GEOMETRY, undefined, POINT, { arrow: false }, "fails", "geometry(4326)"],
  [GEOMETRY, "EPSG:27700", POINT, {}, "fails", null],
  [GEOGRAPHY, "EPSG:3857", POINT, {}, "fails", null],
  [GEOMETRY, undefined, POINT, { spark: "3.5" }, "fails", null],
])("%s in %s with %s and %j", async (type, crs, second, settings, outcome, spark) => {
  const bytes = readFileSync(await parquet("plain.parquet", `FROM (VALUES (${POINT}), (${second})) t(spot)`));
  const { elements, groups } = await readFooter(async (at, length) => bytes.subarray(at, at + length), bytes.length);
  elements[1].logical = { [type]: { field_1: crs } };
  const frame = await openFrame(write("places.parquet", Buffer.concat([bytes, encodeFooter(elements, groups)])));
  const request = { schema: frame.schema, to: "pandas", profile: profileWith(settings) } as const;
  const { report } = await new ForecastRunner(frame).exact(request);
  expect(report).toMatchObject({ outcome, columns: [{ spark }] });
  const { notes } = await exportFrame(
    frame,
    { path: place("out.parquet"), overwrite: true },
    { profile: request.profile },
  );
  expect(JSON.stringify(notes)).toContain("without its geometry type");
});
