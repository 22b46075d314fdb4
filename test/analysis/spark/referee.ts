import { execFile } from "node:child_process";
import { createHash } from "node:crypto";
import {
  existsSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { promisify } from "node:util";
import { namedFrames } from "../../../engine/analysis/frames";
import type { SparkVersion } from "../../../engine/forecast/profile";
import { CACHE } from "../../setup/cache.mjs";
import { ENVIRONMENTS, NEWEST, OLDEST, pythonProgram, SPARK_VARIABLES } from "../../setup/python.mjs";
import { analyse } from "../check";

/** Runs Python on real Spark, and compares what happened with what the analysis says. */

const RECORDER = join(import.meta.dirname, "record.py");
const RECORDINGS = join(CACHE, "analysis-recordings");

/** `npm run test:analysis` adds the versions between the oldest and the newest. */
export const VERSIONS: SparkVersion[] = process.env.FRAMELENS_ALL_VERSIONS
  ? ["3.5", "4.0", "4.1", "4.2", "4.3"]
  : ["3.5", "4.3"];

export interface Recording {
  name: string;
  group: string;
  source: string;
  frames: { line: number; name: string; columns: [name: string, type: string][] }[];
  raised: { line: number; lastLine: number; cause: string }[];
}

function environmentOf(version: SparkVersion) {
  return { "3.5": OLDEST, "4.3": NEWEST }[version] ?? `spark-${version}-pandas-2`;
}

/** What Spark does with these scripts, or else with its docstrings. It is kept until any input changes. */
export async function record(
  version: SparkVersion,
  name: string,
  scripts?: Record<string, string>,
): Promise<Recording[]> {
  const environment = environmentOf(version);
  const inputs = JSON.stringify([ENVIRONMENTS[environment], readFileSync(RECORDER, "utf8"), scripts]);
  const prefix = `${name}-${version}-`;
  const kept = join(RECORDINGS, `${prefix}${createHash("sha256").update(inputs).digest("hex").slice(0, 16)}.json`);
  if (!existsSync(kept)) {
    mkdirSync(RECORDINGS, { recursive: true });
    const folder = mkdtempSync(join(RECORDINGS, "running-"));
    try {
      const paths = Object.entries(scripts ?? {}).map(([file, text]) => {
        writeFileSync(join(folder, file), text);
        return join(folder, file);
      });
      const out = join(folder, "out.json");
      await promisify(execFile)(
        pythonProgram(environment),
        [RECORDER, scripts ? "scripts" : "docstrings", out, ...paths],
        {
          env: { ...process.env, ...SPARK_VARIABLES },
          maxBuffer: 2 ** 28,
        },
      );
      for (const old of readdirSync(RECORDINGS)) if (old.startsWith(prefix)) rmSync(join(RECORDINGS, old));
      renameSync(out, kept);
    } finally {
      rmSync(folder, { recursive: true, force: true });
    }
  }
  return JSON.parse(readFileSync(kept, "utf8"));
}

export interface Verdict {
  /** Frames whose every name and type is known and right. */
  exact: number;
  /** The rest are lists of places. */
  inexact: string[];
  wrong: string[];
  falseErrors: string[];
  /** Statements that raised and have no error. */
  missed: string[];
  caught: number;
}

type Found = ReturnType<typeof namedFrames>[number];

/** Whether all that the analysis says is true of the real columns. */
function agrees({ kind, columns, complete }: Found, real: Recording["frames"][number]["columns"]) {
  const fits = ({ name, type }: Found["columns"][number], other?: [string, string]) =>
    name === other?.[0] && (type === null || type === other[1]);
  if (kind !== "spark") return false;
  if (!complete) return columns.every((column) => real.some((other) => fits(column, other)));
  return columns.length === real.length && columns.every((column, index) => fits(column, real[index]));
}

export function judge(recordings: Recording[], spark: SparkVersion): Verdict {
  const verdict: Verdict = { exact: 0, inexact: [], wrong: [], falseErrors: [], missed: [], caught: 0 };
  for (const { name, source, frames, raised } of recordings) {
    const analysis = analyse(source, { spark });
    const lines = source.split("\n");
    const lineOf = (offset: number) => source.slice(0, offset).split("\n").length;
    const place = (line: number) => `${name}:${line} ${lines[line - 1]}`;
    const found = new Map(
      namedFrames(analysis).map((frame) => [`${lineOf(frame.statement.start)} ${frame.name}`, frame]),
    );

    for (const frame of frames) {
      const ours = found.get(`${frame.line} ${frame.name}`);
      const said = ours && [
        ...ours.columns.map((column) => `${column.name} ${column.type ?? "?"}`),
        ...(ours.complete ? [] : ["..."]),
      ];
      const report = `${place(frame.line)}\n  Spark: ${frame.columns.map((column) => column.join(" ")).join(", ")}\n  ours:  ${said?.join(", ")}`;
      if (ours && !agrees(ours, frame.columns)) verdict.wrong.push(report);
      else if (ours?.complete && ours.columns.every(({ type }) => type !== null)) verdict.exact++;
      else verdict.inexact.push(report);
    }

    const errors = analysis.diagnostics
      .filter(({ severity }) => severity === "error")
      .map((error) => ({ ...error, at: lineOf(error.site.start) }));
    const within = (at: number, { line, lastLine }: Recording["raised"][number]) => line <= at && at <= lastLine;
    for (const { at, message } of errors) {
      if (!raised.some((statement) => within(at, statement))) verdict.falseErrors.push(`${place(at)}\n  ${message}`);
    }
    for (const statement of raised) {
      if (errors.some(({ at }) => within(at, statement))) verdict.caught++;
      else verdict.missed.push(`${place(statement.line)}\n  ${statement.cause}`);
    }
  }
  return verdict;
}
