import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { parseArgs } from "node:util";
import { readEnvironment } from "../../engine/environment/environment";
import { convert } from "../../engine/forecast/convert";
import { estimateMemory } from "../../engine/forecast/memory/memory";
import { resultPartitionsOf } from "../../engine/forecast/memory/partitions";
import { generationOf } from "../../engine/forecast/memory/peak";
import { resolveProfile } from "../../engine/forecast/profile";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { closeAllFrames, openFrame } from "../../engine/frames/open";
import { CACHE } from "../setup/cache.mjs";
import { NEWEST, OLDEST, pythonProgram, SPARK_VARIABLES } from "../setup/python.mjs";
import { SIZE_TOLERANCE } from "./compare";
import { PYTHON_SOURCES } from "./process";

const FITTED_ON = [OLDEST, "spark-4.1-pandas-2", NEWEST];
const NEVER_FITTED_ON = "spark-4.2-pandas-2";

const { values: options } = parseArgs({
  options: {
    /** Prints weights for `memory/peak.ts` from the frames that are set aside for that. */
    fit: { type: "boolean", default: false },
    /** Uses the last run's measurements where there are any. */
    again: { type: "boolean", default: false },
    only: { type: "string", default: "" },
    seed: { type: "string", default: "first" },
    frames: { type: "string", default: "24" },
  },
});

function measurements(environment: string) {
  const drawn = options.fit ? [] : [options.seed, options.frames];
  const folder = join(CACHE, "memory", environment);
  const file = join(folder, `${drawn.join(" ") || "fit"}.jsonl`);
  mkdirSync(folder, { recursive: true });
  if (!options.again || !existsSync(file)) {
    const env = { ...process.env, ...SPARK_VARIABLES, PYTHONDONTWRITEBYTECODE: "1" };
    const args = [join(PYTHON_SOURCES, "memory.py"), folder, ...drawn];
    writeFileSync(
      file,
      execFileSync(pythonProgram(environment), args, { env, cwd: folder, stdio: ["pipe", "pipe", "ignore"] }),
    );
  }
  return readFileSync(file, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
}

async function withForecast(environment: string, measured) {
  const layers = readEnvironment({ python: pythonProgram(environment), variables: {} });
  const profile = resolveProfile(
    [...layers, { origin: "choice", settings: { arrow: measured.arrow, parallelism: 2 } }],
    "UTC",
  );
  const frame = await openFrame(measured.path);
  const sized = await new ForecastRunner(frame).settle((facts) => {
    const conversion = convert({ schema: frame.schema, to: measured.to, profile }, facts);
    const { pandasColumns, path } = conversion;
    const sizing = estimateMemory(pandasColumns, measured.to, path, { rows: facts.get({ ask: "rows" }), profile });
    const resultPartitions = resultPartitionsOf(sizing.load, conversion, profile);
    return { route: `${measured.to} ${path}, ${generationOf(profile)}`, resultPartitions, ...sizing };
  });
  await frame.close();
  return { ...measured, ...sized, environment };
}

/** Weights that bring the logarithms of forecast and growth together, by halving steps on one weight at a time. */
function fittedWeights(runs) {
  const amounts = ["base", ...Object.keys(runs[0].load).filter((amount) => amount !== "frame")];
  const amountOf = (run, amount) => (amount === "base" ? 1 : run.load[amount]);
  const weights = Object.fromEntries(amounts.map((amount) => [amount, amount === "base" ? 1e6 : 0.1]));
  const likely = (run) => amounts.reduce((sum, amount) => sum + weights[amount] * amountOf(run, amount), 0);
  const error = () => runs.reduce((sum, run) => sum + Math.log(likely(run) / Math.max(run.growth, 1)) ** 4, 0);
  for (let pass = 0; pass < 3000; pass++) {
    for (const amount of amounts) {
      for (const factor of [2, 0.5, 1.05, 0.95]) {
        const [before, weight] = [error(), weights[amount]];
        weights[amount] = Math.max(weight * factor, 1e-4);
        if (error() > before) weights[amount] = weight;
      }
    }
  }
  const kept = amounts.filter((amount) =>
    runs.some((run) => weights[amount] * amountOf(run, amount) > 0.02 * likely(run)),
  );
  return Object.fromEntries(kept.map((amount) => [amount, Number(weights[amount].toPrecision(2))]));
}

async function main() {
  const runs = [];
  const environments = options.fit ? FITTED_ON : [...FITTED_ON, NEVER_FITTED_ON];
  for (const environment of environments.filter((name) => name.includes(options.only))) {
    for (const measured of measurements(environment)) runs.push(await withForecast(environment, measured));
  }
  await closeAllFrames();
  const holds = ({ growth, memory }) => growth >= memory.peakLow && growth <= memory.peakHigh;
  const sizeError = ({ bytes, memory }) => Math.abs(memory.bytes / bytes - 1);
  const megabytes = (bytes) => (bytes / 2 ** 20).toFixed(1);
  for (const run of runs) {
    const peak = `grew ${megabytes(run.growth)} MB, forecast ${megabytes(run.memory.peakLow)} to ${megabytes(run.memory.peakHigh)}`;
    const driver =
      run.to === "spark"
        ? `; the driver kept ${megabytes(run.driverBytes)} MB, forecast ${megabytes(run.memory.driverBytes)}; ${run.partitions} partitions, forecast ${run.resultPartitions}`
        : "";
    console.log(
      `${run.environment} to ${run.route}, ${basename(run.path)}: size off by ${(sizeError(run) * 100).toFixed(2)}%; ${peak}${holds(run) ? "" : " ✗"}${driver}`,
    );
  }
  for (const route of options.fit ? new Set(runs.map((run) => run.route)) : []) {
    console.log(route, JSON.stringify(fittedWeights(runs.filter((run) => run.route === route))));
  }
  const [held, worst] = [runs.filter(holds).length, Math.max(...runs.map(sizeError))];
  console.log(
    `The range held the peak in ${held} of ${runs.length} runs. The size was off by at most ${(worst * 100).toFixed(2)}%.`,
  );
  for (const to of ["pandas", "spark"]) {
    const those = runs.filter((run) => run.to === to);
    console.log(`To ${to} it held in ${those.filter(holds).length} of ${those.length}.`);
  }
  const sent = runs.filter((run) => run.to === "spark");
  const partitioned = sent.filter((run) => run.partitions === run.resultPartitions).length;
  console.log(`The partitions were right in ${partitioned} of ${sent.length} runs.`);
  process.exitCode = held >= 0.9 * runs.length && worst <= SIZE_TOLERANCE && partitioned === sent.length ? 0 : 1;
}

void main();
