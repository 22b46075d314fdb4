import { execFile, execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { promisify } from "node:util";
import { profileLayers } from "../../engine/cli/options";
import { messageOf } from "../../engine/errors";
import { resolveProfile } from "../../engine/forecast/profile";
import { layerFromSparkConf } from "../../engine/forecast/spark-conf";
import type { Frame } from "../../engine/frames/frame";
import { openFrame } from "../../engine/frames/open";
import { UdfRunner } from "../../engine/udf/runner";
import type { UdfResult } from "../../engine/udf/types";
import { pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";
import { type Case, PYTHON } from "./cases";
import { ownCall } from "./own-calls";

/** What came of a case: its columns and rows, or why it failed. */
export type Verdict = { columns: string[][]; rows: unknown[][] } | { error: string };

// A function's own lines may start Spark in a worker, which inherits these.
const env = Object.assign(process.env, SPARK_VARIABLES, { PYTHONDONTWRITEBYTECODE: "1" });

export function writeInputs(python: string, folder: string): void {
  execFileSync(python, [join(PYTHON, "write_inputs.py")], { cwd: folder, env });
}

export async function onRealSpark(environment: string, folder: string, cases: Case[]) {
  const answers = join(folder, `${environment}.json`);
  const args = [join(PYTHON, "on_real_spark.py"), answers];
  const running = promisify(execFile)(pythonProgram(environment), args, { cwd: folder, env, maxBuffer: 2 ** 28 });
  running.child.stdin?.end(JSON.stringify(cases));
  await running;
  const read = (path: string) => JSON.parse(readFileSync(path, "utf8"));
  return { verdicts: read(answers) as Verdict[], schemas: read(`${answers}.schemas`) };
}

export async function withoutSpark(python: string, folder: string, cases: Case[]): Promise<Verdict[]> {
  const runner = new UdfRunner({ interpreter: python, cwd: folder });
  const installed = profileLayers({ python });
  const frames = new Map<string, Frame>();
  const frameOf = async (path: string, options = {}) => {
    const key = JSON.stringify([path, options]);
    const frame = frames.get(key) ?? (await openFrame(resolve(folder, path), options));
    frames.set(key, frame);
    return frame;
  };
  try {
    const results: (UdfResult | string)[] = [];
    for (const { file, name, on, other, call, conf = {}, isOwnCall } of cases) {
      const layer = layerFromSparkConf("code", new Map(Object.entries({ ...conf, "spark.default.parallelism": "1" })));
      const own = isOwnCall ? await ownCall(file, name, [layer, ...installed]) : undefined;
      const request = {
        function: { file, name },
        call: own?.call ?? call,
        conf,
        confirmed: true as const,
        profile: resolveProfile([layer], "UTC"),
      };
      const inputs = {
        frame: await frameOf(own?.path ?? on, own?.options),
        other: other === undefined ? undefined : await frameOf(other),
      };
      results.push((await runner.run(request, inputs).catch(messageOf)) as UdfResult | string);
    }
    const input = JSON.stringify(results.map((result) => (typeof result === "string" ? null : result.file)));
    const rows = JSON.parse(
      String(execFileSync(python, [join(PYTHON, "cells.py")], { input, env, maxBuffer: 2 ** 28 })),
    );
    return results.map((result, index) => {
      if (typeof result === "string") return { error: `Not run: ${result}` };
      if (result.skippedSteps.length > 0) return { error: `Not run: ${result.skippedSteps}` };
      if (result.error) return { error: `${result.error.type}: ${result.error.message}` };
      return { columns: result.columns.map(({ name, spark }) => [name, spark]), rows: rows[index] };
    });
  } finally {
    await Promise.all([runner.close(), ...[...frames.values()].map((frame) => frame.close())]);
  }
}

/** Java's text for an array or a calendar holds an address or the machine's settings. */
function comparable({ columns, rows }: Extract<Verdict, { rows: unknown }>, inOrder: boolean): string[] {
  const lines = rows.map((row) => JSON.stringify(row).replace(/(?<=Object;@|\[B@|GregorianCalendar\[).*/, ""));
  return [JSON.stringify(columns), ...(inOrder ? lines : lines.sort())];
}

function difference(each: Case, spark: Verdict, ours: Verdict): string | undefined {
  if ("error" in spark || "error" in ours) {
    const raised = "error" in spark && /^PythonException: (?:[\w.]+\.)?(\w+)/.exec(spark.error)?.[1];
    const alike =
      "error" in spark && "error" in ours && !ours.error.startsWith("Not run") && ours.error.startsWith(raised || "");
    return alike
      ? undefined
      : `Spark: ${JSON.stringify(spark).slice(0, 400)}\nhere:  ${JSON.stringify(ours).slice(0, 400)}`;
  }
  // Spark promises no order of groups.
  const [theirs, mine] = [spark, ours].map((verdict) => comparable(verdict, !each.call.keys));
  const at = [...Array(Math.max(theirs.length, mine.length)).keys()].find((line) => theirs[line] !== mine[line]);
  if (at === undefined) return undefined;
  const from = Math.max(0, [...(theirs[at] ?? "")].findIndex((letter, place) => letter !== mine[at]?.[place]) - 80);
  return `line ${at}\nSpark: ${theirs[at]?.slice(from, from + 300)}\nhere:  ${mine[at]?.slice(from, from + 300)}`;
}

/** Each case where the values, the columns, the outcome or the class of a Python exception differ. */
export function disagreements(cases: Case[], spark: Verdict[], ours: Verdict[]): string[] {
  return cases.flatMap((each, index) => {
    const found = difference(each, spark[index], ours[index]);
    return found === undefined ? [] : `${each.name} on ${each.on} ${JSON.stringify([each.call, each.conf])}\n${found}`;
  });
}
