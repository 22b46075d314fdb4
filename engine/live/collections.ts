/** The ways to collect a Spark frame to pandas within the user's limits, as code with the forecast's fixes. */

import { InputError } from "../errors";
import { withImports } from "../forecast/code/python";
import { Facts } from "../forecast/facts/facts";
import { forecast } from "../forecast/forecast";
import { distinctNames, repeatsIn } from "../forecast/names";
import type { ResolvedProfile } from "../forecast/profile";
import type { ForecastRequest, WhatIfReport } from "../forecast/report";
import { forecastWhatIf } from "../forecast/what-if";
import { ForecastRunner } from "../frames/forecast-runner";
import type { LiveFrame } from "../frames/live-frame";
import type { SparkSchema } from "../schema/frame-schema";
import { pythonString } from "../schema/quoting";
import type { TaskContext } from "../task-context";
import { counted, formatBytes, formatCount, listed } from "../values/words";
import { COLLECTED, type Collection, type CollectPlan } from "./messages";

/** A placeholder for the frame in the forecast's code, until we know what is collected. */
const FRAME = "frame_to_collect";
const NO_LIMIT = Number.MAX_SAFE_INTEGER;
const NO_LIMITS = {
  maxResultBytes: 0,
  driverMemoryBytes: NO_LIMIT,
  maxPandasRows: NO_LIMIT,
  maxPandasMegabytes: NO_LIMIT,
};
const PREAMBLE = /^(#|spark\.conf\.set\(|$)/;
const IMPORT = /^(import|from) /;

type CollectionTemplate = Omit<Collection, "code">;

class Planner {
  private readonly request: ForecastRequest;

  constructor(
    private readonly frame: LiveFrame,
    private readonly schema: SparkSchema,
    private readonly profile: ResolvedProfile,
    private readonly result: string,
    private readonly facts: Facts,
  ) {
    this.request = { schema, to: "pandas", profile, variable: FRAME };
  }

  plan(): CollectPlan {
    const verdict = forecast({ ...this.request, withoutCode: true }, this.facts).report.verdict.text;
    const whole = this.without([]);
    // If a column's size is unknown, only the row limit can be checked.
    const fits = whole.fits ?? (whole.rows ?? 0) <= this.profile.maxPandasRows;
    const ways = fits
      ? [this.whole(whole)]
      : [this.fewerColumns(), this.sample(whole), this.batches(whole), this.pandasApi()];
    const { variable } = this.frame;
    const collections = ways
      .filter((way) => way !== undefined)
      .map((way) => ({ ...way, code: withImports([way.template]).replaceAll(COLLECTED, () => variable) }));
    return { verdict, fits, frame: variable, collections };
  }

  private without(dropped: number[]): WhatIfReport {
    const changes = { dropped, filter: null, fraction: 1, categories: false, narrow: false, arrow: this.profile.arrow };
    return forecastWhatIf(this.request, changes, this.facts);
  }

  /** The setup lines and the conversion lines, or undefined if no fix makes the conversion succeed. */
  private conversion(source: string, dropped: readonly number[] = []): [string[], string[]] | undefined {
    const kept = [...this.schema.columns.keys()].filter((column) => !dropped.includes(column));
    const schema = { ...this.schema, columns: this.schema.columns.filter((_, column) => kept.includes(column)) };
    const facts = new Facts((question) =>
      this.facts.get(
        "of" in question ? { ...question, of: { ...question.of, column: kept[question.of.column] ?? 0 } } : question,
      ),
    );
    // With limits set, the fixes would add their own sampling.
    const { report } = forecast({ ...this.request, schema, profile: { ...this.profile, ...NO_LIMITS } }, facts);
    const lines = report.snippets.safeConversion?.split("\n").filter((line) => !IMPORT.test(line));
    if (lines === undefined) return undefined;
    // The user's session need not be called spark, and they may have a pdf of their own.
    const names = new Map([
      [FRAME, source],
      ["pdf", this.result],
      ["spark", `${COLLECTED}.sparkSession`],
    ]);
    const renamed = lines.map((line) =>
      line.replace(/#.*|"(?:[^"\\]|\\.)*"|(?<![\w.])\w+/g, (word) => names.get(word) ?? word),
    );
    const start = lines.findIndex((line) => !PREAMBLE.test(line));
    return [renamed.slice(0, start), renamed.slice(start)];
  }

  private whole({ rows, memory }: WhatIfReport): CollectionTemplate | undefined {
    const code = this.conversion(COLLECTED)?.flat().join("\n");
    const detail = `${counted(rows ?? 0, "row")}${memory.bytes === null ? "" : `, ${formatBytes(memory.bytes)}`}`;
    return code === undefined ? undefined : { way: "whole", title: "The whole frame", detail, template: code };
  }

  /** Drops the largest columns, as few as possible. */
  private fewerColumns(): CollectionTemplate | undefined {
    const names = this.schema.columns.map(({ name }) => name);
    const largest = this.without([])
      .columns.toSorted((a, b) => (b.bytes ?? 0) - (a.bytes ?? 0))
      .map(({ source }) => source);
    let [tooFew, enough] = [0, names.length - 1];
    if (repeatsIn(names, true).length > 0 || !this.without(largest.slice(0, enough)).fits) return undefined;
    while (enough - tooFew > 1) {
      const middle = (tooFew + enough) >> 1;
      if (this.without(largest.slice(0, middle)).fits) enough = middle;
      else tooFew = middle;
    }
    const dropped = largest.slice(0, enough);
    const quoted = dropped.map((column) => pythonString(names[column] ?? ""));
    const code = this.conversion(`${COLLECTED}.drop(${quoted.join(", ")})`, dropped)
      ?.flat()
      .join("\n");
    const detail = `Every row, without ${listed(quoted)}: ${formatBytes(this.without(dropped).memory.bytes ?? 0)}`;
    return code === undefined ? undefined : { way: "columns", title: "Fewer columns", detail, template: code };
  }

  private sample({ largestFraction: fraction, rows }: WhatIfReport): CollectionTemplate | undefined {
    if (!fraction) return undefined;
    const code = this.conversion(`${COLLECTED}.sample(fraction=${fraction}, seed=0)`)?.flat().join("\n");
    const detail = `About ${formatCount(Math.round((rows ?? 0) * fraction))} of ${counted(rows ?? 0, "row")}, drawn at random`;
    return code === undefined ? undefined : { way: "sample", title: "A sample that fits", detail, template: code };
  }

  private batches({ largestFraction: fraction, rows }: WhatIfReport): CollectionTemplate | undefined {
    if (!fraction) return undefined;
    const count = Math.ceil(1 / fraction);
    const key = pythonString(distinctNames([...this.schema.columns.map(({ name }) => name), "_batch"]).at(-1) ?? "");
    const [persisted, batch] = [`${this.result}_batches`, `${this.result}_batch`];
    const [before, body] = this.conversion(`${persisted}.where(F.col(${key}) == ${batch}).drop(${key})`) ?? [];
    if (!before || !body) return undefined;
    const lines = [
      ...before,
      "# persist() keeps the batch numbers fixed, so that each row is in exactly one batch.",
      `${persisted} = ${COLLECTED}.withColumn(${key}, F.monotonically_increasing_id() % ${count}).persist()`,
      `for ${batch} in range(${count}):`,
      ...[...body, `...  # Work on ${this.result} here.`].map((line) => `    ${line}`),
      `${persisted}.unpersist()`,
    ];
    const detail = `Every row, in ${formatCount(count)} batches of about ${counted(Math.round((rows ?? 0) / count), "row")}`;
    return { way: "batches", title: "A loop over batches", detail, template: lines.join("\n") };
  }

  private pandasApi(): CollectionTemplate | undefined {
    const { frame, profile } = this;
    // pyspark.pandas cannot be imported beside pandas 3.
    if (frame.library === "pandas-on-spark" || profile.pandas === 3) return undefined;
    const refusesAnsi = profile.spark === "4.0" && profile.ansi;
    const lines = [
      ...(refusesAnsi ? ["# In Spark 4.0 the pandas API does not work in ANSI mode."] : []),
      ...(refusesAnsi ? [`${COLLECTED}.sparkSession.conf.set("spark.sql.ansi.enabled", "false")`] : []),
      `${this.result} = ${COLLECTED}.pandas_api()`,
    ];
    const detail = "Use pandas methods while the rows stay in Spark";
    return { way: "pandas-api", title: "The pandas API on Spark", detail, template: lines.join("\n") };
  }
}

/** Reads every row once. `result` is the variable that the code assigns. */
export async function planCollection(
  frame: LiveFrame,
  profile: ResolvedProfile,
  result: string,
  work: TaskContext = {},
): Promise<CollectPlan> {
  const { schema, variable } = frame;
  if (schema.origin !== "spark")
    throw new InputError(`${variable} is in this Python's memory already, so there is nothing to collect.`);
  if (frame.streaming) throw new InputError(`${variable} is a streaming DataFrame, which cannot be collected.`);
  return new ForecastRunner(frame).settle((facts) => new Planner(frame, schema, profile, result, facts).plan(), work);
}
