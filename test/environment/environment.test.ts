import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { readEnvironment } from "../../engine/environment/environment";
import { forecast } from "../../engine/forecast/forecast";
import { factsOf, profileWith, sparkSchema } from "../forecast/check";

const root = mkdtempSync(join(tmpdir(), "framelens-environment-"));
afterAll(() => rmSync(root, { recursive: true }));

/** A workspace whose `.venv` has these packages. Its interpreter is not a program, so running it would fail. */
function workspace(packages, files = {}, site = "lib/python3.12/site-packages") {
  const folder = mkdtempSync(join(root, "workspace-"));
  const all = {
    ".venv/pyvenv.cfg": "home = /usr/bin\nversion_info = 3.12.1\n",
    ".venv/bin/python": "",
    ...Object.fromEntries(packages.map((name) => [`.venv/${site}/${name}.dist-info/METADATA`, ""])),
    ...files,
  };
  for (const [name, text] of Object.entries(all)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), text);
  }
  return folder;
}

function profileIn(folder, settings = {}, variables = {}) {
  return profileWith(settings, ...readEnvironment({ folder, variables }));
}

function collectIn(folder, settings) {
  const schema = sparkSchema("a int");
  return forecast({ schema, to: "pandas", profile: profileIn(folder, settings) }, factsOf(schema, [["1"]])).report;
}

describe("the profile", () => {
  it("has the documented defaults where there is no environment", () => {
    expect(profileIn(root)).toMatchObject({ spark: "4.3", pandas: 3, arrow: true, python: "3.11", sessionZone: "UTC" });
    expect(profileWith({ spark: "4.1", driverZone: "Asia/Tokyo" })).toMatchObject({
      pandas: 2,
      arrow: false,
      safeCasts: true,
      sessionZone: "Asia/Tokyo",
    });
  });

  it.each(["lib/python3.12/site-packages", "Lib/site-packages"])("takes versions from %s", (site) => {
    expect(profileIn(workspace(["pyspark-3.5.1", "pandas-2.1.4", "pandas_stubs-3.0.0"], {}, site))).toMatchObject({
      spark: "3.5",
      pandas: 2,
      python: "3.12",
      notes: [],
      origins: { spark: "packages", arrow: "default" },
    });
  });

  it.each([
    ["3.3.2", "3.5"],
    ["5.0.0.dev1", "4.3"],
  ])("takes PySpark %s as %s, and says so", (installed, spark) => {
    expect(profileIn(workspace([`pyspark-${installed}`]))).toMatchObject({
      spark,
      notes: [expect.stringContaining(installed)],
    });
  });

  it("takes the client-only package as Connect", () => {
    expect(profileIn(workspace(["pyspark_client-4.1.0"]))).toMatchObject({
      spark: "4.1",
      connect: true,
      arrow: true,
      fallback: false,
    });
  });

  it("reads spark-defaults.conf, under the user's own choice", () => {
    const conf = [
      "# spark.driver.memory 9g",
      "spark.sql.execution.arrow.enabled true",
      "spark.sql.session.timeZone=GMT+2",
      "spark.driver.maxResultSize : 512m",
      "spark.driver.memory lots",
      "spark.sql.timestampType TIMESTAMP_NTZ",
      "spark.sql.execution.pandas.structHandlingMode LEGACY",
    ].join("\r\n");
    const folder = workspace(["pyspark-4.0.0"], { "spark/conf/spark-defaults.conf": conf });
    const variables = { SPARK_HOME: join(folder, "spark") };
    expect(profileIn(folder, {}, variables)).toMatchObject({
      arrow: true,
      sessionZone: "+02:00",
      maxResultBytes: 2 ** 29,
      origins: { arrow: "spark-defaults.conf", driverMemoryBytes: "default" },
      notes: [expect.stringContaining('"lots"'), expect.stringContaining('"TIMESTAMP_NTZ"')],
    });
    expect(profileIn(folder, { arrow: false }, variables)).toMatchObject({
      arrow: false,
      origins: { arrow: "choice" },
    });
  });

  it("names an interpreter that is not there", () => {
    expect(() => readEnvironment({ folder: root, python: "nowhere/python" })).toThrow(
      "There is no Python interpreter at nowhere/python.",
    );
  });
});

describe("packages that do not work together", () => {
  it("fail where pandas is too old, unless the user chose another Spark", () => {
    const folder = workspace(["pyspark-4.2.0", "pandas-2.1.4", "pyarrow-21.0.0"]);
    expect(collectIn(folder)).toMatchObject({ outcome: "fails", findings: [{ code: "incompatible-packages" }] });
    expect(collectIn(folder, { spark: "4.3" }).outcome).toBe("ok");
  });

  it.each([
    [["pyspark-3.5.1", "pandas-2.2.3"], "needs setuptools on Python 3.12"],
    [["pyspark-4.0.0", "pandas-2.2.1", "numpy-2.0.2"], "pandas 2.2.1 is too old for numpy 2.0.2"],
  ])("fail with %j", (packages, cause) => {
    expect(collectIn(workspace(packages)).verdict.text).toContain(cause);
  });

  it.each([[["pyarrow-17.0.0"]], [[]]])("fall back with %j for pyarrow", (pyarrow) => {
    const report = collectIn(workspace(["pyspark-4.3.0", "pandas-2.3.3", ...pyarrow]));
    expect(report).toMatchObject({
      outcome: "fallback",
      findings: [{ column: null, fix: expect.stringContaining('# pip install "pyarrow') }],
    });
  });
});
