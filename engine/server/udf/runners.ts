import type { RunnerOptions, UdfRunner } from "../../udf/runner";

/**
 * A pool of running Python workers. Tabs share one unless it is busy: an endless loop in one tab must not hold up
 * another.
 */
export class Runners {
  private readonly all: { key: string; runner: UdfRunner; busy: boolean }[] = [];

  async lend<Result>(options: RunnerOptions, use: (runner: UdfRunner) => Promise<Result>): Promise<Result> {
    const { UdfRunner } = await import("../../udf/runner");
    const key = JSON.stringify(options);
    let entry = this.all.find((each) => each.key === key && !each.busy);
    if (entry === undefined) {
      entry = { key, runner: new UdfRunner(options), busy: false };
      this.all.push(entry);
    }
    entry.busy = true;
    try {
      return await use(entry.runner);
    } finally {
      entry.busy = false;
    }
  }

  async close(): Promise<void> {
    await Promise.allSettled(this.all.splice(0).map(({ runner }) => runner.close()));
  }
}
