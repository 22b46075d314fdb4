import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readEnvironment } from "../../engine/environment/environment";
import { resolveProfile } from "../../engine/forecast/profile";
import { ForecastRunner } from "../../engine/frames/forecast-runner";
import { openFrame } from "../../engine/frames/open";
import { openVariable } from "../../engine/live/open";
import { evaluationChannel } from "../../engine/live/probe/evaluation-channel";
import { parseDdl } from "../../engine/schema/ddl";
import { pythonProgram } from "../setup/python.mjs";
import { disagreements, fixFaults, safeConversionFaults, wasHedged } from "./compare";
import { RefereeProcess } from "./process";

const LEASE_SECONDS = 60;

/** Puts the forecast and real PySpark side by side, in one environment. */
export class Referee {
  readonly folder: string;
  private readonly process: RefereeProcess;
  private readonly layers;

  constructor(
    readonly environment: string,
    private readonly options: { connect?: boolean; keep?: string } = {},
  ) {
    this.folder = options.keep ? join(options.keep, environment) : mkdtempSync(join(tmpdir(), "framelens-referee-"));
    mkdirSync(this.folder, { recursive: true });
    this.process = new RefereeProcess(
      environment,
      options.connect ?? false,
      this.folder,
      options.keep && join(options.keep, "answers"),
    );
    this.layers = readEnvironment({ python: pythonProgram(environment), variables: {} });
  }

  fixedCases(): Promise<string[]> {
    return this.process.ask({ do: "list" });
  }

  /** Judges one case, by its name or seed. With `fixes`, each fix and the safe conversion are run too. */
  async judge(name: string, settings = {}, fixes = false) {
    const folder = join(this.folder, name.replace(/\W+/g, "-"));
    const built = await this.process.ask({ do: "build", case: name, folder });
    const { report, schema } = await this.forecast(built, settings);
    const sourceNames = report.columns.map((column) =>
      built.target ? schema.columns[column.source].name : column.name,
    );
    const read = report.snippets.conversion.split("\n").slice(0, -1).join("\n");
    const run = (code: string, sources, textAllowed: boolean) =>
      this.process.ask({ do: "run", case: name, folder, settings, read, code, sources, textAllowed });

    const observed = await run(
      report.snippets.conversion,
      report.columns.map((column) => column.source),
      built.path?.endsWith(".csv") === true,
    );
    const faults = disagreements(report, observed, sourceNames);
    const fixesRun: string[] = [];
    // Fixes leave out what is only possible, so they cannot be judged where that came true.
    if (fixes && faults.length === 0 && (observed.outcome !== "fails" || report.outcome === "fails")) {
      const byName = Object.fromEntries(schema.columns.map((column, index) => [column.name, index]).reverse());
      const results = new Map();
      const runFix = async (code: string) =>
        results.get(code) ?? results.set(code, await run(code, byName, true)).get(code);
      for (const finding of report.findings.filter(({ certain, fix }) => certain && fix)) {
        faults.push(...fixFaults(finding, report, await runFix(finding.fix), observed));
        fixesRun.push(finding.code);
      }
      const safe = report.snippets.safeConversion;
      if (safe && safe !== report.snippets.conversion) faults.push(...safeConversionFaults(report, await runFix(safe)));
    }
    return {
      name,
      built,
      report,
      observed,
      faults,
      fixesRun,
      hedged: faults.length === 0 && wasHedged(report, observed, sourceNames),
    };
  }

  /** Runs code beside `spark`, and gives the value of an expression after it. */
  evaluate(code: string, expression = "None", settings = {}) {
    return this.process.ask({ do: "evaluate", code, expression, settings });
  }

  profile(settings = {}) {
    const choice = { origin: "choice", settings: { ...settings, connect: this.options.connect } };
    return resolveProfile([...this.layers, choice], "UTC");
  }

  async stop() {
    await this.process.stop();
    if (!this.options.keep) rmSync(this.folder, { recursive: true, force: true });
  }

  private async forecast(built, settings) {
    const common = {
      to: built.to,
      profile: this.profile({ ...built.settings, ...settings }),
      target: built.target ? parseDdl(built.target) : undefined,
    };
    const probe = (expression) => this.process.ask({ do: "probe", expression });
    const frame = built.path
      ? await openFrame(built.path)
      : await openVariable(evaluationChannel("referee", LEASE_SECONDS, probe), built.variable);
    try {
      return {
        schema: frame.schema,
        report: (await new ForecastRunner(frame).exact({ ...common, schema: frame.schema })).report,
      };
    } finally {
      await frame.close();
    }
  }
}

/** All that is needed to understand a disagreement. */
export function explain({ name, built, report, observed, faults }): string {
  const { arrow, fallback, safeCasts, sessionZone, driverZone } = report.profile;
  const columns = report.columns.map(
    (column, index) =>
      `  ${column.name}: ${built.path ? column.arrow : ""} ${column.pandas} ~ ${column.spark}\n    ${built.shown[column.source]}` +
      (observed.changed?.[index]?.length ? `\n    ${observed.shown[index]}` : ""),
  );
  return [
    `${name}: ${built.path?.split(".").at(-1) ?? "memory"} to ${built.to} ${built.target ?? ""} ${JSON.stringify({ arrow, fallback, safeCasts, sessionZone, driverZone })}`,
    ...faults.map((fault) => `  ✗ ${fault}`),
    ...columns,
    `  findings: ${report.findings.map(({ code, column, certain }) => `${code}(${column ?? ""})${certain ? "" : "?"}`).join(" ")}`,
  ].join("\n");
}
