import { between, contains, type Site } from "../core/site";
import { Trace } from "../core/trace";
import type { Statement } from "../syntax/tree";
import { executeBlock } from "./execute";
import type { Run } from "./run";

type Block = readonly Statement[];

/** Branches that a known condition rules out, such as `if DEBUG:`. They get hover, and no diagnostics. */
export class SkippedBranches {
  /** The trace of each skipped branch. Null for one that ran at another time. */
  private readonly traces = new Map<Block, Trace | null>();

  constructor(private readonly run: Run) {}

  take(block: Block): Block {
    if (block[0] && this.run.traces(block[0])) this.traces.set(block, null);
    return block;
  }

  /** Runs the block once, apart from the program. */
  pass(block: Block): void {
    const { run } = this;
    if (!block[0] || !run.traces(block[0]) || run.exhausted || this.traces.has(block)) return;
    const { trace, activation, loop } = run;
    const fork = run.history.fork();
    run.trace = new Trace();
    run.activation = activation && { ...activation, exit: fork, results: [] };
    run.loop = undefined;
    run.unfinished++;
    executeBlock(run, block);
    run.unfinished--;
    fork.rewind();
    this.traces.set(block, run.trace);
    Object.assign(run, { trace, activation, loop });
  }

  /** Adds to the run's trace what lies inside the branches that were never taken. */
  finish(): void {
    const { trace } = this.run;
    for (const [block, own] of this.traces) {
      if (own === null) continue;
      const whole = between(block[0] as Site, block.at(-1) as Site);
      const copy = <Each>(from: Each[], to: Each[], siteOf: (each: Each) => Site): void => {
        for (const each of from) if (contains(whole, siteOf(each))) to.push(each);
      };
      copy(own.assignments, trace.assignments, ({ target }) => target);
      for (const key of ["steps", "conversions", "mentions", "columnScopes", "reads"] as const) {
        copy<{ site: Site }>(own[key], trace[key], ({ site }) => site);
      }
    }
  }
}
