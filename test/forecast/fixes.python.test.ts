import { expect, test } from "vitest";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { readBack } from "../export/helpers";
import { workspace } from "../frames/helpers";
import { NEWEST } from "../setup/python.mjs";
import { profileWith } from "./check";

const { write } = workspace();

test("the fixes reach the columns of a CSV file that has no header", async () => {
  const path = write("bare.csv", "00501,NA,NA,18446744073709551615\n10001,DE,1.5,1\n");
  const frame = await openFrame(path, { dialect: { header: false } });
  const { report } = await new ForecastRunner(frame).exact({
    schema: frame.schema,
    to: "spark",
    profile: profileWith(),
  });
  const { sent } = readBack(NEWEST, {
    sent: report.snippets.safeConversion.replace("df = spark.createDataFrame", "pdf = "),
  });
  expect(sent.values ?? sent.error).toEqual({
    0: ["00501", "10001"],
    1: ["NA", "DE"],
    2: ["NaN", "1.5"],
    3: ["18446744073709551615", "1"],
  });
});
