import { cpSync, existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { commandLine } from "../cli/run";
import { workspace } from "../frames/helpers";
import { OLDEST, pythonProgram } from "../setup/python.mjs";
import { IMPORTS } from "./workspace";

// Nothing here may need Java.
const { script, run } = commandLine({ JAVA_HOME: "/nowhere" });
const { write, place } = workspace();
const udf = (target, ...args) => run("udf", target, "--python", pythonProgram(OLDEST), ...args);
const answer = (...args) => JSON.parse(udf(...args, "--json").stdout);

const PEOPLE = write("people.csv", "name,age,city\nAda,25,Oslo\nBo,30,Bern\nCy,35,Oslo\n");
const JOB = write(
  "job.py",
  `${IMPORTS}from pyspark.sql import SparkSession
spark = SparkSession.builder.config("spark.sql.session.timeZone", "Asia/Tokyo").getOrCreate()
RATE = spark.range(7).count()

@pandas_udf("int")
def dog_years(age: pd.Series) -> pd.Series:
    print("called")
    return age * 7

@pandas_udf("int")
def counted(age: pd.Series) -> pd.Series:
    return age * RATE

def oldest(people):
    return people.nlargest(1, "age").assign(at=pd.Timestamp("2024-01-01 09:00"))[["city", "at"]]

def broken(frames):
    yield next(frames)["height"]
`,
);

beforeAll(() => cpSync("engine/python", join(dirname(script), "python"), { recursive: true }));

it("prints one JSON document, and writes every row to --out", () => {
  const out = place("years.csv");
  const { stdout, stderr, status } = udf(
    `${JOB}:dog_years`,
    "--on",
    PEOPLE,
    "--args",
    "age",
    "--limit",
    "2",
    "--out",
    out,
    "--json",
  );
  expect({ status, stderr }).toEqual({ status: 0, stderr: "called\n" });
  expect(JSON.parse(stdout)).toMatchObject({
    outcome: "ok",
    kind: "scalar",
    rows: 3,
    columns: [{ name: "dog_years(age)", spark: "int" }],
    preview: [["175"], ["210"]],
    findings: [],
    error: null,
  });
  expect(readFileSync(out, "utf8").trim().split(/\r?\n/)).toEqual(["dog_years(age)", "175", "210", "245"]);
});

it("applies an undecorated function to the groups of a script's frame, in the zone that the code sets", () => {
  const frame = write("frame.py", `import pandas as pd\npeople = pd.read_csv(${JSON.stringify(PEOPLE)})\n`);
  expect(
    answer(`${JOB}:oldest`, "--on", `${frame}:people`, "--group-by", "city", "--returns", "city string, at timestamp"),
  ).toMatchObject({
    kind: "applyInPandas",
    preview: [
      ["Bern", "2024-01-01T00:00:00Z"],
      ["Oslo", "2024-01-01T00:00:00Z"],
    ],
  });
});

it("takes keys, columns and a frame's schema from the file's own call, but only where the flags name no call", () => {
  const job = write(
    "calls.py",
    `${IMPORTS}from pyspark.sql import SparkSession
people = SparkSession.builder.getOrCreate().read.csv(${JSON.stringify(PEOPLE)}, header=True, inferSchema=True)

@pandas_udf("int")
def most(years: pd.Series) -> int:
    return years.max()

def same(given):
    return given

few = people.select("city", "age")

@pandas_udf(few.schema, 201)
def old_style(group):
    return group

few.groupBy("city").apply(old_style)
people.groupBy("city").agg(most("age"))
people.groupBy("city").applyInPandas(same, "name string, age int, city string")
`,
  );
  const call = (name, ...flags) => answer(`${job}:${name}`, "--on", PEOPLE, ...flags).code;
  expect(call("most")).toBe('df.groupBy("city").agg(most("age"))');
  expect(call("old_style")).toMatch(/^df\.select\("city", "age"\)\.groupBy\("city"\).*city:string,age:int/);
  expect(call("most", "--args", "age")).toBe('df.groupBy().agg(most("age"))');
  expect(call("same", "--returns", "name string", "--args", "name")).toBe('df.mapInPandas(same, "name string")');
});

it("reports an exception as an answer, and writes nothing", () => {
  const { stdout, status } = udf(
    `${JOB}:broken`,
    "--on",
    PEOPLE,
    "--returns",
    "age int",
    "--out",
    place("none.parquet"),
  );
  expect(status).toBe(0);
  expect(stdout).toMatch(/mapInPandas[\s\S]*job\.py:20, on batch 0 of partition 0 \(3 rows\)[\s\S]*KeyError: 'height'/);
  expect(existsSync(place("none.parquet"))).toBe(false);
});

it.each([
  [[`${JOB}:counted`, "--on", PEOPLE], /computes on lines 4 and 5\. Pass --run-needed/],
  [[`${JOB}:dog_years`, "--on", PEOPLE, "--args", "agee"], /people\.csv has no column "agee"/],
  [[`${JOB}:dog_years`, "--on", PEOPLE, "--out", PEOPLE, "--overwrite"], /people\.csv: it is the source/],
  [[`${JOB}:dog_years`, "--on", place("missing.csv")], /missing\.csv/],
  [
    [`${JOB}:dog_years`, "--on", PEOPLE, "--conf", "spark.sql.session.timeZone=Mars"],
    /"Mars" is not a valid value for/,
  ],
  [[JOB, "--on", PEOPLE], /FILE\.py:FUNCTION/],
])("refuses bad call %# with one line", (args, message) => {
  const { stdout, stderr, status } = udf(...args, "--json");
  expect({ stdout, status, lines: stderr.trim().split("\n").length }).toEqual({ stdout: "", status: 2, lines: 1 });
  expect(stderr).toMatch(message);
});

const AMOUNTS = write("amounts.csv", "id;amount;a-b\n1;250;1\n2;NA;2\n");
const OWN = write(
  "own.py",
  `${IMPORTS}from pyspark.sql import functions as F
@udf("string")
def shown(*values):
    return str([value + value for value in values])
df = spark.read.csv("amounts.csv", sep=";", header=True, inferSchema=True, nullValue="NA")
df.dropna().select(shown(F.col("amount") / 100, F.lit(7)))
`,
);

it("takes the read, the steps and the arguments of the file's own call on that call's source", () => {
  expect(answer(`${OWN}:shown`, "--on", AMOUNTS)).toMatchObject({
    columns: [{ name: "shown((amount / 100), 7)" }],
    preview: [["[5.0, 14]"]],
    appliedSteps: ['nullValue="NA"', "dropna()"],
    calls: { run: 1, checks: 0 },
  });
});

it("takes constants and expressions as --args, a column's name first, and says which steps it left out", () => {
  expect(answer(`${OWN}:shown`, "--on", AMOUNTS, "--args", "a-b, coalesce(id, 0) * 2, 'x, y'")).toMatchObject({
    columns: [{ name: "shown(a-b, (coalesce(id, 0) * 2), x, y)" }],
    preview: [["[2, 4, 'x, yx, y']"], ["[4, 8, 'x, yx, y']"]],
    skippedSteps: ["dropna()"],
  });
  expect(answer(`${OWN}:shown`, "--on", AMOUNTS, "--args", "amount", "--code-steps").preview).toEqual([["[500]"]]);
  const refused = (args) => udf(`${OWN}:shown`, "--on", AMOUNTS, "--args", args);
  expect(refused("idd + 1")).toMatchObject({ status: 2, stderr: expect.stringContaining('has no column "idd"') });
  expect(refused("hash(id)")).toMatchObject({ status: 2, stderr: expect.stringContaining("only Spark can compute") });
});

it("gives --script-args to a script that is a source", () => {
  const made = write("made.py", 'import sys\nimport pandas as pd\nrows = pd.DataFrame({"given": sys.argv[1:]})\n');
  const head = (args) =>
    run("head", `${made}:rows`, "--python", pythonProgram(OLDEST), "--json", "--script-args", args);
  expect(JSON.parse(head(`--day "May 1" C:\\in x='' ""`).stdout).rows.flat()).toEqual([
    "--day",
    "May 1",
    "C:\\in",
    "x=",
    "",
  ]);
  expect(head("it's")).toMatchObject({ status: 2, stderr: expect.stringContaining("A quote is not closed") });
});
