import { withImports } from "../../forecast/code/python";
import { sparkRead } from "../../forecast/code/read-calls";
import type { Profile } from "../../forecast/profile";
import { quotingOptions, sparkCsvNames } from "../../forecast/read/csv-in-spark";
import { counted, listed } from "../../forecast/words";
import type { FrameSchema } from "../../schema/frame-schema";
import { pythonString, sparkIdentifier } from "../../schema/quoting";
import { checkSteps } from "./check";
import type { RecipeText, Step } from "./step";

function percent(share: number): string {
  return `${Number((100 * share).toPrecision(6))}%`;
}

function pythonFloat(value: number): string {
  return /^\d+$/.test(String(value)) ? `${value}.0` : String(value);
}

function labelOf(step: Step, names: readonly string[]): string {
  switch (step.kind) {
    case "repartition": {
      const by = step.keys.length > 0 ? ` by ${listed(step.keys.map((key) => `"${names[key]}"`))}` : "";
      return `Repartition into ${counted(step.count, "partition")}${by}`;
    }
    case "sample":
      return `Sample ${percent(step.fraction)}, seed ${step.seed}`;
    case "split":
      return `Split ${step.weights.join(" : ")}, seed ${step.seed}, keep share ${step.keep + 1}`;
    case "partition":
      return `Partition ${step.index} only`;
    case "convert":
      return step.to === "pandas" ? "Preview toPandas()" : "Preview createDataFrame()";
  }
}

/** The PySpark call for each step that changes the rows. `F` is `pyspark.sql.functions`. */
export function stepCalls(steps: readonly Step[], names: readonly string[]): string[] {
  checkSteps(steps, names.length);
  return steps.flatMap((step) => {
    switch (step.kind) {
      case "repartition":
        return `.repartition(${[step.count, ...step.keys.map((key) => pythonString(sparkIdentifier(names[key] ?? "")))].join(", ")})`;
      case "sample":
        return `.sample(fraction=${pythonFloat(step.fraction)}, seed=${step.seed})`;
      case "split":
        return `.randomSplit([${step.weights.map(pythonFloat).join(", ")}], seed=${step.seed})[${step.keep}]`;
      case "partition":
        return `.where(F.spark_partition_id() == ${step.index})`;
      default:
        return [];
    }
  });
}

function firstLines(schema: FrameSchema, profile: Profile, variable: string | undefined): string[] {
  if (schema.origin === "spark") return variable === undefined || variable === "df" ? [] : [`df = ${variable}`];
  if (schema.origin === "pandas") return [`df = spark.createDataFrame(${variable ?? "pdf"})`];
  return sparkRead(schema, profile, schema.origin === "csv" ? quotingOptions(schema) : {}, "df");
}

/** `variable` is the name of a live frame. */
export function describeRecipe(
  schema: FrameSchema,
  steps: readonly Step[],
  profile: Profile,
  variable?: string,
): RecipeText {
  const shown = schema.columns.map(({ name }) => name);
  const calls = stepCalls(steps, schema.origin === "csv" ? sparkCsvNames(schema) : shown);
  const toPandas = steps.some((step) => step.kind === "convert" && step.to === "pandas");
  const lines = [...firstLines(schema, profile, variable), ...calls.map((call) => `df = df${call}`)];
  return {
    labels: steps.map((step) => labelOf(step, shown)),
    code: withImports(toPandas ? [...lines, "pdf = df.toPandas()"] : lines),
  };
}
