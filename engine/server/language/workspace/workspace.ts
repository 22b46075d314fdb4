import { type Analysis, analyse } from "../../../analysis/analyse";
import type { AnalysisHost } from "../../../analysis/core/host";
import type { PythonSource } from "../../../analysis/core/site";
import { machineZone } from "../../../environment/machine-zone";
import { DataFiles, type Entry } from "./data-files";
import { ModuleSources } from "./sources";

/** Each round of facts can raise new questions, as a type that is ruled out leads to the next. */
export const MAX_ROUNDS = 40;

export type AnalysisSettings = Pick<
  AnalysisHost,
  "layers" | "root" | "ignoredCodes" | "diagnosticsOnly" | "kernelFrames"
>;

export interface Pass {
  analysis: Analysis;
  /** Whether it asked for data that had not been read. */
  waiting: boolean;
  /** Reads that data. */
  fetch(): Promise<void>;
  /** Every path that it asked about, whether or not anything is there. */
  paths: Set<string>;
}

/** Gives the pure analysis its files. The command line and the editor both go through it. */
export class Workspace {
  readonly data = new DataFiles();
  private readonly sources: ModuleSources;
  private readonly machineZone = machineZone();

  /** `edited` gives a file's text where it is open in an editor. Without it, files are taken not to change. */
  constructor(private readonly edited?: (path: string) => PythonSource | undefined) {
    this.sources = new ModuleSources(edited === undefined);
  }

  /** Analyses with what is known now. */
  pass(source: PythonSource, setting: AnalysisSettings): Pass {
    const paths = new Set<string>();
    const missing = new Set<Entry>();
    const analysis = analyse(source, {
      ...setting,
      machineZone: this.machineZone,
      source: (path) => {
        paths.add(path);
        return this.edited?.(path) ?? this.sources.get(path);
      },
      data: (candidates, dialect) => {
        for (const path of candidates) paths.add(path);
        return this.data.get(candidates, dialect, missing);
      },
    });
    return { analysis, waiting: missing.size > 0, fetch: () => this.data.fetch(missing), paths };
  }

  /** Analyses with every fact that the data can give. */
  async settled(source: PythonSource, setting: AnalysisSettings): Promise<Analysis> {
    for (let round = 0; ; round++) {
      const { analysis, waiting, fetch } = this.pass(source, setting);
      if (!waiting || round === MAX_ROUNDS) return analysis;
      await fetch();
    }
  }
}

/** Lends a workspace to a command, and leaves no data file open. */
export async function withWorkspace<Result>(use: (workspace: Workspace) => Promise<Result>): Promise<Result> {
  const workspace = new Workspace();
  try {
    return await use(workspace);
  } finally {
    await workspace.data.stop();
  }
}
